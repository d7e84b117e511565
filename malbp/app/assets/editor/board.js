// The yamazumi that can be edited: a column for each worker, and a button for each task, drawn to scale.
import { most, PALE } from "../../../report/page/assets/drawing.js";
import { FAULT, taskLabel } from "../../../report/page/assets/model.js";
import { button, memoised, own } from "../parts.js";
import { act } from "../server.js";
import { h } from "../vendor/preact.js";
import { aimWords, bestSpot, editor, LANE, postName, postOf, putBack, samePost, select, selection, stationName, tasksAt, verdictAt } from "./carrying.js";
import { onKey } from "./keys.js";
import { columnsOf, layout } from "./layout.js";
import { personDialog, stationDialog } from "./naming.js";
import { onPress } from "./pointer.js";

const TEXT_LINE = 13; // as in editor.css
/** @typedef {{ board: Board, pixels: number, focus: ReturnType<typeof selection>, related: Map<number, string>, blocks?: Map<string, Drawn> }} Drawing */

export const pinIcon = () => h("svg", { class: "pin", viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: "M5 1h6v1.5h-1V7l2.500 2.500V11H8.700v4H7.300v-4H3.500V9.500L6 7V2.500H5z" }));

/** Each step's start, and the wait before it, averaged over the mix. With an order book, only the mean loads are known. */
const levels = memoised((/** @type {Board} */ { setup, plan }) => memoised((/** @type {Operator} */ worker) => {
  const before = (/** @type {number} */ k) => worker.steps.slice(0, k).reduce((sum, { task }) => sum + task.load, 0);
  if (plan.line.book) return worker.steps.map((_, k) => ({ start: before(k), free: before(k) }));
  const mean = (/** @type {number[]} */ times) => times.reduce((sum, time, p) => sum + time * setup.shares[p][1], 0);
  return worker.steps.map((step) => ({ start: mean(step.start), free: mean(step.free) }));
}));

/** @type {(board: Board) => Drawn} */
export function editableChart(board) {
  const { plan } = board, { line } = plan, chosen = selection(board);
  const { width, height, rows, pixels } = layout(board);
  const unplaced = [...line.tasks.keys()].filter((position) => !postOf(board, position));
  const related = new Map(chosen ? line.tasks.flatMap((task, position) =>
    task.after.includes(chosen.position) ? [[position, "follows"]] : chosen.task.after.includes(position) ? [[position, "leads"]] : []) : []);
  const /** @type {Drawing} */ drawing = { board, pixels, related, focus: chosen ?? firstTask(board) };
  return h("div", { id: "board", class: editor.carry ? "carrying" : "", style: `--width:${width}px;--height:${height}px;--takt:${pixels * line.cycle}px` },
    unplaced.length > 0 && h("div", { class: "tray" }, h("b", null, "Not placed:"), unplaced.map((position) => taskBlock(drawing, position, null))),
    h("div", { class: rows > 1 ? "stations wrapped" : "stations" }, plan.stations.map((station) => stationAsBefore(drawing, station))),
    editor.carry && carried(board, editor.carry));
}

/** One task is always in reach of the Tab key. @type {(board: Board) => Drawing["focus"]} */
const firstTask = (board) => ({ task: board.plan.line.tasks[0], position: 0, post: postOf(board, 0) });

/** @type {Map<number, { from: string, lit: string, box: Drawn, blocks: Map<string, Drawn> }>} */
const boxes = new Map();
const contentOf = memoised((/** @type {Board} */ board) => memoised((/** @type {Station} */ { number, faults, workers }) => {
  const { plan, edited } = board, { cycle, unit } = plan.line;
  const about = (/** @type {Task} */ { id, name, load }) => [id, name, load, plan.taskFaults.get(id), board.pinned.has(id), board.movedFrom.get(id), board.reassigned.has(id)];
  const tasks = workers.map((worker) => [worker.person, worker.traits, levels(board)(worker), worker.steps.map(({ task }) => about(task))]);
  const marks = [edited.held[number - 1], edited.limits[number - 1], edited.pinnedStations.includes(number), edited.frozen.includes(number), edited.bottleneck === number];
  return JSON.stringify([cycle, unit, plan.line.stationNames, faults, tasks, marks, edited.room?.[number - 1], tasksAt(board, { station: number, worker: LANE }).map(about)]);
}));

/** Preact passes over a component that it has drawn before, though not over a plain element. */
const Kept = (/** @type {{ drawn: Drawn }} */ { drawn }) => drawn;
/** @type {(key: string | number, drawn: Drawn) => Drawn} */
const kept = (key, drawn) => h(Kept, { key, drawn });

/** A long line redraws only what has changed.
 * @type {(drawing: Drawing, station: Station) => Drawn} */
