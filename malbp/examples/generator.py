"""Seeded synthetic lines of any size.

Times and demands are whole numbers until the last step, so that no rounding differs by version.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, mul

from malbp.examples.draws import Draws
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW, MAX_PRODUCTS, MAX_TASKS, is_amount, is_count
from malbp.problem.line import CycleRule, Line
from malbp.problem.task import Task

Times = tuple[int, ...]  # one per product, in tenths of a minute


def generate(
    tasks: int,
    *,
    seed: int = 0,
    products: int = 2,
    max_workers: int = 2,
    stations: int | None = None,
    cycle_time: float | None = None,
    cycle_rule: CycleRule = "average",
    slack: float = 0.1,
) -> Line:
    """Return a synthetic line that has a plan. The same arguments always give the same line.

    The precedence graph is that of an assembly: short chains of work run side by side, and meet
    at joining tasks. Most tasks are short, a few are long, and some products skip some.

    Parameters
    ----------
    stations
        By default, enough for about six tasks a worker.
    cycle_time
        If given, the task times are scaled to suit it.
    slack
        How far the cycle time is above one that a greedy plan with full crews holds, as a share.

    Raises
    ------
    InputError
        For an argument out of range.
    """
    _check_count("tasks", tasks, 1, MAX_TASKS)
    _check_count("products", products, 1, MAX_PRODUCTS)
    _check_count("max_workers", max_workers, 1, MAX_CREW)
    _check_count("seed", seed, 0, 2**64 - 1)
    if stations is None:
        stations = max(min(tasks, 2), round(tasks / (3 * (1 + max_workers))))
    _check_count("stations", stations, 1, tasks)
    if not is_amount(slack):
        raise InputError(f"slack must be a number, 0 or more, not {slack!r}")
    if cycle_time is not None and not (is_amount(cycle_time) and cycle_time >= 1e-15):
        raise InputError(f"cycle_time must be a number above 0, not {cycle_time!r}")

    draws = Draws(int(seed))
    after = _precedence(draws, tasks)
    demands = [draws.between(1, 5) for _ in range(products)]
    times = [_task_times(draws, products) for _ in range(tasks)]
    greedy = _Greedy(after, times, demands, max_workers, cycle_rule)
    cycle = math.ceil(greedy.cycle_for(stations) * (1 + slack))
    names = [chr(ord("A") + p) if products <= 26 else f"P{p + 1}" for p in range(products)]
    return Line(
        name=f"synthetic-{tasks}-seed-{seed}",
        unit="min",
        products=dict(zip(names, demands, strict=True)),
        cycle_time=cycle / 10 if cycle_time is None else cycle_time,
        stations=stations,
        max_workers=max_workers,
        cycle_rule=cycle_rule,
        tasks=[
            Task(
                str(i + 1),
                {p: _scaled(t, cycle, cycle_time) for p, t in zip(names, times[i], strict=True)},
                [str(h + 1) for h in after[i]],
            )
            for i in range(tasks)
        ],
    )


def _check_count(name: str, value: int, least: int, most: int) -> None:
    if not is_count(value, least) or value > most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")


def _precedence(draws: Draws, tasks: int) -> list[list[int]]:
    """Return each task's predecessors, all of which come earlier in the list."""
    after: list[list[int]] = [[]]
    joints = [0]
    loose: list[int] = []  # the ends of chains that nothing follows yet
    longest_chain = min(5, max(1, tasks // 4))
    while len(after) < tasks:
        for _ in range(draws.between(2, 5)):
            joint = joints[max(0, len(joints) - draws.between(1, 2))]
            first = len(after)
            after.append([] if draws.chance(0.1) else [joint])  # some work is done off the unit
            for _ in range(draws.between(0, longest_chain - 1)):
                forks = len(after) - 2 >= first and draws.chance(0.2)
                if forks:
                    loose.append(len(after) - 1)
                after.append([len(after) - 1 - forks])
            loose.append(len(after) - 1)
        joined = [end for end in loose[:-1] if draws.chance(0.7)] + loose[-1:]
        loose = [end for end in loose if end not in joined]
        joints.append(len(after))
        after.append(sorted(joined))
    return after[:tasks]


def _task_times(draws: Draws, products: int) -> Times:
    usual = 5 + round(115 * draws.share() * draws.share())
    always = draws.between(0, products - 1)
    optional = draws.chance(0.15)
    return tuple(
        0 if optional and p != always and draws.chance(0.6) else draws.near(usual, 0.25)
        for p in range(products)
    )


def _scaled(time: int, cycle: int, cycle_time: float | None) -> float:
    """Return a time in the line's unit, rounded down so that the greedy plan still fits."""
    if cycle_time is None:
        return time / 10
    exponent = int(f"{float(cycle_time):e}".partition("e")[2]) - 3
    step = float(f"1e{exponent}")
    return float(f"{math.floor(time * cycle_time / cycle / step)}e{exponent}")


@dataclass
class _Greedy:
    """Fills stations in a fixed task order, which shows that the line has a plan.

    If it needs fewer stations than the line has, any of them can be cut in two along that order.
    """

    after: list[list[int]]
    times: list[Times]
    demands: list[int]
    crew: int
    rule: CycleRule

    def __post_init__(self) -> None:
        # Taking tasks by earliest start mixes the chains, which keeps a whole crew busy.
        starts: list[int] = []
        for before in self.after:
            ends = (starts[h] + sum(self.times[h]) for h in before)
            starts.append(max(ends, default=starts[-1] if starts else 0))
        self.order = sorted(range(len(starts)), key=starts.__getitem__)

    def cycle_for(self, stations: int) -> int:
        """Return a short cycle time at which the fill needs no more than `stations`."""
        sizes = [math.ceil(self._held(times)) for times in self.times]
        cycle = max(*sizes, sum(sizes) // (stations * self.crew))
        while (used := self._stations_used(cycle)) > stations:
            cycle = math.ceil(cycle * max(1.02, used / stations))
        return cycle

    def _held(self, times: Sequence[int]) -> float:
        if self.rule == "average":
            return sum(map(mul, self.demands, times)) / sum(self.demands)
        return max(times)

    def _stations_used(self, cycle: int) -> float:
        """Return the stations filled, counting only the used share of the last."""
        zero = (0,) * len(self.demands)
        closed, latest, free = 0, zero, [zero] * self.crew
        ends: dict[int, Times] = {}
        for task in self.order:
            start = free.pop(min(range(self.crew), key=lambda k: sum(free[k])))
            for before in self.after[task]:
                start = tuple(map(max, start, ends.get(before, zero)))
            end = tuple(map(add, start, self.times[task]))
            latest = tuple(map(max, latest, end))
            if self._held(latest) > cycle:
                closed, free, ends = closed + 1, [zero] * (self.crew - 1), {}
                latest = end = self.times[task]
            ends[task] = end
            free.append(end)
        return closed + self._held(latest) / cycle
