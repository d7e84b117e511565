// What malbp/app/views sends. The types of the charts are in the report's types.d.ts.

type Drawn = { type: unknown };
type Content = Drawn | string | number | boolean | null | undefined | Content[];
type Pairs = [key: string, words: string][];
type StepName = "open" | "setup" | "solve" | "choose" | "edit" | "compare" | "save";
type Overview = { revision: string; notice: string; error: string; job: Job | null; work: Work | null };
type Job = {
  aim: string; phase: string; stopping: boolean; seconds: number; limit: number; plans: number;
  best: [workers: number, spread: number, distance: number] | null; bound: number | null;
};
type Work = {
  key: string; file: string; undo: string; redo: string; scenarios: number; line: Setup | null; plan: Edited | null;
  found: { plans: number; verdict: string; proved: boolean; details: string[]; inUse: number | null; ownWork: boolean } | null;
  failure: Failure | null; search: Partial<Search>;
};
type Search = { aim: string; seconds: number; max_moves: number | null };
type Failure = { proved: boolean; stopped: boolean; reason: string; notes: string[]; remedies: string[]; tasks: Pairs };
type Setup = {
  name: string; facts: Fact[]; unit: string; units: string[]; cycle: number | null; decimals: number; work: number;
  shares: [string, number][]; form: Record<string, string>; formFaults: Record<string, string>; bound: number | null; obstacle: string;
};
type Edited = {
  data: Data; held: number[]; overrunning: number[]; limits: number[]; pinnedTasks: string[]; pinnedStations: number[];
  origin: string | null; moves: [task: string, from: number][]; best: { workers: number; spread: number } | null;
  alternatives: { workers: number; moves: number; inUse: boolean }[];
};
type Start = { examples: Pairs; earlier: { key: string; name: string; changed: number }[]; mostBytes: number };
type Message = { kind: "fault" | "warning" | "note"; text: string; row: number | null; column: number | null };
type Grid = {
  sheet: string; hidden: number; rows: { index: number; label: string; cells: string[] }[];
  columns: { index: number; label: string; header: string; name: string; role: string }[];
};
type Reading = {
  messages: Message[]; table: Grid | null; sheets: string[]; roleNames: Pairs; encodings: string[];
  options: { encoding: string; decimal: string; two_sided: boolean }; edges: string; corrected: boolean; numbered: boolean;
};
type TaskForm = Record<"name" | "after" | "stations" | "workers" | "needs" | "uses" | "together" | "apart", string> & { times: string[] };
type Run = { refused?: string; takt: number; interval: [number, number] | null; perHour: number | null; overload: number; holds: boolean | null; bottleneck: number };
type Scenario = { name: string; scenario: number | null; data: Data; moves: number; mix: string; flow: string; buffers: number; run: Run };
type Post = { station: number; worker: number }; // both count from 1
type Spot = Post & { place: number }; // after so many of the worker's other tasks
type Verdict = "fits" | "over" | "barred" | "allowed";
type Places = { barred: string; workers: [Verdict, words: string][][] | null }[];
type Carry = { task: string; from: Post | null; aim: Spot | null; places: Places | null; byPointer: boolean; revision: string };
type Board = { plan: Plan; edited: Edited; setup: Setup; pinned: Set<string>; movedFrom: Map<string, number>; positions: Map<string, number> };
