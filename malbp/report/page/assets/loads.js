// The yamazumi: each worker's tasks stacked against the cycle time, wrapped into rows of stations.
import { axes, canvas, clipped, html, most, scale, stroke, svg, text, textWidth, ticks, tip, WIDTH } from "./drawing.js";
import { copiesMark, FAULT, fittedLabel, taskStyle, teamName } from "./model.js";
import { ChartTuning } from "./tuning.js";

const TRAIT_ROW = 12, LEFT = 52;

export function yamazumi(/** @type {Plan} */ plan, width = WIDTH) {
  const heights = plan.stations.flatMap((station) => station.workers.map((w) => Math.max(w.load + w.waiting, w.range?.[1] ?? 0) / station.copies));
  const top = most(heights, plan.line.cycle) * 1.08;
  const slots = (/** @type {Station[]} */ stations) => stations.reduce((sum, station) => sum + slotsOf(station), 0);
  const narrow = width < ChartTuning.narrow, room = width - LEFT - (narrow ? 0 : 68);
  const least = narrow && plan.heads.length ? ChartTuning.leastBarWithTraits : ChartTuning.leastBar;
  const even = slots(plan.stations) / Math.ceil((narrow ? slots(plan.stations) : plan.workers) / Math.floor(room / least) || 1);
  const rows = /** @type {Station[][]} */ ([[]]);
  for (const station of plan.stations) {
    const filled = slots(rows[rows.length - 1]);
    if (filled >= even - 1e-6 || (narrow && filled && (filled + slotsOf(station)) * least > room)) rows.push([]);
    rows[rows.length - 1].push(station);
  }
  const slot = Math.min(room / most(rows.map(slots)), 280);
  return rows.map((row) => html("figure", { class: "chart" }, yamazumiRow(plan, row, slot, top, [width, rows.length > 1 ? 220 : 320])));
}

const slotsOf = (/** @type {Station} */ station) => Math.max(station.workers.length, 1) + 0.3;

/** @type {(plan: Plan, stations: Station[], slot: number, top: number, size: number[]) => Child} */
function yamazumiRow(plan, stations, slot, top, [full, height]) {
  const line = plan.line, narrow = full < ChartTuning.narrow, y = scale(0, top, height, narrow ? 26 : 8);
  const foot = height + TRAIT_ROW * most(stations.flatMap((station) => station.workers.map((w) => w.traits.length)), 0);
  let left = LEFT;
  const groups = stations.map((station) => {
    const from = left + 0.15 * slot, width = (slotsOf(station) - 0.3) * slot;
    left += slotsOf(station) * slot;
    return [
      station.workers.map((worker, k) => loadBar(plan, { station, worker }, from + k * slot + 1, slot - 2, (time) => y(time / station.copies))),
      stroke(from + 1, foot + 19, from + width - 1, foot + 19, "axis"),
      text(from + width / 2, foot + 29, station.faults.length ? "middle bold over" : "middle bold",
        `${station.faults.length ? FAULT : ""}${line.stationNames ? clipped(station.name, width + 0.2 * slot) : slot > 90 ? ` ${station.title}` : station.short}${copiesMark(station)}`),
    ];
  });
  return canvas(full, foot + 44, "Load per worker",
    axes({ left: LEFT, right: left, top: 8, bottom: height }, [Number, [], ""], [y, ticks([0, top], 7), `Load${line.inUnit}`]),
    groups,
    stroke(LEFT, y(line.cycle), left, y(line.cycle), "cycle"),
    narrow
      ? [stroke(LEFT, 8, LEFT + 16, 8, "cycle"), text(LEFT + 20, 8, "over", `Cycle time ${line.cycleText}`)]
      : [text(left + 6, y(line.cycle) - 6, "over", "Cycle time"), text(left + 6, y(line.cycle) + 7, "over bold", line.cycleText)]);
}

/** `y` takes a unit's times, of which each copy of a station has its share.
 * @type {(plan: Plan, seat: Seat, x: number, width: number, y: Scale) => Child} */
function loadBar(plan, { station, worker }, x, width, y) {
  const line = plan.line;
  /** @type {(low: number, high: number, attributes: Attributes, about: string) => Child} */
  const block = (low, high, attributes, about) =>
    svg("rect", { x, width, y: y(high), height: Math.max(y(low) - y(high), 0), ...attributes }, tip(about));
  const who = [`${station.title}, ${teamName([worker])}`, ...worker.traits].join(", "), middle = x + width / 2;
  let level = 0;
  const blocks = worker.steps.map(({ task, position }) => {
    const low = level, { look, mark, about } = taskStyle(plan, position, "task");
    level += task.load;
    const /** @type {Attributes} */ inset = look.class === "task" ? {} : { y: y(level) + 1, height: Math.max(y(low) - y(level) - 2, 0) }; // for its outline
    return [
      block(low, level, { ...look, ...inset }, `${about}\n${line.withUnit(task.load)}\n${who}`),
      y(low) - y(level) >= 11 && text(middle, y((low + level) / 2), "middle", fittedLabel(task, width - 2, mark, width > 90)),
    ];
  });
  const top = worker.load + worker.waiting;
  // The total goes above the cycle line when the line would strike through it.
  const allowed = line.cycle * station.copies, [least, highest] = worker.range ?? [0, 0];
  const near = top <= allowed && y(top) - y(allowed) < 15, edge = x + width - 5;
  const total = (worker.load / station.copies).toFixed(Math.max(line.decimals - 1, 0));
  return [
    blocks,
    worker.waiting > 0 && block(worker.load, top, { class: "wait" }, `${who} waits ${line.withUnit(worker.waiting)}`),
    highest > least && svg("path", { class: "range", d: `M${edge - 4} ${y(least)}h8m-4 0V${y(highest)}m-4 0h8` },
      tip(`${who}\nFrom ${line.fixed(least)} to ${line.withUnit(highest)} for an order`)),
    textWidth(total) <= width + 2 && text(middle, y(near ? allowed : top) - 8, "middle bold", total),
    width > 14 && text(middle, y(0) + 10, "middle soft", clipped(worker.person ?? "", width + 1) || `${width > 80 ? "Worker " : "W"}${worker.number}`),
    worker.traits.map((trait, k) => text(middle, y(0) + 10 + (k + 1) * TRAIT_ROW, "middle soft trait", clipped(trait, width + 1))),
  ];
}
