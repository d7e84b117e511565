// Step 5: the chart to edit, how far it is from the best possible, and the solver to finish it.
import { taskLabel } from "../../../report/page/assets/model.js";
import { stationTimes } from "../../../report/page/assets/tables.js";
import { gantts } from "../../../report/page/assets/timing.js";
import { editableChart } from "../editor/board.js";
import { boardOf, editor, selection } from "../editor/carrying.js";
import { chartSize } from "../editor/layout.js";
import { brokenRules, howTo, reveal, selectedTask } from "../editor/panel.js";
import { resolver } from "../editor/resolve.js";
import { taskFinder } from "../editor/task_dialog.js";
import { figureName, figureText, rateCaution } from "../figures.js";
import { card, chart, heading, hint, onward, scroller, tick, tiles } from "../parts.js";
import { redrawing, store } from "../store.js";
import { h } from "../vendor/preact.js";
import { keepForm } from "./compare.js";
import { noPlan, progress } from "./search.js";

const shown = { times: false };

export function editStep(/** @type {Work} */ work) {
  const board = boardOf(work), { plan, setup } = board, { job, revision } = store.view;
  if (editor.carry?.revision !== revision) editor.carry = null; // an undo has changed the plan under it
  return [
    heading("Edit the plan", null, tick("Large chart", chartSize.large, redrawing((large) => { chartSize.large = large; })),
      taskFinder(reveal, plan.line.tasks.map((task) => [task.id, taskLabel(task)])), onward("compare", "Compare", { class: "" }), onward("save", "Save", { class: "" })),
    job ? card(null, progress(job, setup)) : work.failure && work.search.aim !== "afresh" && noPlan(work, work.failure),
    h("div", { class: "with-side", key: "editor" },
      h("div", null, figures(board), editableChart(board), legend(board), timing(board)),
      h("aside", { "aria-label": "Rules, the selected task and the solver" },
        brokenRules(board), selectedTask(board), !job && resolver(board), !selection(board) && howTo(), card("Trying something out?", keepForm()))),
  ];
}

function figures(/** @type {Board} */ { plan, edited, setup }) {
  const { line, faults } = plan, gap = plan.workers - (setup.bound ?? 0), best = edited.best;
  const standing = setup.bound === null ? "no plan can meet these settings"
    : faults.length ? `at least ${setup.bound} are needed`
      : gap === 0 ? "the fewest possible, proved"
        : best?.workers === setup.bound ? `${gap} more than the best plan` : `at most ${gap} above the best possible`;
  return tiles([
    ["Rules", faults.length ? h("span", { class: "over" }, `✖ ${faults.length} broken`) : h("span", { class: "kept" }, "✓ All kept"), `cycle time ${line.withUnit(line.cycle)}`],
    ["Workers", plan.workers, standing],
    ["Efficiency", figureText(line, plan, "efficiency"), faults.length ? "once all rules are kept" : "of paid time is work"],
    [figureName(line, "load_std"), figureText(line, plan, "load_std"), best && `best found with ${best.workers}: ${line.withUnit(best.spread)}`],
    ["Tasks moved", edited.moves.length, edited.origin && `from ${edited.origin.toLowerCase()}`],
  ]);
}

function legend(/** @type {Board} */ { plan, setup }) {
  const caution = !plan.faults.length && rateCaution(setup, plan);
  const keys = [["takt", "cycle time"], ["wait", "waiting for a colleague"], ["held", "cycle time that the station needs"], ["moved", "moved"], ["leads", "comes before"], ["follows", "comes after the selected task"]];
  return [
    h("div", { class: "legend" }, keys.map(([look, words]) => h("span", null, h("i", { class: `key ${look}` }), words)),
      plan.places.some((place) => place && place.team.length > 1) && h("span", null, h("i", { class: "key team" }), " a team's task"),
      plan.line.products.length > 1 && h("span", null, "Blocks are averaged over the mix.")),
    caution && h("p", { class: "rate" }, `▲ ${caution}`),
  ];
}

function timing(/** @type {Board} */ board) {
  const { plan } = board, number = selection(board)?.post?.station ?? 1, products = [...plan.line.products.keys()];
  const onToggle = redrawing((/** @type {ToggleEvent} */ event) => { shown.times = event.newState === "open"; });
  return h("details", { class: "card", open: shown.times, onToggle }, h("summary", null, h("h2", null, "Timing in detail")),
    shown.times && [
      hint("The station of the selected task, from the unit's arrival."),
      h("div", null, chart([plan, number], (width) => gantts(plan, [plan.stations[number - 1]], products, width))),
      scroller("Station times", chart([plan], () => stationTimes(plan, products))),
    ]);
}
