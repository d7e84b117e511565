// A plan's figures under the names, and in the form, that the report gives them.
import { percent } from "../../report/page/assets/model.js";
import { banner, button, own } from "./parts.js";
import { carryOut } from "./server.js";
import { h } from "./vendor/preact.js";

/** @type {(line: Line, key: keyof Figures) => Data["figures"][0]} */
const figureOf = (line, key) => /** @type {Data["figures"][0]} */ (line.figures.find((figure) => figure[1] === key));

/** @type {(line: Line, key: keyof Figures) => string} */
export const figureName = (line, key) => figureOf(line, key)[0];

/** A plan that breaks a rule has no efficiency. @type {(line: Line, plan: Figures, key: keyof Figures) => string} */
export const figureText = (line, plan, key) =>
  plan[key] === null ? "–" : { count: String, share: percent, time: line.withUnit }[figureOf(line, key)[2]](plan[key]);

/** Advice from the server, each with the command that follows it. @type {(advice: Advice[], at?: Seen) => Content} */
export const adviceButtons = (advice, at) => advice.length > 0 && h("div", { class: "remedies" }, advice.map(({ label, gives, command }) =>
  button([own(label), gives && h("small", null, own(gives))], () => carryOut(command, at))));

/** @type {(slow: Slow | null | undefined) => Content} */
export const rateBanner = (slow) => slow && banner("caution", "The line may be slower than its cycle time", h("p", null, slow.text), adviceButtons(slow.advice));
