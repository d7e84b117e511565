// The size of the editable chart: as few rows of stations as the room allows, and then columns as wide.
import { most } from "../../../report/page/assets/drawing.js";
import { AppTuning } from "../tuning.js";

// As in editor.css: between workers, round a station's workers with the gap to the next, and above and below a row.
const WORKER_GAP = 3, STATION_MARGIN = 23, STATION_GAP = 8, ROW_MARGIN = 110, PAGE_TOP = 300;
const LOWEST = 200, HIGHEST = 520;

/** `width` and `height` are a worker's column's, and `pixels` those of one unit of time.
 * @type {(board: Board, room: number) => Record<"width" | "height" | "rows" | "pixels", number>} */
export function layout({ plan, edited }, room) {
  const rowsAt = (/** @type {number} */ width) => {
    let rows = 1, used = 0;
    for (const { workers } of plan.stations) {
      const wide = Math.max(workers.length, 1) * (width + WORKER_GAP) + STATION_MARGIN;
      if (used && used + wide > room + STATION_GAP) [rows, used] = [rows + 1, 0];
      used += wide;
    }
    return rows;
  };
  const { narrowestWorker, widestWorker, headroom, scaleStep } = AppTuning, rows = rowsAt(narrowestWorker), { cycle } = plan.line;
  let width = narrowestWorker;
  while (width < widestWorker && rowsAt(width + 1) === rows) width++;
  const height = Math.round(Math.max(Math.min((innerHeight - PAGE_TOP) / rows - ROW_MARGIN, HIGHEST), LOWEST));
  const steps = Math.ceil((most(edited.held, cycle) / cycle - 1 - headroom) / scaleStep);
  return { width, height, rows, pixels: height / (cycle * (1 + headroom + steps * scaleStep)) };
}
