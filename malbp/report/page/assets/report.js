// Ties the controls to the charts. The modules that draw know no page, and take all they need as arguments.
import { byId, fill, followWidth, html, most, plural, roomIn, show } from "./drawing.js";
import { choiceCards, frontChart } from "./front.js";
import { precedenceGraph } from "./graph.js";
import { yamazumi } from "./loads.js";
import { nobody, readLine, stationLabels, unpack } from "./model.js";
import { amounts, comparison, definitions, heaviestOrders, moveList, stationTimes, tiles, unassigned, withOptions, workSheet } from "./tables.js";
import { gantts, hatch } from "./timing.js";
import { ChartTuning } from "./tuning.js";

const line = readLine(JSON.parse(byId("data").textContent)), today = line.today && unpack(line, line.today);
const menu = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (byId(id));
const rows = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("#front-table tbody tr")]);
const labels = new Map(rows.length ? line.choices.map(({ number, label }) => [number, label]) : []);
const planName = (/** @type {number} */ number) => `Plan ${number}${labels.has(number) ? ` (${labels.get(number)?.toLowerCase()})` : ""}`;
const option = (/** @type {string | number} */ value, /** @type {string} */ words) => html("option", { value }, words);
const range = (/** @type {string} */ control) => menu(control).value.split("-").map(Number);
let width = roomIn(byId("loads"));

function choose(/** @type {number} */ number) {
  const plan = unpack(line, line.plans[number - 1]);
  menu("plan").value = String(number);
  byId("plan-name").textContent = planName(number);
  if (rows.length) {
    const focused = byId("choices").contains(document.activeElement);
    show("choices", choiceCards(line, number, choose));
    if (focused) /** @type {HTMLElement | null} */ (document.querySelector(".choice[aria-pressed=true]"))?.focus();
    show("front-chart", frontChart(line, number, choose, width));
    markFrontRow(number);
  }
  show("tiles", tiles(plan));
  showRate(plan, number);
  show("heads", definitions(plan.heads));
  show("yamazumi", yamazumi(plan, width));
  show("unassigned", unassigned(plan));
  if (byId("amounts")) show("amounts", amounts(plan));
  if (line.book) show("heaviest", heaviestOrders(plan));
  if (today) {
    show("comparison", comparison(today, plan));
    show("yamazumi-today", yamazumi(today, width));
    show("moves", moveList(today, plan));
    byId("print-changed").hidden = !plan.changed?.length;
  }
  drawStations(plan, planName(number));
}

/** Say it at the top; and for a plan that is chosen later, by the figures, which are then in sight. */
function showRate(/** @type {Plan} */ { rate }, /** @type {number} */ number) {
  if (!rate) return;
  const title = line.plans.length > 1 ? `Plan ${number}: ` : "";
  const details = rate.details.map(([label, words]) => /** @type {[string, Child]} */ ([label, withOptions(words, rate.options)]));
  byId("rate").classList.toggle("caution", details.length > 0);
  show("rate", html("h2", {}, title, rate.headline), html("p", {}, details.at(-1)?.[1]), html("p", {}, rate.scope),
    details.length > 1 && html("details", {}, html("summary", {}, "Overruns and takts"), html("dl", { class: "terms" }, definitions(details.slice(0, -1)))));
  show("overrun", number !== line.chosen && details.length > 0 && `▲ ${rate.headline}`);
}

/** Mark the chosen row and scroll to it. On paper, a long front keeps its first rows and that one. */
function markFrontRow(/** @type {number} */ chosen) {
  for (const [k, row] of rows.entries()) row.className = k + 1 === chosen ? "chosen" : k < ChartTuning.printedPlans ? "" : "far";
  const frame = byId("front-table"), top = rows[chosen - 1].offsetTop - rows[0].offsetTop;
  if (top < frame.scrollTop || top > frame.scrollTop + frame.clientHeight - 70) frame.scrollTop = top - 50;
}

