// Unpacks what data.py wrote. No timing rule lives here: every wait is the evaluator's.
import { clipped, PALE, textWidth } from "./drawing.js";

export const percent = (/** @type {number} */ share) => `${(100 * share).toFixed(1)}%`;
export const taskLabel = (/** @type {Task} */ { id, name }) => (name && name !== id ? `${id} ${name}` : id);
export const workerColour = (/** @type {Operator} */ worker) => PALE[(worker.number - 1) % PALE.length];

/** The name if there is room for some of it, else the whole id, else nothing. */
export function fittedLabel(/** @type {Task} */ task, /** @type {number} */ width, named = true) {
  const spare = width - textWidth(task.id);
  return spare < 0 ? "" : named && spare > 34 ? clipped(taskLabel(task), width - 4) : task.id;
}

/** The data, with the ways to write this line's times. */
export function readLine(/** @type {Data} */ data) {
  const fixed = (/** @type {number} */ time) => time.toFixed(data.decimals);
  const withUnit = (/** @type {number} */ time) => `${fixed(time)} ${data.unit}`.trim();
  return { ...data, fixed, withUnit, cycleText: String(Number(fixed(data.cycle))), inUnit: data.unit && ` (${data.unit})` };
}

/** A plan's stations, and where each task is. @type {(line: Line, plan: StoredPlan) => Plan} */
export function unpack(line, plan) {
  const places = /** @type {Place[]} */ ([]);
  const stations = plan.stations.map((stored, index) => {
    const [crew, times, overruns] = line.stations[stored];
    const station = { number: index + 1, times, overruns, workers: crew.map((one, k) => unpackWorker(line, one, k + 1)) };
    for (const worker of station.workers) for (const step of worker.steps) places[step.position] = { station, worker };
    return station;
  });
  return { ...plan, line, stations, places };
}

/** @type {(line: Line, stored: StoredWorker, number: number) => Operator} */
function unpackWorker(line, [positions, load, waiting, startsAfterWaits], number) {
  let end = line.products.map(() => 0);
  const steps = positions.map((position, order) => {
    const task = line.tasks[position], free = end, start = startsAfterWaits[order] ?? free;
    end = start.map((time, p) => time + task.times[p]);
    return { position, task, free, start, end };
  });
  return { number, load, waiting, steps };
}
