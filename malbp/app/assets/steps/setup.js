// Step 2: the settings in plain words. Each is sent as soon as it is typed.
import { plural } from "../../../report/page/assets/drawing.js";
import { percent } from "../../../report/page/assets/model.js";
import { taskFinder } from "../editor/task_dialog.js";
import { banner, button, card, control, heading, hint, labelled, menu, options, own, tiles, timeText } from "../parts.js";
import { act, settled } from "../server.js";
import { go, store } from "../store.js";
import { h } from "../vendor/preact.js";

/** What is typed but not yet answered, so that a drawing in between does not wipe it. @type {Map<string, string>} */
const typing = new Map();

async function set(/** @type {string} */ field, /** @type {string} */ value) {
  typing.set(field, value);
  await act("setting", { field, value });
  if (typing.get(field) === value) typing.delete(field);
  store.draw();
}

/** @type {(line: Setup, field: string) => string} */
const valueIn = (line, field) => typing.get(field) ?? line.form[field];

/** @type {(line: Setup, field: string, label: Content, about?: Content, placeholder?: string) => Drawn} */
function input(line, field, label, about, placeholder) {
  const value = valueIn(line, field), id = `field-${Object.keys(line.form).indexOf(field)}`;
  const fault = line.form[field] && line.formFaults[field]; // an empty field is not yet a mistake
  return h("div", { class: "field", key: field }, h("label", { for: id }, label),
    h("input", {
      id, type: "text", value, placeholder, autocomplete: "off", "aria-invalid": Boolean(fault), "aria-describedby": `${id}-about`,
      onInput: (/** @type {Event} */ event) => typing.set(field, control(event).value),
      onChange: (/** @type {Event} */ event) => set(field, control(event).value),
    }),
    h("small", { id: `${id}-about`, class: line.formFaults[field] ? "over" : "" }, line.formFaults[field] || about));
}

export function setupStep(/** @type {Work} */ work) {
  const line = /** @type {Setup} */ (work.line);
  return [
    heading("Set up the line", "What the file gave is filled in. A time can be typed as 288, 4.8 min or 4:48.", button("Go on to solve →", proceed, { class: "primary" })),
    h("div", { class: "with-side" },
      h("div", null, pace(line), crews(line), line.shares.length > 1 && mix(line), movement(line)),
      h("aside", { "aria-label": "What these settings mean" }, summary(line), card("Change a task", hint("Its time, what it comes after, or where it may be done."), taskFinder()))),
  ];
}

/** Wait for the field that was just left, then go on or point at what is missing. */
async function proceed() {
  await settled();
  const before = store.view.work?.line;
  if (before && !before.cycle && !Object.keys(before.formFaults).length) await set("pace", before.form.pace);
  const line = /** @type {Setup} */ (store.view.work?.line), [faulty] = Object.keys(line.formFaults);
  if (faulty) document.getElementById(`field-${Object.keys(line.form).indexOf(faulty)}`)?.focus();
  else go("solve");
}

function pace(/** @type {Setup} */ line) {
  const how = valueIn(line, "pace"), unit = line.unit && ` (${line.unit})`;
  return card("How fast must it run?",
    options("Pace", [["takt", "I know the takt", "The time between two units"], ["demand", "I know the demand", "The cycle time is worked out from it"]], how, (value) => set("pace", value)),
    h("div", { class: "fields" },
      how === "demand"
        ? [input(line, "demand", "Units to build", "Of all products together"), input(line, "working_time", "Working time", "Without breaks, such as 7.5 h or 7:30")]
        : input(line, "takt", `Cycle time${unit}`, "The takt that every station must keep")),
    line.units.length > 0 && labelled("The task times are in",
      menu([["", "an unnamed unit"], ...line.units.map((name) => /** @type {Pairs[0]} */ ([name, name]))], valueIn(line, "unit"), (value) => set("unit", value))));
}

const crews = (/** @type {Setup} */ line) => card("Stations and crews", h("div", { class: "fields" },
  input(line, "stations", "Stations", "Leave it empty for as few as the work allows", "as needed"),
  input(line, "crew", "Crew limit", "The most workers at a station. One number, or one for each station: 2, 3, 2")));

const mix = (/** @type {Setup} */ line) => card("Mix", hint("How many of each product, in units or in percent. Only the proportions count."),
  h("div", { class: "fields many" }, line.shares.map(([product, share]) => input(line, `mix:${product}`, own(product), `${percent(share)} of all units`))));

function movement(/** @type {Setup} */ line) {
  const flow = valueIn(line, "flow"), mixed = line.shares.length > 1;
  return card("How does the line move?", !mixed && hint("With one product the plan is the same for all three. They differ once task times vary, under Compare."),
    options("Movement", [
      ["pulse", "All units move together", "A pulse line. Every product must fit the cycle time at every station."],
      ["conveyor", "On a moving conveyor", "A crew may run a little late on a long unit, and catch up on the next."],
      ["free", "Each moves on when done", "Stations fit the cycle time on average. Long units may hold up the line unless there are buffers."],
    ], flow, (value) => set("flow", value)),
    h("div", { class: "fields" },
      (flow === "conveyor" || line.formFaults.drift) && input(line, "drift", "How late a crew may run", `A time${line.unit && ` in ${line.unit}`}, or a share of the cycle time such as 10%`),
      (flow === "free" || line.formFaults.buffers) && input(line, "buffers", "Buffer places between stations", "Used by the simulation under Compare"),
      mixed && input(line, "sequence", "Launch order", "Products with commas between, repeated for ever", "evenly spread")));
}

function summary(/** @type {Setup} */ line) {
  const incomplete = !line.cycle || Object.keys(line.formFaults).length > 0;
  return card("What this means",
    tiles([["Total work", timeText(line, line.work), "for one unit"],
      ["Cycle time", line.cycle && !incomplete ? timeText(line, line.cycle) : "–"],
      ["Workers needed", line.bound && !incomplete ? `at least ${line.bound}` : "–"]]),
    incomplete ? hint("Complete the settings to see how many workers the line needs.")
      : line.obstacle ? banner("caution", "No plan can meet this", h("p", null, line.obstacle), hint("Solve anyway to see which changes would work."))
        : hint(`No plan can do with fewer than ${plural(line.bound ?? 1, "worker")}. The search finds how many it really takes.`));
}
