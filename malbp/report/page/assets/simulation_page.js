import { byId, show } from "./drawing.js";
import { hatch } from "./timing.js";
import { unitChart } from "./units.js";

show("units", hatch(), unitChart(JSON.parse(byId("data").textContent)));
