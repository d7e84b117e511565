// Beside the chart: the broken rules in words, and the selected task.
import { plural } from "../../../report/page/assets/drawing.js";
import { FAULT, taskLabel } from "../../../report/page/assets/model.js";
import { button, card, hint, labelled, menu, own } from "../parts.js";
import { act } from "../server.js";
import { AppTuning } from "../tuning.js";
import { h } from "../vendor/preact.js";
import { handle, pinIcon } from "./board.js";
import { allPosts, bestSpot, drop, focusSelected, pickUp, placesKnown, samePost, select, selection, stationName, stepsAt } from "./carrying.js";
import { editTask } from "./task_dialog.js";

export function reveal(/** @type {string} */ task) {
  select(task, null);
  focusSelected();
}

export function brokenRules(/** @type {Board} */ { plan }) {
  const { faults } = plan, more = faults.length - AppTuning.mostListed;
  const show = (/** @type {Fault} */ { tasks, stations }) =>
    tasks.length ? reveal(tasks[0]) : document.getElementById(`station-${stations[0]}`)?.scrollIntoView({ block: "center" });
  return faults.length > 0 && h("section", { class: "card faults" }, h("h2", null, `${FAULT} ${plural(faults.length, "broken rule")}`),
    h("ul", null, faults.slice(0, AppTuning.mostListed).map((fault) => h("li", null, button(fault.message, () => show(fault), { class: "link" })))),
    more > 0 && hint(`And ${more} more.`));
}

export function selectedTask(/** @type {Board} */ board) {
  const chosen = selection(board), { line, places, taskFaults } = board.plan;
  if (!chosen) return null;
  const { task, position, post } = chosen, pinned = board.pinned.has(task.id), from = board.movedFrom.get(task.id);
  /** @type {(title: string, positions: number[]) => Content} */
  const links = (title, positions) => positions.length > 0 && h("p", { class: "links" }, `${title} `, positions.map((other) =>
    button(line.tasks[other].id, () => reveal(line.tasks[other].id), { class: "link", title: `${taskLabel(line.tasks[other])}, at station ${places[other]?.station.name ?? "none"}` })));
  return h("section", { class: "card", id: "selected" }, h("h2", null, own(taskLabel(task))),
    hint(post ? `Station ${stationName(post.station)}, worker ${post.worker}` : "Not placed", from && ` · was at station ${stationName(from)}`, ` · ${line.withUnit(task.load)}`),
    line.products.length > 1 && h("p", { class: "hint product-times" }, line.products.map((name, p) => own(`${name}: ${Number(line.fixed(task.times[p]))}`))),
    taskFaults.get(task.id)?.map((fault) => h("p", { class: "over" }, `${FAULT} ${fault}`)),
    links("Comes after", task.after), links("Comes before", [...line.tasks.keys()].filter((other) => line.tasks[other].after.includes(position))),
    h("div", { class: "actions spaced" },
      post && button([pinIcon(), pinned ? "Unpin" : "Pin to this station"], () => act("pin", { task: task.id, on: !pinned })),
      button("Change…", () => editTask(task.id))),
    moveMenu(board, task.id, post),
    post && h("details", null, h("summary", null, "All tasks of this worker"), h("ol", { class: "steps" }, stepsAt(board, post).map((step) =>
      h("li", null, h("button", { ...handle(step.task.id, post), class: "link" }, own(taskLabel(step.task))))))));
}

/** Moving without dragging. @type {(board: Board, task: string, from: Post | null) => Drawn} */
function moveMenu(board, task, from) {
  const posts = allPosts(board).filter((post) => !samePost(post, from));
  const /** @type {Pairs} */ names = posts.map(({ station, worker }, k) => [String(k), `Station ${stationName(station)}, worker ${worker}`]);
  return labelled("Move to", menu([["", "Choose a worker…"], ...names], "", async (index) => {
    const post = posts[Number(index)], carry = pickUp(task, from, false);
    await placesKnown();
    drop(carry, bestSpot(carry, post, stepsAt(board, post).filter((step) => step.task.id !== task).length));
  }));
}

export const howTo = () => card("How to edit",
  hint("Drag a task to another worker. Those with room for it light up. On a touch screen, tap the task first."),
  h("dl", { class: "keys" }, [["Arrows", "go from task to task"], ["Space", "pick up, and put down"], ["P", "pin"], ["Enter", "change time or rules"], ["Ctrl+Z", "undo"]]
    .map(([key, action]) => [h("dt", null, h("kbd", null, key)), h("dd", null, action)])));
