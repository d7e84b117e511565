// The size of the editable chart: as few rows of stations as the room allows, and then columns as wide.
import { most } from "../../../report/page/assets/drawing.js";
import { AppTuning } from "../tuning.js";

// As in editor.css: between workers, round a station's workers with the gap to the next, and above and below a row.
const WORKER_GAP = 3, STATION_MARGIN = 23, STATION_GAP = 8, ROW_MARGIN = 126, PAGE_TOP = 300;
const LOWEST = 200, HIGHEST = 520, LABEL = 14;
const PAGE_MARGINS = 64, PANEL_WIDTH = 316, PANEL_SHARE = 0.26; // the margins include a scroll bar
export const chartSize = { large: false };
const panelIsBelow = () => innerWidth <= 1000;

/** A column for each worker, and one for any unattended tasks. @type {(edited: Edited, station: Station) => number} */
export const columnsOf = ({ room }, { number, workers }) => workers.length + Number(Boolean(room?.[number - 1].unattended.length));

/** `width` and `height` are a worker's column's, and `pixels` those of one unit of time.
 * @type {(board: Board) => Record<"width" | "height" | "rows" | "pixels", number>} */
export function layout({ plan, edited }) {
  const room = document.documentElement.clientWidth - PAGE_MARGINS - (panelIsBelow() ? 0 : PANEL_WIDTH);
  const rowsAt = (/** @type {number} */ width) => {
    let rows = 1, used = 0;
    for (const station of plan.stations) {
      const wide = Math.max(columnsOf(edited, station), 1) * (width + WORKER_GAP) + STATION_MARGIN;
      if (used && used + wide > room + STATION_GAP) [rows, used] = [rows + 1, 0];
      used += wide;
    }
    return rows;
  };
  const { narrowestWorker, widestWorker, headroom, scaleStep } = AppTuning, { cycle } = plan.line, zoom = chartSize.large ? 2 : 1;
  let width = narrowestWorker * zoom;
  const rows = rowsAt(width);
  while (width < widestWorker && rowsAt(width + 1) === rows) width++;
  const loads = plan.line.tasks.map((task) => task.load).sort((a, b) => a - b);
  const legible = (LABEL * cycle * (1 + headroom)) / loads[Math.floor(loads.length / 2)]; // half of the tasks have room for a label
  const height = Math.round(Math.min(Math.max((innerHeight * (panelIsBelow() ? 1 - PANEL_SHARE : 1) - PAGE_TOP) / rows - ROW_MARGIN, legible, LOWEST), HIGHEST)) * zoom;
  const steps = Math.ceil((most(edited.held, cycle) / cycle - 1 - headroom) / scaleStep);
  return { width, height, rows, pixels: height / (cycle * (1 + headroom + steps * scaleStep)) };
}
