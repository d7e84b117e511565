// The selected task, and the task being moved, whether by pointer or by keys.
import { stationLabels, taskLabel } from "../../../report/page/assets/model.js";
import { memoised, planOf } from "../parts.js";
import { act, ask, report, seen } from "../server.js";
import { announce, store } from "../store.js";

export const editor = {
  selected: /** @type {{ task: string, post: Post | null } | null} */ (null),
  carry: /** @type {Carry | null} */ (null),
  landing: "", // the task whose move the server has not yet answered
};
const VERDICTS = { fits: "fits", frees: "fits, but leaves a post empty", over: "allowed, but over the cycle time", barred: "breaks a rule", allowed: "allowed" };
export const LANE = 0; // as a worker's number: a station's lane for unattended tasks
let judged = Promise.resolve();

export const boardOf = memoised((/** @type {Work} */ work) => {
  const edited = /** @type {Edited} */ (work.plan), plan = planOf(edited.data);
  const positions = new Map(plan.line.tasks.map((task, position) => [task.id, position]));
  const lanes = new Map(edited.room?.flatMap(({ unattended }, k) => unattended.map(([task]) => [task, k + 1])));
  const sets = { pinned: new Set(edited.pinnedTasks), reassigned: new Set(edited.reassigned), unattended: new Set(edited.unattended) };
  return /** @type {Board} */ ({ plan, edited, setup: work.line, positions, lanes, ...sets, movedFrom: new Map(edited.moves) });
});
export const presentBoard = () => boardOf(/** @type {Work} */ (store.view.work));

/** @type {(one: Post | null | undefined, other: Post | null | undefined) => boolean} */
export const samePost = (one, other) => one?.station === other?.station && one?.worker === other?.worker;
/** @type {(board: Board, post: Post) => Task[]} */
export const tasksAt = ({ plan, edited, positions }, { station, worker }) => (worker === LANE
  ? (edited.room?.[station - 1].unattended ?? []).map(([id]) => plan.line.tasks[positions.get(id) ?? 0])
  : plan.stations[station - 1].workers[worker - 1].steps.map((step) => step.task));
/** Return the posts that a task could go to or, with no task, every post and lane. @type {(board: Board, task?: string) => Post[]} */
export const allPosts = ({ plan, unattended }, task) => plan.stations
  .flatMap(({ number, workers }) => [...workers.map((one) => one.number), LANE].map((worker) => ({ station: number, worker })))
  .filter(({ worker }) => task === undefined || (worker === LANE) === unattended.has(task));

/** Return where a task is: with the worker that it was picked at, if it still is.
 * @type {(board: Board, position: number, picked?: Post | null) => Post | null} */
export function postOf({ plan, lanes }, position, picked) {
  const lane = lanes.get(plan.line.tasks[position].id), place = plan.places[position];
  const worker = place?.team.find(({ number }) => number === picked?.worker) ?? place?.team[0];
  return lane ? { station: lane, worker: LANE } : place && worker ? { station: place.station.number, worker: worker.number } : null;
}

export function selection(/** @type {Board} */ board) {
  const position = board.positions.get(editor.selected?.task ?? "");
  if (!editor.selected || position === undefined) return null;
  return { task: board.plan.line.tasks[position], position, post: postOf(board, position, editor.selected.post) };
}

/** @type {(task: string, post: Post | null) => void} */
export function select(task, post) {
  editor.selected = { task, post };
  store.draw();
}

export const focusSelected = () => /** @type {HTMLElement | null} */ (document.querySelector("#board [data-task][tabindex='0']"))?.focus();

/** @type {(task: string, from: Post | null, byPointer: boolean) => Carry} */
export function pickUp(task, from, byPointer) {
  const /** @type {Carry} */ carry = { task, from, aim: null, places: null, byPointer, at: seen(), unattended: presentBoard().unattended.has(task) };
  editor.carry = carry;
  judged = ask("places", { task, from }).then((places) => {
    carry.places = places;
    store.draw();
  }, report);
  select(task, from);
  return carry;
}

/** Resolves once the places of the task last picked up are known. */
export const placesKnown = () => judged;

/** @type {(carry: Carry, spot: Spot) => [Verdict, words: string] | undefined} */
export function verdictAt({ places }, { station, worker, place }) {
  const here = places?.[station - 1];
  return here && (here.barred ? ["barred", here.barred] : (here.workers?.[Math.max(worker - 1, 0)]?.[place] ?? ["allowed", ""]));
}

/** Return the best kind of place that a worker has for the task, and of those the nearest to `near`.
 * @type {(carry: Carry, post: Post, near?: number) => Spot} */
export function bestSpot(carry, post, near) {
  if (carry.unattended) return { station: post.station, worker: LANE, place: 0 };
  const verdicts = carry.places?.[post.station - 1].workers?.[post.worker - 1].map(([verdict]) => verdict) ?? [], aim = near ?? 0;
  // Within one worker's list the planner is after an order, so only a broken rule turns the aim aside.
  const rank = { fits: 0, frees: 0, allowed: 0, over: near !== undefined && samePost(post, carry.from) ? 0 : 1, barred: 2 };
  const [place = aim] = [...verdicts.keys()].sort((a, b) => rank[verdicts[a]] - rank[verdicts[b]] || Math.abs(a - aim) - Math.abs(b - aim));
  return { station: post.station, worker: post.worker, place };
}

/** A station's label, or its number if it has none. */
export const stationName = (/** @type {number} */ number) => stationLabels(presentBoard().plan.line.stationNames, number).name;

/** As in "Station ST20, Ben". */
export function postName(/** @type {Post} */ { station, worker }) {
  const { title, workers } = presentBoard().plan.stations[station - 1];
  return `${title}, ${worker === LANE ? "unattended" : (workers[worker - 1]?.person ?? `worker ${worker}`)}`;
}

/** @type {(carry: Carry, spot: Spot) => string} */
export function aimWords(carry, spot) {
  const [verdict, reason] = verdictAt(carry, spot) ?? [];
  return `${postName(spot)}${carry.unattended ? "" : `, step ${spot.place + 1}`}${verdict ? `: ${VERDICTS[verdict]}` : ""}. ${reason ?? ""}`.trim();
}

export function putBack() {
  editor.carry = null;
  store.draw();
}

/** @type {(carry: Carry, spot: Spot | null) => Promise<void>} */
export async function drop({ task, from, at }, spot) {
  const answer = spot && act("move", { task, from, ...spot }, at);
  editor.landing = task;
  editor.selected = { task, post: spot ?? from };
  await Promise.resolve(); // lets the request go first, so that the server works while the page is drawn
  putBack();
  const moved = await answer;
  editor.landing = "";
  select(task, moved ? spot : from);
  focusSelected();
  if (!spot || !moved) return;
  const { plan, positions } = presentBoard(), label = taskLabel(plan.line.tasks[positions.get(task) ?? 0]);
  announce(`${label} is at ${postName(spot)}. ${plan.faults.slice(0, 3).map((fault) => fault.message).join(" ") || "Every rule is kept."}`);
}
