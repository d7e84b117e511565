// Files that are picked or dropped. The server asks what one is for, if that is in doubt.
import { askChoice, closeDialog } from "./dialog.js";
import { control, own } from "./parts.js";
import { upload } from "./server.js";
import { firstStep, go, store } from "./store.js";
import { h } from "./vendor/preact.js";

/** @type {Record<string, [label: string, about: string]>} */
const USES = {
  version: ["A new version of this line", "Your roles, settings, edits, pins, plans and scenarios are kept."],
  today: ["Today's plan for this line", "Changes are then counted from it."],
  new: ["Another line", "This work stays under Earlier work."],
};

export async function openFile(/** @type {File} */ file) {
  // What is being typed belongs to the work on screen.
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  closeDialog();
  const before = store.view.work?.key;
  let view = await upload(file, { kind: "line", ask: "yes" }), use = "";
  if (view?.uses) {
    use = await askChoice(["What is ", own(file.name), "?"], "It has much in common with the line that is open.", view.uses.map((key) => [key, ...USES[key]]));
    view = use ? await upload(file, { kind: "line", use }) : null;
  }
  if (view) go(use === "today" ? "today" : view.work?.key === before || view.work?.doubts ? "open" : firstStep(view.work));
}

/** @type {(label: string, take: (file: File) => unknown, style?: string) => Drawn} */
export const filePicker = (label, take, style = "") => h("label", { class: `button ${style}` }, label,
  h("input", {
    type: "file", class: "unseen",
    onChange: async (/** @type {Event} */ event) => {
      const input = control(event), file = input.files?.[0];
      if (file) await take(file);
      input.value = "";
    },
  }));

export function takeDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("file-over");
  });
  addEventListener("dragleave", () => document.body.classList.remove("file-over"));
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    document.body.classList.remove("file-over");
    if (!file) return;
    event.preventDefault();
    openFile(file);
  });
}
