// The frame of the page: the steps, undo and redo, messages, and files dropped anywhere.
import { hatch } from "../../report/page/assets/timing.js";
import { taskDialog } from "./editor/task_dialog.js";
import { banner, button, own } from "./parts.js";
import { act, refresh, settled, upload } from "./server.js";
import { chooseStep } from "./steps/choose.js";
import { compareStep } from "./steps/compare.js";
import { editStep } from "./steps/edit.js";
import { openStep } from "./steps/open.js";
import { saveStep } from "./steps/save.js";
import { setupStep } from "./steps/setup.js";
import { solveStep } from "./steps/solve.js";
import { announce, go, redrawing, store } from "./store.js";
import { h, render } from "./vendor/preact.js";

/** @type {{ name: StepName, label: string, ready: (work: Work) => unknown, draw: (work: Work) => Content }[]} */
const STEPS = [
  { name: "open", label: "Open", ready: () => true, draw: openStep },
  { name: "setup", label: "Set up", ready: (work) => work.line, draw: setupStep },
  { name: "solve", label: "Solve", ready: (work) => work.line?.cycle, draw: solveStep },
  { name: "choose", label: "Choose", ready: (work) => work.found, draw: chooseStep },
  { name: "edit", label: "Edit", ready: (work) => work.plan, draw: editStep },
  { name: "compare", label: "Compare", ready: (work) => work.plan || work.scenarios, draw: compareStep },
  { name: "save", label: "Save", ready: (work) => work.line, draw: saveStep },
];

function page() {
  const { work, job } = store.view;
  const ready = STEPS.filter((step, k) => k === 0 || (work && step.ready(work)));
  // An undo can take away what a step shows. Then the nearest step before it stands in.
  const wanted = STEPS.findIndex((step) => step.name === store.step);
  const shown = ready.filter((step) => STEPS.indexOf(step) <= wanted).pop() ?? STEPS[0];
  document.title = [shown.label, work?.line?.name, "malbp"].filter(Boolean).join(" · ");
  return [
    h("header", null,
      h("div", { class: "brand" }, h("img", { src: "app/assets/icon.svg", alt: "" }), h("b", null, "malbp"), work && own(work.file)),
      h("nav", { "aria-label": "Steps" }, STEPS.map((step, k) =>
        button([h("i", { "aria-hidden": true }, k + 1), step.label], () => go(step.name),
          { disabled: !ready.includes(step), "aria-current": step === shown ? "step" : null }))),
      h("div", { class: "actions" }, work && [historyButton("undo", "↶ Undo", job ? "" : work.undo), historyButton("redo", "↷ Redo", job ? "" : work.redo)])),
    h("main", { class: `step-${shown.name}`, "aria-busy": store.pending > 0 },
      store.offline && h("div", { role: "alert", class: "lost" }, banner("bad", "The app is no longer running",
        h("p", null, "Every change that you saw on this page is saved. Start malbp app again, and it opens where you left off."))),
      h("div", { key: `${shown.name} ${work?.key}` }, work ? shown.draw(work) : openStep(null)),
      messages(), work?.line && taskDialog(work.line)),
  ];
}

/** @type {(command: "undo" | "redo", label: string, words: string) => Drawn} */
const historyButton = (command, label, words) =>
  button(label, () => travel(command), { id: command, disabled: !words, title: words && `${label.slice(2)}: ${words}` });

async function travel(/** @type {"undo" | "redo"} */ command) {
  await settled();
  const words = store.view.work?.[command];
  if (words && (await act(command))) announce(`${command === "undo" ? "Undone" : "Redone"}: ${words}`);
}

function messages() {
  const error = store.error || store.view.error, notice = store.view.notice;
  const dismiss = button("×", () => {
    store.error = store.view.error = store.view.notice = "";
    store.draw();
  }, { "aria-label": "Dismiss" });
  return h("div", { class: "toasts" },
    h("div", { role: "alert" }, error && h("p", { class: "toast bad" }, h("span", null, error), dismiss)),
    h("div", { role: "status" }, !error && notice && h("p", { class: "toast" }, h("span", null, notice), dismiss)),
    h("div", { id: "announcer", class: "unseen", "aria-live": "polite" }));
}

const stepInAddress = () => STEPS.find((step) => `#${step.name}` === location.hash)?.name;
const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase(), target = /** @type {Element} */ (event.target);
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || target.closest("input[type=text], dialog")) return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? "redo" : "undo");
});
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("file-over");
});
addEventListener("dragleave", () => document.body.classList.remove("file-over"));
addEventListener("drop", async (event) => {
  const file = event.dataTransfer?.files[0];
  document.body.classList.remove("file-over");
  if (!file) return;
  event.preventDefault();
  if (await upload("line", file)) go("open");
});
addEventListener("popstate", redrawing(() => { store.step = stepInAddress() ?? "open"; }));
addEventListener("resize", () => store.draw());
addEventListener("focus", refresh); // another window may have changed the work

document.body.append(hatch());
await refresh();
store.step = stepInAddress() ?? (store.view.job ? "solve" : store.view.work?.plan ? "edit" : "open");
store.draw = () => render(page(), /** @type {Element} */ (document.getElementById("app")));
store.draw();
