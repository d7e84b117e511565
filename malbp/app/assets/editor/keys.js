// The chart by keyboard: arrows go from task to task, and carry a task once Space has picked it up.
import { act } from "../server.js";
import { announce, store } from "../store.js";
import { editTask } from "../tasks/form.js";
import { aimWords, allPosts, bestSpot, drop, editor, focusSelected, pickUp, postOf, presentBoard, putBack, samePost, select, tasksAt } from "./carrying.js";

/** Workers sideways, and steps upwards. @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {(value: number, count: number) => number} */
const within = (value, count) => Math.max(Math.min(value, count - 1), 0);

/** @type {(event: KeyboardEvent, task: string, post: Post | null) => void} */
export function onKey(event, task, post) {
  if (event.ctrlKey || event.metaKey || event.altKey || editor.carry?.byPointer) return;
  const board = presentBoard(), { carry } = editor, arrow = ARROWS[event.key];
  if (arrow && carry) aim(board, carry, arrow);
  else if (arrow) walk(board, task, post, arrow);
  else if (carry && [" ", "Enter"].includes(event.key)) drop(carry, carry.aim);
  else if (carry && event.key === "Escape") putBack();
  else if (event.key === " " && !store.view.job) lift(board, task, post);
  else if (event.key === "Enter") editTask(task);
  else if (event.key.toLowerCase() === "p" && post && !carry) act("pin", { task, on: !board.pinned.has(task) });
  else return;
  event.preventDefault();
}

/** @type {(board: Board, task: string, post: Post | null) => void} */
function lift(board, task, post) {
  const start = post ?? allPosts(board, task)[0];
  if (!start) return;
  pickUp(task, post, false).aim = { ...start, place: start.worker && Math.max(tasksAt(board, start).findIndex(({ id }) => id === task), 0) };
  store.draw();
  announce("Picked up. The arrow keys move it, Space puts it down, and Escape puts it back.");
}

/** @type {(board: Board, carry: Carry, arrow: [number, number]) => void} */
function aim(board, carry, [sideways, upwards]) {
  const posts = allPosts(board, carry.task), post = posts[within(posts.findIndex((one) => samePost(one, carry.aim)) + sideways, posts.length)];
  const others = carry.unattended ? 0 : tasksAt(board, post).filter(({ id }) => id !== carry.task).length;
  const place = within((carry.aim?.place ?? 0) + upwards, others + 1);
  carry.aim = sideways ? bestSpot(carry, post, place) : { ...post, place };
  store.draw();
  document.querySelector(".insertion")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  announce(aimWords(carry, carry.aim));
}

/** @type {(board: Board, task: string, post: Post | null, arrow: [number, number]) => void} */
function walk(board, task, post, [sideways, upwards]) {
  const unplaced = board.plan.line.tasks.filter((_, position) => !postOf(board, position));
  const columns = [{ post: null, tasks: unplaced }, ...allPosts(board).map((one) => ({ post: one, tasks: tasksAt(board, one) }))]
    .filter(({ tasks }) => tasks.length > 0);
  const here = columns.findIndex((column) => samePost(column.post, post)), next = columns[within(here + sideways, columns.length)];
  const step = columns[here].tasks.findIndex(({ id }) => id === task);
  select(next.tasks[within(step + upwards, next.tasks.length)].id, next.post);
  focusSelected();
}
