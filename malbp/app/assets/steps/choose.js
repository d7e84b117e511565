// The short list of plans, with the whole front one click away.
import { plural } from "../../../report/page/assets/drawing.js";
import { choiceCards, frontChart } from "../../../report/page/assets/front.js";
import { yamazumi } from "../../../report/page/assets/loads.js";
import { unpack } from "../../../report/page/assets/model.js";
import { figureText, rateBanner } from "../figures.js";
import { button, card, chart, heading, hint, lineOf, scroller, tiles, waiting } from "../parts.js";
import { act, known } from "../server.js";
import { go, redrawing, store } from "../store.js";
import { h } from "../vendor/preact.js";

const shown = { revision: "", number: 1, all: false };
const pick = redrawing((/** @type {number} */ number) => { shown.number = number; });

export function chooseStep(/** @type {Work} */ work) {
  const found = /** @type {NonNullable<Work["found"]>} */ (work.found);
  if (shown.revision !== store.view.revision) Object.assign(shown, { revision: store.view.revision, number: found.inUse ?? 1 });
  const /** @type {(Data & { slow: string[] }) | undefined} */ data = known("front"), { number } = shown;
  const use = async () => (await act("choose", { plan: number })) && go("edit");
  const title = heading("Choose a plan", found.verdict, button("Use this plan →", use, { class: "primary" }));
  if (!data) return [title, waiting()];
  const line = lineOf(data), plan = data.plans[number - 1], label = data.choices.find((choice) => choice.number === number)?.label;
  return [
    title,
    chart([data, number], () => choiceCards(line, number, pick), { id: "choices" }),
    h("div", { class: "actions spaced" },
      found.plans > data.choices.length && button(shown.all ? "Hide the other plans" : `Show all ${found.plans} plans`,
        () => { shown.all = !shown.all; store.draw(); }, { class: "link", "aria-expanded": shown.all }),
      found.plans > 1 && data.choices.length === 1 && hint("No other plan found is clearly better at anything."),
      found.ownWork && number !== found.inUse && hint("A plan that you have edited is kept under Compare, and Undo brings back any other.")),
    shown.all && found.plans > 1 && front(line, number),
    card(`Plan ${number}${label ? `: ${label}` : ""}`,
      tiles(line.figures.map((figure) => [figure[0], figureText(line, plan, figure[1])])),
      rateBanner(data.slow[number - 1] ? { text: data.slow[number - 1], advice: [] } : null),
      chart([data, number], (width) => yamazumi(unpack(line, plan), width))),
  ];
}

function front(/** @type {Line} */ line, /** @type {number} */ chosen) {
  const columns = line.figures.filter(([, key]) => ["workers", "load_std", "cycle_deviation", "waiting"].includes(key));
  return card(`All ${plural(line.plans.length, "plan")}`, hint("Each is better than any other in some way. Pick a dot or a row."),
    h("div", { class: "columns front" },
      chart([line, chosen], (width) => frontChart(line, chosen, pick, width)),
      scroller("All plans", h("table", null,
        h("thead", null, h("tr", null, h("th", { class: "text" }, "Plan"), columns.map(([label]) => h("th", null, label)))),
        h("tbody", null, line.plans.map((plan, k) => h("tr", { class: k + 1 === chosen ? "chosen" : "", onClick: () => pick(k + 1) },
          h("td", { class: "text" }, h("button", { type: "button", class: "link", "aria-pressed": k + 1 === chosen }, `Plan ${k + 1}`)),
          columns.map(([, key]) => h("td", null, figureText(line, plan, key))))))))));
}
