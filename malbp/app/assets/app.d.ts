// What malbp/app/views sends. The types of the charts are in the report's types.d.ts.

type Drawn = { type: unknown };
type Content = Drawn | string | number | boolean | null | undefined | Content[];
type Pairs = [key: string, words: string][];
type StepName = "open" | "today" | "setup" | "tasks" | "solve" | "choose" | "edit" | "changes" | "compare" | "launch" | "save";
type Seen = { project: string; revision: string };
type Command = { do: string };
type Advice = { label: string; gives: string; command: Command };
type Overview = { serial: number; revision: string; notice: string; error: string; job: Job | null; work: Work | null; uses?: string[] };
type Job = {
  aim: string; phase: string; stopping: boolean; seconds: number; limit: number; plans: number;
  best: [workers: number, spread: number, distance: number] | null; bound: number | null;
};
type Work = {
  key: string; file: string; undo: string; redo: string; scenarios: number; line: Setup | null; plan: Edited | null;
  found: { plans: number; verdict: string; proved: boolean; details: string[]; inUse: number | null; ownWork: boolean } | null;
  failure: Failure | null; search: Partial<Search>; searchPromise: string; conflicts: { text: string; command: Command }[];
  today: boolean; replacedToday: boolean; drafted: boolean; doubts: number; day: string | null; frozen: number[];
};
type Search = { aim: string; seconds: number; max_moves: number | null };
type Failure = { title: string; aim: string; tied: boolean; proved: boolean; stopped: boolean; reason: string; notes: string[]; remedies: string[]; tasks: Pairs };
type Setup = {
  name: string; facts: Fact[]; unit: string; units: string[]; cycle: number | null; decimals: number; work: number;
  shares: [string, number][]; form: Record<string, string>; formFaults: Record<string, string>; bound: number | null; obstacle: string;
  formWarnings: Record<string, string>; blocking: Pairs; amounts: string[]; arcs: number; digest: string; orders: number;
};
type Edited = {
  data: Data; held: number[]; overrunning: number[]; limits: number[]; pinnedTasks: string[]; pinnedStations: number[];
  origin: string | null; moves: [task: string, from: number][]; best: { workers: number; spread: number } | null;
  alternatives: { label: string; proof: string; inUse: boolean }[]; outcome: string; source: string; standing: string; slow: Slow | null;
  workers: number; heads: number; bottleneck: number; frozen: number[]; loose: string[]; reassigned: string[]; reassignments: number;
  unattended: string[]; room: Room[] | null;
};
type Slow = { text: string; advice: Advice[] };
type Room = {
  copies: number; amounts: [words: string, over: boolean][]; workers: Room["amounts"][];
  unattended: [task: string, start: number][]; queues: [thing: string, tasks: string[]][];
};
type Today = {
  data: Data; paced: boolean; holds: boolean; verdict: string; slow: string; figures: Fact[]; faults: string[];
  stations: { name: string; people: string[]; needs: string; share: number; over: string; bottleneck: boolean; canFreeze: boolean }[];
};
type Changes = {
  data: Data; headline: string; pace: string; waiting: number; moves: string[][]; reversals: string[][]; reversalsAbout: string;
  people: { who: string; posts: { station: string; load: string; rows: Record<"change" | "task" | "name" | "whom" | "time" | "info", string>[] }[] }[];
};
type Launch = {
  verdict: string; holds: boolean; gain: string; warnings: string[]; header: string[]; rows: string[][];
  late: { title: string; header: string[]; rows: string[][] } | null;
};
type ListedTask = { id: string; name: string; time: string; after: number[]; cells: Fact[] };
type TaskList = { tasks: ListedTask[]; edits: string[]; at: Seen };
type Versions = { changed: string; versions: { name: string; part: string; added: number; inUse: boolean }[] };
type Form = {
  field: (key: string, label: Content, value: string, set: (value: string) => void, about?: string) => Drawn;
  send: (command: string, details: object) => Promise<Overview | null>;
};
type Start = { examples: Pairs; earlier: { key: string; name: string; changed: number; about: string; damaged: boolean }[]; mostBytes: number };
type Message = { kind: "fault" | "warning" | "note"; text: string; row: number | null; column: number | null; cells: (number | null)[][]; advice: Advice[] };
type Grid = {
  sheet: string; hidden: number; rows: { index: number; label: string; cells: string[] }[];
  columns: { index: number; label: string; header: string; name: string; role: string; given: boolean }[];
};
type Reading = {
  messages: Message[]; table: Grid | null; sheets: string[]; roleNames: Pairs; encodings: string[];
  options: { encoding: string; decimal: string; two_sided: boolean; sheet: string; precedence: string }; edges: string; book: string; corrected: boolean; numbered: boolean;
};
type TaskField = "id" | "name" | "after" | "stations" | "workers" | "needs" | "uses" | "occupies" | "amounts" | "when" | "parts" | "together" | "apart";
type TaskForm = Record<TaskField, string> & { times: string[] };
type Scenario = { id: string; name: string; scenario: number | null; otherEdits: boolean; data: Data };
type Comparison = {
  columns: Scenario[]; reference: string; units: number; deleted: Pairs; unusable: Record<"id" | "name" | "cause", string>[];
  rows: { label: string; main: boolean; cells: [text: string, note: string, bad: boolean][] }[];
};
type Post = { station: number; worker: number }; // both count from 1
type Spot = Post & { place: number }; // after so many of the worker's other tasks
type Verdict = "fits" | "frees" | "over" | "barred" | "allowed";
type Places = { barred: string; workers: [Verdict, words: string][][] | null }[];
type Carry = { task: string; from: Post | null; aim: Spot | null; places: Places | null; byPointer: boolean; unattended: boolean; at: Seen };
type Board = {
  plan: Plan; edited: Edited; setup: Setup; pinned: Set<string>; reassigned: Set<string>; unattended: Set<string>;
  movedFrom: Map<string, number>; positions: Map<string, number>; lanes: Map<string, number>;
};
