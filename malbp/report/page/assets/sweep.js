// Workers against cycle time or drift, one series for each combination of the other settings.
import { axes, canvas, fewest, legend, most, padded, plural, STRONG, scale, svg, text, ticks, tip, WIDTH } from "./drawing.js";

const TICK_ROOM = 54;

export function sweepChart(/** @type {{ series: Series[], axis: string, unit: string }} */ { series, axis, unit }, width = WIDTH) {
  const rows = series.flatMap((one) => one.rows).filter((row) => row.x !== null);
  if (!rows.length) return [];
  const values = [...new Set(rows.map((row) => row.x))].sort((a, b) => a - b);
  const solved = rows.filter((row) => row.workers);
  const counts = solved.flatMap((row) => [row.workers, row.workers_lower_bound ?? row.workers]);
  const strip = solved.length < rows.length ? 30 : 0; // above the plot, for the cases with no plan
  const box = { left: 64, right: width - 10, top: strip + 10, bottom: 380 };
  const xRange = padded(values, most(values) / 100 || 1), yRange = padded(counts.length ? counts : [1], 0.7);
  const x = scale(...xRange, box.left, box.right), y = scale(...yRange, box.bottom, box.top);
  // Series sit side by side at each value, so that equal results do not hide each other.
  const room = fewest(values.slice(1).map((value, k) => x(value) - x(values[k]))) * 0.6;
  const shift = Math.min(Math.min(room, 600) / series.length, values.length > 1 ? 13 : 70);
  const drawn = series.map((one, k) =>
    sweepSeries(one, axis, seriesColour(k), (value) => x(value) + (k - (series.length - 1) / 2) * shift, y));
  return [
    series.length > 1 && legend(series.map((one, k) => [seriesColour(k), one.name])),
    canvas(width, 418, `Workers against ${axis.toLowerCase()}`,
      axes(box, [x, values.length > width / TICK_ROOM ? ticks(xRange, width / TICK_ROOM / 1.5) : values, axis + unit],
        [y, counts.length ? ticks(yRange, 10, 1) : [], "Workers"]),
      strip > 0 && [
        svg("rect", { x: box.left, y: 4, width: box.right - box.left, height: 24, fill: "#f4f6f8" }),
        text(box.left - 6, 16, "end soft", "No plan"),
      ],
      drawn),
  ];
}

const seriesColour = (/** @type {number} */ k) => STRONG[k] ?? `hsl(${(k * 137) % 360} 55% 55%)`;

/** @type {(series: Series, axis: string, colour: string, x: Scale, y: Scale) => Child} */
function sweepSeries({ name, rows }, axis, colour, x, y) {
  const cases = rows.filter((row) => row.x !== null);
  const route = cases.map((row, k) =>
    row.workers ? `${cases[k - 1]?.workers ? "L" : "M"}${x(row.x)} ${y(row.workers)}` : "");
  const marks = cases.map((row) => {
    const at = x(row.x), bound = row.workers_lower_bound;
    const about = tip([name, `${axis} ${row.x}`, row.workers && plural(row.workers, "worker"), row.outcome]
      .filter(Boolean).join("\n"));
    if (!row.workers) {
      const look = { x: at, y: 16, class: "middle bold no-plan", style: "font-size:15px;pointer-events:auto" };
      return svg("text", { ...look, fill: colour }, row.status === "infeasible" ? "✕" : "?", about);
    }
    return [
      !!bound && bound < row.workers &&
        svg("path", { d: `M${at} ${y(row.workers)}V${y(bound)}m-4 0h8`, stroke: colour, fill: "none", class: "gap" }),
      svg("circle", { cx: at, cy: y(row.workers), r: 5, fill: colour, class: "dot" }, about),
    ];
  });
  return [svg("path", { d: route.join(""), fill: "none", stroke: colour, "stroke-width": 1.6 }), marks];
}
