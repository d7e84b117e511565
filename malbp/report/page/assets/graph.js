// The precedence graph, one station at a time. Predecessors at earlier stations are repeated as
// dashed boxes, so that every arc is short: drawn across a long line, they would hide each other.

const NODE_HEIGHT = 30, NODE_GAP = 6, COLUMN_GAP = 22, PANEL = WIDTH - 18;
const MOST_CELLS = 300000; // of nodes times columns: more could freeze the page

function precedenceGraph(plan, station) {
  const nodes = graphNodes(plan, station);
  const depth = numberColumns(nodes);
  if (depth * nodes.length > MOST_CELLS) {
    const why = `${nodes.length} tasks in chains of up to ${depth} are too many to draw.`;
    return html("figure", {}, stationHeading(station), html("p", { class: "hint" }, why));
  }
  const columns = withWaypoints(nodes);
  const height = stack(columns);
  const widest = Math.min(most(nodes.map(({ task }) => (task.name ? Infinity : textWidth(task.id) + 50))), 190);
  const pitch = Math.max(Math.min((PANEL + COLUMN_GAP - 2) / columns.length, widest), 64);
  const width = pitch - COLUMN_GAP, total = columns.length * pitch - COLUMN_GAP + 2;
  const left = (node) => 1 + node.column * pitch;
  const arcs = columns.flat().flatMap((node) => node.before.map((from) => {
    const x1 = left(from) + width, x2 = left(node), bend = (x1 + x2) / 2;
    return `M${x1} ${from.y}C${bend} ${from.y} ${bend} ${node.y} ${x2} ${node.y}` + (node.task ? "" : `h${width}`);
  }));
  const chart = canvas(total, height, `Precedence at station ${station.number}`,
    svg("path", { d: arcs.join(""), class: "arc" }),
    nodes.map((node) => graphBox(node, left(node), width)));
  // A very deep graph scrolls on a screen rather than shrink beyond reading.
  if (total > PANEL * 1.3) chart.classList.add("deep");
  return html("figure", {}, stationHeading(station), html("div", { class: "wide" }, chart));
}

function graphNodes(plan, station) {
  const nodes = new Map();
  const nodeAt = (position) => {
    const place = plan.places[position];
    if (!nodes.has(position)) {
      nodes.set(position, { task: TASKS[position], place, here: place.station === station, before: [], next: [] });
    }
    return nodes.get(position);
  };
  for (const { position, task } of station.workers.flatMap((worker) => worker.steps)) {
    const node = nodeAt(position);
    node.before = task.after.map(nodeAt);
    for (const from of node.before) from.next.push(node);
  }
  return [...nodes.values()];
}

/** Put each node right of its predecessors, and return how many columns that takes. */
function numberColumns(nodes) {
  for (const node of nodes) Object.assign(node, { column: 0, awaited: node.before.length });
  const ready = nodes.filter((node) => !node.awaited);
  for (const node of ready) {
    for (const next of node.next) {
      next.column = Math.max(next.column, node.column + 1);
      if (--next.awaited === 0) ready.push(next);
    }
  }
  for (const node of nodes) {
    if (!node.before.length && node.next.length) node.column = fewest(node.next.map((next) => next.column)) - 1;
  }
  return most(nodes.map((node) => node.column)) + 1;
}

/** The nodes by column. An arc that skips columns gets a waypoint in each, to pass between boxes. */
function withWaypoints(nodes) {
  const columns = [];
  const enter = (node) => ((columns[node.column] ??= []).push(node), node);
  for (const node of nodes) node.trail = [enter(node)];
  for (const node of nodes) {
    node.before = node.before.map(({ trail, column }) => {
      while (column + trail.length < node.column) {
        trail.push(enter({ column: column + trail.length, before: [trail.at(-1)] }));
      }
      return trail[node.column - column - 1];
    });
  }
  return columns;
}

/** Set each node's `y` near those of its neighbours, to avoid crossings, and return the height. */
function stack(columns) {
  const all = columns.flat();
  for (const node of all) node.next = [];
  for (const node of all) for (const from of node.before) from.next.push(node);
  const size = (node) => (node.task ? NODE_HEIGHT : 2) + NODE_GAP;
  const heightOf = (column) => column.reduce((sum, node) => sum + size(node), 0);
  const height = most(columns.map(heightOf));
  const settle = (column, side) => {
    for (const node of column) {
      const near = node[side].filter((other) => "y" in other);
      node.wish = near.length ? near.reduce((sum, other) => sum + other.y, 0) / near.length : node.y ?? 0;
    }
    let top = 0, rest = heightOf(column);
    for (const node of column.sort((a, b) => a.wish - b.wish)) {
      top = Math.max(top, Math.min(node.wish - size(node) / 2, height - rest));
      node.y = top + size(node) / 2;
      top += size(node);
      rest -= size(node);
    }
  };
  for (let sweep = 0; sweep < 3; sweep++) {
    for (const column of [...columns].reverse()) settle(column, "next");
    for (const column of columns) settle(column, "before");
  }
  return height;
}

function graphBox({ task, place, here, y }, x, width) {
  const where = here ? `W${place.worker.number}` : `S${place.station.number}`;
  const about = `${taskLabel(task)}\nStation ${place.station.number}, worker ${place.worker.number}`;
  const look = here ? { class: "node", fill: workerColour(place.worker) } : { class: "earlier" };
  const named = task.name && width > 70;
  const id = clipped(task.id, (width - 8 - (named ? textWidth(where) + 4 : 0)) / 1.08);
  return [
    svg("rect", { x, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: 4, ...look }, tip(about)),
    text(x + 4, y - 6, here ? "bold" : "bold soft", id),
    named ? text(x + width - 4, y - 6, "end soft", where) : text(x + 4, y + 7, "soft", where),
    named && text(x + 4, y + 7, here ? "" : "soft", clipped(task.name, width - 8)),
  ];
}
