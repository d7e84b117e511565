// The form for a task's times and rules.
import { showForm } from "../dialog.js";
import { own } from "../parts.js";
import { ask, report, seen, settled } from "../server.js";
import { store } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {[field: Exclude<keyof TaskForm, "times">, label: string, about: string][]} */
const RULES = [
  ["after", "Comes after", "Task ids, with commas between"],
  ["stations", "Only at stations", "Such as 2, 3. Empty allows all"],
  ["together", "Same station as", "Task ids"],
  ["apart", "Never at the station of", "Task ids"],
  ["workers", "Workers on it", "2 or more are a team. 0 runs unattended, as a machine or a cure"],
  ["parts", "Split into parts", "For an unattended task that may go on at the next station"],
  ["needs", "Needs", "Such as trade = fitter, side = left"],
  ["uses", "Uses", "Zones or tools that one worker has for the whole cycle"],
  ["occupies", "Takes in turn", "Zones or tools that one task has at a time"],
  ["amounts", "Amounts", "Such as strain = 12, rack = 1.5. Limits are under Set up"],
  ["when", "Only with options", "Such as hammer and not tilt, for a line with an order book"],
];

/** @type {(task: string, then?: (id: string) => unknown) => Promise<void>} */
export const editTask = (task, then) => open(["Change task ", own(task)], "task", "edit-task", { task }, then);
/** @type {(then?: (id: string) => unknown) => Promise<void>} */
export const addTask = (then) => open("Add a task", "new-task", "add-task", {}, then);

/** @type {(title: Content, question: string, command: string, details: object, then?: (id: string) => unknown) => Promise<void>} */
async function open(title, question, command, details, then) {
  try {
    await settled();
    const at = seen(), line = /** @type {Setup} */ (store.view.work?.line), /** @type {TaskForm} */ values = await ask(question, details, at);
    const submit = async (/** @type {Form} */ form) => (await form.send(command, { ...details, ...values })) && then?.(values.id.trim());
    showForm(title, (form) => fields(form, line, values, command === "add-task"), submit, at);
  } catch (error) {
    report(error);
  }
}

/** @type {(form: Form, line: Setup, values: TaskForm, isNew: boolean) => Content} */
function fields({ field }, line, values, isNew) {
  const unit = line.unit && ` (${line.unit})`;
  /** @type {(rule: (typeof RULES)[0]) => Drawn} */
  const plain = ([key, label, about]) => field(key, label, values[key], (value) => { values[key] = value; }, about);
  return [
    h("div", { class: "fields" }, plain(["id", "Task id", ""]), plain(["name", "Name", ""])),
    h("div", { class: `fields many ${isNew ? "" : "first"}` }, line.shares.map(([product], p) =>
      field(`time:${product}`, line.shares.length > 1 ? ["Time for ", own(product), unit] : `Time${unit}`, values.times[p], (value) => { values.times[p] = value; }))),
    h("div", { class: "fields three" }, RULES.map(plain)),
  ];
}
