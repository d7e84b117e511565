// Letting the solver finish an edited plan, within its pins.
import { plural } from "../../../report/page/assets/drawing.js";
import { button, card, control, hint, labelled, menu } from "../parts.js";
import { act } from "../server.js";
import { lengthMenu } from "../steps/search.js";
import { redrawing } from "../store.js";
import { h } from "../vendor/preact.js";

const setting = { aim: "few-moves", seconds: 20, moves: "" };
/** @type {Pairs} */
const AIMS = [["few-moves", "move the fewest tasks"], ["balance", "even out the loads"]];

// What is not a number goes as typed, so that the server says what is wrong with it.
const limit = (/** @type {string} */ typed) => (typed.trim() ? (/^\s*\d+\s*$/.test(typed) ? Number(typed) : typed) : null);
const resolve = () => act("solve", { aim: setting.aim, seconds: setting.seconds, max_moves: limit(setting.moves) });

export function resolver(/** @type {Board} */ { edited }) {
  const counts = [[edited.pinnedTasks.length, "task"], [edited.pinnedStations.length, "station"]];
  const pins = counts.filter(([count]) => count).map(([count, noun]) => plural(Number(count), String(noun))).join(" and ");
  return card("Let the solver finish it",
    hint(pins ? [`Pinned: ${pins}. `, button("Unpin all", () => act("unpin-all"), { class: "link" })] : "Pin what must stay. The solver mends broken rules, and saves workers if it can."),
    button(pins ? "Re-solve the rest" : "Re-solve", resolve, { class: "primary wide-button" }),
    edited.alternatives.length > 1 && h("div", { class: "alternatives" }, hint("More workers take fewer moves:"),
      edited.alternatives.map(({ workers, moves, inUse }, alternative) =>
        button(`${plural(workers, "worker")}, ${plural(moves, "move")}`, () => act("alternative", { alternative }), { "aria-pressed": inUse }))),
    h("details", null, h("summary", null, "Options"),
      labelled("With the fewest workers,", menu(AIMS, setting.aim, redrawing((aim) => { setting.aim = aim; }))),
      labelled("Most tasks to move", h("input", {
        type: "text", inputmode: "numeric", size: 7, placeholder: "no limit", value: setting.moves,
        onInput: (/** @type {Event} */ event) => { setting.moves = control(event).value; },
      })),
      lengthMenu(setting)));
}
