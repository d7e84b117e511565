// Ties the controls to the charts.

// Past this many bars the page opens on one product, and then on a stretch of stations.
const MOST_BARS = 4000;

let chosen = DATA.chosen;
let plan;

const planName = (number) =>
  `Plan ${number} of ${DATA.plans.length}` + (number === 1 && DATA.plans.length > 1 ? " (recommended)" : "");
const option = (value, words) => html("option", { value }, words);
const range = (control) => byId(control).value.split("-").map(Number);

function choose(number) {
  chosen = number;
  plan = unpack(DATA.plans[number - 1]);
  byId("plan").value = number;
  byId("plan-name").textContent = planName(number);
  show("front-chart", frontChart(number, choose));
  markFrontRow(number);
  show("tiles", tiles(plan));
  show("yamazumi", yamazumi(plan));
  if (DATA.today) {
    show("comparison", comparison(DATA.today, plan));
    show("moves", moveList(DATA.today, plan));
  }
  drawStations();
}

function drawStations() {
  const [first, last] = range("shown");
  const stations = plan.stations.slice(first - 1, last);
  const all = [...DATA.products.keys()];
  const picked = byId("product").value === "all" ? all : range("product");
  const tabled = all.length * TASKS.length > 10 * MOST_BARS ? picked : all;
  show("station-times", stationTimes(plan, tabled));
  show("gantt", gantts(plan, stations, picked));
  show("graph", stations.map((station) => precedenceGraph(plan, station)));
  byId("work-sheets").classList.toggle("many-products", tabled.length > 5);
  show("work-sheets", stations.map((station) =>
    station.workers.map((worker) => workSheet(plan, station, worker, tabled, planName(chosen)))));
  for (const note of document.querySelectorAll(".partial")) {
    note.hidden = stations.length === plan.stations.length;
    note.textContent = `Showing ${byId("shown").selectedOptions[0].text.toLowerCase()} of ${plan.stations.length}.`;
  }
}

function offerStations() {
  const count = most(DATA.plans.map((one) => one.stations.length));
  const stretch = Math.ceil((count * MOST_BARS) / 4 / TASKS.length);
  const stretches = [];
  for (let first = 1; TASKS.length > MOST_BARS / 2 && first <= count; first += stretch) {
    const last = Math.min(first + stretch - 1, count);
    stretches.push(option(`${first}-${last}`, `Stations ${first} to ${last}`));
  }
  fill(byId("shown"), {}, [
    option(`1-${count}`, "All stations"),
    stretches,
    Array.from({ length: count }, (_, k) => option(`${k + 1}-${k + 1}`, `Station ${k + 1}`)),
  ]);
  byId("shown").selectedIndex = stretches.length ? 1 : 0;
}

function offerProducts() {
  const control = byId("product");
  fill(control, {}, [option("all", "All products"), DATA.products.map((name, p) => option(p, name))]);
  control.hidden = DATA.products.length === 1;
  control.selectedIndex = DATA.products.length * TASKS.length > MOST_BARS ? 1 : 0;
}

fill(byId("plan"), {}, DATA.plans.map((one, k) => option(k + 1, `${planName(k + 1)}: ${plural(one.workers, "worker")}`)));
offerStations();
offerProducts();
byId("plan").addEventListener("change", (event) => choose(Number(event.target.value)));
byId("shown").addEventListener("change", drawStations);
byId("product").addEventListener("change", drawStations);
byId("front-table").querySelector("tbody").addEventListener("click", (event) =>
  choose(event.target.closest("tr").sectionRowIndex + 1));
byId("print-sheets").addEventListener("click", () => {
  document.body.classList.add("sheets-only");
  print();
});
addEventListener("afterprint", () => document.body.classList.remove("sheets-only"));

document.body.append(hatch());
if (DATA.today) show("yamazumi-today", yamazumi(unpack(DATA.today)));
choose(chosen);
