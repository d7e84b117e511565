// The parts of a plan that are text: key figures, station times, before and after, work sheets.
import { html, most, plural } from "./drawing.js";
import { percent, taskLabel } from "./model.js";

const own = (/** @type {string} */ words) => html("bdi", {}, words); // a user's text, which may run right to left

/** A table whose columns at the positions `wordy` hold text; the others hold numbers.
 * @type {(header: Child[], rows: Child[][], wordy?: number[]) => Child} */
export function table(header, rows, wordy = []) {
  const row = (/** @type {string} */ tag, /** @type {Child[]} */ cells) =>
    html("tr", {}, cells.map((cell, k) => html(tag, wordy.includes(k) ? { class: "text" } : {}, cell)));
  return html("table", {}, html("thead", {}, row("th", header)), html("tbody", {}, rows.map((r) => row("td", r))));
}

/** @type {(plan: Plan, figure: Data["figures"][0]) => string} */
const figure = (plan, [, key, kind]) =>
  plan[key] === null ? "–" : { count: String, share: percent, time: plan.line.withUnit }[kind](plan[key]);

export const tiles = (/** @type {Plan} */ plan) =>
  plan.line.figures.map((one) => html("div", {}, html("dt", {}, one[0]), html("dd", {}, figure(plan, one))));

export function stationTimes(/** @type {Plan} */ { line, stations }, /** @type {number[]} */ products) {
  const longest = most(stations.map((station) => most(station.times)), line.cycle);
  const share = (/** @type {number} */ time) => `${(100 * time) / longest}%`;
  const gauge = (/** @type {Station} */ station, /** @type {number} */ column) => {
    const time = station.times[column], over = station.overruns.includes(column);
    return html("div", { class: over ? "gauge over" : "gauge" },
      html("div", {}, html("i", { style: `width:${share(time)}` }), html("u", { style: `left:${share(line.cycle)}` })),
      html("span", {}, line.fixed(time), over && ` ▲ +${line.fixed(Math.max(time - line.cycle, 0))}`));
  };
  const columns = line.products.length > 1 ? [...products, line.products.length] : products;
  return table(["Station", ...columns.map((column) => own(line.products[column] ?? "Average of the mix"))],
    stations.map((station) => [station.number, ...columns.map((column) => gauge(station, column))]));
}

export const comparison = (/** @type {Plan} */ today, /** @type {Plan} */ plan) =>
  table(["", "Today", "This plan"], plan.line.figures.map((one) => [one[0], figure(today, one), figure(plan, one)]), [0]);

export function moveList(/** @type {Plan} */ today, /** @type {Plan} */ plan) {
  const moves = plan.line.tasks
    .map((task, k) => ({ task, from: today.places[k]?.station.number, to: plan.places[k].station.number }))
    .filter(({ from, to }) => from && from !== to)
    .sort((a, b) => a.from - b.from || a.to - b.to);
  return [
    html("h3", {}, `${plural(moves.length, "task")} ${moves.length === 1 ? "changes" : "change"} station`),
    html("ul", {}, moves.map(({ task, from, to }) =>
      html("li", {}, html("b", {}, `S${from} → S${to}`), " ", own(taskLabel(task))))),
  ];
}

/** @type {(plan: Plan, place: Place, products: number[], planName: string) => Child} */
export function workSheet({ line, places }, { station, worker }, products, planName) {
  const rows = worker.steps.map(({ task }, order) => {
    const awaited = task.after
      .filter((before) => places[before].station === station && places[before].worker !== worker)
      .map((before) => `${line.tasks[before].id} (worker ${places[before].worker.number})`);
    const work = [own(task.name), awaited.length > 0 && html("small", {}, `Only after ${awaited.join(", ")}`)];
    return [order + 1, own(task.id), work, ...products.map((p) => (task.times[p] ? line.fixed(task.times[p]) : "–"))];
  });
  const waiting = worker.waiting > 0 ? `, waiting ${line.withUnit(worker.waiting)}` : "";
  const names = line.products.length > 1 ? products.map((p) => own(line.products[p])) : ["Time"];
  return html("article", { class: "sheet" },
    html("h3", {}, `Station ${station.number}, worker ${worker.number}`,
      html("small", {}, `load ${line.withUnit(worker.load)}${waiting}`)),
    html("p", { class: "print hint" }, line.name && [own(line.name), " · "],
      `${planName} · cycle time ${line.cycleText} ${line.unit}`),
    table(["Step", "Task", worker.steps.some(({ task }) => task.name) ? "Name" : "", ...names], rows, [0, 1, 2]));
}
