"""One plan as text: who does what."""

from collections.abc import Sequence

from malbp.evaluation.schedule import Evaluation, StationSchedule
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.report import facts, pace, wording
from malbp.report.figures import (
    DISTANCE,
    SPREAD,
    built_products,
    overruns,
    rate_of,
)
from malbp.report.stations import Amount, amounts, queues, short_ids
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.today.holding import holding
from malbp.report.wording import count, excess_text, rounded, time_text, traits


def figures(line: Line, evaluation: Evaluation) -> str:
    """Return a plan's objectives and efficiency as a phrase."""
    return (
        f"{count(evaluation.workers, 'worker')}, efficiency {evaluation.efficiency:.1%}, "
        f"{SPREAD.lower()} {time_text(evaluation.load_std, line)}, "
        f"{DISTANCE.lower()} {time_text(evaluation.cycle_deviation, line)}"
    )


def add_rate(screen: Screen, line: Line, evaluation: Evaluation, whole: bool = False) -> None:
    """If a product overruns, say what that does to the rate, and how the plan would hold it."""
    if (rate := rate_of(line, evaluation)) is None:
        screen.text(pace.averages_sentence(line, evaluation))
        return
    screen.text(pace.rate_headline(line, rate))
    if whole:
        for label, words in facts.rate_details(line, rate):
            screen.text(f"{label}: " + words)
    elif not pace.is_within_drift(line, rate):
        screen.text(pace.other_flows(line, rate))


def add_plan(
    screen: Screen,
    line: Line,
    evaluation: Evaluation,
    title: str,
    plan: Plan | None = None,
    whole: bool = False,
) -> None:
    """Add a plan by station and worker, then its heads by trait, and if `whole` its hand-offs.

    Workers go by their names in `plan`, if it has any.
    """
    people = plan.people if plan and plan.names_people else None
    rows = [
        row
        for number in range(1, len(evaluation.stations) + 1)
        for row in _station_rows(line, evaluation, number, people[number - 1] if people else ())
    ]
    of_stations, of_workers = _shown_limits(line, evaluation)
    header = ["Station", "Time", "Overrun", *of_stations]
    header += ["Worker", "Traits", "Load", "Waiting", *of_workers, "Tasks"]
    optional, words = ["Overrun", "Traits"], ["Overrun", "Traits", "Tasks"]
    words += ["Worker"] * bool(people)
    if all(len(row.get("Overrun", "")) <= TerminalTuning.unbroken for row in rows):
        words.remove("Overrun")
    header = [name for name in header if name not in optional or any(r.get(name) for r in rows)]
    screen.text(title)
    screen.table(header, [[row.get(name, "") for name in header] for row in rows], words)
    if any(task.workers > 1 for task in line.tasks):
        screen.text("* A team's task, which is load for each of its workers.")
    if line.copies != 1:
        screen.text(facts.COPIES)
    for number, station in enumerate(evaluation.stations, 1):
        for thing, queue in queues(line, station).items():
            if whole or len({tuple(station.waits[i].previous) for i in queue}) > 1:
                turns = ", ".join(short_ids(line, queue))
                screen.text(f"Turns with {thing} at {wording.station(line, number)}: {turns}")
    if whole and any(len(station.workers) > 1 for station in evaluation.stations):
        screen.text(f"Hand-offs between colleagues: {len(evaluation.handoffs)}")
    for label, heads in facts.head_counts(evaluation):
        screen.text(f"{label}: {heads}")
    if plan and plan.heads < plan.workers:
        for person, posts, load in holding(line, plan, evaluation).people:
            if len(posts) > 1:
                screen.text(f"Load of {person} over {len(posts)} posts: {rounded(load, line)}")
    screen.gap()


def _station_rows(
    line: Line, evaluation: Evaluation, number: int, people: Sequence[str | None]
) -> list[dict[str, str]]:
    """Return a row for each worker, and one for unattended tasks."""
    station, rows = evaluation.stations[number - 1], list[dict[str, str]]()

    def ids(tasks: Sequence[str]) -> str:
        return (", " if any(" " in i for i in tasks) else " ").join(short_ids(line, tasks))

    for seat, worker in enumerate(station.workers, 1):
        row = {
            "Worker": (people[seat - 1] if people else None) or str(seat),
            "Traits": traits(worker),
        }
        row["Load"] = time_text(worker.load / station.copies, line)
        row["Waiting"] = time_text(worker.waiting / station.copies, line)
        row["Tasks"] = ids([i + "*" * (line.task(i).workers > 1) for i in worker.tasks])
        rows.append(row)
    if station.unattended:
        rows.append({"Worker": "nobody", "Tasks": ids(station.unattended)})
    rows, copies = rows or [{}], f" x{station.copies}" * (station.copies > 1)
    rows[0] |= {"Station": line.station_name(number) + copies, **_station_cells(line, station)}
    for amount in amounts(line, number, station):
        rows[max(amount.worker - 1, 0)][_heading(line, amount)] = str(amount).replace(" of ", "/")
    return rows


def _shown_limits(line: Line, evaluation: Evaluation) -> tuple[list[str], list[str]]:
    """Return the headings of the limits that the plan comes closest to: stations', workers'."""
    stations = enumerate(evaluation.stations, 1)
    sums = [amount for pair in stations for amount in amounts(line, *pair)]
    tightest = {_heading(line, a): bool(a.worker) for a in sorted(sums, key=lambda a: -a.share)}
    shown = sorted(list(tightest)[: TerminalTuning.limits])
    return [h for h in shown if not tightest[h]], [h for h in shown if tightest[h]]


def _heading(line: Line, amount: Amount) -> str:
    """In small letters, so that no other column has it."""
    both = amount.name in line.worker_limits and not amount.worker
    return "all " * both + amount.name[0].lower() + amount.name[1:]


def _station_cells(line: Line, station: StationSchedule) -> dict[str, str]:
    """Return the time that the cycle rule looks at first, and the product that overruns most."""
    times = station.times_per_cycle
    product = max(built_products(line), key=times.__getitem__)
    time = station.average_time / station.copies
    time = max(times.values()) if line.cycle_rule == "every-product" else time
    cells = {"Time": time_text(time, line)}
    if overruns(line, times[product]):
        cells["Overrun"] = f"{product} +{excess_text(times[product], line)}"
    return cells
