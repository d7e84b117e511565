// Step 7: files to download, and work sheets to print.
import { plural } from "../../../report/page/assets/drawing.js";
import { workSheet } from "../../../report/page/assets/tables.js";
import { banner, button, chart, heading, hint, planOf } from "../parts.js";
import { askRaw, report } from "../server.js";
import { go } from "../store.js";
import { h } from "../vendor/preact.js";

export function saveStep(/** @type {Work} */ work) {
  const plan = work.plan && planOf(work.plan.data), broken = plan?.faults.length ?? 0;
  /** @type {(title: string, about: string, action: Drawn) => Drawn} */
  const offer = (title, about, action) => h("section", { class: "card" }, h("h2", null, title), hint(about), action);
  /** @type {(label: string, kind: string, ready: unknown, style?: string) => Drawn} */
  const saver = (label, kind, ready, style) => button(label, () => download(kind, work.line?.name ?? "").catch(report), { disabled: !ready, class: style });
  return [
    heading("Save and print", "Your work is kept on this computer as you go. These files are for sharing, and for the shop floor."),
    broken > 0 && banner("caution", `This plan breaks ${plural(broken, "rule")}`,
      h("p", null, "The page and the work sheets mark what is broken. A workbook needs a plan that keeps every rule. ", button("Mend it under Edit", () => go("edit"), { class: "link" }))),
    h("div", { class: "offers" },
      offer("Workbook", "The plan, its chart and the whole line, for Excel. Drop it on the app to go on from it.", saver("Save the workbook", "plan.xlsx", plan && !broken, "primary")),
      offer("Page", "One file with every chart. It opens in any browser, and can be sent by mail.", saver("Save the page", "plan.html", plan)),
      offer("Work sheets", "A page for each worker: their tasks in order, with times.", button("Print the work sheets", () => print(), { disabled: !plan })),
      offer("JSON", "The line and the plan in full, for other programs.", saver("Save the JSON", "plan.json", plan))),
    h("div", { class: "actions spaced" },
      saver("Save the line alone, as a workbook", "line.xlsx", true, "link"),
      work.found && work.found.plans > 1 && saver(`Save all ${work.found.plans} plans found, as JSON`, "all-plans.json", true, "link")),
    plan && h("section", { class: "card", id: "sheets" }, h("h2", null, "The work sheets"),
      chart([plan], () => plan.stations.map((station) => station.workers.map((worker) =>
        workSheet(plan, { station, worker }, [...plan.line.products.keys()], plural(plan.workers, "worker")))), { class: "sheets" })),
  ];
}

async function download(/** @type {string} */ kind, /** @type {string} */ name) {
  const address = URL.createObjectURL(await (await askRaw("export", { kind })).blob());
  Object.assign(document.createElement("a"), { href: address, download: `${name} ${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
