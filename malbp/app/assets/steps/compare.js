// Scenarios side by side. The server words every cell, so that the page and the workbook agree.
import { yamazumi } from "../../../report/page/assets/loads.js";
import { askChoice, showForm } from "../dialog.js";
import { banner, button, card, chart, control, heading, hint, labelled, menu, own, planOf, scroller, waiting } from "../parts.js";
import { act, download, known } from "../server.js";
import { go, perProject, redrawing, store } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {Pairs} */
const VARIATIONS = [["file", "as in the file"], ["0", "that never vary"], ["10", "that vary by 10%"], ["20", "that vary by 20%"], ["30", "that vary by 30%"]];
const setting = perProject(() => ({ variation: "file", reference: "" }));
let keeping = false;

export const keepForm = () => h("form", {
  class: "actions",
  onSubmit: async (/** @type {Event} */ event) => {
    event.preventDefault();
    const input = /** @type {HTMLInputElement} */ (control(event).querySelector("input"));
    if (keeping) return;
    keeping = true;
    if (await act("keep", { name: input.value })) input.value = "";
    keeping = false;
  },
}, h("input", { type: "text", maxlength: 80, placeholder: "Name", "aria-label": "Name of the scenario" }),
h("button", { onClick: (/** @type {MouseEvent} */ event) => event.detail > 1 && event.preventDefault() }, "Keep as a scenario"));

export function compareStep(/** @type {Work} */ work) {
  const /** @type {Comparison | undefined} */ compared = known("comparison", setting());
  const title = heading(["Scenarios for ", own(work.line?.name)], "Keep the plan under a name. Then change the settings or the plan, and see both here.", work.plan && keepForm());
  if (!compared) return [title, waiting()];
  const { columns, deleted, unusable } = compared;
  /** @type {(key: "variation" | "reference") => (value: string) => void} */
  const choose = (key) => redrawing((value) => { setting()[key] = value; });
  return [
    title,
    unusable.map(({ id, name, cause }) => banner("caution", [own(name), " cannot be shown"], h("p", null, cause), id !== "now" && scenarioButtons({ id, name, otherEdits: false }))),
    columns.length > 0 && card(null, scroller("Scenarios", table(compared)),
      hint(`The simulated takt is the mean time between finished units. Where task times vary, it is taken over ${compared.units.toLocaleString("en")} units.`),
      h("div", { class: "actions spaced" },
        labelled("Count changes from", menu(columns.map(({ id, name }) => [id, name]), compared.reference, choose("reference"))),
        labelled("Simulate with task times", menu(VARIATIONS, setting().variation, choose("variation"))),
        button("Save as a workbook", () => download("comparison.xlsx", setting())), button("Print", () => print()))),
    deleted.length > 0 && h("div", { class: "actions spaced" }, "Deleted:", deleted.map(([scenario, name]) =>
      button(["Bring back ", own(name)], () => act("undelete", { scenario }), { class: "link", key: scenario }))),
    h("div", { class: "columns" }, columns.map(({ id, name, data }) => h("div", { key: id }, card(own(name), chart([data], (width) => yamazumi(planOf(data), width)))))),
  ];
}

const table = (/** @type {Comparison} */ { columns, rows }) => h("table", { class: "scenarios" },
  h("thead", null, h("tr", null, h("td", null), columns.map(({ id, name }) => h("th", { scope: "col", key: id }, own(name))))),
  h("tbody", null,
    rows.map(({ label, main, cells }) => h("tr", { class: main ? "main" : "", key: label }, h("th", { scope: "row" }, label),
      cells.map(([text, note, bad]) => h("td", { class: bad ? "over" : "" }, bad && "▲ ", own(text), note && h("small", null, own(note)))))),
    columns.some(({ scenario }) => scenario !== null) && h("tr", { class: "unprinted" }, h("th", { scope: "row" }, "Scenario"),
      columns.map((column) => h("td", { key: column.id }, column.scenario !== null && scenarioButtons(column))))));

const scenarioButtons = (/** @type {Pick<Scenario, "id" | "name" | "otherEdits">} */ { id, name, otherEdits }) => h("div", { class: "actions" },
  button("Edit", () => restore(id, otherEdits), { "aria-label": `Edit ${name}` }),
  button("Rename", () => rename(id, name), { class: "quiet", "aria-label": `Rename ${name}` }),
  button("Delete", () => act("discard", { scenario: id }), { class: "quiet", "aria-label": `Delete ${name}` }));

/** @type {(scenario: string, otherEdits: boolean) => Promise<void>} */
async function restore(scenario, otherEdits) {
  const edits = otherEdits ? await askChoice("The tasks or stations were edited differently in that scenario", "Either way, the work on show is kept as a scenario too.", [
    ["mine", "Keep my present edits", "Take only the scenario's settings and plan."],
    ["its", "Go back to the scenario's line", "As it was when you kept it."],
  ]) : "its";
  if (edits && (await act("restore", { scenario, keep_edits: edits === "mine" }))) go(store.view.work?.plan ? "edit" : "setup");
}

/** @type {(scenario: string, name: string) => void} */
function rename(scenario, name) {
  const values = { scenario, name };
  showForm("Rename the scenario", ({ field }) => h("div", { class: "fields one" }, field("name", "Name", values.name, (value) => { values.name = value; })),
    ({ send }) => send("rename-scenario", values));
}
