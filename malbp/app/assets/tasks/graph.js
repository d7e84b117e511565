// The precedence graph: all of a small line, or else the tasks within a few arcs of the selected one.
import { most } from "../../../report/page/assets/drawing.js";
import { taskLabel } from "../../../report/page/assets/model.js";
import { hint, memoised, own } from "../parts.js";
import { AppTuning } from "../tuning.js";
import { h } from "../vendor/preact.js";

const WIDTH = 128, HEIGHT = 34, COLUMN = 164, ROW = 44, MARGIN = 6; // of a box, and from one to the next

/** The successors of each task, by position. */
export const neighbours = memoised((/** @type {TaskList} */ { tasks }) => {
  const next = tasks.map(() => /** @type {number[]} */ ([]));
  for (const [position, task] of tasks.entries()) for (const before of task.after) next[before].push(position);
  return next;
});

/** @type {(list: TaskList, selected: number) => number[]} */
function nearby(list, selected) {
  if (list.tasks.length <= AppTuning.wholeGraph) return [...list.tasks.keys()];
  const found = new Set([selected]);
  let earlier = [selected], later = [selected];
  for (let arcs = 0; arcs < AppTuning.graphReach; arcs++) {
    earlier = [...new Set(earlier.flatMap((position) => list.tasks[position].after))];
    later = [...new Set(later.flatMap((position) => neighbours(list)[position]))];
    for (const position of [...earlier, ...later]) if (found.size < AppTuning.wholeGraph) found.add(position);
  }
  // On a line with few arcs, the rows nearby are the likeliest to need one.
  const first = Math.max(selected - AppTuning.graphReach, 0);
  return [...new Set([...found, ...[...list.tasks.keys()].slice(first, first + 2 * AppTuning.graphReach + 1)])].sort((a, b) => a - b);
}

/** Each task stands right of all its predecessors, and as level with them as there is room.
 * @type {(list: TaskList, shown: number[]) => Map<number, { x: number, y: number }>} */
function placed({ tasks }, shown) {
  const among = new Set(shown), columns = new Map(), places = new Map();
  const before = (/** @type {number} */ position) => tasks[position].after.filter((other) => among.has(other));
  /** @type {(position: number) => number} */
  const column = (position) => (columns.has(position) ? columns : columns.set(position, most(before(position).map(column), -1) + 1)).get(position);
  for (let number = 0; places.size < shown.length; number++) {
    const level = (/** @type {number} */ position) => before(position).reduce((sum, other, _, all) => sum + places.get(other).y / all.length, 0);
    let free = MARGIN;
    for (const position of shown.filter((one) => column(one) === number).sort((a, b) => level(a) - level(b))) {
      const y = Math.max(free, MARGIN + ROW * Math.floor(level(position) / ROW));
      places.set(position, { x: MARGIN + number * COLUMN, y });
      free = y + ROW;
    }
  }
  return places;
}

/** @type {(list: TaskList, selected: number, pick: (id: string) => unknown) => Content} */
export function graph(list, selected, pick) {
  const places = placed(list, nearby(list, selected)), all = [...places.values()];
  const width = most(all.map(({ x }) => x)) + WIDTH + MARGIN, height = most(all.map(({ y }) => y)) + HEIGHT + MARGIN;
  const arcs = [...places].flatMap(([position, to]) => list.tasks[position].after.flatMap((before) => {
    const from = places.get(before);
    if (!from) return [];
    const x = from.x + WIDTH, y = from.y + HEIGHT / 2, end = to.y + HEIGHT / 2, bend = to.x - (COLUMN - WIDTH) / 2;
    // A long arc runs in the gap under its first box's row, so that it does not seem to join those on its way.
    const way = to.x - from.x > COLUMN ? `c10 0 6 ${ROW / 2} 18 ${ROW / 2}H${to.x - COLUMN + WIDTH}C${bend} ${y + ROW / 2}` : `C${bend} ${y}`;
    const look = position === selected ? "leads" : before === selected ? "follows" : "";
    return h("path", { class: look, d: `M${x} ${y}${way} ${bend} ${end} ${to.x} ${end}m-5 -3l5 3l-5 3` });
  }));
  const centre = (/** @type {HTMLElement | null} */ box) => queueMicrotask(() => {
    const frame = /** @type {HTMLElement | null | undefined} */ (box?.closest(".graph"));
    if (!box || !frame || frame.dataset.on === list.tasks[selected].id) return;
    frame.dataset.on = list.tasks[selected].id;
    frame.scrollTo(box.offsetLeft - (frame.clientWidth - WIDTH) / 2, box.offsetTop - (frame.clientHeight - HEIGHT) / 2);
  });
  return [
    h("div", { class: "graph" }, h("div", { style: `width:${width}px;height:${height}px` },
      h("svg", { width, height, "aria-hidden": true }, arcs),
      [...places].map(([position, { x, y }]) => h("button", {
        type: "button", key: list.tasks[position].id, "data-node": list.tasks[position].id, title: taskLabel(list.tasks[position]), "aria-pressed": position === selected,
        style: `left:${x}px;top:${y}px;width:${WIDTH}px;height:${HEIGHT}px`, onClick: () => pick(list.tasks[position].id), ref: position === selected ? centre : undefined,
      }, own(taskLabel(list.tasks[position])))))),
    places.size < list.tasks.length && hint(`The tasks within ${AppTuning.graphReach} arcs or rows of the selected one. Pick another to go on from there.`),
  ];
}
