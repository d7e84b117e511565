"""One plan as text: who does what, and what changes from today's."""

from malbp.evaluation.evaluator import evaluate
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
    slowest_station,
)
from malbp.report.terminal.layout import Screen
from malbp.report.wording import count, excess_text, listed, rate_headline, time_text, traits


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


def add_plan(screen: Screen, line: Line, evaluation: Evaluation, title: str) -> None:
    """Add a plan by station and worker, then its hand-offs and its heads by trait."""
    between = ", " if any(" " in task.id for task in line.tasks) else " "
    teamed = {task.id for task in line.tasks if task.workers > 1}
    rows = []
    for number, station in enumerate(evaluation.stations, 1):
        place = {"Station": str(number), **_station_cells(line, station)}
        for seat, worker in enumerate(station.workers, 1):
            row = {"Worker": str(seat), "Traits": traits(worker)}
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
    header = [name for name in header if name not in optional or any(r.get(name) for r in rows)]
    screen.text(title)
    screen.table(header, [[row.get(name, "") for name in header] for row in rows], words)
    if teamed:
        screen.text("* A team's task, which is load for each of its workers.")
    if any(len(station.workers) > 1 for station in evaluation.stations):
        screen.text(f"Hand-offs between colleagues: {len(evaluation.handoffs)}")
    for label, heads in facts.head_counts(evaluation):
        screen.text(f"{label}: {heads}")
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


def add_changes(screen: Screen, line: Line, current: Plan, plan: Plan, limit: int | None) -> None:
    """Add today's figures beside the new plan's, both for the new line, and list the moves."""
    before, after = (_column(line, evaluate(line, either)) for either in (current, plan))
    rows = [(name, before[name], after[name]) for name in before]
    screen.table(["", "Before", "After"], rows, words=[""])
    moves, today = plan.moves_from(current), current.station_by_task()
    allowed = "" if limit is None else f" ({limit} allowed)"
    screen.text(f"Tasks that change station: {len(moves)}{allowed}")
    if moves:
        named = any(line.task(move.task).name for move in moves)
        header = ["Task", "From", "To", "Name"][: 3 + named]
        cells = [(*move, line.task(move.task).name)[: len(header)] for move in moves]
        screen.table(header, cells, words=["Task", "Name"])
    placed = plan.station_by_task()
    if new := [f"{i} at {placed[i]}" for i in placed if i not in today]:
        screen.text(f"New tasks: {listed(new)}")
    if dropped := [i for i in today if i not in placed]:
        screen.text(f"Dropped tasks: {listed(dropped)}")
    screen.gap()


def _column(line: Line, evaluation: Evaluation) -> dict[str, object]:
    return {
        "Workers": evaluation.workers,
        "Stations": len(evaluation.stations),
        "Slowest station": time_text(slowest_station(line, evaluation), line),
        "Hand-offs": len(evaluation.handoffs),
        SPREAD: time_text(evaluation.load_std, line),
        DISTANCE: time_text(evaluation.cycle_deviation, line) if evaluation.valid else "-",
        "Broken rules": len(evaluation.violations),
    }
