// What data.py and sweep.py write, and what model.js makes of it. Tasks are named by position.

type Scale = (value: number) => number;
type Child = Node | string | number | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean>;
type Box = Record<"left" | "right" | "top" | "bottom", number>;
type Task = { id: string; name: string; times: number[]; load: number; after: number[]; uses?: string[]; occupies?: string[]; info?: string; when?: string; own?: number[] }; // `own`: by the products of a book
type Fact = [label: string, words: string];
type Fault = { message: string; tasks: string[]; stations: number[] };
type Figures = Record<"workers" | "efficiency" | "load_std" | "cycle_deviation" | "waiting" | "handoffs" | "heaviest_load" | "slowest_station", number>;
type Untimed = [place: number, id: string][]; // the unknown and repeated tasks in a worker's list
type StoredWorker = [tasks: number[], load: number, waiting: number, starts: Record<number, number[]>, traits: string[], untimed: Untimed, waits: Record<number, number[]>, times?: number[][], range?: number[]];
type Amount = [worker: number, name: string, words: string, share: number, over: boolean]; // worker 0 is the station
type Queue = [thing: string, tasks: number[]];
type StoredStation = [crew: StoredWorker[], times: number[], overruns: number[], more: {
  copies?: number; unattended?: [id: string, tasks: number[], start: number[], end: number[]][]; queues?: Queue[]; amounts?: Amount[];
}];
type StoredPlan = Figures & { stations: number[]; heads: Fact[]; faults: Fault[]; rate: { headline: string; details: Fact[]; options: string[]; scope: string } | null; people?: (string | null)[][]; changed?: Changed[]; heaviest?: string[][] };
type Changed = [station: number, worker: number, mark: string, taken: number[]];
type Choice = { number: number; label: string; detail: string };
type Data = {
  chosen: number; name: string; unit: string; cycle: number; cycleText: string; decimals: number; products: string[]; tasks: Task[];
  stationNames?: string[]; fullCycle?: number; book?: { products: string[]; header: string[] };
  stations: StoredStation[];
  plans: StoredPlan[]; choices: Choice[]; today: StoredPlan | null; figures: [label: string, key: keyof Figures, kind: "count" | "share" | "time"][];
};
type Line = ReturnType<typeof import("./model.js").readLine>;
type Step = { position: number; task: Task; free: number[]; start: number[]; end: number[]; waits: number[] }; // beyond its predecessors
type Operator = { number: number; load: number; waiting: number; steps: Step[]; traits: string[]; untimed: Untimed; range?: number[]; person?: string | null; change?: { mark: string; taken: number[] } }; // the DOM has taken `Worker`
// A station's `times` are divided by its copies. Those of its workers and steps are a unit's.
type Station = {
  number: number; name: string; title: string; short: string; times: number[]; overruns: number[]; workers: Operator[]; faults: string[];
  copies: number; unattended: Step[]; queues: Queue[]; amounts: Amount[];
};
type Seat = { station: Station; worker: Operator };
type Place = { station: Station; team: Operator[]; step: Step }; // an unattended task has no team, and the parts of a split one may share a step
type Plan = Omit<StoredPlan, "stations"> & { line: Line; stations: Station[]; places: (Place | undefined)[]; taskFaults: Map<string, string[]> };
type Case = Record<"x" | "workers" | "workers_lower_bound", number> & Record<"status" | "outcome", string>;
type Series = { name: string; rows: Case[] };
