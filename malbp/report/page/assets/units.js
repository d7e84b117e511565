// Time against station: every unit's visit to every station in a stretch of a simulation.
import { canvas, clipped, html, legend, most, PALE, scale, stroke, svg, text, textWidth, ticks, tip, WIDTH } from "./drawing.js";

/**
 * @typedef {[unit: number, product: number, station: number, start: number, work: number, blocked: number, overload: number]} Row
 * @typedef {{ products: string[], orders: Record<number, string>, copies: number[], names: string[], bottleneck: number, cycle: number, unit: string, decimals: number,
 *   length: number, slowest: number, visits: Row[] }} Run
 * @typedef {{ unit: number, product: number, station: number, start: number, work: number, blocked: number, overload: number }} Visit
 * @typedef {{ run: Run, x: Scale, top: (visit: { station: number, unit: number }) => number, lane: number }} Frame
 */

const LEAST_LEFT = 78, MOST_LEFT = 220, TALLEST_LANE = 30, LOWEST_LANE = 13, WANTED_HEIGHT = 520;
const LEAST_WIDTH = 680; // narrower, the bars would have no room for their products: a phone scrolls instead
const STARVED = "#66768a";
const productColour = (/** @type {number} */ p) => PALE[p] ?? `hsl(${60 + ((p * 97) % 240)} 45% 78%)`;

export function unitChart(/** @type {Run} */ run, room = WIDTH) {
  const width = Math.max(room, LEAST_WIDTH);
  const visits = run.visits.map(([unit, product, station, start, work, blocked, overload]) =>
    ({ unit, product, station, start, work, blocked, overload }));
  const end = run.length;
  if (!(end > 0)) return html("p", {}, "No task takes any time, so there is nothing to draw.");
  const lanes = run.copies.flatMap((copies, k) => Array.from({ length: copies }, (_, copy) =>
    ({ station: k + 1, name: (run.names[k] ?? `Station ${k + 1}`) + (copies > 1 ? `, copy ${copy + 1}` : "") })));
  const firsts = run.copies.map((_, k) => lanes.findIndex(({ station }) => station === k + 1));
  const lane = Math.max(Math.min(WANTED_HEIGHT / lanes.length, TALLEST_LANE), LOWEST_LANE), bottom = lanes.length * lane;
  const left = Math.min(most(lanes.map(({ name }) => 1.1 * textWidth(name) + 12), LEAST_LEFT), MOST_LEFT);
  const along = scale(0, end, left, width - 12);
  /** @type {Frame} */
  const frame = {
    run, lane, x: (time) => along(Math.min(Math.max(time, 0), end)),
    top: ({ station, unit }) => (firsts[station - 1] + ((unit - 1) % run.copies[station - 1])) * lane,
  };
  /** @type {Map<number, Visit[]>} */
  const units = new Map();
  for (const visit of visits) units.set(visit.unit, [...(units.get(visit.unit) ?? []), visit]);
  const groups = new Map([...units].map(([unit, own]) => [unit, unitGroup(frame, own)]));
  const follow = (/** @type {Element | undefined} */ chosen) => {
    for (const group of groups.values()) group.classList.toggle("followed", group === chosen);
    chosen?.parentNode?.append(chosen); // on top, so that no other unit hides its route
  };
  const chart = canvas(width, bottom + 38, "Time against station",
    ticks([0, end], width / 78).map((time) =>
      [stroke(frame.x(time), bottom - 2, frame.x(time), bottom + 3, "axis"), text(frame.x(time), bottom + 10, "middle soft", time)]),
    lanes.map(({ station, name }, k) =>
      [text(left - 8, (k + 0.5) * lane, station === run.bottleneck ? "end bold" : "end soft", clipped(name, left - 12)),
        svg("rect", { x: left, y: (k + 0.3) * lane, width: frame.x(end) - left, height: lane * 0.4, fill: STARVED })]),
    text((left + width) / 2, bottom + 28, "middle soft", run.unit ? `Time (${run.unit})` : "Time"),
    svg("g", {}, [...groups.values()]));
  for (const group of groups.values()) group.addEventListener("click", () => follow(group));
  follow(groups.get(run.slowest));
  return [keys(run, visits), html("div", { class: "chart" }, chart)];
}

/** @type {(run: Run, visits: Visit[]) => Child} */
function keys(run, visits) {
  const products = [...new Set(visits.map((visit) => visit.product))].sort((a, b) => a - b);
  /** @type {[string, Child, boolean][]} */
  const marks = [
    ["var(--red)", "Work past the cycle time", visits.some((visit) => overrun(run, visit) > 0)],
    ["#fff;border:1.5px solid var(--red)", "Left to helpers", visits.some((visit) => visit.overload > 0)],
    ["repeating-linear-gradient(135deg,#e2a23b 0 2px,#fff6e3 2px 5px)", "Blocked", visits.some((visit) => visit.blocked > 0)],
    [STARVED, "Starved", true],
  ];
  return legend([
    ...products.map((p) => /** @type {[string, Child]} */ ([productColour(p), html("bdi", {}, run.products[p])])),
    ...marks.filter((mark) => mark[2]).map(([look, words]) => /** @type {[string, Child]} */ ([look, words])),
  ]);
}

/** @type {(run: Run, visit: Visit) => number} */
function overrun(run, { work, station }) {
  const allowed = run.cycle * run.copies[station - 1];
  return work > allowed * 1.0001 ? work - allowed : 0;
}

/** One unit's bars, and its route from each station to the next. @type {(frame: Frame, visits: Visit[]) => Element} */
function unitGroup(frame, visits) {
  const { x, top, lane } = frame;
  const route = visits.slice(1).map((visit, k) => {
    const from = visits[k], left = from.start + from.work + from.blocked;
    return `M${x(left)} ${top(from) + lane / 2}L${x(visit.start)} ${top(visit) + lane / 2}`;
  });
  return svg("g", { class: "unit" }, visits.map((visit) => bars(frame, visit)), svg("path", { class: "route", d: route.join("") }));
}

/** @type {(frame: Frame, visit: Visit) => Child} */
function bars({ run, x, top, lane }, visit) {
  const { start, work, blocked, overload } = visit, end = start + work, y = top(visit) + 2, height = lane - 4;
  const time = (/** @type {number} */ value) => `${value.toFixed(run.decimals)} ${run.unit}`.trim();
  /** @type {(from: number, to: number, attributes: Attributes) => Child} */
  const bar = (from, to, attributes) => x(to) > x(from) && svg("rect", { x: x(from), y, width: x(to) - x(from), height, ...attributes });
  const name = run.orders[visit.unit] ?? run.products[visit.product], late = overrun(run, visit);
  const about = [
    `Unit ${visit.unit} (${name}) at station ${run.names[visit.station - 1] ?? visit.station}`,
    `Work ${time(work + overload)}`,
    blocked > 0 && `Blocked for ${time(blocked)}`,
    overload > 0 && `Left to helpers ${time(overload)}`,
  ];
  return svg("g", {},
    tip(about.filter(Boolean).join("\n")),
    bar(end, end + blocked, { class: "wait" }),
    bar(start, end, { class: "task", fill: productColour(visit.product) }),
    bar(end - late, end, { class: "late" }),
    bar(end - overload, end, { class: "helped", y: y + 1, height: height / 3 }),
    text((x(start) + x(end - late)) / 2, y + height / 2, "middle", clipped(name, x(end - late) - x(start) - 3)));
}
