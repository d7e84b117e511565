// Elements, scales and axes. Text only ever enters the page as text nodes, never as markup.

export const WIDTH = 1100;
export const STRONG = ["#1f64a8", "#d9730d", "#1d8a5b", "#a23b8f", "#7a5c1e", "#00909e", "#c2352b", "#5d6b78"];
export const PALE = ["#a9cbec", "#a9dcc3", "#d9bde6", "#cfd6a0", "#a8dde3", "#e3cdb0"]; // no red, which marks faults

/** @type {(element: Element, attributes: Attributes, children: Child[]) => Element} */
export function fill(element, attributes, children) {
  for (const name in attributes) element.setAttribute(name, String(attributes[name]));
  for (const child of children) {
    if (Array.isArray(child)) fill(element, {}, child);
    else if (child || child === 0) element.append(child instanceof Node ? child : String(child));
  }
  return element;
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => Element} */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
/** @type {typeof html} */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {(id: string, ...children: Child[]) => void} */
export const show = (id, ...children) => byId(id).replaceChildren(html("div", { style: "display:contents" }, children));

/** The width to lay a chart out for, so that its text keeps its size on a small screen. */
export const roomIn = (/** @type {Element} */ element) => Math.min(Math.max(element.clientWidth, 280), WIDTH);

/** Draw for the room in an element, and again whenever that changes. Paper gets the widest layout. */
export function followWidth(/** @type {Element} */ element, /** @type {(width: number) => void} */ draw) {
  let drawn = 0;
  const drawFor = (/** @type {number} */ width) => {
    if (width !== drawn) draw(width);
    drawn = width;
  };
  addEventListener("resize", () => matchMedia("print").matches || drawFor(roomIn(element)));
  addEventListener("beforeprint", () => drawFor(WIDTH));
  addEventListener("afterprint", () => drawFor(roomIn(element)));
  drawFor(roomIn(element));
}

/** @type {(width: number, height: number, label: string, ...children: Child[]) => Element} */
export const canvas = (width, height, label, ...children) =>
  svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, children);
/** @type {(x: number, y: number, style: string, words: Child) => Element} */
export const text = (x, y, style, words) => svg("text", { x, y, class: style }, words);
/** @type {(x1: number, y1: number, x2: number, y2: number, style: string) => Element} */
export const stroke = (x1, y1, x2, y2, style) => svg("line", { x1, y1, x2, y2, class: style });
export const tip = (/** @type {string} */ words) => svg("title", {}, words);
/** @type {(count: number, noun: string) => string} */
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Unlike Math.max(...values), these take lists of any length.
export const most = (/** @type {number[]} */ values, least = -Infinity) => values.reduce((a, b) => Math.max(a, b), least);
export const fewest = (/** @type {number[]} */ values) => values.reduce((a, b) => Math.min(a, b), Infinity);

/** @type {(low: number, high: number, from: number, to: number) => Scale} */
export const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);

/** About `count` round values from `low` to `high`, none below 0, and at least `least` apart. */
export function ticks(/** @type {number[]} */ [low, high], /** @type {number} */ count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough * 0.999) ?? 10);
  const values = [];
  for (let n = Math.ceil(Math.max(low, 0) / step); n * step <= high; n++) values.push(Number((n * step).toPrecision(12)));
  return values;
}

/** The range of some values with a margin, never empty. @type {(values: number[], least: number) => [number, number]} */
export function padded(values, least) {
  const low = fewest(values), high = most(values);
  const margin = Math.max((high - low) * 0.07, least);
  return [low - margin, high + margin];
}

/** Grid lines, tick labels and titles round the plot area `box`.
 * @type {(box: Box, ...axes: [scale: Scale, ticks: number[], title: string][]) => Child} */
export function axes(box, [x, xTicks, xTitle], [y, yTicks, yTitle]) {
  return [
    xTicks.map((v) => [stroke(x(v), box.top, x(v), box.bottom, "grid"), text(x(v), box.bottom + 11, "middle soft", v)]),
    yTicks.map((v) => [stroke(box.left, y(v), box.right, y(v), "grid"), text(box.left - 6, y(v), "end soft", v)]),
    stroke(box.left, box.bottom, box.right, box.bottom, "axis"),
    text((box.left + box.right) / 2, box.bottom + 28, "middle soft", xTitle),
    svg("text", { class: "middle soft", transform: `translate(8 ${(box.top + box.bottom) / 2}) rotate(-90)` }, yTitle),
  ];
}

export const legend = (/** @type {[colour: string, words: Child][]} */ entries) =>
  html("div", { class: "legend" }, entries.map(([colour, words]) =>
    html("span", {}, html("i", { class: "key", style: `background:${colour}` }), words)));

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
export const textWidth = (/** @type {string} */ words) => ruler.measureText(words).width;

/** As much of `words` as fits, or nothing if that is too little to read. */
export function clipped(/** @type {string} */ words, /** @type {number} */ width) {
  const full = textWidth(words);
  if (full <= width) return words;
  const letters = [...words];
  let kept = Math.min(letters.length, Math.ceil((letters.length * width) / full));
  while (kept > 2 && textWidth(`${letters.slice(0, kept).join("")}…`) > width) kept--;
  return kept > 2 ? `${letters.slice(0, kept).join("").trimEnd()}…` : "";
}
