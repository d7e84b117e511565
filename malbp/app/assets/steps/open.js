// Step 1: pick a file, an example or earlier work; then see how the file was read.
import { button, card, filePicker, heading, hint, onward, own } from "../parts.js";
import { act, forgetAnswers, known } from "../server.js";
import { go, store } from "../store.js";
import { h } from "../vendor/preact.js";
import { reading } from "./reading.js";

export function openStep(/** @type {Work | null} */ work) {
  const /** @type {Start | undefined} */ start = known("start");
  const others = start && h("div", { class: "columns" }, examples(start), earlier(start, work));
  if (!work) {
    return [
      heading("Balance an assembly line", "Start from the spreadsheet that you already have. Nothing leaves this computer."),
      h("div", { class: "dropzone" }, h("b", null, "Drop a spreadsheet or a saved plan here"),
        hint("A row for each task, with its time and the tasks it comes after. Excel, LibreOffice, CSV or JSON."),
        filePicker("Choose a file", "line", () => go("open"), "primary")),
      others,
    ];
  }
  return [
    heading(own(work.file), work.line ? "Check that the file was read as you meant it." : "This file cannot be used yet.",
      filePicker("Open another file", "line", () => go("open")),
      work.plan ? onward("edit", "Go to the plan") : onward("setup", "Set up the line", { disabled: !work.line })),
    reading(work),
    work.line && card("Is this line already running?",
      hint("Add today's plan to improve it with few moves: a saved plan, or a sheet with the columns Station, Worker and Task."),
      h("div", { class: "actions" },
        filePicker("Add today's plan", "today", () => go(store.view.work?.plan ? "edit" : "setup")),
        work.undo && button("Start again from the file", () => act("start-over")))),
    others,
  ];
}

const examples = (/** @type {Start} */ start) => card("Try an example",
  h("ul", { class: "picks" }, start.examples.map(([example, about]) => h("li", null,
    button([h("b", null, example), h("small", null, about)], async () => (await act("example", { example })) && go("open"))))));

function earlier(/** @type {Start} */ start, /** @type {Work | null} */ work) {
  const others = start.earlier.filter(({ key }) => key !== work?.key);
  const when = (/** @type {number} */ seconds) => new Date(1000 * seconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const forget = async (/** @type {string} */ key, /** @type {string} */ name) => {
    if (!confirm(`Delete your work on ${name}? This cannot be undone. Your own file is not touched.`)) return;
    await act("forget", { work: key });
    forgetAnswers();
    store.draw();
  };
  return card("Earlier work", others.length === 0 && hint("Every change is kept as you make it. Other files that you have worked on will be listed here."),
    h("ul", { class: "picks" }, others.map(({ key, name, changed }) => h("li", { key },
      button([h("b", null, own(name)), h("small", null, when(changed))],
        async () => (await act("resume", { work: key })) && go(store.view.work?.plan ? "edit" : "open")),
      button("Delete", () => forget(key, name), { class: "quiet", "aria-label": `Delete the work on ${name}` })))));
}
