import { byId, followWidth, show } from "./drawing.js";
import { hatch } from "./timing.js";
import { unitChart } from "./units.js";

const run = JSON.parse(byId("data").textContent);
followWidth(byId("units"), (width) => show("units", hatch(), unitChart(run, width)));
