"""One plan as text: who does what."""

from malbp.evaluation.schedule import Evaluation, StationSchedule
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.report import facts
from malbp.report.figures import (
    DISTANCE,
    SPREAD,
    built_products,
    overruns,
    rate_of,
)
from malbp.report.terminal.layout import Screen
from malbp.report.today.holding import holding
from malbp.report.wording import count, excess_text, rate_headline, rounded, time_text, traits


def figures(line: Line, evaluation: Evaluation) -> str:
    """Return a plan's objectives and efficiency as a phrase."""
    return (
        f"{count(evaluation.workers, 'worker')}, efficiency {evaluation.efficiency:.1%}, "
        f"{SPREAD.lower()} {time_text(evaluation.load_std, line)}, "
        f"{DISTANCE.lower()} {time_text(evaluation.cycle_deviation, line)}"
    )


def add_rate(screen: Screen, line: Line, evaluation: Evaluation, title: str = "") -> str:
    """Add a paragraph on the rate if a product overruns, and return its first sentence."""
    rate = rate_of(line, evaluation)
    if rate is None:
        return ""
    headline = f"{title}{rate_headline(line, rate)}"
    screen.gap()
    screen.text(headline)
    for label, words in facts.rate_details(line, rate):
        screen.text(f"{label}: " + words)
    screen.gap()
    return headline


def add_plan(
    screen: Screen, line: Line, evaluation: Evaluation, title: str, plan: Plan | None = None
) -> None:
    """Add a plan by station and worker, then its hand-offs and its heads by trait.

    Workers go by their names in `plan`, if it has any.
    """
    people = plan.people if plan and plan.names_people else None
    between = ", " if any(" " in task.id for task in line.tasks) else " "
    teamed = {task.id for task in line.tasks if task.workers > 1}
    rows = []
    for number, station in enumerate(evaluation.stations, 1):
        place = {"Station": line.station_name(number), **_station_cells(line, station)}
        for seat, worker in enumerate(station.workers, 1):
            name = people[number - 1][seat - 1] if people else None
            row = {"Worker": name or str(seat), "Traits": traits(worker)}
            row |= {
                "Load": time_text(worker.load, line),
                "Waiting": time_text(worker.waiting, line),
            }
            row["Tasks"] = between.join(i + "*" * (i in teamed) for i in worker.tasks)
            rows.append(place | row)
            place = {}
        if not station.workers:
            rows.append(place)
    header = ["Station", "Time", "Overrun", "Worker", "Traits", "Load", "Waiting", "Tasks"]
    optional, words = ["Overrun", "Traits"], ["Overrun", "Traits", "Tasks"]
    words += ["Worker"] * bool(people)
    header = [name for name in header if name not in optional or any(r.get(name) for r in rows)]
    screen.text(title)
    screen.table(header, [[row.get(name, "") for name in header] for row in rows], words)
    if teamed:
        screen.text("* A team's task, which is load for each of its workers.")
    if any(len(station.workers) > 1 for station in evaluation.stations):
        screen.text(f"Hand-offs between colleagues: {len(evaluation.handoffs)}")
    for label, heads in facts.head_counts(evaluation):
        screen.text(f"{label}: {heads}")
    if plan and plan.heads < plan.workers:
        for person, posts, load in holding(line, plan, evaluation).people:
            if len(posts) > 1:
                screen.text(f"Load of {person} over {len(posts)} posts: {rounded(load, line)}")
    screen.gap()


def _station_cells(line: Line, station: StationSchedule) -> dict[str, str]:
    """Return the time that the cycle rule looks at first, and the product that overruns most."""
    product = max(built_products(line), key=station.times.__getitem__)
    slowest = station.times[product]
    time = (
        max(station.times.values()) if line.cycle_rule == "every-product" else station.average_time
    )
    cells = {"Time": time_text(time, line)}
    if overruns(line, slowest):
        cells["Overrun"] = f"{product} +{excess_text(slowest, line)}"
    return cells
