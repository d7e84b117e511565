// The file's table as it was understood: a menu of roles over each column, and each message at its cell.
import { plural } from "../../../report/page/assets/drawing.js";
import { adviceButtons } from "../figures.js";
import { filePicker } from "../files.js";
import { banner, button, card, hint, labelled, menu, own, scroller, tick, tiles, timeText, waiting } from "../parts.js";
import { act, known, upload } from "../server.js";
import { h } from "../vendor/preact.js";

/** @type {Record<string, string>} */
const FIXED_ROLES = { other: "Used with others", open: "Choose a role…" };
const MARKS = { fault: "✖", warning: "▲", note: "" };

export function reading(/** @type {Work} */ work) {
  const /** @type {Reading | undefined} */ read = known("table");
  if (!read) return waiting();
  const [faults, warnings, notes] = ["fault", "warning", "note"].map((kind) => read.messages.filter((one) => one.kind === kind));
  return [
    faults.length > 0 && banner("bad", `${plural(faults.length, "thing")} to mend`, listed(faults),
      hint(read.table ? "Change a column's role below, or mend the file and drop it here again." : "Mend the file, and drop it here again.")),
    work.line && figures(work.line),
    warnings.length > 0 && banner("caution", "Worth a look", listed(warnings)),
    card(read.table && ["The table, as it was understood", read.sheets.length > 1 && h("small", null, "sheet ", own(read.table.sheet))],
      read.table && [hint("The menu over each column says what it is used for. Grey columns are not used."), grid(read, read.table)],
      read.table || !work.line ? choices(read) : h("div", { class: "actions spaced" }, book(read)),
      notes.length > 0 && h("details", { open: !read.table }, h("summary", null, "What was used, ignored and assumed"), listed(notes))),
  ];
}

const figures = (/** @type {Setup} */ line) => tiles(line.facts.filter(([label]) => label !== "Sequence").flatMap(([label, value]) =>
  /** @type {Fact[]} */ ([[label, label === "Total work" ? timeText(line, line.work) : value === "open" ? "not set" : value], ...(label === "Tasks" ? [["Precedence arcs", String(line.arcs)]] : [])])));

const listed = (/** @type {Message[]} */ messages) => h("ul", { class: "messages" }, messages.map((message) => h("li", null, message.text, " ",
  (message.row ?? message.column) !== null && button("Show", () => show(message), { class: "link" }), adviceButtons(message.advice))));

function show(/** @type {Message} */ { row, column }) {
  const cell = document.getElementById(`cell-${row}-${column}`);
  cell?.scrollIntoView({ block: "center", inline: "center" });
  cell?.focus({ preventScroll: true });
}

const withoutPlace = (/** @type {string} */ text) => text.replace(/^.*?: /, "");

function grid(/** @type {Reading} */ read, /** @type {Grid} */ table) {
  /** @type {(tag: string, row: number | null, column: number | null, style: string, ...content: Content[]) => Drawn} */
  const cell = (tag, row, column, style, ...content) => {
    const here = read.messages.filter((one) => one.cells.some(([r, c]) => r === row && c === column));
    if (!here.length) return h(tag, { class: style }, content);
    return h(tag, { class: `${style} ${here[0].kind}`, id: `cell-${row}-${column}`, tabindex: -1 }, content,
      here.filter((one) => one.row === row && one.column === column).map((one) => h("small", null, `${MARKS[one.kind]} ${row === null ? "See the note above" : withoutPlace(one.text)}`)));
  };
  const roleName = (/** @type {string} */ role) => read.roleNames.find(([key]) => key === role)?.[1] ?? role;
  // While the file is at fault, a role that was only guessed can be chosen too, which makes it certain.
  const doubted = read.messages.some(({ kind }) => kind === "fault");
  /** @type {(role: string, given: boolean) => Pairs} */
  const rolesFor = (role, given) => (given ? [["", "Automatic"], ...read.roleNames]
    : doubted || role in FIXED_ROLES ? [["guessed", FIXED_ROLES[role] ?? `${roleName(role)}?`], ...read.roleNames] : read.roleNames);
  const look = (/** @type {string} */ role) => (role === "ignore" ? "unused" : "");
  return [
    scroller("The table", h("table", { class: "cells" },
      h("thead", null, h("tr", null, h("td", null), table.columns.map(({ index, label, header, name, role, given }) =>
        cell("th", null, index, look(role), h("span", null, h("i", null, label), own(header)),
          menu(rolesFor(role, given), given || !(doubted || role in FIXED_ROLES) ? role : "guessed",
            (chosen) => chosen === "guessed" || act("role", { column: name, role: chosen }), { "aria-label": `Role of ${header || `column ${label}`}` }))))),
      h("tbody", null, table.rows.map((row) => h("tr", null, cell("th", row.index, null, "", row.label),
        table.columns.map(({ index, role }, k) => cell("td", row.index, index, look(role), row.cells[k]))))))),
    table.hidden > 0 && hint(`${plural(table.hidden, "more row")} were read, and are not shown.`),
  ];
}

function choices(/** @type {Reading} */ read) {
  const set = (/** @type {string} */ option) => (/** @type {unknown} */ value) => act("option", { option, value });
  const named = (/** @type {string[]} */ names) => /** @type {Pairs} */ ([["", "Automatic"], ...names.map((name) => [name, name])]);
  return h("div", { class: "actions spaced" },
    read.sheets.length > 1 && labelled("Sheet", menu(named([...new Set([...read.sheets, read.options.sheet])].filter(Boolean)), read.options.sheet, set("sheet"))),
    read.sheets.length === 0 && labelled("Text encoding", menu(named(read.encodings), read.options.encoding, set("encoding"))),
    labelled("Decimal mark", menu([["", "Automatic"], [".", "Point: 1.5"], [",", "Comma: 1,5"]], read.options.decimal, set("decimal"))),
    tick("Number the rows", read.numbered, set("numbered")),
    tick("Two-sided line", Boolean(read.options.two_sided), set("two_sided")),
    tick("Keep the order of the rows", Boolean(read.options.precedence), (on) => set("precedence")(on ? "rows" : "")),
    read.edges ? button(["Leave out ", own(read.edges)], () => set("edges")(null)) : filePicker("Add precedence from a second file", (file) => upload(file, { kind: "edges" })),
    book(read),
    read.corrected && button("Reset the roles", () => set("roles")(null)));
}

const book = (/** @type {Reading} */ read) => (read.book ? button(["Leave out ", own(read.book)], () => act("option", { option: "order_book", value: "" }))
  : filePicker("Add an order book", (file) => upload(file, { kind: "book" })));
