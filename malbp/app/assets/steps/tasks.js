// The tasks: find one by any cell, change it, and edit what it comes after with the graph in sight.
import { plural } from "../../../report/page/assets/drawing.js";
import { taskLabel } from "../../../report/page/assets/model.js";
import { button, card, control, heading, hint, own, scroller, waiting } from "../parts.js";
import { act, known } from "../server.js";
import { perProject, redrawing, store } from "../store.js";
import { addTask, editTask } from "../tasks/form.js";
import { graph, neighbours } from "../tasks/graph.js";
import { matching } from "../tasks/finding.js";
import { AppTuning } from "../tuning.js";
import { h } from "../vendor/preact.js";

/** While `linking`, the next task that is picked goes on that side of the selected one. */
const shown = perProject(() => ({ task: "", query: "", linking: /** @type {"" | "before" | "after"} */ ("") }));

export const selectTask = (/** @type {string} */ task) => Object.assign(shown(), { task, linking: "" });

export function tasksStep(/** @type {Work} */ work) {
  const /** @type {TaskList | undefined} */ list = known("task-list"), line = /** @type {Setup} */ (work.line);
  const add = () => addTask(redrawing(selectTask));
  const title = heading("Tasks", `${plural(list?.tasks.length ?? 0, "task")} and ${plural(line.arcs, "precedence arc")}. Your edits outlast a new version of the file.`, button("Add a task", add));
  if (!list) return [title, waiting()];
  const position = Math.max(list.tasks.findIndex(({ id }) => id === shown().task), 0), task = list.tasks[position];
  const pick = async (/** @type {string} */ id) => {
    const { linking } = shown();
    if (!linking) selectTask(id);
    else if (id === task.id || (await act("link", linking === "before" ? { task: task.id, after: id, on: true } : { task: id, after: task.id, on: true }))) shown().linking = "";
    store.draw();
  };
  return [
    title,
    h("div", { class: `with-side ${shown().linking ? "linking" : ""}` },
      h("div", null,
        card("Precedence", graph(list, position, pick)),
        card(null, finder(list, task, pick))),
      h("aside", { "aria-label": "The selected task, and your edits" }, selected(list, position, pick), edits(list))),
  ];
}

/** @type {(list: TaskList, chosen: ListedTask, pick: (id: string) => unknown) => Content} */
function finder(list, chosen, pick) {
  const found = matching(list, shown().query), more = found.length - AppTuning.mostRows;
  const onInput = redrawing((/** @type {Event} */ event) => { shown().query = control(event).value; });
  return [
    h("input", { type: "text", class: "wide-button", value: shown().query, onInput, autocomplete: "off", "aria-label": "Find a task", placeholder: "Find a task by its id, name, part, person or any other cell" }),
    scroller("Tasks", h("table", { class: "words picked" }, h("tbody", null, found.slice(0, AppTuning.mostRows).map((task) =>
      h("tr", { key: task.id, class: task === chosen ? "chosen" : "" },
        h("td", null, button(own(taskLabel(task)), () => pick(task.id), { class: "link" })), h("td", null, task.time),
        h("td", null, h("small", null, own(task.cells.map(([label, words]) => `${label}: ${words}`).join(" · "))))))))),
    h("p", { class: "hint", role: "status" }, found.length ? more > 0 && `And ${more} more; type to narrow them down.` : "No task has that in any cell."),
  ];
}

/** @type {(list: TaskList, position: number, pick: (id: string) => unknown) => Drawn} */
function selected(list, position, pick) {
  const task = list.tasks[position], { linking } = shown();
  /** @type {(title: string, side: "before" | "after", others: number[]) => Content} */
  const arcs = (title, side, others) => [
    h("h3", null, title),
    h("ul", { class: "arcs" }, others.map((other) => list.tasks[other]).map((other) => h("li", { key: other.id },
      button(own(taskLabel(other)), () => pick(other.id), { class: "link" }),
      button("×", () => act("link", side === "before" ? { task: task.id, after: other.id, on: false } : { task: other.id, after: task.id, on: false }),
        { class: "quiet", "aria-label": `Remove the arc ${side === "before" ? "from" : "to"} ${other.id}` })))),
    button(linking === side ? "Pick it in the graph or the list, or cancel" : `Add an arc ${side === "before" ? "from" : "to"} another task`,
      () => { shown().linking = linking === side ? "" : side; store.draw(); }, { "aria-pressed": linking === side }),
  ];
  return h("section", { class: "card", id: "selected" }, h("h2", null, own(taskLabel(task))), hint(task.time),
    h("dl", { class: "keys" }, task.cells.map(([label, words]) => [h("dt", null, own(label)), h("dd", null, own(words))])),
    h("div", { class: "actions spaced" },
      button("Change…", () => editTask(task.id, redrawing(selectTask))),
      button("Remove", () => act("remove-task", { task: task.id }, list.at), { title: "The tasks after it then come after those before it" })),
    arcs("Comes after", "before", task.after), arcs("Comes before", "after", neighbours(list)[position]));
}

const edits = (/** @type {TaskList} */ list) => list.edits.length > 0 && card(`Your ${plural(list.edits.length, "edit")} of the line`,
  h("ul", { class: "arcs" }, list.edits.map((words, edit) => h("li", null, h("span", null, own(words)),
    button("Take back", () => act("take-back", { edit }, list.at), { class: "link", "aria-label": `Take back: ${words}` })))));
