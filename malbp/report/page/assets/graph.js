// The precedence graph, one station at a time. Predecessors at earlier stations are repeated as
// dashed boxes, so that every arc is short: drawn across a long line, they would hide each other.
import { canvas, clipped, fewest, html, most, svg, text, textWidth, tip, WIDTH } from "./drawing.js";
import { taskStyle, teamName } from "./model.js";
import { stationHeading } from "./timing.js";
import { ChartTuning } from "./tuning.js";

/** @typedef {{ task?: Task, column: number, y: number, before: Point[], next: Point[] }} Point A box or a waypoint. */
/** @typedef {Point & { task: Task, position: number, here: boolean }} TaskPoint */
const NODE_HEIGHT = 30, NODE_GAP = 6, COLUMN_GAP = 22, PADDING = 18;

export function precedenceGraph(/** @type {Plan} */ plan, /** @type {Station} */ station, room = WIDTH) {
  const panel = room - PADDING, nodes = graphNodes(plan, station), depth = numberColumns(nodes);
  if (!nodes.length) return html("figure", {}, stationHeading(station));
  if (depth * nodes.length > ChartTuning.mostGraphCells) {
    const why = `${nodes.length} tasks in chains of up to ${depth} are too many to draw.`;
    return html("figure", {}, stationHeading(station), html("p", { class: "hint" }, why));
  }
  const columns = withWaypoints(nodes, depth), height = stack(columns);
  const widest = Math.min(most(nodes.map(({ task }) => (task.name ? Infinity : textWidth(task.id) + (plan.faults.length ? 64 : 50)))), 190);
  const pitch = Math.max(Math.min((panel + COLUMN_GAP - 2) / columns.length, widest), 64);
  const width = pitch - COLUMN_GAP, total = columns.length * pitch - COLUMN_GAP + 2;
  const left = (/** @type {Point} */ node) => 1 + node.column * pitch;
  const arcs = columns.flat().flatMap((node) => node.before.map((from) => {
    const x1 = left(from) + width, x2 = left(node), bend = (x1 + x2) / 2;
    return `M${x1} ${from.y}C${bend} ${from.y} ${bend} ${node.y} ${x2} ${node.y}h${node.task ? 0 : width}`;
  }));
  const chart = canvas(total, height, `Precedence at station ${station.name}`,
    svg("path", { d: arcs.join(""), class: "arc" }),
    nodes.map((node) => graphBox(plan, node, left(node), width)));
  // A deep graph scrolls on a screen rather than shrink beyond reading.
  if (total > panel * 1.1) chart.classList.add("deep");
  return html("figure", {}, stationHeading(station), html("div", { class: "wide" }, chart));
}

function graphNodes(/** @type {Plan} */ { line, places }, /** @type {Station} */ station) {
  const nodes = /** @type {Map<number, TaskPoint>} */ (new Map());
  const nodeAt = (/** @type {number} */ part) => {
    const { position, task } = places[part]?.step ?? { position: part, task: line.tasks[part] }, here = places[position]?.station === station;
    const node = nodes.get(position) ?? { task, position, here, column: 0, y: 0, before: [], next: [] };
    nodes.set(position, node);
    return node;
  };
  for (const { position, task } of [...station.workers.flatMap((worker) => worker.steps), ...station.unattended]) {
    const node = nodeAt(position);
    if (node.before.length) continue; // a team's task comes up for each of its workers
    node.before = [...new Set(task.after.map(nodeAt))];
    for (const from of node.before) from.next.push(node);
  }
  return [...nodes.values()];
}

/** Put each node right of its predecessors, and return how many columns that takes. */
function numberColumns(/** @type {Point[]} */ nodes) {
  const placed = new Set(nodes.filter((node) => !node.before.length));
  for (const node of placed) {
    node.column = most(node.before.map((from) => from.column + 1), 0);
    for (const next of node.next) if (next.before.every((from) => placed.has(from))) placed.add(next);
  }
  for (const node of nodes) {
    if (!node.before.length && node.next.length) node.column = fewest(node.next.map((next) => next.column)) - 1;
  }
  return most(nodes.map((node) => node.column)) + 1;
}

/** The nodes by column. An arc that skips columns gets a waypoint in each, to pass between boxes. */
function withWaypoints(/** @type {Point[]} */ nodes, /** @type {number} */ depth) {
  const columns = Array.from({ length: depth }, (_, column) => nodes.filter((node) => node.column === column));
  for (const node of nodes) {
    let from = node;
    for (const next of node.next.splice(0).sort((a, b) => a.column - b.column)) {
      while (from.column + 1 < next.column) {
        const waypoint = { column: from.column + 1, y: 0, before: [from], next: [] };
        columns[waypoint.column].push(waypoint);
        from.next.push(waypoint);
        from = waypoint;
      }
      next.before[next.before.indexOf(node)] = from;
      from.next.push(next);
    }
  }
  return columns;
}

/** Set each node's `y` near those of its neighbours, to avoid crossings, and return the height. */
function stack(/** @type {Point[][]} */ columns) {
  const size = (/** @type {Point} */ node) => (node.task ? NODE_HEIGHT : 2) + NODE_GAP;
  const heightOf = (/** @type {Point[]} */ column) => column.reduce((sum, node) => sum + size(node), 0);
  const height = most(columns.map(heightOf));
  const settle = (/** @type {Point[]} */ column, /** @type {"before" | "next"} */ side) => {
    for (const node of column) {
      if (node[side].length) node.y = node[side].reduce((sum, other) => sum + other.y, 0) / node[side].length;
    }
    let top = 0, rest = heightOf(column);
    for (const node of column.sort((a, b) => a.y - b.y)) {
      top = Math.max(top, Math.min(node.y - size(node) / 2, height - rest));
      node.y = top + size(node) / 2;
      top += size(node);
      rest -= size(node);
    }
  };
  for (let sweep = 0; sweep < ChartTuning.graphSweeps; sweep++) {
    for (const column of [...columns].reverse()) settle(column, "next");
    for (const column of columns) settle(column, "before");
  }
  return height;
}

/** @type {(plan: Plan, node: TaskPoint, x: number, width: number) => Child} */
function graphBox(plan, { task, position, here, y }, x, width) {
  const place = plan.places[position], { look, mark, about } = taskStyle(plan, position, here ? "node" : "earlier");
  const workers = place && (!place.team.length || place.team.some((worker) => worker.person)) ? teamName(place.team) : `W${place?.team.map((worker) => worker.number).join("+")}`;
  const where = place ? clipped(here ? workers : place.station.short, width - 6) : "none";
  const whereabouts = place ? `${place.station.title}, ${teamName(place.team)}` : "At no station";
  const named = task.name && width > 70;
  const id = clipped(mark + task.id, (width - 8 - (named ? textWidth(where) + 4 : 0)) / 1.08);
  return [
    svg("rect", { x, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: 4, ...look }, tip(`${about}\n${whereabouts}`)),
    text(x + 4, y - 6, here ? "bold" : "bold soft", id),
    named ? text(x + width - 4, y - 6, "end soft", where) : text(x + 4, y + 7, "soft", where),
    named && text(x + 4, y + 7, here ? "" : "soft", clipped(task.name, width - 8)),
  ];
}
