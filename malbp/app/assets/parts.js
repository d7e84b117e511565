// Small pieces that several steps use. Text only ever enters the page as text nodes, never as markup.
import { fill, roomIn } from "../../report/page/assets/drawing.js";
import { readLine, unpack } from "../../report/page/assets/model.js";
import { go } from "./store.js";
import { AppTuning } from "./tuning.js";
import { h } from "./vendor/preact.js";

/** The second half of a double click is ignored: by then, another object may be under the pointer.
 * @type {(label: Content, press: () => unknown, props?: object) => Drawn} */
export const button = (label, press, props) =>
  h("button", { type: "button", onClick: (/** @type {MouseEvent} */ event) => event.detail > 1 || press(), ...props }, label);
/** @type {(step: StepName, label: string, props?: object) => Drawn} */
export const onward = (step, label, props) => button(`${label} →`, () => go(step), { class: "primary", ...props });
export const own = (/** @type {Content} */ words) => h("bdi", null, words); // a user's text, which may run right to left
export const hint = (/** @type {Content[]} */ ...words) => h("p", { class: "hint" }, words);
export const control = (/** @type {Event} */ event) => /** @type {HTMLInputElement} */ (event.currentTarget);
export const waiting = () => h("p", { class: "hint", role: "status" }, "One moment…");

/** @type {(title: Content, about: Content, ...actions: Content[]) => Drawn} */
export const heading = (title, about, ...actions) =>
  h("div", { class: "heading" }, h("div", null, h("h1", { tabindex: -1 }, title), about && h("p", null, about)), h("div", { class: "actions" }, actions));
/** @type {(title: Content, ...content: Content[]) => Drawn} */
export const card = (title, ...content) => h("section", { class: "card" }, title && h("h2", null, title), content);
/** @type {(tone: "good" | "info" | "caution" | "bad", title: Content, ...content: Content[]) => Drawn} */
export const banner = (tone, title, ...content) => h("div", { class: `banner ${tone}` }, h("h2", null, title), content);
/** @type {(figures: [label: string, value: Content, note?: Content][]) => Drawn} */
export const tiles = (figures) => h("dl", { class: "tiles" }, figures.map(([label, value, note]) =>
  h("div", null, h("dt", null, label), h("dd", null, value, note && h("small", null, note)))));
/** A part that scrolls by itself, and so must be in reach of the keyboard.
 * @type {(label: string, ...content: Content[]) => Drawn} */
export const scroller = (label, ...content) => h("div", { class: "scroller", tabindex: 0, role: "region", "aria-label": label }, content);

export const listed = (/** @type {Content[]} */ items) => items.length > 0 && h("ul", { class: "messages" },
  items.slice(0, AppTuning.mostListed).map((item) => h("li", null, item)), items.length > AppTuning.mostListed && h("li", null, `And ${items.length - AppTuning.mostListed} more.`));

/** @type {(header: string[], rows: Content[][]) => Drawn} */
export const wordTable = (header, rows) => h("table", { class: "words" },
  h("thead", null, h("tr", null, header.map((label) => h("th", null, label)))),
  h("tbody", null, rows.map((cells) => h("tr", null, cells.map((cell) => h("td", null, own(cell)))))));

/** The menu that the keys are stepping through, and where they have got to. */
const browsing = { menu: /** @type {HTMLInputElement | null} */ (null), value: "", keyAt: -Infinity };

/** An arrow key changes a closed menu at once. So a choice by keys counts only on Enter, or when the menu is left.
 * @type {(options: Pairs, value: string, choose: (value: string) => unknown, props?: object) => Drawn} */
export function menu(options, value, choose, props) {
  const settle = (/** @type {Event} */ event, taken = true) => {
    if (browsing.menu !== control(event)) return;
    browsing.menu = null;
    if (taken && browsing.value !== value) choose(browsing.value);
    else control(event).value = value;
  };
  return h("select", {
    value, onBlur: settle, ...props,
    ref: (/** @type {HTMLInputElement | null} */ element) => queueMicrotask(() => element && browsing.menu === element && Object.assign(element, { value: browsing.value })),
    onKeyDown: (/** @type {KeyboardEvent} */ event) => {
      if (["Enter", "Escape"].includes(event.key)) settle(event, event.key === "Enter");
      else if (event.key !== " " && !event.altKey) browsing.keyAt = event.timeStamp;
    },
    onChange: (/** @type {Event} */ event) => {
      const byKey = event.isTrusted && event.timeStamp - browsing.keyAt < AppTuning.keyToChange;
      Object.assign(browsing, { menu: byKey ? control(event) : null, value: control(event).value });
      if (!byKey) choose(browsing.value);
    },
  }, options.map(([key, words]) => h("option", { value: key }, words)));
}
/** @type {(label: Content, input: Content) => Drawn} */
export const labelled = (label, input) => h("label", { class: "inline" }, label, input);
/** @type {(label: Content, checked: boolean, set: (checked: boolean) => unknown) => Drawn} */
export const tick = (label, checked, set) => h("label", { class: "inline" },
  h("input", { type: "checkbox", checked, onChange: (/** @type {Event} */ event) => set(control(event).checked) }), label);

/** @type {(label: string, options: [value: string, title: string, about: string][], value: string, choose: (value: string) => unknown) => Drawn} */
export const options = (label, all, value, choose) =>
  h("div", { class: "options", role: "radiogroup", "aria-label": label }, all.map(([key, title, about]) =>
    h("label", null, h("input", { type: "radio", name: label, checked: key === value, onChange: () => choose(key) }),
      h("span", null, h("b", null, title), about && h("small", null, about)))));

/** @type {WeakMap<Element, unknown[]>} */
const drawnFrom = new WeakMap();

/** One of the report's charts. It is drawn again only when one of its `inputs` or its width changes.
 * @type {(inputs: unknown[], draw: (width: number) => Child, props?: object) => Drawn} */
export const chart = (inputs, draw, props) => h("div", {
  key: "chart", ...props,
  // Its width is known only once the whole page is in place.
  ref: (/** @type {Element | null} */ element) => queueMicrotask(() => {
    if (!element?.isConnected) return;
    const width = roomIn(element), now = [width, ...inputs];
    if (drawnFrom.get(element)?.every((input, k) => input === now[k])) return;
    const focused = [...element.children].indexOf(/** @type {Element} */ (document.activeElement));
    drawnFrom.set(element, now);
    element.replaceChildren();
    fill(element, {}, [draw(width)]);
    /** @type {HTMLElement | undefined} */ (element.children[focused])?.focus();
  }),
});

/** Return a function that works out its answer once for each object.
 * @type {<K extends object, V>(compute: (key: K) => V) => (key: K) => V} */
export function memoised(compute) {
  const results = new WeakMap();
  return (key) => (results.has(key) ? results : results.set(key, compute(key))).get(key);
}

export const lineOf = memoised(readLine);
export const planOf = memoised((/** @type {Data} */ data) => unpack(lineOf(data), data.plans[0]));
/** @type {(line: Setup, time: number) => string} */
export const timeText = (line, time) => `${Number(time.toFixed(line.decimals))} ${line.unit}`.trim();
