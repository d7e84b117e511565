// Unpacks what data.py wrote. No timing rule lives here: every wait is the evaluator's.
import { clipped, PALE, textWidth } from "./drawing.js";

export const percent = (/** @type {number} */ share) => `${(100 * share).toFixed(1)}%`;
export const taskLabel = (/** @type {Pick<Task, "id" | "name">} */ { id, name }) => (name && name !== id ? `${id} ${name}` : id);
export const FAULT = "✖";

/** "worker 2", "workers 1, 3", their names, or "unattended". */
export function teamName(/** @type {Operator[]} */ team) {
  if (!team[0]?.number) return "unattended";
  if (team.some((worker) => worker.person)) return team.map((worker) => worker.person ?? `worker ${worker.number}`).join(", ");
  return `worker${team.length > 1 ? "s" : ""} ${team.map((worker) => worker.number).join(", ")}`;
}

/** What a station is called: in a column of stations, as a heading, and where there is little room. */
export function stationLabels(/** @type {string[] | undefined} */ names, /** @type {number} */ number) {
  const own = names?.[number - 1], name = own ?? String(number);
  return { name, title: /^station/i.test(name) ? name : `Station ${name}`, short: own ?? `S${number}` };
}

/** Follows a station's name. */
export const copiesMark = (/** @type {Station} */ { copies }) => (copies > 1 ? ` ×${copies}` : "");

/** How every chart shows a task: in its worker's colour or as a team's, and marked if it is at fault.
 * @type {(plan: Plan, position: number, kind: string) => { look: Attributes, mark: string, about: string }} */
export function taskStyle({ line, places, taskFaults }, position, kind) {
  const task = line.tasks[position], place = places[position], team = place?.team ?? [], faults = taskFaults.get(task.id) ?? [];
  const unattended = place && !team.length;
  const classes = [kind, team.length > 1 && "team", unattended && "unattended", faults.length > 0 && "fault"].filter(Boolean).join(" ");
  const about = [
    taskLabel(place?.step.task ?? task), team.length > 1 && `Team of ${teamName(team)}`, unattended && "Unattended", task.when && `When ${task.when}`,
    task.uses && `Uses ${task.uses.join(", ")}`, task.occupies && `Occupies ${task.occupies.join(", ")}`, task.info,
  ];
  return {
    look: { class: classes, fill: PALE[((team[0]?.number ?? 1) - 1) % PALE.length] },
    mark: faults.length ? `${FAULT} ` : "",
    about: [...about.filter(Boolean), ...faults.map((fault) => `${FAULT} ${fault}`)].join("\n"),
  };
}

/** The name if there is room for some of it, else the whole id, else nothing. */
export function fittedLabel(/** @type {Task} */ task, /** @type {number} */ width, mark = "", named = true) {
  const spare = width - textWidth(mark + task.id);
  if (spare < 0) return textWidth(mark) <= width ? mark : "";
  return named && spare > 34 ? clipped(mark + taskLabel(task), width - 4) : mark + task.id;
}

/** The data, with the ways to write this line's times. */
export function readLine(/** @type {Data} */ data) {
  /** As wording.time_text does, it gives more digits where fewer would hide an overrun. */
  const fixed = (/** @type {number} */ time) => {
    const hides = (/** @type {number} */ shown) => shown !== time && (shown <= data.cycle || shown === Number(data.cycleText));
    let places = data.decimals;
    while (time > data.cycle * (1 + 1e-9) && hides(Number(time.toFixed(places)))) places++;
    return time.toFixed(places);
  };
  const withUnit = (/** @type {number} */ time) => `${fixed(time)} ${data.unit}`.trim();
  const excess = (/** @type {number} */ time) => {
    const over = time - data.cycle;
    return Number(fixed(over)) ? fixed(over) : over.toPrecision(1);
  };
  return { ...data, fixed, withUnit, excess, inUnit: data.unit && ` (${data.unit})` };
}

/** A plan's stations, where each task is, and the faults of both.
 * @type {(line: Line, plan: StoredPlan) => Plan} */
export function unpack(line, plan) {
  const places = /** @type {Plan["places"]} */ ([]), taskFaults = /** @type {Plan["taskFaults"]} */ (new Map());
  const stations = plan.stations.map((stored, index) => {
    const [crew, times, overruns, { copies = 1, unattended = [], queues = [], amounts = [] }] = line.stations[stored];
    const workers = crew.map((one, k) => ({ ...unpackWorker(line, one, k + 1), person: plan.people?.[index][k] }));
    /** @type {Station} */
    const station = {
      number: index + 1, ...stationLabels(line.stationNames, index + 1), times, overruns, workers, faults: [], copies, unattended: [], queues, amounts,
    };
    for (const worker of workers) {
      for (const step of worker.steps) places[step.position] = { station, step, team: [...(places[step.position]?.team ?? []), worker] };
    }
    for (const [id, parts, start, end] of unattended) {
      const task = { ...line.tasks[parts[0]], id, times: end.map((time, p) => time - start[p]) };
      const step = { position: parts[0], task, free: start, start, end, waits: [] };
      station.unattended.push(step);
      for (const position of parts) places[position] = { station, step, team: [] };
    }
    return station;
  });
  for (const [station, worker, mark, taken] of plan.changed ?? []) stations[station - 1].workers[worker - 1].change = { mark, taken };
  for (const fault of plan.faults) {
    for (const number of fault.stations) stations[number - 1].faults.push(fault.message);
    for (const id of fault.tasks) taskFaults.set(id, [...(taskFaults.get(id) ?? []), fault.message]);
  }
  return { ...plan, line, stations, places, taskFaults };
}

/** @type {(line: Line, stored: StoredWorker, number: number) => Operator} */
function unpackWorker(line, [positions, load, waiting, starts, traits, untimed, waits, times, range], number) {
  let end = line.products.map(() => 0);
  const steps = positions.map((position, order) => {
    const task = times ? { ...line.tasks[position], times: times[order] } : line.tasks[position];
    const free = end, start = starts[order] ?? free;
    end = start.map((time, p) => time + task.times[p]);
    return { position, task, free, start, end, waits: waits[order] ?? [] };
  });
  return { number, load, waiting, steps, traits, untimed, range };
}

/** The others' work at its station that a step follows, with the things that they have in turn.
 * @type {(plan: Plan, seat: Seat, step: Step) => { place: Place, things: string[], precedes: boolean }[]} */
export function followed({ places }, { station, worker }, { task, waits }) {
  return [...task.after, ...waits].flatMap((before) => {
    const place = places[before], precedes = task.after.includes(before);
    if (place?.station !== station || place.team.includes(worker)) return [];
    return { place, precedes, things: precedes ? [] : (task.occupies ?? []).filter((thing) => place.step.task.occupies?.includes(thing)) };
  });
}

/** A station's unattended tasks, as the steps of a worker numbered 0. @type {(station: Station) => Operator} */
export const nobody = ({ unattended }) => ({ number: 0, load: 0, waiting: 0, steps: unattended, traits: [], untimed: [] });
