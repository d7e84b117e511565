"""The figures that the page and the workbook show for a plan. All come from the evaluator."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.flow.rate import Overrun, RateSummary, rate_summary
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.limits import is_count
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.problem.result import Result

SPREAD = "Spread of loads"  # load_std
DISTANCE = "Distance from cycle time"  # cycle_deviation

# The label, the field of `Figures` and the kind of number of each figure that a summary shows.
FIGURES: tuple[tuple[str, str, Literal["count", "share", "time"]], ...] = (
    ("Workers", "workers", "count"),
    ("Efficiency", "efficiency", "share"),
    (SPREAD, "load_std", "time"),
    (DISTANCE, "cycle_deviation", "time"),
    ("Total waiting", "waiting", "time"),
    ("Hand-offs", "handoffs", "count"),
    ("Heaviest load", "heaviest_load", "time"),
    ("Slowest station", "slowest_station", "time"),
)


@dataclass(frozen=True)
class Figures:
    """One row of the front, or one column of a before-and-after table.

    Efficiency and cycle deviation are `None` for a plan that breaks a rule, as today's may: they
    would measure it against a cycle time that it does not keep. `pulse_takt` is `None` unless a
    product overruns.
    """

    workers: int
    load_std: float
    cycle_deviation: float | None
    efficiency: float | None
    waiting: float
    handoffs: int
    heaviest_load: float
    slowest_station: float
    moves: int | None
    pulse_takt: float | None
    reassignments: int | None = None


def figures_of(result: Result, plan: Plan, evaluation: Evaluation) -> Figures:
    workers = [worker for station in evaluation.stations for worker in station.workers]
    loads = [w.load / station.copies for station in evaluation.stations for w in station.workers]
    current, rate = result.settings.current, rate_of(result.line, evaluation)
    return Figures(
        workers=evaluation.workers,
        load_std=evaluation.load_std,
        cycle_deviation=evaluation.cycle_deviation if evaluation.valid else None,
        efficiency=evaluation.efficiency if evaluation.valid else None,
        waiting=sum(worker.waiting for worker in workers),
        handoffs=len(evaluation.handoffs),
        heaviest_load=max(loads, default=0.0),
        slowest_station=slowest_station(result.line, evaluation),
        moves=None if current is None else len(plan.moves_from(current)),
        pulse_takt=rate.pulse_takt if rate else None,
        reassignments=None if current is None else reassignments(current, plan),
    )


def built_products(line: Line) -> list[str]:
    """Return the products that go down the line. One with no demand slows nothing."""
    line = line.expanded
    return [p for p, share in line.shares.items() if share > 0 or p in line.sequence]


def slowest_station(line: Line, evaluation: Evaluation) -> float:
    """Return the longest time at any station of any product that is built, over its copies."""
    built = built_products(line)
    return max((s.times[p] / s.copies for s in evaluation.stations for p in built), default=0.0)


def evaluations(result: Result) -> Iterator[Evaluation]:
    """Evaluate each plan in turn, so that a long front is never in memory all at once."""
    for number, plan in enumerate(result.plans, 1):
        evaluation = evaluate(result.line, plan)
        if not evaluation.valid:
            raise InputError(f"plan {number} breaks a rule: {evaluation.violations[0].message}")
        yield evaluation


def today(result: Result) -> Evaluation | None:
    """Evaluate the plan that a rebalance started from, under the new settings."""
    current = result.settings.current
    if current is None or result.line.cycle_time is None:
        return None
    return evaluate(result.line, current)


def check_plan_number(result: Result, plan: int) -> None:
    """Refuse a plan that the result lacks. A result with no plans is reported as number 1."""
    if not is_count(plan) or plan > max(len(result.plans), 1):
        plans = count(len(result.plans), "plan")
        raise InputError(f"there is no plan {plan!r}: the result has {plans}, counted from 1")


def rate_of(line: Line, evaluation: Evaluation) -> RateSummary | None:
    """Return the rate of a plan with an overrun, unless its times are partial or mere averages."""
    if not is_timed_whole(evaluation) or hidden_overrun(line, evaluation):
        return None
    return rate_summary(line.expanded, evaluation)


def hidden_overrun(line: Line, evaluation: Evaluation) -> Overrun | None:
    """Return the worst overrun of a unit with every option, where take rates average its times."""
    if not any(task.take_rate < 1 for task in line.tasks):
        return None
    longest = []
    for (number, station), product in itertools.product(
        enumerate(evaluation.stations, 1), built_products(line)
    ):
        ends: dict[str, float] = {}
        for task_id, waits in station.waits.items():
            task, start = (
                line.expanded.task(task_id),
                max(map(ends.__getitem__, waits.tasks), default=0.0),
            )
            ends[task_id] = start + task.times.get(product, 0) / task.take_rate
        longest.append(Overrun(product, number, max(ends.values(), default=0.0) / station.copies))
    worst = max(longest, key=lambda overrun: overrun.time, default=None)
    return worst if worst and overruns(line, worst.time) else None


def is_timed_whole(evaluation: Evaluation) -> bool:
    """Whether every task was timed once and in a possible order, whatever else is broken."""
    return not any(fault.rule in ("assignment", "precedence") for fault in evaluation.violations)


def overruns(line: Line, time: float) -> bool:
    """Whether a time is over the cycle time, with the evaluator's tolerance."""
    return line.cycle_time is not None and time > line.cycle_time * (1 + TOLERANCE)
