// Pick a file, an example or earlier work; then see how the file was read.
import { askChoice } from "../dialog.js";
import { filePicker, openFile } from "../files.js";
import { button, card, heading, hint, onward, own } from "../parts.js";
import { act, known, upload } from "../server.js";
import { firstStep, go, store } from "../store.js";
import { h } from "../vendor/preact.js";
import { reading } from "./reading.js";

const when = (/** @type {number} */ seconds) => new Date(1000 * seconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @type {(command: string, details: object) => Promise<void>} */
async function open(command, details) {
  const view = await act(command, details);
  if (view) go(firstStep(view.work));
}

export function openStep(/** @type {Work | null} */ work) {
  const /** @type {Start | undefined} */ start = known("start", {}, store.view.serial);
  const others = start && h("div", { class: "columns" }, examples(start), earlier(start, work));
  if (!work) {
    return [
      heading("Balance an assembly line", "Start from the spreadsheet that you already have. Nothing leaves this computer."),
      h("div", { class: "dropzone" }, h("b", null, "Drop a spreadsheet, a saved plan or a project here"),
        hint("A row for each task, with its time. With a station and a person in each row, it opens as today's line."),
        filePicker("Choose a file", openFile, "primary")),
      others,
    ];
  }
  return [
    heading(own(work.file), work.line ? "Check that the file was read as you meant it." : "This file cannot be used yet.",
      filePicker("Open another file", openFile),
      work.today ? onward("today", "See today's line") : work.plan ? onward("edit", "Go to the plan") : onward("setup", "Set up the line", { disabled: !work.line })),
    versions(),
    reading(work),
    work.line && card(work.today ? "Today's plan" : "Is this line already running?",
      hint(work.today ? "Changes are counted from it." : "Add today's plan to change as little as possible: a saved plan, or a sheet with the columns Station, Worker and Task."),
      h("div", { class: "actions" },
        filePicker(work.today ? "Take today's plan from another file" : "Add today's plan", async (file) => (await upload(file, { kind: "today" })) && go("today")),
        work.replacedToday && button("Count from the file's own plan again", () => act("baseline", { on: false })),
        work.undo && button("Start again from the file", () => act("start-over")))),
    others,
  ];
}

function versions() {
  const /** @type {Versions | undefined} */ all = known("versions");
  return all && all.versions.length > 1 && card(`The file has ${all.versions.length} versions`, all.changed && h("p", null, `Against the one before: ${all.changed}`),
    h("div", { class: "actions spaced" }, all.versions.map(({ name, part, added, inUse }, k) =>
      button([`${all.versions.length - k}. `, own(name), h("small", null, when(added))], () => act("version", { part }), { "aria-pressed": inUse }))));
}

const examples = (/** @type {Start} */ start) => card("Try an example",
  h("ul", { class: "picks" }, start.examples.map(([example, about]) => h("li", null,
    button([h("b", null, example), h("small", null, about)], () => open("example", { example }))))));

function earlier(/** @type {Start} */ start, /** @type {Work | null} */ work) {
  const others = start.earlier.filter(({ key }) => key !== work?.key);
  const forget = async (/** @type {string} */ key, /** @type {string} */ name) =>
    (await askChoice(["Delete your work on ", own(name), "?"], "", [["yes", "Delete it", "This cannot be undone. Your own file is not touched."]])) && act("forget", { work: key });
  return card("Earlier work", others.length === 0 && hint("Every change is kept as you make it. Other files that you have worked on will be listed here."),
    h("ul", { class: "picks" }, others.map(({ key, name, changed, about, damaged }) => h("li", { key },
      button([h("b", null, own(name)), h("small", null, damaged && h("span", { class: "over" }, "Damaged: "), [about, when(changed)].filter(Boolean).join(" · "))], () => open("resume", { work: key })),
      button("Delete", () => forget(key, name), { class: "quiet", "aria-label": `Delete the work on ${name}` })))));
}
