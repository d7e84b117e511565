"""One plan as text: who does what, and what changes from today's."""

from collections.abc import Sequence

from malbp.evaluation.evaluator import evaluate, held_time
from malbp.evaluation.schedule import Evaluation
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.wording import count, decimals


def time_text(time: float, line: Line) -> str:
    """Return a time to about four digits of the line's cycle time."""
    return f"{time:.{decimals(line.cycle_time or 1)}f}"


def figures(line: Line, evaluation: Evaluation) -> str:
    """Return a plan's objectives and efficiency as a phrase."""
    return (
        f"{count(evaluation.workers, 'worker')}, load_std {time_text(evaluation.load_std, line)}, "
        f"cycle_deviation {time_text(evaluation.cycle_deviation, line)}, "
        f"efficiency {evaluation.efficiency:.1%}"
    )


def add_plan(screen: Screen, line: Line, evaluation: Evaluation, title: str) -> None:
    """Add a plan by station and worker. Time is what the cycle rule holds against the cycle."""
    between = ", " if any(" " in task.id for task in line.tasks) else " "
    rows = []
    for number, station in enumerate(evaluation.stations, 1):
        place = [str(number), time_text(held_time(line, station), line)]
        for seat, worker in enumerate(station.workers, 1):
            times = (time_text(time, line) for time in (worker.load, worker.waiting))
            rows.append([*place, str(seat), *times, between.join(worker.tasks)])
            place = ["", ""]
        if not station.workers:
            rows.append(place)
    screen.text(title)
    screen.table(["Station", "Time", "Worker", "Load", "Waiting", "Tasks"], rows, words=["Tasks"])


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
        listed = [(*move, line.task(move.task).name)[: len(header)] for move in moves]
        screen.table(header, listed, words=["Task", "Name"])
    placed = plan.station_by_task()
    _add_list(screen, "New tasks", [f"{i} at {placed[i]}" for i in placed if i not in today])
    _add_list(screen, "Dropped tasks", [i for i in today if i not in placed])
    screen.gap()


def _column(line: Line, evaluation: Evaluation) -> dict[str, object]:
    slowest = max((held_time(line, station) for station in evaluation.stations), default=0.0)
    return {
        "Workers": evaluation.workers,
        "Stations": len(evaluation.stations),
        "Slowest station": time_text(slowest, line),
        "load_std": time_text(evaluation.load_std, line),
        "cycle_deviation": time_text(evaluation.cycle_deviation, line),
        "Broken rules": len(evaluation.violations),
    }


def _add_list(screen: Screen, title: str, items: Sequence[str]) -> None:
    if items:
        most = TerminalTuning.most_listed
        more = f" and {len(items) - most} more" if len(items) > most else ""
        screen.text(f"{title}: {', '.join(items[:most])}{more}")
