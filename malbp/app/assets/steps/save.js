// Files to download, and work sheets to print.
import { plural } from "../../../report/page/assets/drawing.js";
import { nobody } from "../../../report/page/assets/model.js";
import { workSheet } from "../../../report/page/assets/tables.js";
import { ChartTuning } from "../../../report/page/assets/tuning.js";
import { banner, button, chart, heading, hint, planOf, tick } from "../parts.js";
import { download, known } from "../server.js";
import { blocked } from "../settings.js";
import { go, perProject, redrawing } from "../store.js";
import { h } from "../vendor/preact.js";

const shown = perProject(() => ({ changedOnly: false }));

export function showChangedSheets() {
  shown().changedOnly = true;
  go("save");
  document.getElementById("sheets")?.scrollIntoView();
}

export function saveStep(/** @type {Work} */ work) {
  const broken = work.plan?.data.plans[0].faults.length ?? 0, valid = work.plan && !broken, unread = work.line?.blocking.length;
  /** @type {(title: string, about: string, action: Drawn) => Drawn} */
  const offer = (title, about, action) => h("section", { class: "card" }, h("h2", null, title), hint(about), action);
  /** @type {(label: string, kind: string, ready: unknown, style?: string) => Drawn} */
  const saver = (label, kind, ready, style) => button(label, () => download(kind), { disabled: !ready, class: style });
  return [
    heading("Save and print", "Your work is kept on this computer as you go. These files are for sharing, and for the shop floor."),
    work.line && Boolean(unread) && blocked(work.line),
    broken > 0 && banner("caution", `This plan breaks ${plural(broken, "rule")}`,
      h("p", null, "The page and the work sheets mark what is broken. A workbook needs a plan that keeps every rule. ", button("Mend it under Edit", () => go("edit"), { class: "link" }))),
    h("div", { class: "offers" },
      offer("Project", "All of this work, with its file, history and scenarios. A colleague drops it on their app.", saver("Save the project", "project.malbp", true, "primary")),
      offer("Workbook", `The plan, its chart${work.today ? ", the change list" : ""} and the whole line, for Excel.`, saver("Save the workbook", "plan.xlsx", valid)),
      offer("Page", "One file with every chart. It opens in any browser, and can be sent by mail.", saver("Save the page", "plan.html", work.plan)),
      offer("JSON", "The line and the plan in full, for other programs.", saver("Save the JSON", "plan.json", work.plan))),
    h("div", { class: "actions spaced" },
      work.today && saver("Save the manager's page", "summary.html", valid, "link"),
      saver("Save the line alone, as a workbook", "line.xlsx", work.line && !unread, "link"),
      work.found && work.found.plans > 1 && saver(`Save all ${work.found.plans} plans found, as JSON`, "all-plans.json", true, "link")),
    work.plan && sheets(work, work.plan),
  ];
}

/** Against today's plan, each sheet marks what is new. @type {(work: Work, edited: Edited) => Drawn} */
function sheets(work, edited) {
  const /** @type {Data | undefined} */ data = work.today ? known("changes")?.data : edited.data;
  const plan = data && planOf(data), only = Boolean(plan?.changed) && shown().changedOnly;
  const posts = plan?.stations.flatMap((station) => [...station.workers, ...(station.unattended.length ? [nobody(station)] : [])]
    .filter((worker) => !only || worker.change).map((worker) => ({ station, worker }))) ?? [];
  return h("section", { class: "card", id: "sheets" },
    h("div", { class: "heading" }, h("h2", null, plural(posts.length, "work sheet")), h("div", { class: "actions" },
      plan?.changed && tick("Only the posts that change", only, redrawing((on) => { shown().changedOnly = on; })),
      button("Print the work sheets", () => print(), { disabled: !posts.length }))),
    plan && chart([plan, only], () => posts.map((post) => workSheet(plan, post, [...plan.line.products.keys()], plural(plan.workers, "worker"))), { class: `sheets ${plan.line.products.length > ChartTuning.productsSideBySide ? "many-products" : ""}` }));
}
