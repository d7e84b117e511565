"""The few plans of a front that really differ, each with a plain label.

After the recommended plan, a plan is listed only if it clearly beats all those listed before it on
something that a planner would choose it for. Plans with no more workers get the first places.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from malbp.evaluation.evaluator import evaluate
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import wording
from malbp.report.figures import Figures, figures_of

RECOMMENDED, NO_OVERRUNS = "Recommended", "No overruns"


class ShortListTuning:
    """What counts as a clear difference. Times are shares of the cycle time."""

    most_plans = 5  # as many as can be compared at a glance
    most_added_workers = 0.1  # of the fewest, or one: no better balance pays for more
    clear_share = 0.1  # of the recommended plan's own figure, where that is large
    clear_time = 0.02  # in the spread, in the takt or at each station: less is lost in task times
    clear_waiting = 0.05  # summed over all workers
    most_timed_tasks = 50_000  # over all plans compared, so that no report keeps a user waiting


@dataclass(frozen=True)
class Choice:
    """A plan, counted from 1 in the result; a few words for it; and its gain and its price."""

    number: int
    label: str
    detail: str


class _Merit(NamedTuple):
    """A reason to choose a plan. A lower value is better, and `clear` is a real difference."""

    value: Callable[[Figures], float]
    clear: float
    better: str
    worse: str
    gain: Callable[[float, float], str]
    earned: Callable[[Figures], bool] = lambda _: True

    def is_worse(self, plan: Figures, other: Figures) -> bool:
        return self.value(plan) >= self.value(other) + self.clear


def short_list(result: Result, front: Sequence[Figures] | None = None) -> list[Choice]:
    """Return at most five plans, the recommended one first, and none if there is no plan.

    A caller that has the figures of every plan already may pass them as `front`.
    """
    choices = [_first_choice(result)] if result.plans else []
    if len(result.plans) < 2:
        return choices
    plans = {
        number: front[number - 1] if front else _figures(result, result.plans[number - 1])
        for number in _candidates(result)
    }
    merits = _merits(result, plans[1])
    for workers in sorted({plan.workers for plan in plans.values()}):
        for merit in merits:
            values = {
                number: merit.value(plan)
                for number, plan in plans.items()
                if plan.workers == workers and merit.earned(plan)
            }
            best = min(values, key=values.__getitem__, default=1)
            if all(merit.is_worse(plans[choice.number], plans[best]) for choice in choices):
                choices.append(Choice(best, *_words(plans[best], plans[1], merit, merits)))
    return choices[: ShortListTuning.most_plans]


def _figures(result: Result, plan: Plan) -> Figures:
    return figures_of(result, plan, evaluate(result.line, plan))


def _candidates(result: Result) -> list[int]:
    """Return the plans with few enough workers; of a huge front, some from end to end."""
    fewest = result.plans[0].workers
    most = fewest + max(1, int(fewest * ShortListTuning.most_added_workers))
    numbers = [number for number, plan in enumerate(result.plans, 1) if plan.workers <= most]
    step = math.ceil(len(numbers) * len(result.line.tasks) / ShortListTuning.most_timed_tasks)
    return sorted({*numbers[::step], numbers[-1]})


def _first_choice(result: Result) -> Choice:
    kind = result.settings.goal.kind
    if kind == "front" and result.tightened and len(result.plans) == 1:  # it may have been any
        return Choice(1, "Tightened", "The plan asked for, with its tasks re-ordered.")
    if kind == "fewest-moves":
        return Choice(1, "Fewest moves", "The fewest workers found, then the fewest tasks moved.")
    if kind == "least-change":
        return Choice(1, "Least change", "The fewest reassignments found for the head count.")
    if kind not in ("front", "recommended"):
        return Choice(1, "Best found", "The best plan found for the goal asked for.")
    return Choice(1, RECOMMENDED, "The fewest workers found, then the most even loads.")


def _words(plan: Figures, first: Figures, merit: _Merit, merits: list[_Merit]) -> tuple[str, str]:
    """Return a plan's label, and what it gains and loses against the recommended one."""
    added = plan.workers - first.workers
    label = merit.better + f", with {wording.count(added, 'more worker')}" * (added > 0)
    price = list(dict.fromkeys(other.worse for other in merits if other.is_worse(plan, first)))
    gain = merit.gain(merit.value(plan), merit.value(first))
    paid = " and ".join(filter(None, (", ".join(price[:-1]), *price[-1:])))
    return label, gain + f", but with {paid}" * bool(price) + "."


def _merits(result: Result, first: Figures) -> list[_Merit]:
    """Return what plans are compared on, with what matters most on the floor first."""
    line, tuning = result.line, ShortListTuning
    cycle, stations = line.cycle_time or 0, len(result.plans[0].stations)

    def timed(figure: str, share: float, better: str, worse: str, words: str) -> _Merit:
        value = attrgetter(figure)
        clear = max(share * cycle, tuning.clear_share * value(first))
        return _Merit(value, clear, better, worse, partial(_time_gain, line, words))

    waiting = timed(
        "waiting", tuning.clear_waiting, "Less waiting", "more waiting", "Total waiting is"
    )
    spread = timed(
        "load_std", tuning.clear_time, "More even loads", "less even loads", "Their spread is"
    )
    distance = timed(
        "cycle_deviation",
        tuning.clear_time * stations,
        "Closer to the cycle time",
        "stations further from the cycle time",
        "The distance from it is",
    )
    # Waiting also brings a station closer to the cycle time, and is no reason to choose a plan.
    distance = distance._replace(earned=lambda plan: not waiting.is_worse(plan, first))
    return [*_move_merits(first), *_rate_merits(line, first), waiting, spread, distance]


def _move_merits(first: Figures) -> list[_Merit]:
    def gain(new: float, old: float) -> str:
        return f"It moves {wording.count(new, 'task')} instead of {old:,.0f}"

    clear = max(1, ShortListTuning.clear_share * (first.moves or 0))
    return [_Merit(lambda plan: plan.moves or 0, clear, "Fewer moves", "more moves", gain)]


def _rate_merits(line: Line, first: Figures) -> list[_Merit]:
    if line.drift is not None:  # on a conveyor, overruns are planned for and no pulse is kept
        return []
    cycle = line.cycle_time or 0
    each = line.expanded.product_noun
    holds = f"Every {each} keeps to {wording.duration(cycle, line)} at every station"
    worse = "overruns" if first.pulse_takt is None else "a slower pulse"
    return [
        _Merit(lambda plan: plan.pulse_takt is not None, 1, NO_OVERRUNS, worse, lambda *_: holds),
        _Merit(
            lambda plan: max(plan.pulse_takt or 0, cycle),
            ShortListTuning.clear_time * cycle,
            "Faster on a pulse line",
            worse,
            partial(_time_gain, line, "A unit comes every"),
        ),
    ]


def _time_gain(line: Line, words: str, new: float, old: float) -> str:
    return f"{words} {wording.rounded(new, line)} instead of {wording.rounded(old, line)}"
