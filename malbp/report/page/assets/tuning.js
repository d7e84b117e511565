// How much the charts draw. Sizes in pixels stay with their charts.
export const ChartTuning = {
  mostBars: 4000, // a browser redraws these at once; a larger line opens on one product, then on some stations
  mostTableCells: 40000, // of tasks times products: past this, tables too show only the chosen product
  mostGraphCells: 300000, // of nodes times columns: more could freeze the page
  graphSweeps: 3, // passes that untangle arcs; more change little
  barsInARow: 30, // of the yamazumi: more leave no room for a task's id
  productsSideBySide: 5, // more make a work sheet as wide as the page
  printedPlans: 12, // rows of the front that fit beside its chart on paper
};
