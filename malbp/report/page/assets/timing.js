// A Gantt chart for each station: one lane per product and worker, on one time scale for the plan.
import { canvas, clipped, html, most, plural, scale, stroke, svg, text, textWidth, ticks, tip, WIDTH } from "./drawing.js";
import { fittedLabel, taskLabel, workerColour } from "./model.js";

const LANE = 20;

/** @type {(plan: Plan, stations: Station[], products: number[]) => Child} */
export function gantts({ line, stations: all }, stations, products) {
  const end = most(all.map((station) => most(station.times)), line.cycle) * 1.01;
  const names = line.products.length > 1 ? Math.min(most(line.products.map(textWidth)) * 1.1, 130) + 12 : 0;
  const x = scale(0, end, names + 30, WIDTH - 62);
  return stations.map((station) => {
    const band = station.workers.length * LANE + 6, bottom = products.length * band;
    return html("figure", {},
      stationHeading(station),
      canvas(WIDTH, bottom + 16, `Timing of station ${station.number}`,
        ticks([0, end], 14).map((time) =>
          [stroke(x(time), 0, x(time), bottom, "grid"), text(x(time), bottom + 8, "middle soft", time)]),
        products.map((p, row) => productBand(line, station, p, row * band, names, x)),
        stroke(x(line.cycle), 0, x(line.cycle), bottom, "cycle")));
  });
}

export const stationHeading = (/** @type {Station} */ station) =>
  html("h3", {}, `Station ${station.number}`, html("small", {}, plural(station.workers.length, "worker")));

/** @type {(line: Line, station: Station, p: number, top: number, names: number, x: Scale) => Child} */
function productBand(line, station, p, top, names, x) {
  const middle = top + (station.workers.length * LANE) / 2, over = station.overruns.includes(p);
  return [
    names > 0 && text(0, middle, "bold", clipped(line.products[p], (names - 8) / 1.1)),
    station.workers.map((worker, k) => lane(line, worker, p, top + k * LANE, x)),
    text(WIDTH, middle, over ? "end over bold" : "end soft", (over ? "▲ " : "") + line.fixed(station.times[p])),
  ];
}

/** @type {(line: Line, worker: Operator, p: number, y: number, x: Scale) => Child} */
function lane(line, worker, p, y, x) {
  /** @type {(from: number, to: number, attributes: Attributes, about: string) => Child} */
  const bar = (from, to, attributes, about) =>
    svg("rect", { x: x(from), y, width: x(to) - x(from), height: LANE - 1, ...attributes },
      tip(`${about}\n${line.fixed(from)} to ${line.withUnit(to)}`));
  return [
    text(x(0) - 5, y + LANE / 2, "end soft", `W${worker.number}`),
    worker.steps.map(({ task, free, start, end }) => [
      start[p] - free[p] > line.cycle * 1e-5 &&
        bar(free[p], start[p], { class: "wait" }, `Waiting to start ${taskLabel(task)}`),
      end[p] > start[p] && [
        bar(start[p], end[p], { class: "task", fill: workerColour(worker) }, taskLabel(task)),
        text((x(start[p]) + x(end[p])) / 2, y + LANE / 2, "middle", fittedLabel(task, x(end[p]) - x(start[p]) - 2)),
      ],
    ]),
  ];
}

/** The pattern that marks waiting in every chart; it reads in black and white too. */
export const hatch = () =>
  svg("svg", { width: 0, height: 0, style: "position:absolute", "aria-hidden": true },
    svg("pattern", { id: "hatch", width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
      svg("rect", { width: 5, height: 5, fill: "#fff6e3" }),
      svg("rect", { width: 2, height: 5, fill: "#e2a23b" })));
