// The parts of a plan that are text: key figures, station times, before and after, work sheets.
import { html, most, plural } from "./drawing.js";
import { copiesMark, FAULT, followed, percent, stationLabels, taskLabel, teamName } from "./model.js";
import { ChartTuning } from "./tuning.js";

const STEP_AND_NAME = 21, LONGEST_ID = 20; // letters that a work sheet keeps for those columns
const own = (/** @type {string} */ words) => html("bdi", {}, words); // a user's text, which may run right to left

/** A table whose columns at the positions `wordy` hold text; the others hold numbers.
 * @type {(header: Child[], rows: Child[][], wordy?: number[]) => Element} */
export function table(header, rows, wordy = []) {
  const row = (/** @type {string} */ tag, /** @type {Child[]} */ cells) =>
    html("tr", {}, cells.map((cell, k) => html(tag, wordy.includes(k) ? { class: "text" } : {}, cell)));
  return html("table", {}, html("thead", {}, row("th", header)), html("tbody", {}, rows.map((r) => row("td", r))));
}

/** Cut a list into even parts of at most `size`, each for a table that fits the paper.
 * @type {(columns: number[], size: number) => number[][]} */
function cutUp(columns, size) {
  const even = Math.ceil(columns.length / Math.ceil(columns.length / Math.max(size, 1)));
  return Array.from({ length: Math.ceil(columns.length / even) }, (_, k) => columns.slice(k * even, (k + 1) * even));
}

/** @type {(plan: Plan, figure: Data["figures"][0]) => string} */
const figure = (plan, [, key, kind]) =>
  plan[key] === null ? "–" : { count: String, share: percent, time: plan.line.withUnit }[kind](plan[key]);

/** The items of a definition list. */
export const definitions = (/** @type {[string, Child][]} */ facts) =>
  facts.map(([label, words]) => html("div", {}, html("dt", {}, label), html("dd", {}, words)));

/** A sentence in which the options stand out. @type {(words: string, options: string[]) => (Node | string)[]} */
export function withOptions(words, [option, ...others]) {
  if (option === undefined) return [words];
  return words.split(option).flatMap((part, k) => [...(k ? [html("code", {}, option)] : []), ...withOptions(part, others)]);
}

export const tiles = (/** @type {Plan} */ plan) => definitions(plan.line.figures.map((one) => [one[0], figure(plan, one)]));

export function stationTimes(/** @type {Plan} */ { line, stations }, /** @type {number[]} */ products) {
  const longest = most(stations.map((station) => most(station.times)), line.cycle);
  const share = (/** @type {number} */ time) => `${(100 * time) / longest}%`;
  const gauge = (/** @type {Station} */ station, /** @type {number} */ column) => {
    const time = station.times[column], over = station.overruns.includes(column);
    return html("div", { class: over ? "gauge over" : "gauge" },
      html("div", {}, html("i", { style: `width:${share(time)}` }), html("u", { style: `left:${share(line.cycle)}` })),
      html("span", {}, line.fixed(time), over && ` ▲\u00a0+${line.excess(time)}`));
  };
  const columns = line.products.length > 1 ? [...products, line.products.length] : products;
  return html("div", { class: "times" }, cutUp(columns, ChartTuning.gaugesSideBySide).map((some) =>
    table(["Station", ...some.map((column) => own(line.products[column] ?? `Average of the ${line.book ? "book" : "mix"}`))],
      stations.map((station) => [
        station.faults.length ? html("b", { class: "over", title: station.faults.join("\n") }, `${FAULT}\u00a0`, own(station.name)) : own(station.name + copiesMark(station)),
        ...some.map((column) => gauge(station, column)),
      ]))));
}

