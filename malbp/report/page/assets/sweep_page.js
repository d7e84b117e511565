import { byId, followWidth, show } from "./drawing.js";
import { sweepChart } from "./sweep.js";

const sweep = JSON.parse(byId("data").textContent);
followWidth(byId("chart"), (width) => show("chart", sweepChart(sweep, width)));
