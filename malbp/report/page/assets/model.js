// Unpacks what page_data.py wrote. No timing rule lives here: every wait is the evaluator's.

const DATA = JSON.parse(byId("data").textContent);
const TASKS = DATA.tasks;
const IN_UNIT = DATA.unit ? ` (${DATA.unit})` : "";

const fixed = (time) => time.toFixed(DATA.decimals);
const brief = (time) => String(Number(fixed(time)));
const withUnit = (time) => `${fixed(time)} ${DATA.unit}`.trim();
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const taskLabel = ({ id, name }) => (name && name !== id ? `${id} ${name}` : id);
const workerColour = (worker) => PALE[(worker.number - 1) % PALE.length];

/** The name if there is room for some of it, else the whole id, else nothing. */
function fittedLabel(task, width) {
  const spare = width - textWidth(task.id);
  if (spare < 0) return "";
  return spare > 34 ? clipped(taskLabel(task), width) : task.id;
}

/** A plan's stations, and where each task is: `places[task]` has its station and its worker. */
function unpack(plan) {
  const places = [];
  const stations = plan.stations.map((stored, index) => {
    const [crew, times, overruns] = DATA.stations[stored];
    const station = { number: index + 1, times, overruns, workers: crew.map(unpackWorker) };
    for (const worker of station.workers) {
      for (const step of worker.steps) places[step.position] = { station, worker };
    }
    return station;
  });
  return { ...plan, stations, places };
}

function unpackWorker([positions, load, waiting, startsAfterWaits], index) {
  let free = DATA.products.map(() => 0);
  const steps = positions.map((position, order) => {
    const task = TASKS[position];
    const start = startsAfterWaits[order] ?? free;
    const step = { position, task, free, start, end: start.map((time, p) => time + task.times[p]) };
    free = step.end;
    return step;
  });
  return { number: index + 1, load, waiting, steps };
}
