// The frame of the page: the steps, undo and redo, and messages.
import { hatch } from "../../report/page/assets/timing.js";
import { dialog } from "./dialog.js";
import { takeDrops } from "./files.js";
import { banner, button, heading, own } from "./parts.js";
import { act, carryOut, refresh, settled } from "./server.js";
import { blocked } from "./settings.js";
import { changesStep } from "./steps/changes.js";
import { chooseStep } from "./steps/choose.js";
import { compareStep } from "./steps/compare.js";
import { editStep } from "./steps/edit.js";
import { launchStep } from "./steps/launch.js";
import { openStep } from "./steps/open.js";
import { saveStep } from "./steps/save.js";
import { setupStep } from "./steps/setup.js";
import { solveStep } from "./steps/solve.js";
import { tasksStep } from "./steps/tasks.js";
import { todayStep } from "./steps/today.js";
import { announce, firstStep, go, redrawing, store } from "./store.js";
import { h, render } from "./vendor/preact.js";

const isBlocked = (/** @type {Work} */ work) => Boolean(work.line?.blocking.length);
const planned = (/** @type {Work} */ work) => work.plan || (work.drafted && isBlocked(work));
/** A `gated` step shows figures, and so waits for every setting to be readable.
 * @type {{ name: StepName, label: string, ready: (work: Work) => unknown, draw: (work: Work) => Content, gated?: boolean }[]} */
const STEPS = [
  { name: "open", label: "Open", ready: () => true, draw: openStep },
  { name: "today", label: "Today", ready: (work) => work.today, draw: todayStep },
  { name: "setup", label: "Set up", ready: (work) => work.line, draw: setupStep },
  { name: "tasks", label: "Tasks", ready: (work) => work.line, draw: tasksStep },
  { name: "solve", label: "Solve", ready: (work) => work.line?.cycle || isBlocked(work), draw: solveStep, gated: true },
  { name: "choose", label: "Choose", ready: (work) => work.found, draw: chooseStep, gated: true },
  { name: "edit", label: "Edit", ready: planned, draw: editStep, gated: true },
  { name: "changes", label: "Changes", ready: (work) => work.plan?.origin ?? planned(work), draw: changesStep, gated: true },
  { name: "compare", label: "Compare", ready: (work) => planned(work) || (work.line && work.scenarios), draw: compareStep, gated: true },
  { name: "launch", label: "Launch", ready: (work) => planned(work) && work.line?.orders, draw: launchStep, gated: true },
  { name: "save", label: "Save", ready: () => true, draw: saveStep },
];
const FOCUSABLE = "button:enabled:not([tabindex='-1']), h1";

function page() {
  const { work, job } = store.view;
  const ready = STEPS.filter((step, k) => k === 0 || (work && step.ready(work)));
  // An undo can take away what a step shows. Then the nearest step before it stands in.
  const wanted = STEPS.findIndex((step) => step.name === store.step);
  const shown = ready.filter((step) => STEPS.indexOf(step) <= wanted).pop() ?? STEPS[0];
  const draw = (/** @type {Work} */ one) => (shown.gated && one.line && isBlocked(one) ? [heading(shown.label, null), blocked(one.line)] : shown.draw(one));
  document.title = [shown.label, work?.line?.name, "malbp"].filter(Boolean).join(" · ");
  return [
    h("header", null,
      h("div", { class: "brand" }, h("img", { src: "app/assets/icon.svg", alt: "" }), h("b", null, "malbp"), work && own(work.file)),
      h("nav", { "aria-label": "Steps" }, STEPS.filter(({ name }) => (name !== "today" || work?.today) && (name !== "launch" || work?.line?.orders)).map((step) =>
        button(step.label, () => go(step.name), { key: step.name, disabled: !ready.includes(step), "aria-current": step === shown ? "step" : null }))),
      h("div", { class: "actions" }, work && [historyButton("undo", "↶ Undo", job ? "" : work.undo), historyButton("redo", "↷ Redo", job ? "" : work.redo)])),
    h("main", { class: `step-${shown.name}`, "aria-busy": store.pending > 0 },
      store.offline && h("div", { role: "alert", class: "lost" }, banner("bad", "The app is no longer running",
        h("p", null, "Every change that you saw on this page is saved. Start malbp app again, and it opens where you left off."))),
      work && work.conflicts.length > 0 && conflicts(work),
      h("div", { key: `${shown.name} ${work?.key}` }, work ? draw(work) : openStep(null)),
      messages(), dialog()),
  ];
}

/** It is never `disabled`, which would take the focus from it. @type {(command: "undo" | "redo", label: string, words: string) => Drawn} */
const historyButton = (command, label, words) =>
  h("button", { type: "button", onClick: () => travel(command), id: command, "aria-disabled": !words, title: words && `${label.slice(2)}: ${words}` }, label);

async function travel(/** @type {"undo" | "redo"} */ command) {
  await settled();
  const words = store.view.work?.[command];
  if (words && (await act(command))) announce(`${command === "undo" ? "Undone" : "Redone"}: ${words}`);
}

const conflicts = (/** @type {Work} */ work) => h("div", { class: "conflicts" }, banner("caution", "Some of what you gave no longer fits the file",
  h("ul", { class: "messages" }, work.conflicts.map(({ text, command }) => h("li", null, text, " ", button("Drop it", () => carryOut(command), { class: "link" }))))));

function messages() {
  const error = store.error || store.view.error, notice = store.view.notice !== store.view.work?.plan?.outcome && store.view.notice;
  const dismiss = button("×", () => {
    store.error = store.view.error = store.view.notice = "";
    store.draw();
  }, { "aria-label": "Dismiss" });
  return h("div", { class: "toasts" },
    h("div", { role: "alert" }, error && h("p", { class: "toast bad" }, h("span", null, error), dismiss)),
    h("div", { role: "status" }, !error && notice && h("p", { class: "toast" }, h("span", null, notice), dismiss)),
    h("div", { id: "announcer", class: "unseen", "aria-live": "polite" }));
}

/** If the control that has the focus goes, the nearest one takes it. The board itself follows a task that has moved. */
function drawKeepingFocus() {
  const focused = document.activeElement, around = [];
  for (let parent = focused?.parentElement; parent; parent = parent.parentElement) around.push(parent);
  render(page(), /** @type {Element} */ (document.getElementById("app")));
  if (!focused || focused.isConnected || focused.hasAttribute("data-task") || document.activeElement !== document.body) return;
  const near = around.filter((parent) => parent.isConnected).map((parent) => parent.querySelector(FOCUSABLE)).find(Boolean);
  /** @type {HTMLElement | null | undefined} */ (near)?.focus({ preventScroll: true });
}

const stepInAddress = () => STEPS.find((step) => `#${step.name}` === location.hash)?.name;

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase(), target = /** @type {Element} */ (event.target);
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || target.closest("input[type=text], dialog")) return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? "redo" : "undo");
});
addEventListener("popstate", redrawing(() => { store.step = stepInAddress() ?? "open"; }));
addEventListener("resize", () => store.draw());
addEventListener("focus", refresh); // another window may have changed the work

takeDrops();
document.body.append(hatch());
await refresh();
const { job, work } = store.view;
store.step = stepInAddress() ?? (job?.aim === "afresh" ? "solve" : firstStep(work));
let drawing = false, again = false;
store.draw = () => { // a field that is taken away loses the focus, and may ask for a drawing within this one
  again = true;
  if (drawing) return;
  drawing = true;
  try {
    while (again) {
      again = false;
      drawKeepingFocus();
    }
  } finally {
    drawing = false;
  }
};
store.draw();