function drawStations(/** @type {Plan} */ plan, /** @type {string} */ name) {
  const [first, last] = range("shown"), stations = plan.stations.slice(first - 1, last);
  const all = [...line.products.keys()];
  const picked = menu("product").value === "all" ? all : range("product");
  const tabled = all.length * line.tasks.length > ChartTuning.mostTableCells ? picked : all;
  show("station-times", stationTimes(plan, tabled));
  show("gantt", gantts(plan, stations, picked, width));
  show("graph", stations.map((station) => precedenceGraph(plan, station, width)));
  byId("work-sheets").classList.toggle("many-products", picked.length > ChartTuning.productsSideBySide);
  show("work-sheets", stations.map((station) =>
    [...station.workers, ...(station.unattended.length ? [nobody(station)] : [])].map((worker) => workSheet(plan, { station, worker }, picked, name))));
  for (const note of document.querySelectorAll(".partial")) {
    note.toggleAttribute("hidden", stations.length === plan.stations.length);
    note.textContent = `Showing ${menu("shown").selectedOptions[0].text.toLowerCase()} of ${plan.stations.length}.`;
  }
}

function offerStations() {
  const count = most(line.plans.map((one) => one.stations.length));
  const stretch = Math.ceil((count * ChartTuning.mostBars) / 4 / line.tasks.length);
  const stretches = [];
  for (let first = 1; line.tasks.length > ChartTuning.mostBars / 2 && first <= count; first += stretch) {
    const last = Math.min(first + stretch - 1, count);
    stretches.push(option(`${first}-${last}`, `Stations ${[first, last].map((number) => stationLabels(line.stationNames, number).name).join(" to ")}`));
  }
  const single = Array.from({ length: count }, (_, k) => option(`${k + 1}-${k + 1}`, stationLabels(line.stationNames, k + 1).title));
  fill(byId("shown"), {}, [option(`1-${count}`, "All stations"), stretches, single]);
  menu("shown").selectedIndex = stretches.length ? 1 : 0;
}

function offerProducts() {
  const control = menu("product");
  fill(control, {}, [option("all", line.book ? "Both orders" : "All products"), line.products.map((name, p) => option(p, line.book ? name : `Product ${name}`))]);
  control.hidden = line.products.length === 1;
  const crowded = line.products.length * line.tasks.length > ChartTuning.mostBars;
  control.selectedIndex = crowded || (width < ChartTuning.narrow && line.products.length > 1) ? 1 : 0;
}

function offerPlans() {
  const entry = (/** @type {number} */ number) => option(number, `${planName(number)}: ${plural(line.plans[number - 1].workers, "worker")}`);
  const others = line.plans.map((_, k) => k + 1).filter((number) => !labels.has(number)).map(entry);
  fill(byId("plan"), {}, [[...labels.keys()].map(entry), labels.size && others.length ? html("optgroup", { label: "Other plans" }, others) : others]);
}

const redraw = () => choose(Number(menu("plan").value));

offerPlans();
offerStations();
offerProducts();
addEventListener("change", redraw);
document.querySelector("#short-list a")?.addEventListener("click", () => byId("front").toggleAttribute("open", true));
byId("front")?.addEventListener("toggle", () => markFrontRow(Number(menu("plan").value)));
for (const [k, row] of rows.entries()) row.addEventListener("click", () => choose(k + 1));
const PRINTS = { "print-sheets": "sheets-only", "print-changed": "sheets-only changed-only", "print-changes": "changes-only" };
for (const [button, parts] of Object.entries(PRINTS)) {
  byId(button)?.addEventListener("click", () => {
    document.body.className = parts;
    if (button === "print-changed") { // a large line opens on some of its stations
      menu("shown").selectedIndex = 0;
      redraw();
    }
    print();
  });
}
addEventListener("afterprint", () => document.body.removeAttribute("class"));
// The bar wraps on a small screen, and a link must not put its heading behind it.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.scrollPaddingTop = `${target.clientHeight + 10}px`;
}).observe(byId("bar"));

document.body.append(hatch());
menu("plan").value = String(line.chosen);
followWidth(byId("loads"), (room) => {
  width = room;
  redraw();
});
