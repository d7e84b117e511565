// The front as a scatter chart: load spread against cycle deviation, coloured by workers.

function frontChart(chosen, choose) {
  const plans = DATA.plans;
  const box = { left: 58, right: 530, top: 8, bottom: 234 };
  const xRange = padded(plans.map((plan) => plan.load_std), DATA.cycle / 2000);
  const yRange = padded(plans.map((plan) => plan.cycle_deviation), DATA.cycle / 2000);
  const x = scale(...xRange, box.left, box.right), y = scale(...yRange, box.bottom, box.top);
  const counts = [...new Set(plans.map((plan) => plan.workers))].sort((a, b) => a - b);
  const last = STRONG.length - 1;
  const dots = plans.map((plan, index) => {
    const about = `Plan ${index + 1}: ${plural(plan.workers, "worker")}, ` +
      `load spread ${fixed(plan.load_std)}, cycle deviation ${fixed(plan.cycle_deviation)}`;
    const colour = STRONG[Math.min(counts.indexOf(plan.workers), last)];
    const place = { cx: x(plan.load_std), cy: y(plan.cycle_deviation), r: plans.length > 60 ? 4 : 5.5 };
    const dot = svg("circle", { ...place, class: "dot", fill: colour }, tip(about));
    dot.addEventListener("click", () => choose(index + 1));
    return dot;
  });
  const { load_std, cycle_deviation } = plans[chosen - 1];
  const positive = (range, count) => ticks(Math.max(range[0], 0), range[1], count);
  return [
    legend(counts.slice(0, last + 1).map((count, index) =>
      [STRONG[index], plural(count, "worker") + (index === last && counts.length > last + 1 ? " or more" : "")])),
    canvas(538, 270, "The plans of the front",
      axes(box, x, y, positive(xRange, 8), positive(yRange, 6),
        `Load spread${IN_UNIT}: lower is more even`, `Cycle deviation${IN_UNIT}`),
      dots.reverse(), // the plans with fewest workers end up on top
      svg("circle", { cx: x(load_std), cy: y(cycle_deviation), r: 9, class: "ring" })),
  ];
}

/** Mark the chosen row and scroll to it. On paper, a long front keeps its first rows and that one. */
function markFrontRow(chosen) {
  const frame = byId("front-table");
  const rows = [...frame.querySelectorAll("tbody tr")];
  rows.forEach((row, index) => (row.className = index + 1 === chosen ? "chosen" : index < 12 ? "" : "far"));
  const top = rows[chosen - 1].offsetTop - frame.querySelector("thead").offsetHeight;
  if (top < frame.scrollTop || top > frame.scrollTop + frame.clientHeight - 70) frame.scrollTop = top - 50;
}
