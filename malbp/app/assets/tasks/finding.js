// Finding a task by any of its cells.
import { taskLabel } from "../../../report/page/assets/model.js";
import { control, memoised } from "../parts.js";
import { ask, report } from "../server.js";
import { announce } from "../store.js";
import { h } from "../vendor/preact.js";

const textsOf = memoised((/** @type {TaskList} */ list) =>
  list.tasks.map((task) => [taskLabel(task), ...task.cells.map(([, words]) => words)].join("\n").toLowerCase()));

/** Return the tasks that have every word, with one that has just that id first.
 * @type {(list: TaskList, query: string) => ListedTask[]} */
export function matching(list, query) {
  const typed = query.trim().toLowerCase(), words = typed.split(/\s+/), texts = textsOf(list);
  const isIt = (/** @type {ListedTask} */ task) => Number(task.id.toLowerCase() === typed);
  return list.tasks.filter((_, k) => words.every((word) => texts[k].includes(word))).sort((a, b) => isIt(b) - isIt(a));
}

const last = { query: "", turn: 0 };

/** A box in which each Enter goes to the next task that matches. @type {(found: (task: string) => unknown) => Drawn} */
export function taskFinder(found) {
  const onKeyDown = async (/** @type {KeyboardEvent} */ event) => {
    const input = control(event), query = input.value;
    if (event.key !== "Enter" || !query.trim()) return;
    const matches = matching(await ask("task-list"), query);
    if (!matches.length) return report(`No task has “${query}” in any cell.`);
    Object.assign(last, { query, turn: last.query === query ? (last.turn + 1) % matches.length : 0 });
    found(matches[last.turn].id);
    if (matches.length > 1) input.focus({ preventScroll: true });
    announce(`${taskLabel(matches[last.turn])}, ${last.turn + 1} of ${matches.length}`);
  };
  return h("input", { type: "text", placeholder: "Find a task", title: "By any cell. Enter goes to the next", "aria-label": "Find a task", autocomplete: "off",
    onKeyDown: (/** @type {KeyboardEvent} */ event) => onKeyDown(event).catch(report) });
}
