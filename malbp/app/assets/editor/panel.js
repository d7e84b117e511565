// Beside the chart: the broken rules in words, and the selected task.
import { plural } from "../../../report/page/assets/drawing.js";
import { FAULT, taskLabel, teamName } from "../../../report/page/assets/model.js";
import { button, card, hint, labelled, menu, own } from "../parts.js";
import { act, known } from "../server.js";
import { selectTask } from "../steps/tasks.js";
import { go, redrawing } from "../store.js";
import { editTask } from "../tasks/form.js";
import { AppTuning } from "../tuning.js";
import { h } from "../vendor/preact.js";
import { handle, pinIcon } from "./board.js";
import { allPosts, bestSpot, drop, editor, focusSelected, pickUp, placesKnown, postName, postOf, samePost, select, selection, stationName, tasksAt } from "./carrying.js";

const destination = { task: "", index: "" };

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
  const { task, position, post } = chosen, pinned = board.pinned.has(task.id), from = board.movedFrom.get(task.id), team = places[position]?.team ?? [];
  const /** @type {{ task: string, facts: Fact[] } | undefined | false} */ about = !editor.carry && !editor.landing && known("task-facts", { task: task.id }, board.setup.digest);
  const facts = [...(about && about.task === task.id ? about.facts : []), ...(team.length > 1 ? [["Team", teamName(team)]] : [])];
  /** @type {(title: string, positions: number[]) => Content} */
  const links = (title, positions) => positions.length > 0 && h("p", { class: "links" }, `${title} `, positions.map((other) => {
    const there = postOf(board, other);
    return button(line.tasks[other].id, () => reveal(line.tasks[other].id), { class: "link", title: `${taskLabel(line.tasks[other])}: ${there ? postName(there) : "not placed"}` });
  }));
  return h("section", { class: "card", id: "selected" }, h("h2", null, own(taskLabel(task))),
    hint(own(post ? postName(post) : "Not placed"), from && ` · was at station ${stationName(from)}`, ` · ${line.withUnit(task.load)}`),
    !line.book && line.products.length > 1 && h("p", { class: "hint product-times" }, line.products.map((name, p) => own(`${name}: ${Number(line.fixed(task.times[p]))}`))),
    h("dl", { class: "keys" }, facts.map(([label, words]) => [h("dt", null, own(label)), h("dd", null, own(words))])),
    taskFaults.get(task.id)?.map((fault) => h("p", { class: "over" }, `${FAULT} ${fault}`)),
    links("Comes after", task.after), links("Comes before", [...line.tasks.keys()].filter((other) => line.tasks[other].after.includes(position))),
    post && turns(board, task.id, post),
    h("div", { class: "actions spaced" },
      (post || pinned) && button([pinIcon(), pinned ? "Unpin" : "Pin to this station"], () => act("pin", { task: task.id, on: !pinned })),
      button("Change…", () => editTask(task.id, reveal)),
      button("Graph", () => selectTask(task.id) && go("tasks"), { class: "link" })),
    moveMenu(board, task.id, post),
    post && h("details", null, h("summary", null, "All tasks of this worker"), h("ol", { class: "steps" }, tasksAt(board, post).map((other) =>
      h("li", null, h("button", { ...handle(other.id, post), class: "link" }, own(taskLabel(other))))))));
}

/** The queue for each thing that a task takes in turn. @type {(board: Board, task: string, post: Post) => Content} */
function turns({ edited }, task, { station }) {
  const queues = edited.room?.[station - 1].queues.filter(([, ids]) => ids.includes(task) && ids.length > 1) ?? [];
  return [
    queues.map(([thing, ids]) => h("p", { class: "links" }, "Turns with ", own(thing), ": ", ids.map((id) => (id === task ? h("b", null, `${id} `) : button(id, () => reveal(id), { class: "link" }))))),
    queues.some(([, ids]) => ids[0] !== task) && button("Take an earlier turn", () => act("turn", { task })),
  ];
}

/** Moving without dragging. @type {(board: Board, task: string, from: Post | null) => Drawn} */
function moveMenu(board, task, from) {
  const posts = allPosts(board, task).filter((post) => !samePost(post, from)), index = destination.task === task ? destination.index : "";
  const /** @type {Pairs} */ names = posts.map((post, k) => [String(k), postName(post)]);
  const move = async () => {
    const post = destination.task === task && destination.index ? posts[Number(destination.index)] : null;
    if (!post) return;
    const carry = pickUp(task, from, false);
    destination.index = "";
    await placesKnown();
    drop(carry, bestSpot(carry, post, tasksAt(board, post).filter(({ id }) => id !== task).length));
  };
  return h("div", { class: "actions" }, labelled("Move to", menu([["", "Choose…"], ...names], index, redrawing((chosen) => Object.assign(destination, { task, index: chosen })))), button("Move", move));
}

export const howTo = () => card("How to edit",
  hint("Drag a task to another worker. Those with room for it light up. On a touch screen, tap the task first."),
  h("dl", { class: "keys" }, [["Arrows", "go from task to task"], ["Space", "pick up, and put down"], ["P", "pin"], ["Enter", "change time or rules"], ["Ctrl+Z", "undo"]]
    .map(([key, action]) => [h("dt", null, h("kbd", null, key)), h("dd", null, action)])));
