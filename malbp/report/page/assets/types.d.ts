// What data.py and sweep.py write, and what model.js makes of it. Tasks are named by position.

type Scale = (value: number) => number;
type Child = Node | string | number | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean>;
type Box = Record<"left" | "right" | "top" | "bottom", number>;
type Task = { id: string; name: string; times: number[]; load: number; after: number[] };
type Figures = Record<"workers" | "efficiency" | "load_std" | "cycle_deviation" | "waiting" | "heaviest_load" | "slowest_station", number>;
type StoredWorker = [tasks: number[], load: number, waiting: number, startsAfterWaits: Record<number, number[]>];
type StoredPlan = Figures & { stations: number[] };
type Data = {
  chosen: number; name: string; unit: string; cycle: number; decimals: number; products: string[]; tasks: Task[];
  stations: [crew: StoredWorker[], times: number[], overruns: number[]][];
  plans: StoredPlan[]; today: StoredPlan | null; figures: [label: string, key: keyof Figures, kind: "count" | "share" | "time"][];
};
type Line = ReturnType<typeof import("./model.js").readLine>;
type Step = { position: number; task: Task; free: number[]; start: number[]; end: number[] };
type Operator = { number: number; load: number; waiting: number; steps: Step[] }; // the DOM has taken `Worker`
type Station = { number: number; times: number[]; overruns: number[]; workers: Operator[] };
type Place = { station: Station; worker: Operator };
type Plan = Figures & { line: Line; stations: Station[]; places: Place[] };
type Case = Record<"cycle_time" | "workers" | "workers_lower_bound", number> & Record<"status" | "outcome", string>;
type Series = { name: string; rows: Case[] };
