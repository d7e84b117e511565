// The one dialog: a question, or a form for the project and the revision at which it was opened.
import { button, control } from "./parts.js";
import { act, seen } from "./server.js";
import { store } from "./store.js";
import { h } from "./vendor/preact.js";

let shown = /** @type {{ title: Content, draw: () => Content, closed?: () => void } | null} */ (null);
const element = () => /** @type {HTMLDialogElement} */ (document.querySelector("dialog"));

export const dialog = () => h("dialog", { key: "dialog", "aria-labelledby": "dialog-title", onClose },
  shown && [h("h2", { id: "dialog-title" }, shown.title), shown.draw()]);

function onClose() {
  if (element().open) return; // another has taken its place
  shown?.closed?.();
  shown = null;
  store.draw();
}

export const closeDialog = () => element()?.close();

/** @type {(title: Content, draw: () => Content, closed?: () => void) => void} */
function show(title, draw, closed) {
  shown?.closed?.();
  shown = { title, draw, closed };
  store.draw();
  if (!element().open) element().showModal();
  /** @type {HTMLElement | null} */ (element().querySelector(".first input"))?.focus();
}

/** Resolves to the key of the planner's choice, or to nothing.
 * @type {(title: Content, about: Content, choices: [key: string, label: string, about: string][]) => Promise<string>} */
export const askChoice = (title, about, choices) => new Promise((resolve) => show(title, () => [
  about && h("p", null, about),
  h("div", { class: "answers" }, choices.map(([key, label, more]) => button([h("b", null, label), h("small", null, more)], () => {
    resolve(key);
    closeDialog();
  }))),
  h("div", { class: "actions" }, button("Cancel", closeDialog)),
], () => resolve("")));

/** Show a form. `send` closes it if its command is carried out, and else names each fault at its field.
 * @type {(title: Content, draw: (form: Form) => Content, submit: (form: Form) => unknown, at?: Seen) => void} */
export function showForm(title, draw, submit, at = seen()) {
  const refusal = { error: "", causes: /** @type {Record<string, string>} */ ({}) };
  const /** @type {Form} */ form = {
    field: (key, label, value, set, about) => h("label", { class: "field" }, h("span", null, label),
      h("input", { type: "text", value, autocomplete: "off", "aria-invalid": key in refusal.causes, onInput: (/** @type {Event} */ event) => set(control(event).value) }),
      key in refusal.causes ? h("small", { class: "over" }, refusal.causes[key]) : about && h("small", null, about)),
    send: async (command, details) => {
      const view = await act(command, details, at);
      if (view) closeDialog();
      else [refusal.error, refusal.causes, store.error] = [store.error, store.causes, ""];
      store.draw();
      /** @type {HTMLElement | null} */ (document.querySelector("dialog [aria-invalid=true]"))?.focus();
      return view;
    },
  };
  const onSubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!store.pending) submit(form);
  };
  show(title, () => h("form", { onSubmit }, draw(form),
    h("p", { class: Object.keys(refusal.causes).length ? "unseen" : "over", role: "alert" }, refusal.error),
    h("div", { class: "actions" }, h("button", { class: "primary" }, "Apply"), button("Cancel", closeDialog))));
}
