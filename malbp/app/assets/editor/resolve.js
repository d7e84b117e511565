// Letting the solver finish a plan within its pins, and the other plans that it then offers.
import { plural } from "../../../report/page/assets/drawing.js";
import { button, card, hint, labelled, menu } from "../parts.js";
import { act } from "../server.js";
import { input } from "../settings.js";
import { lengthMenu, noPlan, progress, search } from "../steps/search.js";
import { perProject, redrawing, store } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {Pairs} */
const AIMS = [["least-change", "the least change"], ["few-moves", "fewest workers, few moves"], ["balance", "fewest workers, even loads"]];
const chosen = perProject(() => ({ aim: "" }));

/** A running search, or why the last re-solve found no plan. */
export function searchOutcome(/** @type {Work} */ work) {
  const { job } = store.view;
  if (job) return card(null, progress(job, /** @type {Setup} */ (work.line)));
  return work.failure && work.failure.aim !== "afresh" && noPlan(work, work.failure);
}

export const offers = (/** @type {Edited} */ edited) => h("div", { class: "alternatives" }, edited.alternatives.map(({ label, proof, inUse }, alternative) =>
  button([label, proof && h("small", null, proof)], () => act("alternative", { alternative }), { "aria-pressed": inUse })));

/** All that a re-solve leaves alone, and the tasks that it may put back. */
export function ties(/** @type {Edited} */ edited) {
  const counts = /** @type {[number, string][]} */ ([[edited.pinnedTasks.length, "task"], [edited.pinnedStations.length, "station"]]);
  const pins = counts.filter(([count]) => count).map(([count, noun]) => plural(count, noun)).join(" and ");
  return [
    pins && hint(`Pinned: ${pins}. `, button("Unpin all", () => act("unpin-all"), { class: "link" })),
    edited.frozen.length > 0 && hint(`Frozen as today: ${plural(edited.frozen.length, "station")}.`),
    edited.loose.length > 0 && hint(`It starts from today's plan, so it may put back the ${plural(edited.loose.length, "task")} that you moved. `,
      button("Pin what I moved", () => act("pin-moved"), { class: "link" })),
  ];
}

export function resolver(/** @type {Work} */ work) {
  const edited = /** @type {Edited} */ (work.plan), line = /** @type {Setup} */ (work.line);
  const aim = chosen().aim || (work.today ? "least-change" : "few-moves"), pinned = edited.pinnedTasks.length + edited.pinnedStations.length > 0;
  const limit = aim === "least-change" ? "head_count" : "max_moves";
  return [
    (edited.outcome || edited.alternatives.length > 1) && card("The last re-solve", edited.outcome && hint(edited.outcome), edited.alternatives.length > 1 && offers(edited)),
    card("Let the solver finish it",
      ties(edited), !pinned && hint(`Pin what must stay. It mends broken rules, and counts changes from ${work.today ? "today's plan" : "the plan on show"}.`),
      labelled("Seek", menu(AIMS, aim, redrawing((value) => { chosen().aim = value; }))),
      button(pinned ? "Re-solve the rest" : "Re-solve", () => search(aim), { class: "primary wide-button" }),
      // A limit that is set stays in sight.
      h("details", line.form[limit] || line.form.window ? { open: true, class: "held" } : null, h("summary", null, "Options"),
        h("div", { class: "fields" },
          limit === "max_moves" ? input(line, limit, "Most tasks to move", null, "no limit") : input(line, limit, "Most people", null, "as today"),
          input(line, "window", "Move window", "In stations", "no limit")),
        lengthMenu())),
  ];
}