function stationAsBefore(drawing, station) {
  const { board, pixels, focus, related } = drawing, { carry } = editor, { number } = station;
  const lane = tasksAt(board, { station: number, worker: LANE }).map(({ id }) => board.positions.get(id) ?? 0);
  const marks = [...station.workers.flatMap(({ steps }) => steps.map(({ position }) => position)), ...lane].map((position) => related.get(position));
  const here = focus?.post?.station === number && [focus.task.id, focus.post, editor.selected?.task, editor.landing, carry?.task];
  const lit = carry?.places ? JSON.stringify([carry.places[number - 1], carry.aim?.station === number && carry.aim]) : "";
  const from = contentOf(board)(station) + JSON.stringify([pixels, marks, here]), last = boxes.get(number), before = last?.from === from ? last : null;
  const blocks = before?.blocks ?? new Map(); // lighting a station up changes none of them
  const box = before?.lit === lit ? before.box : kept(number, stationBox({ ...drawing, blocks }, station));
  boxes.set(number, { from, lit, box, blocks });
  return box;
}

/** @type {(drawing: Drawing, station: Station) => Drawn} */
function stationBox(outer, station) {
  const { edited, plan } = outer.board, { number, workers } = station, held = edited.held[number - 1], room = edited.room?.[number - 1];
  const pinned = edited.pinnedStations.includes(number), over = edited.overrunning.includes(number), full = workers.length >= edited.limits[number - 1];
  const copies = room?.copies ?? 1, drawing = { ...outer, pixels: outer.pixels / copies }, { carry } = editor;
  const tallest = most(workers.map((worker) => worker.load + worker.waiting), 0) / copies;
  const lit = carry?.unattended && verdictAt(carry, { station: number, worker: LANE, place: 0 })?.[0];
  const looks = ["station", pinned && "pinned", station.faults.length > 0 && "broken", lit && `lit-${lit}`, lit && carry.aim?.station === number && "aimed"];
  const mark = edited.frozen.includes(number) ? "Frozen" : edited.bottleneck === number && "Bottleneck";
  return h("div", { key: number, id: `station-${number}`, "data-station": number, style: `--workers:${columnsOf(edited, station)}`, role: "group", "aria-label": station.title, class: looks.filter(Boolean).join(" ") },
    h("div", { class: "station-head", title: station.faults.join("\n") },
      h("b", null, plan.line.stationNames ? own(station.name) : station.title, copies > 1 && ` ×${copies}`),
      h("span", { class: over ? "over" : "", title: "The shortest cycle time that this station could keep" }, over && "▲ ", plan.line.withUnit(held)),
      mark && h("b", { class: `badge ${mark.toLowerCase()}` }, mark)),
    h("div", { class: "workers" }, workers.map((worker) => workerColumn(drawing, { station: number, worker: worker.number }, worker, room)),
      room && room.unattended.length > 0 && laneColumn(drawing, number, room),
      h("u", { class: "takt" }),
      (held - tallest) * outer.pixels > 2 && h("u", { class: "held", style: `top:calc(var(--height) - ${held * outer.pixels}px)` })),
    room && amounts(room.amounts),
    h("div", { class: "station-foot" },
      button(pinIcon(), () => act("pin", { station: number, on: !pinned }), { "aria-pressed": pinned, "aria-label": `Pin station ${station.name}`, title: "Pin: re-solving leaves this station as it is" }),
      button("+", () => act("add-worker", { station: number }), { "aria-label": `Add a worker to station ${station.name}`, title: `Add a worker${full ? ", over the crew limit" : ""}` }),
      button("⋯", () => stationDialog(station, edited), { "aria-label": `Rename, add or remove station ${station.name}`, title: "Rename, add or remove a station" })));
}

const amounts = (/** @type {Room["amounts"]} */ sums) => sums.map(([words, over]) => h("small", { class: `traits ${over ? "over" : ""}`, title: words }, over && "▲ ", own(words)));

/** @type {(drawing: Drawing, post: Post, worker: Operator, room: Room | undefined) => Drawn} */
function workerColumn(drawing, post, worker, room) {
  const { board, pixels } = drawing, carry = editor.carry?.unattended ? null : editor.carry, steps = levels(board)(worker);
  const aim = carry && samePost(carry.aim, post) ? carry.aim : null, lit = carry && verdictAt(carry, aim ?? bestSpot(carry, post))?.[0];
  const ends = worker.steps.flatMap(({ task }, k) => (task.id === carry?.task ? [] : steps[k].start + task.load));
  const name = `${worker.person ?? `worker ${post.worker}`} of station ${stationName(post.station)}`, traits = worker.traits.join(", ");
  return h("div", { key: post.worker, class: `worker ${lit ? `lit-${lit}` : ""} ${aim ? "aimed" : ""}`, "data-station": post.station, "data-worker": post.worker },
    h("div", { class: "stack" },
      worker.steps.map(({ position }, k) => blockAsBefore(drawing, position, post, steps[k].start)),
      steps.map(({ start, free }) => (start - free) * pixels > 0.5 && h("i", { class: "wait", style: `bottom:${free * pixels}px;height:${(start - free) * pixels}px` })),
      worker.steps.length === 0 && h("small", null, "Drop a task here"),
      aim && h("i", { class: "insertion", style: `bottom:${(ends[aim.place - 1] ?? 0) * pixels}px` })),
    h("div", { class: "worker-foot", title: `Load of ${name}: ${board.plan.line.withUnit(worker.load)}` },
      h("b", null, `${Math.round((100 * worker.load) / (room?.copies ?? 1) / board.plan.line.cycle)}%`),
      button("×", () => act("drop-worker", post), { "aria-label": `Remove ${name}`, title: "Remove this worker" })),
    button(own(worker.person ?? "name…"), () => personDialog(post, postName(post), worker.person ?? ""),
      { class: `person-name ${worker.person ? "" : "unnamed"}`, "aria-label": `Name ${name}`, title: worker.person ?? "Name this worker" }),
    traits !== "" && h("small", { class: "traits", title: traits }, own(traits)),
    room && amounts(room.workers[post.worker - 1]));
}

