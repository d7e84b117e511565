// The line as it runs today: what a new pace breaks, and the least change that mends it.
import { yamazumi } from "../../../report/page/assets/loads.js";
import { offers, searchOutcome, ties } from "../editor/resolve.js";
import { banner, button, card, chart, heading, hint, listed, onward, own, planOf, scroller, tick, tiles, waiting } from "../parts.js";
import { act, known } from "../server.js";
import { blocked, input, paceFields } from "../settings.js";
import { go, store } from "../store.js";
import { h } from "../vendor/preact.js";
import { lengthMenu, search } from "./search.js";

const PACE = ["takt", "demand", "working_time", "target"];

export function todayStep(/** @type {Work} */ work) {
  const line = /** @type {Setup} */ (work.line), title = heading("Today's line", "As it runs now. Type a new pace to see what breaks.");
  if (line.blocking.some(([field]) => !PACE.includes(field))) return [title, blocked(line)];
  const /** @type {Today | undefined} */ today = known("today");
  return [
    title,
    today ? tiles(today.figures) : waiting(),
    h("div", { class: "with-side wide-side" },
      h("div", null, card("How fast must it run?", paceFields(line)), today?.paced && verdict(today)),
      h("aside", { "aria-label": "The least change" }, leastChange(work, line)),
      today && h("div", null,
        card(today.paced ? "Each worker's load" : "Each worker's load, at the shortest cycle time that the line can hold",
          chart([today.data], (width) => yamazumi(planOf(today.data), width))),
        card("Stations", scroller("Today's stations", stations(today, work.frozen))))),
  ];
}

const verdict = (/** @type {Today} */ today) =>
  banner(today.holds ? (today.slow ? "caution" : "good") : "bad", [today.verdict, today.slow && ", on average"], listed(today.faults), today.slow && h("p", null, today.slow));

/** @type {(today: Today, frozen: number[]) => Drawn} */
const stations = (today, frozen) => h("table", { class: "today" },
  h("thead", null, h("tr", null, ["Station", "People", "Cycle time that it needs", "Leave as it is"].map((label) => h("th", { class: "text" }, label)))),
  h("tbody", null, today.stations.map(({ name, people, needs, share, over, bottleneck, canFreeze }, k) => h("tr", { class: bottleneck ? "bottleneck" : "" },
    h("th", { scope: "row", class: "text" }, own(name), bottleneck && h("b", { class: "badge" }, "Bottleneck")),
    h("td", { class: "text" }, own(people.join(", "))),
    h("td", { class: "text" }, h("div", { class: `gauge ${over ? "over" : ""}` },
      h("span", null, needs, over && ` ▲ ${over} over`),
      h("div", null, h("i", { style: `width:${Math.min(80 * share, 100)}%` }), h("u", { style: "left:80%" })))),
    h("td", { class: "text" }, canFreeze && tick(["Freeze", h("span", { class: "unseen" }, ` ${name}`)], frozen.includes(k + 1), (on) => act("freeze", { station: k + 1, on })))))));

/** @type {(work: Work, line: Setup) => Content} */
function leastChange(work, line) {
  const edited = work.plan, isOffered = work.search.aim === "least-change" && edited && edited.alternatives.length > 0;
  if (store.view.job) return searchOutcome(work);
  return [
    work.failure?.aim === "least-change" && searchOutcome(work),
    isOffered && card("The least change for each head count", edited.outcome && hint(edited.outcome), offers(edited),
      edited.slow && h("p", { class: "hint warned spaced" }, `▲ ${edited.slow.text}`),
      h("div", { class: "actions spaced" }, onward("changes", "See the changes"), button("Edit the plan", () => go("edit")))),
    card("Change as little as possible",
      hint("Finds the fewest tasks that must change hands, for today's head count and for others."),
      button("Find the least change", () => search("least-change"), { class: `wide-button ${isOffered ? "" : "primary"}`, disabled: !line.cycle }),
      !line.cycle && hint("Type the pace first."),
      h("div", { class: "fields" },
        input(line, "head_count", "Most people", "More only if it must", "as today"),
        input(line, "window", "Move window", "Stations that a task may move", "no limit")),
      edited && ties(edited), lengthMenu()),
  ];
}
