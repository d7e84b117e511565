import { byId, show } from "./drawing.js";
import { sweepChart } from "./sweep.js";

show("chart", sweepChart(JSON.parse(byId("data").textContent), byId("chart").clientWidth || undefined));
