// The fields of the settings, wherever they are shown. Each is sent when it is left, or on Enter.
import { banner, button, control, labelled, menu, options } from "./parts.js";
import { act, seen } from "./server.js";
import { go, perProject, store } from "./store.js";
import { h } from "./vendor/preact.js";

/** What is typed but not yet answered, so that a drawing in between does not wipe it. */
const typing = perProject(() => /** @type {Map<string, string>} */ (new Map()));
/** @type {(line: Setup, field: string) => string} */
const idOf = (line, field) => `field-${Object.keys(line.form).indexOf(field)}`;
/** @type {(line: Setup, field: string) => string} */
export const valueIn = (line, field) => typing().get(field) ?? line.form[field];

/** @type {(field: string, value: string, at?: Seen, typed?: Map<string, string>) => Promise<void>} */
export async function set(field, value, at = seen(), typed = typing()) {
  typed.set(field, value);
  await act("setting", { field, value }, at);
  if (typed.get(field) === value) typed.delete(field);
  store.draw();
}

/** @type {(line: Setup, field: string, label: Content, about?: Content, placeholder?: string) => Drawn} */
export function input(line, field, label, about, placeholder) {
  const id = idOf(line, field), fault = line.formFaults[field], warning = line.formWarnings[field];
  const at = seen(), typed = typing(); // the field may outlive this project's turn on screen
  const send = (/** @type {Event} */ event) => {
    const { value } = control(event);
    if (!typed.has(field)) return;
    if (value.trim() !== line.form[field] || store.pending) set(field, value, at, typed);
    else typed.delete(field);
  };
  return h("div", { class: "field", key: field }, h("label", { for: id }, label),
    h("input", {
      id, type: "text", value: valueIn(line, field), placeholder, autocomplete: "off", "aria-describedby": `${id}-about`,
      "aria-invalid": Boolean(fault && line.form[field]), // an empty field is not yet a mistake
      onInput: (/** @type {Event} */ event) => typed.set(field, control(event).value),
      onKeyDown: (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && send(event),
      onBlur: send,
    }),
    h("small", { id: `${id}-about`, class: fault ? "over" : warning ? "warned" : "" }, fault || warning || about));
}

export function paceFields(/** @type {Setup} */ line) {
  const how = valueIn(line, "pace"), unit = line.unit && ` (${line.unit})`;
  return [
    options("Pace", [["takt", "I know the takt", "The time between two units"], ["demand", "I know the demand", "The cycle time is worked out from it"]], how, (value) => set("pace", value)),
    h("div", { class: "fields three" },
      how === "demand"
        ? [input(line, "demand", "Units to build", "Of all products together"), input(line, "working_time", "Working time", "Without breaks, such as 7.5 h or 7:30")]
        : input(line, "takt", `Cycle time${unit}`, "The takt that every station must keep"),
      input(line, "target", "Plan to", "A share of it, such as 90%, to keep a reserve", "100%")),
    line.units.length > 0 && labelled("The task times are in",
      menu([["", "an unnamed unit"], ...line.units.map((name) => /** @type {Pairs[0]} */ ([name, name]))], valueIn(line, "unit"), (value) => set("unit", value))),
  ];
}

export function showField(/** @type {string} */ field) {
  go("setup");
  document.getElementById(idOf(/** @type {Setup} */ (store.view.work?.line), field))?.focus();
}

/** What a step shows in place of figures that would rest on a faulty field. */
export const blocked = (/** @type {Setup} */ line) => banner("bad", "Mend a setting first",
  h("p", null, "No figure is shown until then, as it would be for another line than the one you mean. Your plans are kept."),
  h("ul", { class: "messages" }, line.blocking.map(([field, label]) =>
    h("li", null, button(label, () => showField(field), { class: "link" }), `: ${line.formFaults[field]}`))));
