// The parts of a plan that are text: key figures, station times, before and after, work sheets.

const FIGURES = [
  ["Workers", "workers", String],
  ["Efficiency", "efficiency", percent],
  ["Load spread", "load_std", withUnit],
  ["Cycle deviation", "cycle_deviation", withUnit],
  ["Total waiting", "waiting", withUnit],
  ["Heaviest load", "heaviest_load", withUnit],
  ["Slowest station", "slowest_station", withUnit],
];

const own = (words) => html("bdi", {}, words); // a user's text, which may run right to left

/** A table whose columns at the positions `wordy` hold text; the others hold numbers. */
function table(header, rows, wordy = []) {
  const row = (tag, cells) =>
    html("tr", {}, cells.map((cell, k) => html(tag, wordy.includes(k) ? { class: "text" } : {}, cell)));
  return html("table", {}, html("thead", {}, row("th", header)), html("tbody", {}, rows.map((r) => row("td", r))));
}

const tiles = (plan) =>
  FIGURES.map(([label, key, format]) => html("div", {}, html("dt", {}, label), html("dd", {}, format(plan[key]))));

function stationTimes(plan, products) {
  const longest = most(plan.stations.map((station) => most(station.times)), DATA.cycle);
  const share = (time) => `${(100 * time) / longest}%`;
  const gauge = (station, column) => {
    const time = station.times[column], over = station.overruns.includes(column);
    return html("div", { class: over ? "gauge over" : "gauge" },
      html("div", {}, html("i", { style: `width:${share(time)}` }), html("u", { style: `left:${share(DATA.cycle)}` })),
      html("span", {}, fixed(time), over && ` ▲ +${fixed(Math.max(time - DATA.cycle, 0))}`));
  };
  const columns = DATA.products.length > 1 ? [...products, DATA.products.length] : products;
  return table(
    ["Station", columns.map((column) => own(DATA.products[column] ?? "Average of the mix"))].flat(),
    plan.stations.map((station) => [station.number, ...columns.map((column) => gauge(station, column))]));
}

const comparison = (today, plan) =>
  table(["", "Today", "This plan"], FIGURES.map(([label, key, format]) =>
    [label, today[key] === null ? "–" : format(today[key]), format(plan[key])]), [0]);

function moveList(today, plan) {
  const moves = TASKS
    .map((task, position) => ({ task, from: today.home[position], to: plan.places[position].station.number }))
    .filter(({ from, to }) => from !== null && from !== to)
    .sort((a, b) => a.from - b.from || a.to - b.to);
  return [
    html("h3", {}, `${plural(moves.length, "task")} ${moves.length === 1 ? "changes" : "change"} station`),
    html("ul", {}, moves.map(({ task, from, to }) =>
      html("li", {}, html("b", {}, `S${from} → S${to}`), " ", own(taskLabel(task))))),
  ];
}

function workSheet(plan, station, worker, products, planName) {
  const rows = worker.steps.map(({ task }, order) => {
    const awaited = task.after
      .filter((before) => plan.places[before].station === station && plan.places[before].worker !== worker)
      .map((before) => `${TASKS[before].id} (worker ${plan.places[before].worker.number})`);
    const work = [own(task.name), awaited.length > 0 && html("small", {}, `Only after ${awaited.join(", ")}`)];
    return [order + 1, own(task.id), work, ...products.map((p) => (task.times[p] ? fixed(task.times[p]) : "–"))];
  });
  const waiting = worker.waiting > 0 ? `, waiting ${withUnit(worker.waiting)}` : "";
  const names = DATA.products.length > 1 ? products.map((p) => own(DATA.products[p])) : ["Time"];
  return html("article", { class: "sheet" },
    html("h3", {}, `Station ${station.number}, worker ${worker.number}`,
      html("small", {}, `load ${withUnit(worker.load)}${waiting}`)),
    html("p", { class: "print hint" }, DATA.name && [own(DATA.name), " · "],
      `${planName} · cycle time ${brief(DATA.cycle)} ${DATA.unit}`),
    table(["Step", "Task", worker.steps.some(({ task }) => task.name) ? "Name" : "", ...names], rows, [0, 1, 2]));
}
