// Step 6: scenarios side by side.
import { plural } from "../../../report/page/assets/drawing.js";
import { yamazumi } from "../../../report/page/assets/loads.js";
import { figureName, figureText } from "../figures.js";
import { button, card, chart, control, heading, hint, labelled, menu, onward, own, planOf, scroller, waiting } from "../parts.js";
import { act, known } from "../server.js";
import { go, redrawing } from "../store.js";
import { h } from "../vendor/preact.js";

/** @type {Pairs} */
const VARIATIONS = [["file", "as in the file"], ["0", "that never vary"], ["10", "that vary by 10%"], ["20", "that vary by 20%"], ["30", "that vary by 30%"]];
/** @type {Record<string, string>} */
const FLOWS = { pulse: "all together", conveyor: "on a conveyor", free: "each when done" };
const setting = { variation: "file" };

export const keepForm = () => h("form", {
  class: "actions",
  onSubmit: async (/** @type {Event} */ event) => {
    event.preventDefault();
    const input = /** @type {HTMLInputElement} */ (control(event).querySelector("input"));
    if (await act("keep", { name: input.value })) input.value = "";
  },
}, h("input", { type: "text", maxlength: 80, placeholder: "Name", "aria-label": "Name of the scenario" }), h("button", null, "Keep as a scenario"));

export function compareStep(/** @type {Work} */ work) {
  const /** @type {Scenario[] | undefined} */ columns = known("comparison", setting)?.columns;
  return [
    heading("Compare scenarios", "Keep the plan under a name. Then change the settings or the plan, and see both here.", work.plan && keepForm(), work.line && onward("save", "Save")),
    columns?.length ? [
      card(null, scroller("Scenarios", table(columns)),
        h("div", { class: "actions spaced" }, labelled("Simulate with task times", menu(VARIATIONS, setting.variation, redrawing((value) => { setting.variation = value; }))),
          hint("The simulated takt is the mean time between finished units, in the launch order of Set up."))),
      h("div", { class: "columns" }, columns.map(({ name, data }) => card(own(name), chart([data], (width) => yamazumi(planOf(data), width))))),
    ] : waiting(),
  ];
}

function table(/** @type {Scenario[]} */ columns) {
  /** @type {(label: Content, cell: (scenario: Scenario, plan: Plan) => Content, style?: string) => Drawn} */
  const row = (label, cell, style) => h("tr", { class: style }, h("th", { scope: "row" }, label), columns.map((one) => h("td", null, cell(one, planOf(one.data)))));
  /** @type {(key: keyof Figures, style?: string) => Drawn} */
  const figure = (key, style) => row(figureName(planOf(columns[0].data).line, key), (_, plan) => figureText(plan.line, plan, key), style);
  return h("table", { class: "scenarios" },
    h("thead", null, h("tr", null, h("td", null), columns.map(({ name }) => h("th", { scope: "col" }, own(name))))),
    h("tbody", null,
      figure("workers", "main"),
      row(["Tasks moved", h("small", null, "to another station, against the first column")], (one) => (one === columns[0] ? "–" : one.moves), "main"),
      figure("efficiency", "main"),
      row("Simulated takt", simulated, "main"),
      row("Rules", (_, { faults }) => (faults.length ? h("b", { class: "over" }, `✖ ${faults.length} broken`) : "all kept")),
      row("Cycle time", (_, { line }) => line.withUnit(line.cycle)),
      row("Stations", (_, plan) => plan.stations.length),
      columns.some(({ data }) => data.products.length > 1) && row("Mix", (one) => own(one.mix)),
      row("Units move", ({ flow, buffers }) => FLOWS[flow] + (flow === "free" ? `, ${plural(buffers, "buffer place")}` : "")),
      figure("load_std"), figure("waiting"),
      columns.some(({ scenario }) => scenario !== null) && row("Scenario", ({ name, scenario }) => scenario !== null && h("div", { class: "actions" },
        button("Edit", async () => (await act("restore", { scenario })) && go("edit"), { "aria-label": `Edit ${name}` }),
        button("Delete", () => confirm(`Delete the scenario “${name}”? This cannot be undone.`) && act("discard", { scenario }), { class: "quiet", "aria-label": `Delete ${name}` })))));
}

/** @type {(scenario: Scenario, plan: Plan) => Content} */
function simulated({ run }, { line }) {
  if (run.refused) return ["–", h("small", null, run.refused)];
  const late = run.overload > 0 ? `helpers must do ${line.withUnit(run.overload)} a unit` : `too slow; station ${line.stationNames?.[run.bottleneck - 1] ?? run.bottleneck} sets the pace`;
  return [
    line.withUnit(run.takt),
    run.interval && run.interval[0] < run.interval[1] && h("small", null, `95% sure: ${line.fixed(run.interval[0])} to ${line.withUnit(run.interval[1])}`),
    run.perHour !== null && h("small", null, `${Number(run.perHour.toPrecision(3))} an hour`),
    run.holds === false ? h("small", { class: "over" }, `▲ ${late}`) : h("small", null, run.holds ? "holds the cycle time" : "too close to the cycle time to tell"),
  ];
}
