"""What the manager's page says: before and after by one measure, and what each choice costs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.io.durations import units_per_hour
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import facts, pace, wording
from malbp.report.figures import overruns, rate_of
from malbp.report.today import moves
from malbp.report.today.holding import Holding, bottleneck_name, holding
from malbp.report.today.payback import Costs, money, payback


class Side(NamedTuple):
    """Before, or after."""

    plan: Plan
    evaluation: Evaluation
    held: Holding


class Choice(NamedTuple):
    cells: tuple[str, ...]
    shown: bool
    dearer: bool


def side(line: Line, plan: Plan) -> Side:
    """Judge a plan on the tasks that it has: today's lacks those that are new."""
    placed = plan.station_by_task()
    if not placed.keys() >= line.loads.keys():
        own = (task for task in line.tasks if task.id in placed)
        tasks = [replace(task, after=[i for i in task.after if i in placed]) for task in own]
        with suppress(InputError):  # too little may be left for a line; its rate is then unknown
            line = line.replace(tasks=tasks, together=(), apart=())
    plan, evaluation = plan.on(line), evaluate(line, plan)
    return Side(plan, evaluation, holding(line, plan, evaluation))


def comparison(before: Side, after: Side) -> list[tuple[str, str, str]]:
    """Return each figure's label, and its value before and after."""
    old, new = _column(before), _column(after)
    rows = [(label, old[label], new[label]) for label in new if old[label] or new[label]]
    line, pulses = after.held.line, (_pulse(before), _pulse(after))
    if len(line.expanded.products) > 1 and any(pulses):
        old_pulse, new_pulse = (
            wording.rounded(pulse, line) if pulse else _unhindered(one)
            for pulse, one in zip(pulses, (before, after), strict=True)
        )
        rows.append(("Cycle time on a pulse line", old_pulse, new_pulse))
    return rows


def choices(result: Result, plan: Plan, costs: Costs | None) -> tuple[list[str], list[Choice]]:
    """Return the header and a row for each of the rebalances, or else for the one plan."""
    today, rows = result.settings.current, []
    assert today
    plans = [plan if moves.is_shown(result, row) else row.plan for row in result.rebalances]
    for own in plans or [plan]:
        cells = f"{own.heads:,}", f"{reassignments(today, own):,}"
        paid = payback(costs, today.on(result.line), own) if costs else None
        dearer = bool(paid and paid.saving < 0)
        rows.append(Choice((*cells, *(paid.cells if paid else ())), own is plan, dearer))
    priced = ["Cost of changing", "Wages a month, against today", "Pays back in"] * bool(costs)
    return ["People", "Reassignments", *priced], rows


def cautions(before: Side, after: Side) -> Iterator[str]:
    """Yield what the figures would mislead without."""
    line, placed = after.held.line, before.plan.station_by_task()
    cycle = wording.duration(line.cycle_time or 0, line)
    if not before.held.holds:
        yield f"Today's plan cannot hold {cycle}, so it cannot stay as it is."
    if _pulse(after) and line.drift is None:
        yield f"The new plan holds {cycle} on average, but not on a pulse line."
    if averages := pace.averages_sentence(line, after.evaluation):
        yield averages
    if new := sum(task.id not in placed for task in line.tasks):
        yield f"Before is without {count(new, 'new task')}."
    if dropped := sum(task not in line.loads for task in placed):
        yield f"Today's rate is unknown: the line has no time for {count(dropped, 'dropped task')}."
    others = ("cycle-time", "person", "assignment")
    if broken := sum(fault.rule not in others for fault in before.evaluation.violations):
        yield f"Today's plan breaks {count(broken, 'rule')} of the line besides any overrun."


def notes(line: Line, costs: Costs | None) -> Iterator[str]:
    """Yield what the figures assume."""
    yield "A reassignment is a task that goes to another person or station."
    if line.copies != 1:
        yield facts.COPIES
    if line.orders:
        yield f"Both plans are timed with the book of {count(len(line.orders), 'order')}."
    elif len(line.products) > 1:
        yield f"Both plans are timed with the mix {facts.mix(line)}."
    if line.planned_share != 1:
        yield "The shortest cycle time and the most units leave no reserve."
    yield wording.assumption(line)
    if costs:
        yield (
            f"Costs are as given: {money(costs.worker)} a person a month, and "
            f"{money(costs.reassignment)} once for a reassignment. A saving needs the people "
            "freed to leave this line's budget. Hiring and the value of the output are not counted."
        )


def _unhindered(one: Side) -> str:
    cycle = wording.duration(one.held.line.cycle_time or 0, one.held.line)
    return f"at most {cycle}" if one.held.whole and one.held.holds else "unknown"


def _pulse(one: Side) -> float | None:
    """Return the time between units on a pulse line, if overruns put it over the cycle time."""
    rate = rate_of(one.held.line, one.evaluation)
    return rate.pulse_takt if rate and overruns(one.held.line, rate.pulse_takt) else None


def _column(one: Side) -> dict[str, str]:
    held, line = one.held, one.held.line
    cycle_time, hourly = line.cycle_time or 0, held.units_per_hour
    cycle = wording.duration(cycle_time, line)
    mean = " (mix average)" * (len(line.expanded.products) > 1 and line.cycle_rule == "average")
    needed = units_per_hour(line.full_cycle_time or 0, line.unit)
    wanted = f" ({wording.significant(needed)} needed)" if needed else ""
    timed = {
        f"Shortest cycle time{mean}": wording.rounded_up(held.shortest, line),
        f"Most units an hour{wanted}": wording.significant(hourly) if hourly else "",
        "Efficiency at that rate": f"{held.efficiency(held.shortest):.1%}",
        "Bottleneck": bottleneck_name(held),
        f"Efficiency at {cycle}": f"{held.efficiency(cycle_time):.1%}",
    }
    if not held.whole:
        timed = {label: "unknown" * bool(value) for label, value in timed.items()}
    if not held.holds:
        timed[f"Efficiency at {cycle}"] = "cannot hold it"
    return {"People": f"{len(held.people):,}", **timed}
