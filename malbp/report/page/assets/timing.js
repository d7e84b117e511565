// A Gantt chart for each station: for each product, a lane for each worker, for unattended time and for each thing taken in turn.
import { canvas, clipped, html, most, plural, scale, stroke, svg, text, textWidth, ticks, tip, WIDTH } from "./drawing.js";
import { FAULT, fittedLabel, followed, taskLabel, taskStyle, teamName } from "./model.js";
import { ChartTuning } from "./tuning.js";

/** @typedef {{ product: number, top: number, x: Scale }} Band The lanes of one product at one station. */
/** @typedef {{ name: string, steps: Step[] }} Lane One that is not a worker's. */
const LANE = 20;
const shortLaneName = (/** @type {Operator} */ worker) => `W${worker.number}`;
const laneName = (/** @type {Operator} */ worker) => [worker.person ?? shortLaneName(worker), worker.traits.join(", ")].join(" ").trim();

/** A station with copies has that many cycles, on a scale that puts its limit in line with the others'.
 * @type {(plan: Plan, stations: Station[], products: number[], width?: number) => Child} */
export function gantts(plan, stations, products, width = WIDTH) {
  const { line, stations: all } = plan;
  const end = most(all.map((station) => most(station.times)), line.cycle) * 1.01;
  const narrow = width < ChartTuning.narrow, nameOf = narrow ? shortLaneName : laneName;
  const named = (narrow ? products : line.products).length > 1;
  const names = named ? Math.min(most(line.products.map(textWidth)) * 1.1, width / 8) + 12 : 0;
  const laneNames = (/** @type {Station} */ station) => [...station.workers.map(nameOf), ...otherLanes(plan, station).map(({ name }) => name)];
  const labels = Math.min(most(all.flatMap(laneNames).map(textWidth), 0), width / 6);
  return stations.map((station) => {
    const { copies } = station, x = scale(0, end * copies, names + labels + 8, width - (narrow ? 52 : 62));
    const lanes = laneNames(station), height = Math.max(lanes.length, 1) * LANE, bottom = products.length * (height + 6);
    const bands = products.map((product, row) => {
      const top = row * (height + 6), over = station.overruns.includes(product), time = station.times[product];
      return [
        names > 0 && text(0, top + height / 2, "bold", clipped(line.products[product], (names - 8) / 1.1)),
        lanes.map((name, k) => text(names, top + (k + 0.5) * LANE, "soft lane", clipped(name, labels))),
        row > 0 && lanes.length > station.workers.length && stroke(0, top - 3, width, top - 3, "axis"),
        bars(plan, station, { product, top, x }),
        text(width, top + height / 2, over ? "end over bold" : "end soft", (over ? "▲ " : "") + line.fixed(time * copies)),
      ];
    });
    return html("figure", {},
      stationHeading(station),
      station.faults.map((fault) => html("p", { class: "over fault-note" }, `${FAULT} ${fault}`)),
      html("div", { class: "chart" }, canvas(width, bottom + 16, `Timing of station ${station.name}`,
        ticks([0, end * copies], width / (narrow ? 60 : 78)).map((time) =>
          [stroke(x(time), 0, x(time), bottom, "grid"), text(x(time), bottom + 8, "middle soft", time)]),
        bands,
        stroke(x(line.cycle * copies), 0, x(line.cycle * copies), bottom, "cycle"))));
  });
}

export const stationHeading = (/** @type {Station} */ { faults, title, workers, copies }) =>
  html("h3", { class: faults.length ? "over" : "" }, faults.length > 0 && `${FAULT} `, title,
    html("small", {}, plural(workers.length, "worker"), copies > 1 && ` in each of ${copies} copies, with ${copies} cycles for a unit`));

/** As many lanes as the unattended tasks need so as not to overlap, then one for each thing.
 * @type {(plan: Plan, station: Station) => Lane[]} */
