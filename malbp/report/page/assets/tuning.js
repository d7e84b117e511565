// How much the charts draw. Sizes of margins and labels stay with their charts.
export const ChartTuning = {
  mostBars: 4000, // a browser redraws these at once; a larger line opens on one product, then on some stations
  mostTableCells: 40000, // of tasks times products: past this, tables too show only the chosen product
  mostGraphCells: 300000, // of nodes times columns: more could freeze the page
  graphSweeps: 3, // passes that untangle arcs; more change little
  leastBar: 32, // pixels for a worker of the yamazumi: fewer leave no room for a task's id
  leastBarWithTraits: 54, // on a phone, where a clipped trade cannot be read by hovering
  leastWait: 1e-5, // of the cycle time: less is the rounding of stored times
  narrow: 600, // pixels: below this, margins give way to the bars
  productsSideBySide: 3, // more make a work sheet as wide as the page
  sheetLetters: 74, // digits that fit across a work sheet on A4, in the print's large type
  gaugesSideBySide: 5, // columns of station times that fit the page
  printedPlans: 12, // rows of the front that fit beside its chart on paper
};
