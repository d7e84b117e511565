// The selected task, and the task being moved, whether by pointer or by keys.
import { stationLabels, taskLabel } from "../../../report/page/assets/model.js";
import { memoised, planOf } from "../parts.js";
import { act, ask, report } from "../server.js";
import { announce, store } from "../store.js";

export const editor = {
  selected: /** @type {{ task: string, post: Post | null } | null} */ (null),
  carry: /** @type {Carry | null} */ (null),
  landing: "", // the task whose move the server has not yet answered
};
const VERDICTS = { fits: "fits", over: "allowed, but over the cycle time", barred: "breaks a rule", allowed: "allowed" };
let judged = Promise.resolve();

export const boardOf = memoised((/** @type {Work} */ work) => {
  const edited = /** @type {Edited} */ (work.plan), plan = planOf(edited.data);
  const positions = new Map(plan.line.tasks.map((task, position) => [task.id, position]));
  return /** @type {Board} */ ({ plan, edited, setup: work.line, positions, pinned: new Set(edited.pinnedTasks), movedFrom: new Map(edited.moves) });
});
export const presentBoard = () => boardOf(/** @type {Work} */ (store.view.work));

/** @type {(one: Post | null | undefined, other: Post | null | undefined) => boolean} */
export const samePost = (one, other) => one?.station === other?.station && one?.worker === other?.worker;
/** @type {(board: Board, post: Post) => Step[]} */
export const stepsAt = ({ plan }, { station, worker }) => plan.stations[station - 1].workers[worker - 1].steps;
/** @type {(board: Board) => Post[]} */
export const allPosts = ({ plan }) => plan.stations.flatMap(({ number, workers }) => workers.map((one) => ({ station: number, worker: one.number })));

/** Return the selected task where it is now: with the worker it was picked at, if it still is. */
export function selection(/** @type {Board} */ board) {
  const position = board.positions.get(editor.selected?.task ?? "");
  if (!editor.selected || position === undefined) return null;
  const place = board.plan.places[position], picked = editor.selected.post;
  const worker = place?.team.find(({ number }) => number === picked?.worker) ?? place?.team[0];
  return { task: board.plan.line.tasks[position], position, post: place && worker ? { station: place.station.number, worker: worker.number } : null };
}

/** @type {(task: string, post: Post | null) => void} */
export function select(task, post) {
  editor.selected = { task, post };
  store.draw();
}

export const focusSelected = () => /** @type {HTMLElement | null} */ (document.querySelector("#board [data-task][tabindex='0']"))?.focus();

/** @type {(task: string, from: Post | null, byPointer: boolean) => Carry} */
export function pickUp(task, from, byPointer) {
  const /** @type {Carry} */ carry = { task, from, aim: null, places: null, byPointer, revision: store.view.revision };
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
  return here && (here.barred ? ["barred", here.barred] : (here.workers?.[worker - 1][place] ?? ["allowed", ""]));
}

/** Return the best kind of place that a worker has for the task, and of those the nearest to `near`.
 * @type {(carry: Carry, post: Post, near?: number) => Spot} */
export function bestSpot(carry, post, near) {
  const verdicts = carry.places?.[post.station - 1].workers?.[post.worker - 1].map(([verdict]) => verdict) ?? [], aim = near ?? 0;
  // Within one worker's list the planner is after an order, so only a broken rule turns the aim aside.
  const rank = { fits: 0, allowed: 0, over: near !== undefined && samePost(post, carry.from) ? 0 : 1, barred: 2 };
  const [place = aim] = [...verdicts.keys()].sort((a, b) => rank[verdicts[a]] - rank[verdicts[b]] || Math.abs(a - aim) - Math.abs(b - aim));
  return { station: post.station, worker: post.worker, place };
}

/** A station's label, or its number if it has none. */
export const stationName = (/** @type {number} */ number) => stationLabels(presentBoard().plan.line.stationNames, number).name;

/** @type {(carry: Carry, spot: Spot) => string} */
export function aimWords(carry, spot) {
  const [verdict, reason] = verdictAt(carry, spot) ?? [];
  return `Station ${stationName(spot.station)}, worker ${spot.worker}, step ${spot.place + 1}${verdict ? `: ${VERDICTS[verdict]}` : ""}. ${reason ?? ""}`.trim();
}

export function putBack() {
  editor.carry = null;
  store.draw();
}

/** @type {(carry: Carry, spot: Spot | null) => Promise<void>} */
export async function drop({ task, from }, spot) {
  const answer = spot && act("move", { task, from, ...spot });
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
  announce(`${label} is at station ${stationName(spot.station)}, worker ${spot.worker}. ${plan.faults.slice(0, 3).map((fault) => fault.message).join(" ") || "Every rule is kept."}`);
}
