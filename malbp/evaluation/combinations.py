"""The heaviest combination of options at each station: what another day's book could bring."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from malbp.evaluation.timing import Timer
from malbp.evaluation.waits import StationGraph
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.orders.condition import parse_condition
from malbp.problem.plan import Plan, Station
from malbp.problem.task import Task

MOST_TIMINGS = 20_000  # of a task, for one station. The question is NP-hard.
Choice = Mapping[str, bool]  # whether a unit has each option, as far as that is decided


class Combination(NamedTuple):
    """A unit that takes a station as long as any can.

    `options` are those that it has, of the options that the station's tasks name. `order` is the
    first order of the book that takes as long, if any does. `at_most` is a time that no unit
    exceeds: `time` itself, unless there were too many combinations to try.
    """

    product: str
    options: tuple[str, ...]
    time: float
    order: str | None
    at_most: float

    @property
    def exact(self) -> bool:
        return self.at_most == self.time


def heaviest_combinations(line: Line, plan: Plan) -> tuple[Combination, ...]:
    """Return each station's heaviest combination, over all the line's products and options.

    Options such as `cab=high` and `cab=low` are values of one thing, and so are never combined,
    unless an order of the book has two of them.
    """
    several: set[str] = set()
    for order in line.orders:
        things = Counter(option.partition("=")[0] for option in order.options if "=" in option)
        several.update(thing for thing, values in things.items() if values > 1)
    numbered = enumerate(plan.station_values, 1)
    return tuple(_Search(line, number, crew, several).run() for number, crew in numbered)


class _Search:
    """Branch and bound: one more task never makes a station quicker."""

    def __init__(self, line: Line, number: int, crew: Station, several: set[str]) -> None:
        self.line, self.number, self.crew, self.several = line, number, crew, several
        graph = StationGraph(line, number, crew)
        self.waits = {task_id: waits.tasks for task_id, waits in graph.waits.items()}
        longest_first = sorted(map(line.task, self.waits), key=_longest, reverse=True)
        self.conditions = {task.id: parse_condition(task.when) for task in longest_first}
        named = (option for when in self.conditions.values() for option in when.options)
        self.options = tuple(dict.fromkeys(named))
        self.timings = 0

    def run(self) -> Combination:
        best = self._heaviest_order()
        open_choices: list[tuple[float, str, Choice]] = sorted(
            ((self._time(product, {}), product, {}) for product in self.line.products),
            key=lambda entry: entry[0],
        )
        while open_choices and (best is None or self.timings < MOST_TIMINGS):
            bound, product, choice = open_choices.pop()
            if best is not None and bound <= best.time * (1 + TOLERANCE):
                continue
            if (option := self._undecided(choice)) is None:
                options = tuple(name for name in self.options if choice.get(name))
                best = Combination(product, options, bound, None, bound)
                continue
            both = self._both(choice, option)
            branches = ((self._time(product, more), product, more) for more in both)
            open_choices += sorted(branches, key=lambda entry: entry[0])
        assert best is not None
        above = (bound for bound, _, _ in open_choices if bound > best.time * (1 + TOLERANCE))
        return best._replace(at_most=max(above, default=best.time))

    def _heaviest_order(self) -> Combination | None:
        if not self.line.orders:
            return None
        times = Timer(self.line, 0).time_station(self.number, self.crew).times
        kind = max(times, key=times.__getitem__)
        order = next(order for order in self.line.orders if order.id == kind)
        options = tuple(name for name in self.options if name in order.options)
        product = order.product or next(iter(self.line.products))
        return Combination(product, options, times[kind], order.id, times[kind])

    def _undecided(self, choice: Choice) -> str | None:
        """Return an option of the longest task of which it is not yet known whether it applies."""
        for when in self.conditions.values():
            if when.verdict(choice) is None:
                return next(option for option in when.options if option not in choice)
        return None

    def _both(self, choice: Choice, option: str) -> Iterator[Choice]:
        thing, is_value, _ = option.partition("=")
        exclusive = is_value and thing not in self.several
        rivals = [name for name in self.options if exclusive and name.startswith(thing + "=")]
        yield {**choice, **dict.fromkeys(rivals, False), option: True}
        yield {**choice, option: False}

    def _time(self, product: str, choice: Choice) -> float:
        """Return the station's time with every task that the choice does not rule out."""
        ends: dict[str, float] = {}
        for task_id, awaited in self.waits.items():
            applies = self.conditions[task_id].verdict(choice) is not False
            time = self.line.task(task_id).times.get(product, 0) if applies else 0
            ends[task_id] = max(map(ends.__getitem__, awaited), default=0.0) + time
        self.timings += len(ends)
        return max(ends.values(), default=0.0)


def _longest(task: Task) -> float:
    return max(task.times.values(), default=0)
