// A plan's figures under the names, and in the form, that the report gives them.
import { percent } from "../../report/page/assets/model.js";
import { banner, hint } from "./parts.js";
import { h } from "./vendor/preact.js";

/** @type {(line: Line, key: keyof Figures) => Data["figures"][0]} */
const figureOf = (line, key) => /** @type {Data["figures"][0]} */ (line.figures.find((figure) => figure[1] === key));

/** @type {(line: Line, key: keyof Figures) => string} */
export const figureName = (line, key) => figureOf(line, key)[0];

/** A plan that breaks a rule has no efficiency. @type {(line: Line, plan: Figures, key: keyof Figures) => string} */
export const figureText = (line, plan, key) =>
  plan[key] === null ? "–" : { count: String, share: percent, time: line.withUnit }[figureOf(line, key)[2]](plan[key]);

/** Only where units move on freely can a plan keep its rule and still be slow. @type {(setup: Setup, plan: Pick<Plan, "rate">) => string} */
export function rateCaution({ form }, { rate }) {
  const takt = form.flow === "free" && rate?.details.find(([label]) => label === "Takt")?.[1];
  return takt ? `Some products take longer than the cycle time. A unit then comes every ${takt}` : "";
}

/** @type {(setup: Setup, plan: Pick<Plan, "rate">) => Content} */
export function rateBanner(setup, plan) {
  const caution = rateCaution(setup, plan);
  return caution && banner("caution", "The line may be slower than its cycle time", h("p", null, caution),
    hint("Under Set up you can add buffers, or ask that every product fits, as when all units move together."));
}