function otherLanes({ places }, { unattended, queues }) {
  const lanes = /** @type {Lane[]} */ ([]);
  for (const step of unattended) {
    const free = lanes.find(({ steps }) => steps[steps.length - 1].end.every((time, p) => time <= step.start[p]));
    if (free) free.steps.push(step);
    else lanes.push({ name: "Unattended", steps: [step] });
  }
  return [...lanes, ...queues.map(([name, tasks]) => ({ name, steps: [...new Set(tasks.flatMap((position) => places[position]?.step ?? []))] }))];
}

/** What ends last of all that a step waits for: in a word, and in full.
 * @type {(plan: Plan, seat: Seat, step: Step, product: number) => string[]} */
function causeOfWait(plan, seat, step, product) {
  const [last] = followed(plan, seat, step).sort((a, b) => b.place.step.end[product] - a.place.step.end[product]);
  if (!last) return ["", ""];
  const { task } = last.place.step, things = last.things.join(", "), holder = `${taskLabel(task)} (${teamName(last.place.team)})`;
  return [`for ${things || `task ${task.id}`}`, things ? `For ${things}, held by ${holder}` : `For ${holder}`];
}

/** A team's task is one bar over neighbouring lanes, with dotted edges across the lanes of other workers.
 * @type {(plan: Plan, station: Station, band: Band) => Child} */
function bars(plan, station, { product, top, x }) {
  const line = plan.line, y = (/** @type {number} */ worker) => top + (worker - 1) * LANE;
  /** @type {(from: number, to: number, workers: number[], attributes: Attributes, about: string) => Child} */
  const bar = (from, to, [first, last], attributes, about) =>
    svg("rect", { x: x(from), y: y(first), width: x(to) - x(from), height: y(last + 1) - y(first) - 1, ...attributes },
      tip(`${about}\n${line.fixed(from)} to ${line.withUnit(to)}`));
  const /** @type {Child[]} */ waits = [], /** @type {Child[]} */ plain = [], /** @type {Child[]} */ outlined = [];
  for (const [k, { steps }] of otherLanes(plan, station).entries()) {
    const lane = station.workers.length + k + 1;
    for (const { position, task, start: { [product]: start }, end: { [product]: end } } of steps) {
      const { look, mark, about } = taskStyle(plan, position, "task");
      if (end > start) plain.push(bar(start, end, [lane, lane], look, about), text(x((start + end) / 2), y(lane + 0.5), "middle", fittedLabel(task, x(end) - x(start) - 2, mark)));
    }
  }
  for (const worker of station.workers) {
    const number = worker.number;
    for (const step of worker.steps) {
      const free = step.free[product], start = step.start[product], end = step.end[product];
      if (start - free > line.cycle * ChartTuning.leastWait) {
        const [word, cause] = causeOfWait(plan, { station, worker }, step, product);
        waits.push(bar(free, start, [number, number], { class: "wait" }, `Waiting to start ${taskLabel(step.task)}\n${cause}`),
          textWidth(word) < x(start) - x(free) - 4 && text(x((free + start) / 2), y(number + 0.5), "middle cause", word));
      }
      const team = plan.places[step.position]?.team.map((mate) => mate.number) ?? [];
      if (end <= start || team.includes(number - 1)) continue;
      let last = number;
      while (team.includes(last + 1)) last++;
      const { look, mark, about } = taskStyle(plan, step.position, "task"), middle = x((start + end) / 2);
      const next = team.find((other) => other > last);
      if (next) outlined.push([x(start), x(end)].map((edge) => stroke(edge, y(last + 1) - 1, edge, y(next), "link")));
      (look.class === "task" ? plain : outlined).push(bar(start, end, [number, last], look, about),
        text(middle, (y(number) + y(last + 1)) / 2, "middle", fittedLabel(step.task, x(end) - x(start) - 2, mark)));
    }
  }
  return [waits, plain, outlined]; // in this order, so that no bar covers an outline;
}

/** The pattern that marks waiting in every chart; it reads in black and white too. */
export const hatch = () =>
  svg("svg", { width: 0, height: 0, style: "position:absolute", "aria-hidden": true },
    svg("pattern", { id: "hatch", width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
      svg("rect", { width: 5, height: 5, fill: "#fff6e3" }),
      svg("rect", { width: 2, height: 5, fill: "#e2a23b" })));