/** Unattended tasks that run at once stand side by side. @type {(drawing: Drawing, station: number, room: Room) => Drawn} */
function laneColumn(drawing, station, room) {
  const { plan, positions } = drawing.board, /** @type {{ end: number, blocks: Drawn[] }[]} */ lanes = [];
  for (const [id, start] of [...room.unattended].sort((a, b) => a[1] - b[1])) {
    const position = positions.get(id) ?? 0, lane = lanes.find(({ end }) => (end - start) * drawing.pixels < 1) ?? lanes[lanes.push({ end: 0, blocks: [] }) - 1];
    lane.end = start + plan.line.tasks[position].load;
    lane.blocks.push(taskBlock(drawing, position, { station, worker: LANE }, start));
  }
  return h("div", { key: "lane", class: "worker lane" }, h("div", null, lanes.map(({ blocks }) => h("div", { class: "stack" }, blocks))), h("small", { class: "traits" }, "unattended"));
}

/** The attributes that make an element a task that can be selected and dragged. @type {(task: string, post: Post | null) => object} */
export const handle = (task, post) => ({
  type: "button",
  onClick: () => editor.carry || editor.landing || select(task, post),
  onPointerDown: (/** @type {PointerEvent} */ event) => onPress(event, task, post),
});

/** @type {(drawing: Drawing, position: number, post: Post, start: number) => Drawn} */
function blockAsBefore(drawing, position, post, start) {
  const key = `${position} ${post.worker}`, block = drawing.blocks?.get(key) ?? kept(drawing.board.plan.line.tasks[position].id, taskBlock(drawing, position, post, start));
  drawing.blocks?.set(key, block);
  return block;
}

/** @type {(drawing: Drawing, position: number, post: Post | null, start?: number) => Drawn} */
function taskBlock({ board, pixels, focus, related }, position, post, start = 0) {
  const { plan } = board, task = plan.line.tasks[position], faults = plan.taskFaults.get(task.id) ?? [], height = task.load * pixels;
  const pinned = board.pinned.has(task.id), from = board.movedFrom.get(task.id), team = (plan.places[position]?.team.length ?? 0) > 1;
  const looks = {
    selected: editor.selected?.task === task.id, fault: faults.length > 0, team, moved: from !== undefined, reassigned: board.reassigned.has(task.id),
    lifted: editor.carry?.task === task.id || editor.landing === task.id, thin: post && height < TEXT_LINE - 1,
  };
  const about = [`${taskLabel(task)}, ${plan.line.withUnit(task.load)}`, pinned && "pinned", from && `moved from station ${stationName(from)}`, looks.reassigned && "taken over from a colleague",
    team && "done by a team", ...faults];
  const lines = Math.max(Math.floor((height - 2) / TEXT_LINE), 1);
  return h("button", {
    ...handle(task.id, post), key: task.id, "data-task": task.id, title: about.filter(Boolean).join("\n"), "aria-label": about.filter(Boolean).join(", "),
    tabindex: focus?.position === position && samePost(focus.post, post) ? 0 : -1,
    class: ["block", related.get(position), ...Object.entries(looks).map(([look, on]) => on && look)].filter(Boolean).join(" "),
    style: post && `bottom:${start * pixels}px;height:${height}px;--lines:${lines};--fill:${PALE[(post.worker - 1) % PALE.length] ?? "#e6e9ec"}`,
    onKeyDown: (/** @type {KeyboardEvent} */ event) => onKey(event, task.id, post),
    onBlur: () => editor.carry && !editor.carry.byPointer && queueMicrotask(putBack),
  }, h("span", null, faults.length > 0 && `${FAULT} `, pinned && pinIcon(), h("b", null, task.id), " ",
    post && faults.length > 0 && lines > 2 ? faults[0] : task.name !== task.id && task.name));
}

/** @type {(board: Board, carry: Carry) => Drawn} */
function carried({ plan, positions }, carry) {
  const task = plan.line.tasks[positions.get(carry.task) ?? 0];
  return h("div", { id: "carried", class: carry.byPointer ? "" : "by-keys" },
    h("b", null, own(taskLabel(task)), ` · ${plan.line.withUnit(task.load)}`),
    h("span", null, carry.aim ? aimWords(carry, carry.aim) : `Drop it on a ${carry.unattended ? "station" : "worker"}. Green ones have room for it.`));
}
