"""The few plans of a front that really differ, each with a plain label.

After the recommended plan, a plan is listed only if it clearly beats all those listed before it on
something that a planner would choose it for. Plans with no more workers get the first places.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from malbp.problem.result import Result
from malbp.report import wording
from malbp.report.figures import Figures, front_figures


class ShortListTuning:
    """What counts as a clear difference. Times are shares of the cycle time."""

    most_plans = 5  # as many as can be compared at a glance
    most_added_workers = 0.1  # of the fewest, or one: no better balance pays for more
    clear_share = 0.1  # of the recommended plan's own figure, where that is large
    clear_time = 0.02  # in the spread, in the takt or at each station: less is lost in task times
    clear_waiting = 0.05  # summed over all workers


@dataclass(frozen=True)
class Choice:
    """A plan, counted from 1 in the result; a few words for it; and its gain and its price."""

    number: int
    label: str
    detail: str


class _Merit(NamedTuple):
    """A reason to choose a plan. Lower values are better, and `clear` is a real difference."""

    values: Sequence[float]
    clear: float
    better: str
    worse: str
    gain: Callable[[float, float], str]


def short_list(result: Result, front: Sequence[Figures] | None = None) -> list[Choice]:
    """Return at most five plans, the recommended one first, and none if there is no plan.

    A caller that has the figures of every plan already may pass them as `front`.
    """
    choices = [_first_choice(result)] if result.plans else []
    if len(result.plans) < 2:
        return choices
    front = front or front_figures(result)
    merits, fewest = _merits(result, front), front[0].workers
    most = fewest + max(1, int(fewest * ShortListTuning.most_added_workers))
    for workers in range(fewest, most + 1):
        within = [index for index, plan in enumerate(front) if plan.workers <= workers]
        for merit in merits:
            best = min(within, key=merit.values.__getitem__)
            listed = min(merit.values[choice.number - 1] for choice in choices)
            if merit.values[best] <= listed - merit.clear:
                choices.append(_choice(best, merit, merits, front[best].workers - fewest))
    return choices[: ShortListTuning.most_plans]


def _first_choice(result: Result) -> Choice:
    if result.settings.goal.kind not in ("front", "recommended"):
        return Choice(1, "Best found", "The best plan found for the goal asked for.")
    return Choice(1, "Recommended", "The fewest workers found, then the most even loads.")


def _choice(index: int, chosen: _Merit, merits: Sequence[_Merit], added: int) -> Choice:
    label = chosen.better + f", with {wording.count(added, 'more worker')}" * (added > 0)
    price = [m.worse for m in merits if m.values[index] >= m.values[0] + m.clear]
    detail = chosen.gain(chosen.values[index], chosen.values[0])
    if price:
        detail += f", but with {wording.joined(price)}"
    return Choice(index + 1, label, f"{detail}.")


def _merits(result: Result, front: Sequence[Figures]) -> list[_Merit]:
    """Return what plans are compared on, with what matters most on the floor first."""
    line, tuning, merits = result.line, ShortListTuning, []
    cycle, time = line.cycle_time or 0, partial(wording.rounded, line=line)

    def add(values: list[float], least: float, better: str, worse: str, words: str) -> None:
        def gain(new: float, old: float) -> str:
            return words.format(time(new), time(old))

        merits.append(
            _Merit(values, max(least, tuning.clear_share * values[0]), better, worse, gain)
        )

    if result.settings.current is not None:
        moves = [plan.moves or 0 for plan in front]
        clear = max(1, tuning.clear_share * moves[0])
        merits.append(_Merit(moves, clear, "Fewer moves", "more moves", _fewer_moves))
    if line.drift is None:  # on a conveyor, overruns are planned for and no pulse is kept
        overrun = [float(plan.pulse_takt is not None) for plan in front]
        holds = f"Every product keeps to {wording.duration(cycle, line)} at every station"
        merits.append(_Merit(overrun, 1, "No overruns", "overruns", lambda *_: holds))
        merits.append(
            _Merit(
                [max(plan.pulse_takt or 0, cycle) for plan in front],
                tuning.clear_time * cycle,
                "Faster on a pulse line",
                "a slower pulse",
                lambda new, old: f"A unit every {time(new)} instead of {time(old)}",
            )
        )
    add(
        [plan.waiting for plan in front],
        tuning.clear_waiting * cycle,
        "Less waiting",
        "more waiting",
        "Total waiting is {} instead of {}",
    )
    add(
        [plan.load_std for plan in front],
        tuning.clear_time * cycle,
        "More even loads",
        "less even loads",
        "The spread of loads is {} instead of {}",
    )
    add(
        [plan.cycle_deviation or 0 for plan in front],
        tuning.clear_time * cycle * len(result.plans[0].stations),
        "Closer to the cycle time",
        "stations further from the cycle time",
        "The distance from it is {} instead of {}",
    )
    return merits


def _fewer_moves(new: float, old: float) -> str:
    return f"It moves {wording.count(new, 'task')} instead of {old:,.0f}"
