// The dialog for a task's time and rules, and the box that finds a task.
import { button, control, own } from "../parts.js";
import { act, ask, known, report, settled } from "../server.js";
import { store } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {[field: Exclude<keyof TaskForm, "times">, label: string, about: string][]} */
const RULES = [
  ["after", "Comes after", "Task ids, with commas between"],
  ["stations", "Only at stations", "Such as 2, 3. Empty allows all"],
  ["together", "Same station as", "Task ids"],
  ["apart", "Never at the station of", "Task ids"],
  ["workers", "Workers on it", "More than 1 work on it together"],
  ["needs", "Needs", "Such as trade = fitter, side = left"],
  ["uses", "Uses", "Zones or tools that take one worker at a time"],
];
let open = /** @type {{ task: string, form: TaskForm, error: string } | null} */ (null);
const dialog = () => /** @type {HTMLDialogElement} */ (document.querySelector("dialog"));

export async function editTask(/** @type {string} */ task) {
  try {
    await settled();
    open = { task, form: await ask("task", { task }), error: "" };
    store.draw();
    dialog().showModal();
  } catch (error) {
    report(error);
  }
}

async function apply(/** @type {Event} */ event) {
  event.preventDefault();
  if (!open) return;
  if (await act("edit-task", { task: open.task, ...open.form })) return dialog().close();
  [open.error, store.error] = [store.error, ""];
  store.draw();
}

export function taskDialog(/** @type {Setup} */ line) {
  /** @type {(label: Content, value: string, set: (value: string) => void, about?: string) => Drawn} */
  const field = (label, value, set, about) => h("label", { class: "field" }, h("span", null, label),
    h("input", { type: "text", value, autocomplete: "off", onInput: (/** @type {Event} */ event) => set(control(event).value) }), about && h("small", null, about));
  const form = open?.form, unit = line.unit && ` (${line.unit})`;
  return h("dialog", { key: "dialog", "aria-labelledby": "dialog-title" }, open && form && h("form", { onSubmit: apply },
    h("h2", { id: "dialog-title" }, "Change task ", own(open.task)),
    h("div", { class: "fields many" }, line.shares.map(([product], p) =>
      field(line.shares.length > 1 ? ["Time for ", own(product), unit] : `Time${unit}`, form.times[p], (value) => { form.times[p] = value; }))),
    h("div", { class: "fields" }, field("Name", form.name, (value) => { form.name = value; }),
      RULES.map(([key, label, about]) => field(label, form[key], (value) => { form[key] = value; }, about))),
    h("p", { class: "over", role: "alert" }, open.error),
    h("div", { class: "actions" }, h("button", { class: "primary" }, "Apply"), button("Cancel", () => dialog().close()))));
}

/** A box that completes ids and names. @type {(found?: (task: string) => unknown, tasks?: Pairs) => Drawn} */
export function taskFinder(found = editTask, tasks = known("tasks") ?? []) {
  const find = (/** @type {Event} */ event) => {
    const input = control(event), typed = input.value.trim().toLowerCase();
    const match = tasks.find((pair) => pair.some((words) => words.toLowerCase() === typed)) ?? tasks.find(([, label]) => label.toLowerCase().includes(typed));
    if (!typed) return;
    if (!match) return report(`No task has “${input.value}” in its id or name.`);
    input.value = "";
    found(match[0]);
  };
  // The list is filled only when it is wanted, as it may hold thousands.
  const offer = () => document.getElementById("task-names")?.replaceChildren(...tasks.map(([, label]) => new Option(label)));
  return h("span", null, h("input", { type: "text", list: "task-names", placeholder: "Find a task", "aria-label": "Find a task", autocomplete: "off", onChange: find, onFocus: offer }),
    h("datalist", { id: "task-names" }));
}
