// A search, wherever it is started: its controls, its progress, and what to do when it finds no plan.
import { plural } from "../../../report/page/assets/drawing.js";
import { percent } from "../../../report/page/assets/model.js";
import { editTask } from "../tasks/form.js";
import { banner, button, hint, labelled, menu, own, tiles, timeText } from "../parts.js";
import { act, settled, stop } from "../server.js";
import { perProject, redrawing } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {Pairs} */
const LENGTHS = [["5", "5 seconds"], ["20", "20 seconds"], ["60", "1 minute"], ["300", "5 minutes"], ["1800", "30 minutes"]];
/** @type {Record<string, string>} */
const PHASES = {
  starting: "Starting…",
  compiling: "Preparing the solver. This happens once after installing, and takes under a minute.",
  searching: "Searching…",
  explaining: "No plan so far. Looking for the cause, and for changes that would work…",
};

const setting = perProject(() => ({ seconds: 20 }));

export const lengthMenu = () =>
  labelled("Search for up to", menu(LENGTHS, String(setting().seconds), redrawing((value) => { setting().seconds = Number(value); })));

/** @type {(aim: string, seconds?: number) => Promise<unknown>} */
export async function search(aim, seconds = setting().seconds) {
  await settled();
  return act("solve", { aim, seconds });
}

export function progress(/** @type {Job} */ job, /** @type {Setup} */ line) {
  const [workers, spread] = job.best ?? [], gap = workers && job.bound ? workers - job.bound : null;
  const evening = gap === 0 && job.phase !== "compiling" && job.aim === "afresh";
  const phase = evening ? "The fewest workers is proved. Now evening out their work…" : PHASES[job.phase];
  return h("div", { class: "progress" },
    h("div", { class: "heading" }, h("h2", { role: "status" }, job.stopping ? "Stopping…" : phase),
      button(job.best ? "Stop and keep the plan" : "Stop", stop, { class: "primary", disabled: job.stopping })),
    h("progress", { "aria-label": "Time used", max: job.limit, ...(job.seconds > 0 && { value: job.seconds }) }),
    job.aim !== "afresh" ? hint(`${Math.floor(job.seconds)} of ${job.limit} s${job.best ? ". A plan has been found" : ""}.`) : tiles([
      ["Best plan so far", workers ? plural(workers, "worker") : "–"],
      ["No plan has fewer than", job.bound ? plural(job.bound, "worker") : "–"],
      ["Efficiency", workers ? percent(line.work / workers / (line.cycle ?? 1)) : "–"],
      ["Spread of loads", spread === undefined ? "–" : timeText(line, spread)],
      ["Time", `${Math.floor(job.seconds)} of ${job.limit} s`],
    ]));
}

export function noPlan(/** @type {Work} */ work, /** @type {Failure} */ failure) {
  const longer = Number(LENGTHS.find(([seconds]) => Number(seconds) > (work.search.seconds ?? 0))?.[0] ?? work.search.seconds);
  const untie = async () => (await act("untie")) && search(failure.aim);
  return banner(failure.proved ? "bad" : "caution", failure.title,
    failure.reason && h("p", null, failure.reason), failure.notes.map((note) => hint(note)),
    h("h3", null, failure.remedies.length ? "Pick a change to apply it and solve again" : "What you can do"),
    h("div", { class: "remedies" },
      failure.remedies.map((words, remedy) => button(words, () => act("remedy", { remedy }))),
      failure.tied && button("Unpin and unfreeze all, with no move window, and solve again.", untie),
      !failure.proved && button("Search for longer.", () => search(failure.aim, longer))),
    h("div", { class: "actions" }, failure.tasks.map(([id, label]) => button(["Change task ", own(label)], () => editTask(id)))),
    !failure.remedies.length && hint("Or allow more stations, larger crews or a longer cycle time under Set up."));
}
