"""The one evaluator. It is plain Python, and shares no code with any method."""

import math
from collections.abc import Iterator, Mapping

from malbp.evaluation.cycle import cycle_violations, held_time
from malbp.evaluation.people import overloaded_people
from malbp.evaluation.placement import limit_violations, placement_violations
from malbp.evaluation.schedule import Evaluation
from malbp.evaluation.timing import Timer, Times
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan

__all__ = ["evaluate", "held_time"]


def evaluate(line: Line, plan: Plan) -> Evaluation:
    """Time a plan, score it, and name every rule it breaks.

    For each product, a task starts when the previous task of each of its workers, its
    predecessors at the same station, and the earlier turns with its things have ended. A line with
    no station count takes the plan's. With an order book, the products are those of
    `line.expanded`: one for each kind of order.

    Raises
    ------
    InputError
        If the line has no cycle time.
    """
    cycle_time = line.cycle_time
    if cycle_time is None:
        raise InputError(Message("the line has no cycle time; give ", Option("cycle_time")))
    timer, shares = Timer(line, cycle_time * TOLERANCE), dict(line.expanded.shares)
    stations = tuple(timer.time_station(n, crew) for n, crew in enumerate(plan.stations, 1))
    loads = [w.load / s.copies for s in stations for w in s.workers * s.copies]
    workers = max(len(loads), 1)
    mean = math.fsum(loads) / workers
    return Evaluation(
        workers=len(loads),
        load_std=math.sqrt(math.fsum((load - mean) ** 2 for load in loads) / workers),
        cycle_deviation=math.fsum(
            math.sqrt(sum(q * (times[p] - cycle_time) ** 2 for p, q in shares.items()))
            for times in (station.times_per_cycle for station in stations)
        ),
        efficiency=mean / cycle_time,
        stations=stations,
        start=_ByProduct(timer.start, line),
        end=_ByProduct(timer.end, line),
        violations=(
            *placement_violations(line, plan),
            *limit_violations(line, stations),
            *timer.deadlocks,
            *cycle_violations(line, cycle_time, stations),
            *overloaded_people(line, cycle_time, plan, stations),
        ),
        handoffs=tuple(timer.handoffs),
    )


class _ByProduct(Mapping[str, Mapping[str, float]]):
    """Names the products only when a task is looked up: most evaluations never look."""

    def __init__(self, times: dict[str, Times], line: Line) -> None:
        self._times = times
        self._products = tuple(line.expanded.products)

    def __getitem__(self, task_id: str) -> dict[str, float]:
        return dict(zip(self._products, self._times[task_id], strict=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)
