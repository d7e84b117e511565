// A Gantt chart for each station: one lane per product and worker, on one time scale for the plan.
import { canvas, clipped, html, most, plural, scale, stroke, svg, text, textWidth, ticks, tip, WIDTH } from "./drawing.js";
import { FAULT, fittedLabel, taskLabel, taskStyle } from "./model.js";
import { ChartTuning } from "./tuning.js";

/** @typedef {{ product: number, top: number, x: Scale }} Band The lanes of one product at one station. */
const LANE = 20;
const shortLaneName = (/** @type {Operator} */ worker) => `W${worker.number}`;
const laneName = (/** @type {Operator} */ worker) => [worker.person ?? shortLaneName(worker), worker.traits.join(", ")].join(" ").trim();

/** @type {(plan: Plan, stations: Station[], products: number[], width?: number) => Child} */
export function gantts(plan, stations, products, width = WIDTH) {
  const { line, stations: all } = plan;
  const end = most(all.map((station) => most(station.times)), line.cycle) * 1.01;
  const narrow = width < ChartTuning.narrow, nameOf = narrow ? shortLaneName : laneName;
  const named = (narrow ? products : line.products).length > 1;
  const names = named ? Math.min(most(line.products.map(textWidth)) * 1.1, width / 8) + 12 : 0;
  const labels = Math.min(most(all.flatMap((station) => station.workers.map(nameOf)).map(textWidth), 0), width / 6);
  const x = scale(0, end, names + labels + 8, width - (narrow ? 52 : 62));
  return stations.map((station) => {
    const height = Math.max(station.workers.length, 1) * LANE, bottom = products.length * (height + 6);
    const bands = products.map((product, row) => {
      const top = row * (height + 6), over = station.overruns.includes(product);
      return [
        names > 0 && text(0, top + height / 2, "bold", clipped(line.products[product], (names - 8) / 1.1)),
        station.workers.map((worker, k) => text(names, top + (k + 0.5) * LANE, "soft lane", clipped(nameOf(worker), labels))),
        bars(plan, station, { product, top, x }),
        text(width, top + height / 2, over ? "end over bold" : "end soft", (over ? "▲ " : "") + line.fixed(station.times[product])),
      ];
    });
    return html("figure", {},
      stationHeading(station),
      station.faults.map((fault) => html("p", { class: "over fault-note" }, `${FAULT} ${fault}`)),
      html("div", { class: "chart" }, canvas(width, bottom + 16, `Timing of station ${station.name}`,
        ticks([0, end], width / (narrow ? 60 : 78)).map((time) =>
          [stroke(x(time), 0, x(time), bottom, "grid"), text(x(time), bottom + 8, "middle soft", time)]),
        bands,
        stroke(x(line.cycle), 0, x(line.cycle), bottom, "cycle"))));
  });
}

export const stationHeading = (/** @type {Station} */ station) =>
  html("h3", { class: station.faults.length ? "over" : "" }, station.faults.length > 0 && `${FAULT} `,
    station.title, html("small", {}, plural(station.workers.length, "worker")));

/** A team's task is one bar over neighbouring lanes, with dotted edges across the lanes of other workers.
 * @type {(plan: Plan, station: Station, band: Band) => Child} */
function bars(plan, station, { product, top, x }) {
  const line = plan.line, y = (/** @type {number} */ worker) => top + (worker - 1) * LANE;
  /** @type {(from: number, to: number, workers: number[], attributes: Attributes, about: string) => Child} */
  const bar = (from, to, [first, last], attributes, about) =>
    svg("rect", { x: x(from), y: y(first), width: x(to) - x(from), height: y(last + 1) - y(first) - 1, ...attributes },
      tip(`${about}\n${line.fixed(from)} to ${line.withUnit(to)}`));
  const /** @type {Child[]} */ waits = [], /** @type {Child[]} */ plain = [], /** @type {Child[]} */ outlined = [];
  for (const { number, steps } of station.workers) {
    for (const step of steps) {
      const free = step.free[product], start = step.start[product], end = step.end[product];
      if (start - free > line.cycle * ChartTuning.leastWait) {
        waits.push(bar(free, start, [number, number], { class: "wait" }, `Waiting to start ${taskLabel(step.task)}`));
      }
      const team = plan.places[step.position]?.team.map((worker) => worker.number) ?? [];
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