/** Each limited amount of each station and worker, against its limit. */
export function amounts(/** @type {Plan} */ { stations }) {
  const heading = (/** @type {Amount} */ [worker, name]) => `${name}, each ${worker ? "worker" : "station"}`;
  const headings = [...new Set(stations.flatMap((station) => station.amounts.map(heading)))];
  const scale = most(stations.flatMap((station) => station.amounts.map((amount) => amount[3])), 1);
  /** @type {(station: Station, amount: Amount) => Child} */
  const gauge = (station, [worker, , words, share, over]) => html("div", { class: over ? "gauge over" : "gauge" },
    html("div", {}, html("i", { style: `width:${(100 * share) / scale}%` }), html("u", { style: `left:${100 / scale}%` })),
    html("span", {}, words, over && " ▲", worker > 0 && [" · ", own(station.workers[worker - 1].person ?? `W${worker}`)]));
  return headings.length > 0 && html("div", { class: "times" }, cutUp([...headings.keys()], ChartTuning.gaugesSideBySide - 1).map((some) =>
    table(["Station", ...some.map((column) => own(headings[column]))], stations.map((station) => [
      own(station.name + copiesMark(station)),
      ...some.map((column) => station.amounts.filter((amount) => heading(amount) === headings[column]).map((amount) => gauge(station, amount))),
    ]))));
}

/** Each station's heaviest order of the book, and the heaviest that could be ordered. */
export const heaviestOrders = (/** @type {Plan} */ { line, stations, heaviest = [] }) =>
  table(["Station", ...(line.book?.header ?? [])],
    stations.map((station, k) => [station.name + copiesMark(station), ...heaviest[k]].map(own)), [0, 1, 3, 5]);

export const comparison = (/** @type {Plan} */ today, /** @type {Plan} */ plan) =>
  table(["", "Today", "This plan"], plan.line.figures.map((one) => [one[0], figure(today, one), figure(plan, one)]), [0]);

export function moveList(/** @type {Plan} */ today, /** @type {Plan} */ plan) {
  const moves = plan.line.tasks
    .map((task, k) => ({ task, from: today.places[k]?.station.number ?? 0, to: plan.places[k]?.station.number ?? 0 }))
    .filter(({ from, to }) => from && from !== to)
    .sort((a, b) => a.from - b.from || a.to - b.to);
  const short = (/** @type {number} */ number) => stationLabels(plan.line.stationNames, number).short;
  return [
    html("h3", {}, `${plural(moves.length, "task")} ${moves.length === 1 ? "changes" : "change"} station`),
    html("ul", {}, moves.map(({ task, from, to }) =>
      html("li", {}, html("b", {}, `${short(from)} → ${short(to)}`), " ", own(taskLabel(task))))),
  ];
}

/** The tasks that a plan leaves out. */
export function unassigned(/** @type {Plan} */ { line, places }) {
  const missing = line.tasks.filter((_, position) => !places[position]);
  return missing.length > 0 && [
    html("h3", { class: "over" }, "At no station"),
    html("div", { class: "chips" }, missing.map((task) =>
      html("span", {}, `${FAULT} `, own(taskLabel(task)), html("small", {}, ` ${line.withUnit(task.load)}`)))),
  ];
}

/** The steps of one worker, or of `nobody`. With an order book, it has each product's times, and no starts.
 * Products that do not fit across the paper go on in further tables.
 * @type {(plan: Plan, seat: Seat, products: number[], planName: string) => Child} */
export function workSheet(plan, { station, worker }, products, planName) {
  const line = plan.line, waiting = worker.waiting > 0 ? `, waiting ${line.withUnit(worker.waiting)}` : "";
  const idLetters = Math.min(most(worker.steps.map(({ task }) => task.id.length), 4), LONGEST_ID);
  const productLetters = 2 * (Math.max(line.fixed(most(station.times) * station.copies).length, 5) + 1);
  const parts = cutUp(line.book ? [...line.book.products.keys()] : products, Math.floor((ChartTuning.sheetLetters - STEP_AND_NAME - idLetters) / productLetters));
  const steps = parts.map((some, k) => stepTable(plan, { station, worker }, some, k > 0 && [own(station.title), ", ", own(teamName([worker]))]));
  return html("article", { class: worker.change ? "sheet changed" : "sheet" },
    html("h3", {}, own(station.title), ", ", own(teamName([worker])),
      worker.traits.length > 0 && [" (", own(worker.traits.join(", ")), ")"],
      worker.change && [" ", html("b", { class: "new" }, worker.change.mark)],
      html("small", {}, [worker.number && `load ${line.withUnit(worker.load)}${waiting}`, station.copies > 1 && `each of ${station.copies} copies takes one unit in ${station.copies}`].filter(Boolean).join("; "))),
    html("p", { class: "print hint" }, line.name && [own(line.name), " · "],
      `${planName} · cycle time ${line.cycleText} ${line.unit}${line.fullCycle ? ` of ${line.withUnit(line.fullCycle)}` : ""}${line.book ? "" : " · starts count from the unit's arrival"}`,
      plan.faults.length > 0 && html("b", { class: "over" }, ` · ${FAULT} this plan has ${plural(plan.faults.length, "fault")}`)),
    steps);
}

