// The settings in plain words.
import { plural } from "../../../report/page/assets/drawing.js";
import { percent } from "../../../report/page/assets/model.js";
import { banner, button, card, heading, hint, options, own, tiles, timeText } from "../parts.js";
import { settled } from "../server.js";
import { input, paceFields, set, showField, valueIn } from "../settings.js";
import { go, store } from "../store.js";
import { h } from "../vendor/preact.js";

export function setupStep(/** @type {Work} */ work) {
  const line = /** @type {Setup} */ (work.line), next = work.today ? "today" : "solve";
  return [
    heading("Set up the line", "What the file gave is filled in. A time can be typed as 288, 4.8 min or 4:48.",
      button(work.today ? "Back to today's line →" : "Go on to solve →", () => proceed(next), { class: "primary" })),
    h("div", { class: "with-side" },
      h("div", null, card("How fast must it run?", paceFields(line)), crews(line), line.amounts.length > 0 && limits(line), line.shares.length > 1 && !line.orders && mix(line), movement(line)),
      h("aside", { "aria-label": "What these settings mean" }, summary(line))),
  ];
}

/** Wait for the field that was just left, then go on or point at what is missing. */
async function proceed(/** @type {StepName} */ step) {
  await settled();
  const before = store.view.work?.line;
  if (before && !before.cycle && !before.blocking.length && step === "solve") await set("pace", before.form.pace);
  const [faulty] = store.view.work?.line?.blocking ?? [];
  if (faulty) showField(faulty[0]);
  else go(step);
}

const crews = (/** @type {Setup} */ line) => card("Stations and crews", h("div", { class: "fields three" },
  input(line, "stations", "Stations", "Leave it empty for as few as the work allows", "as needed"),
  input(line, "crew", "Crew limit", "The most workers at a station. One number, or one for each station: 2, 3, 2"),
  input(line, "copies", "Copies of each station", "For one that is built twice, side by side: 1, 2, 1")));

const limits = (/** @type {Setup} */ line) => card("Limits on amounts", h("div", { class: "fields" }, line.amounts.map((name) => [
  input(line, `worker_limit:${name}`, ["A worker's limit on ", own(name)], "For the sum of their tasks", "no limit"),
  input(line, `station_limit:${name}`, ["A station's limit on ", own(name)], "One number, or one for each station", "no limit"),
])));

const mix = (/** @type {Setup} */ line) => card("Mix", hint("How many of each product, in units or in percent. Only the proportions count."),
  h("div", { class: "fields many" }, line.shares.map(([product, share]) =>
    input(line, `mix:${product}`, own(product), !line.blocking.some(([field]) => field.startsWith("mix:")) && `${percent(share)} of all units`))));

function movement(/** @type {Setup} */ line) {
  const flow = valueIn(line, "flow"), mixed = line.shares.length > 1 || line.orders > 0;
  return card("How does the line move?", !mixed && hint("With one product the plan is the same for all three. They differ once task times vary, under Compare."),
    options("Movement", [
      ["pulse", "All units move together", "A pulse line. Every product must fit the cycle time at every station."],
      ["conveyor", "On a moving conveyor", "A crew may run a little late on a long unit, and catch up on the next."],
      ["free", "Each moves on when done", "Stations fit the cycle time on average. Long units may hold up the line unless there are buffers."],
    ], flow, (value) => set("flow", value)),
    h("div", { class: "fields" },
      (flow === "conveyor" || line.formFaults.drift) && input(line, "drift", "How late a crew may run", `A time${line.unit && ` in ${line.unit}`}, or a share of the cycle time such as 10%`),
      (flow === "free" || line.formFaults.buffers) && input(line, "buffers", "Buffer places between stations", "Used by the simulation under Compare"),
      !line.orders && (mixed || line.form.sequence) && input(line, "sequence", "Launch order", "Products with commas between, repeated for ever", "evenly spread")));
}

const summary = (/** @type {Setup} */ line) => card("What this means",
  tiles([["Total work", line.blocking.length ? "–" : timeText(line, line.work), "for one unit"],
    ["Cycle time", line.cycle ? timeText(line, line.cycle) : "–", line.cycle && line.form.target && "without the reserve"],
    ["Workers needed", line.bound ? `at least ${line.bound}` : "–"]]),
  !line.cycle ? hint("Complete the settings to see how many workers the line needs.")
    : line.obstacle ? banner("caution", "No plan can meet this", h("p", null, line.obstacle), hint("Solve anyway to see which changes would work."))
      : Boolean(line.bound) && hint(`No plan can do with fewer than ${plural(line.bound ?? 1, "worker")}. The search finds how many it really takes.`));
