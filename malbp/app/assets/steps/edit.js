// The chart to edit, how far it is from the best possible, and the solver to finish it.
import { stationTimes } from "../../../report/page/assets/tables.js";
import { gantts } from "../../../report/page/assets/timing.js";
import { editableChart } from "../editor/board.js";
import { boardOf, editor, selection } from "../editor/carrying.js";
import { chartSize } from "../editor/layout.js";
import { brokenRules, howTo, reveal, selectedTask } from "../editor/panel.js";
import { resolver, searchOutcome } from "../editor/resolve.js";
import { figureName, figureText, rateBanner } from "../figures.js";
import { button, card, chart, heading, hint, onward, scroller, tick, tiles } from "../parts.js";
import { act } from "../server.js";
import { go, redrawing, store } from "../store.js";
import { taskFinder } from "../tasks/finding.js";
import { h } from "../vendor/preact.js";
import { keepForm } from "./compare.js";

const shown = { times: false };

export function editStep(/** @type {Work} */ work) {
  const board = boardOf(work), { edited } = board, { job, revision } = store.view;
  if (editor.carry?.at.revision !== revision) editor.carry = null; // an undo has changed the plan under it
  return [
    heading("Edit the plan", edited.source, tick("Large chart", chartSize.large, redrawing((large) => { chartSize.large = large; })),
      taskFinder(reveal), edited.origin && onward("changes", "Changes", { class: "" }), onward("save", "Save", { class: "" })),
    h("div", { class: "with-side", key: "editor" },
      h("div", null, figures(board), editableChart(board), legend(board), timing(board)),
      // The panel stays in sight on a long line, so a search is shown there.
      h("aside", { "aria-label": "Rules, the selected task and the solver" },
        searchOutcome(work), brokenRules(board), selectedTask(board), rateBanner(edited.slow), !job && resolver(work), !selection(board) && howTo(), trying(work, edited))),
  ];
}

/** @type {(work: Work, edited: Edited) => Drawn} */
const trying = (work, edited) => card("Trying something out?", keepForm(),
  edited.source !== "Today's plan" && h("div", { class: "actions spaced" },
    work.today && button("Go back to today's plan", () => act("back-to-today"), { class: "link" }),
    button("Make this plan today's", () => act("baseline", { on: true }), { class: "link", title: "Changes are then counted from it" })));

function figures(/** @type {Board} */ { plan, edited }) {
  const { line, faults } = plan, best = edited.best;
  const kept = edited.slow ? h("span", { class: "warned" }, "▲ On average") : h("span", { class: "kept" }, "✓ All kept");
  const changed = (/** @type {number} */ count, /** @type {string} */ what) => button(count, () => go("changes"), { class: "link", "aria-label": `${count} ${what}: list them` });
  return tiles([
    ["Rules", faults.length ? h("span", { class: "over" }, `✖ ${faults.length} broken`) : kept, edited.slow ? `may miss ${line.withUnit(line.cycle)}` : `cycle time ${line.withUnit(line.cycle)}`],
    ["Workers", edited.workers, [edited.heads < edited.workers && `${edited.heads} people; `, edited.standing]],
    ["Efficiency", figureText(line, plan, "efficiency"), faults.length ? "once all rules are kept" : "of paid time is work"],
    [figureName(line, "load_std"), figureText(line, plan, "load_std"), best && `best found with ${best.workers}: ${line.withUnit(best.spread)}`],
    ["Reassignments", edited.origin ? changed(edited.reassignments, "reassignments") : "–",
      edited.origin && [changed(edited.moves.length, "tasks moved"), ` moved from ${edited.origin.toLowerCase()}`]],
  ]);
}

function legend(/** @type {Board} */ { plan, edited }) {
  const keys = [["takt", "cycle time"], ["wait", "waiting"], ["held", "cycle time that the station needs"], ["moved", "from another station"], ["reassigned", "from a colleague"], ["leads", "comes before"], ["follows", "comes after the selected task"]];
  return h("div", { class: "legend" }, keys.map(([look, words]) => h("span", null, h("i", { class: `key ${look}` }), words)),
    plan.places.some((place) => place && place.team.length > 1) && h("span", null, h("i", { class: "key team" }), " a team's task"),
    plan.line.products.length > 1 && h("span", null, plan.line.book ? `Blocks are averaged over the book. ${plan.rate?.scope ?? ""}` : "Blocks are averaged over the mix."),
    edited.room?.some(({ copies }) => copies > 1) && h("span", null, "A station with copies is drawn per cycle."));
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
