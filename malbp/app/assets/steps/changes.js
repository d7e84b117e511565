// What changes from the baseline: the list for the floor, and the page for the manager.
import { plural } from "../../../report/page/assets/drawing.js";
import { reveal } from "../editor/panel.js";
import { offers } from "../editor/resolve.js";
import { banner, button, card, heading, hint, own, waiting, wordTable } from "../parts.js";
import { download, known } from "../server.js";
import { input } from "../settings.js";
import { go } from "../store.js";
import { h } from "../vendor/preact.js";
import { showChangedSheets } from "./save.js";

export function changesStep(/** @type {Work} */ work) {
  const edited = /** @type {Edited} */ (work.plan), broken = edited.data.plans[0].faults.length;
  const /** @type {Changes | undefined} */ changes = edited.origin ? known("changes") : undefined;
  if (!changes) return [heading("Changes", null), edited.origin ? waiting() : hint("There is no earlier plan to count changes from.")];
  return [
    heading(["Changes to ", own(work.line?.name)], `${changes.headline}. ${changes.pace}`,
      button("Print this list", () => print(), { class: "primary" }),
      work.today && button("Work sheets of the changed posts", showChangedSheets)),
    broken > 0 && banner("bad", `This plan breaks ${plural(broken, "rule")}, so it is not ready for the floor`,
      changes.waiting > 0 && h("p", null, `The list by person needs every task placed; ${changes.waiting} still wait.`),
      button("Mend it under Edit", () => go("edit"), { class: "link" })),
    edited.slow && h("p", { class: "hint warned spaced" }, `▲ ${edited.slow.text}`),
    h("div", { class: "with-side" },
      h("div", null,
        changes.people.map(person),
        changes.people.length === 0 && !changes.waiting && card(null, "Nobody's work changes."),
        changes.reversals.length > 0 && card("Reversals of today's order, to approve", hint(changes.reversalsAbout),
          wordTable(["These tasks", "Now come before"], changes.reversals)),
        changes.moves.length > 0 && h("div", { class: "unprinted" }, card(`${plural(changes.moves.length, "task")} at another station`,
          wordTable(["Task", "From", "To"], changes.moves.map(([id, label, from, to]) => [button(own(label), () => show(id), { class: "link" }), from, to]))))),
      h("aside", { "aria-label": "Other head counts, and the manager's page" },
        edited.alternatives.length > 0 && card("What the last search offers", offers(edited)),
        work.today && manager(/** @type {Setup} */ (work.line), broken))),
  ];
}

function show(/** @type {string} */ task) {
  go("edit");
  reveal(task);
}

const person = (/** @type {Changes["people"][0]} */ { who, posts }) => h("section", { class: "card person" }, posts.map(({ station, load, rows }) => [
  h("h2", null, own(who), h("small", null, own(station), load && ` · ${load}`)),
  h("table", { class: "words" }, h("tbody", null, rows.map(({ change, task, name, whom, time, info }) => h("tr", null,
    task ? [h("th", { scope: "row" }, change), h("td", null, h("b", null, own(task)), " ", own(name), info && h("small", null, own(info))), h("td", null, own(whom)), h("td", null, time)]
      : [h("th", { scope: "row", colspan: name ? 1 : 4 }, own(change)), name && h("td", { colspan: 3 }, own(name))])))),
]));

/** @type {(line: Setup, broken: number) => Drawn} */
const manager = (line, broken) => card("For the manager", hint("Before and after on one sheet. With both costs, it gives the time to pay back."),
  h("div", { class: "fields one" },
    input(line, "worker_cost", "Cost of a person for a month", "In any one currency"),
    input(line, "change_cost", "Cost of a reassignment", "Once, for training and moving parts")),
  button("Save the manager's page", () => download("summary.html"), { class: "wide-button", disabled: broken > 0 }));
