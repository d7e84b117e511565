// The plans to choose from: the short list as cards, and the whole front as a scatter chart.
import { axes, canvas, html, legend, padded, plural, STRONG, scale, svg, ticks, tip } from "./drawing.js";

/** @type {(line: Line, chosen: number, choose: (plan: number) => void) => Child} */
export const choiceCards = (line, chosen, choose) =>
  line.choices.map(({ number, label, detail }) => {
    const card = html("button", { class: "choice", type: "button", "aria-pressed": number === chosen },
      html("b", {}, label), html("span", {}, `Plan ${number} · ${plural(line.plans[number - 1].workers, "worker")}`),
      html("small", {}, detail));
    card.addEventListener("click", () => choose(number));
    return card;
  });

/** @type {(line: Line, chosen: number, choose: (plan: number) => void, room?: number) => Child} */
export function frontChart(line, chosen, choose, room = 538) {
  const plans = line.plans;
  const [spread, distance] = ["load_std", "cycle_deviation"].map((key) => line.figures.find((one) => one[1] === key)?.[0]);
  const width = Math.min(room, 538), box = { left: 58, right: width - 8, top: 8, bottom: 234 };
  const xRange = padded(plans.map((plan) => plan.load_std), line.cycle / 2000);
  const yRange = padded(plans.map((plan) => plan.cycle_deviation), line.cycle / 2000);
  const x = scale(...xRange, box.left, box.right), y = scale(...yRange, box.bottom, box.top);
  const counts = [...new Set(plans.map((plan) => plan.workers))].sort((a, b) => a - b);
  const last = STRONG.length - 1;
  const dots = plans.map((plan, index) => {
    const about = `Plan ${index + 1}: ${plural(plan.workers, "worker")}\n` +
      `${spread} ${line.fixed(plan.load_std)}\n${distance} ${line.fixed(plan.cycle_deviation)}`;
    const colour = STRONG[Math.min(counts.indexOf(plan.workers), last)];
    const place = { cx: x(plan.load_std), cy: y(plan.cycle_deviation), r: plans.length > 60 ? 4 : 5.5 };
    const dot = svg("circle", { ...place, class: "dot", fill: colour }, tip(about));
    dot.addEventListener("click", () => choose(index + 1));
    return dot;
  });
  const { load_std, cycle_deviation } = plans[chosen - 1];
  return [
    legend(counts.slice(0, last + 1).map((count, index) =>
      [STRONG[index], plural(count, "worker") + (index === last && counts.length > last + 1 ? " or more" : "")])),
    canvas(width, 270, "The plans of the front",
      axes(box, [x, ticks(xRange, width / 67), `${spread}${line.inUnit}: lower is more even`],
        [y, ticks(yRange, 6), `${distance}${line.inUnit}`]),
      dots.reverse(), // the plans with fewest workers end up on top
      svg("circle", { cx: x(load_std), cy: y(cycle_deviation), r: 9, class: "ring" })),
  ];
}
