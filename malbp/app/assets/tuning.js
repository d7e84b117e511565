// Pace and sizes of the app. Times are in milliseconds and lengths in pixels.
export const AppTuning = {
  poll: 250, // between looks at a running search: its figures seem live
  liveChart: 1000, // between drawings of its best plan: faster would only flicker
  notice: 15000, // to read three sentences; an error stays until it is dismissed
  download: 60000, // for which the browser may fetch a file that it was handed
  keyToChange: 100, // a menu that changes this soon after a key was changed by it
  dragStart: 5, // a click may slip this far
  scrollEdge: 70, // a task held this near the top or the bottom scrolls the page
  scrollStep: 14, // in each frame
  narrowestWorker: 52, // room for an id and a few letters
  widestWorker: 170,
  headroom: 0.06, // of the cycle time, over its line
  scaleStep: 0.15, // of the cycle time: the scale grows in steps, so that few moves shift every block
  mostListed: 50, // broken rules, moves and the like: nobody reads more
  mostRows: 200, // of the list of tasks: a browser lays these out at once
  wholeGraph: 60, // tasks that are drawn in one graph
  graphReach: 3, // arcs from the selected task, on a larger line
};
