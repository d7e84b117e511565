// What data.py and sweep.py write, and what model.js makes of it. Tasks are named by position.

type Scale = (value: number) => number;
type Child = Node | string | number | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean>;
type Box = Record<"left" | "right" | "top" | "bottom", number>;
type Task = { id: string; name: string; times: number[]; load: number; after: number[]; uses?: string[]; info?: string };
type Fact = [label: string, words: string];
type Fault = { message: string; tasks: string[]; stations: number[] };
type Figures = Record<"workers" | "efficiency" | "load_std" | "cycle_deviation" | "waiting" | "handoffs" | "heaviest_load" | "slowest_station", number>;
type Untimed = [place: number, id: string][]; // the unknown and repeated tasks in a worker's list
type StoredWorker = [tasks: number[], load: number, waiting: number, starts: Record<number, number[]>, traits: string[], untimed: Untimed, waits: Record<number, number[]>];
type StoredPlan = Figures & { stations: number[]; heads: Fact[]; faults: Fault[]; rate: { headline: string; details: Fact[]; options: string[] } | null; people?: (string | null)[][]; changed?: Changed[] };
type Changed = [station: number, worker: number, mark: string, taken: number[]];
type Choice = { number: number; label: string; detail: string };
type Data = {
  chosen: number; name: string; unit: string; cycle: number; cycleText: string; decimals: number; products: string[]; tasks: Task[];
  stationNames?: string[]; fullCycle?: number;
  stations: [crew: StoredWorker[], times: number[], overruns: number[]][];
  plans: StoredPlan[]; choices: Choice[]; today: StoredPlan | null; figures: [label: string, key: keyof Figures, kind: "count" | "share" | "time"][];
};
type Line = ReturnType<typeof import("./model.js").readLine>;
type Step = { position: number; task: Task; free: number[]; start: number[]; end: number[]; waits: number[] }; // beyond its predecessors
type Operator = { number: number; load: number; waiting: number; steps: Step[]; traits: string[]; untimed: Untimed; person?: string | null; change?: { mark: string; taken: number[] } }; // the DOM has taken `Worker`
type Station = { number: number; name: string; title: string; short: string; times: number[]; overruns: number[]; workers: Operator[]; faults: string[] };
type Seat = { station: Station; worker: Operator };
type Place = { station: Station; team: Operator[] };
type Plan = Omit<StoredPlan, "stations"> & { line: Line; stations: Station[]; places: (Place | undefined)[]; taskFaults: Map<string, string[]> };
type Case = Record<"x" | "workers" | "workers_lower_bound", number> & Record<"status" | "outcome", string>;
type Series = { name: string; rows: Case[] };
