// Run the search, and watch its best plan.
import { yamazumi } from "../../../report/page/assets/loads.js";
import { rateBanner } from "../figures.js";
import { banner, button, card, chart, heading, hint, onward, planOf } from "../parts.js";
import { go, store } from "../store.js";
import { h } from "../vendor/preact.js";
import { lengthMenu, noPlan, progress, search } from "./search.js";

export function solveStep(/** @type {Work} */ work) {
  const line = /** @type {Setup} */ (work.line), { job } = store.view, { found } = work, failure = work.failure?.aim === "afresh" ? work.failure : null;
  const facts = line.facts.map(([label, value]) => `${label}: ${value === "open" ? "as needed" : value}`).join(" · ");
  const title = heading("Solve", facts, found && !job && onward("choose", "Choose a plan"));
  if (job) return [title, card(null, progress(job, line)), job.aim === "afresh" && store.live && loads("The best plan so far", store.live)];
  return [
    title,
    failure ? noPlan(work, failure) : found && banner(found.proved ? "good" : "info", found.verdict, found.details.map((words) => h("p", null, words))),
    !failure && found?.inUse && work.plan && rateBanner(work.plan.slow),
    !failure && found?.inUse && work.plan && loads(found.inUse === 1 ? "The recommended plan" : `Plan ${found.inUse}`, work.plan.data),
    card(found ? "Search on" : "Find the fewest workers, then share the work evenly",
      hint(found ? "A longer search starts from the plans found so far." : "The search ends early when it has proved its answer. You can stop it at any time and keep the best plan.",
        ` ${work.searchPromise}`),
      h("div", { class: "actions" }, button(found ? "Search again" : "Find plans", () => search("afresh"), { class: found || failure ? "" : "primary large" }),
        lengthMenu())),
    work.plan && !found?.inUse && card("Or keep the plan that you have, as far as possible",
      hint("A search from scratch may move most tasks, and pays no heed to pins or frozen stations."),
      work.today ? button("Find the least change under Today", () => go("today")) : button("Re-solve it under Edit", () => go("edit"))),
  ];
}

/** @type {(title: string, data: Data) => Drawn} */
const loads = (title, data) => card(title, chart([data], (width) => yamazumi(planOf(data), width)));