/** Each step with its start and its time for each product.
 * @type {(plan: Plan, seat: Seat, products: number[], corner: Child) => Element} */
function stepTable(plan, { station, worker }, products, corner) {
  const line = plan.line;
  const faults = (/** @type {string} */ id) =>
    (plan.taskFaults.get(id) ?? []).map((fault) => html("small", { class: "over" }, `${FAULT} ${fault}`));
  const titles = line.book ? ["Time"] : ["Start", "Time"], names = line.book?.products ?? line.products;
  /** @type {(step: Step, product: number) => string[]} */
  const cells = ({ task, start }, p) => {
    if (task.own && worker.number) return [task.own[p] ? line.fixed(task.own[p]) : "–"];
    if (line.book) return [line.fixed(line.tasks.reduce((sum, part, k) => sum + (plan.places[k]?.step.task === task ? (part.own?.[p] ?? 0) : 0), 0))];
    return task.times[p] ? [line.fixed(start[p]), line.fixed(task.times[p])] : ["", "–"];
  };
  const rows = worker.steps.map((step) => [
    own(step.task.id),
    [worker.change?.taken.includes(step.position) && [html("b", { class: "new" }, "New"), " "], own(step.task.name), stepNotes(plan, { station, worker }, step, line.book ? [0, 1] : products), faults(step.task.id)],
    ...products.flatMap((p) => cells(step, p)),
  ]);
  for (const [place, id] of worker.untimed) rows.splice(place, 0, [own(id), ["Not timed", faults(id)], ...products.flatMap(() => titles.map(() => ""))]);
  const header = ["Step", "Task", worker.steps.some(({ task }) => task.name) ? "Name" : "", ...products.flatMap(() => titles)];
  const steps = table(header, rows.map((row, order) => [order + 1, ...row]), [0, 1, 2]);
  if (names.length > 1) {
    steps.firstElementChild?.prepend(html("tr", { class: "products" },
      html("td", { colspan: 3, class: "text" }, corner), products.map((p) => html("th", { colspan: titles.length }, own(names[p])))));
  }
  return steps;
}

/** When a task applies, whom a worker does it with, what it uses, and whose work must end first.
 * @type {(plan: Plan, seat: Seat, step: Step, products: number[]) => Child} */
function stepNotes(plan, seat, step, products) {
  const { task, position, free, start } = step, mates = plan.places[position]?.team.filter((other) => other !== seat.worker) ?? [];
  const notes = followed(plan, seat, step).map(({ place, things, precedes }) => {
    const awaited = products.some((p) => Math.min(place.step.end[p], start[p]) - free[p] > plan.line.cycle * ChartTuning.leastWait);
    const words = things.length ? [awaited ? "Wait for " : "Take ", own(things.join(", ")), " after "] : awaited ? "Wait for " : "Only after ";
    return (awaited || precedes || things.length > 0) &&
      html("small", { class: awaited ? "awaited" : "after" }, words, own(taskLabel(place.step.task)), " ", html("span", { class: "setting" }, `(${teamName(place.team)})`));
  });
  const turns = seat.station.queues.filter(([, queue]) => queue.includes(position)).map(([thing, queue]) => {
    const steps = [...new Set(queue.map((other) => plan.places[other]?.step))];
    return html("small", { class: "uses" }, "Occupies ", own(thing), steps.length > 1 && `: turn ${steps.indexOf(plan.places[position]?.step) + 1} of ${steps.length}`);
  });
  return [
    task.when && html("small", { class: "together" }, "Only when ", own(task.when)),
    mates.length > 0 && html("small", { class: "together" }, `With ${teamName(mates)}`),
    task.uses && html("small", { class: "uses" }, "Uses ", own(task.uses.join(", "))),
    turns,
    task.info && html("small", { class: "uses" }, own(task.info)),
    notes,
  ];
}
