"""What the arguments behind a proof take for granted.

Each feature of a line says which of these it keeps, and each argument says which it needs. Neither
lists the other, so an argument never runs under a feature that nobody has checked it against.
"""

from collections.abc import Callable
from enum import Flag, auto
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from malbp.problem.errors import MethodError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Assumption(Flag):
    """Facts about all plans of a line, and the models that enforce all its rules."""

    # Every station has a task, and so has every worker. A crew keeps its limit, and is there once
    # for each copy of its station. The tasks of a worker, those on one thing and those of a chain
    # follow one another at a station, within as many cycles as it has copies.
    WORK_ADDS_UP = auto()
    # No station has copies: a worker is one head, with one cycle.
    ONE_CYCLE_EACH = auto()
    # Every station has a worker, and so has every task.
    STATIONS_MANNED = auto()
    # A crew that is valid at one station is valid at any other whose crew limit allows it.
    STATIONS_ALIKE = auto()
    # A lone worker may do any tasks whose times, added up, keep the cycle rule.
    TIME_IS_A_SUM = auto()
    # A station stays valid without a task that another station may have in its stead.
    TASKS_CAN_LEAVE = auto()
    # A station stays valid with a task that is no longer in the place of another.
    TASKS_CAN_SWAP = auto()
    # A plan run backwards is a plan of the line's mirror image, with the same objectives.
    REVERSIBLE = auto()
    # The cycle time bears on a plan through the cycle rule alone, so a longer one holds too.
    LONGER_CYCLE_HOLDS = auto()

    # The compiled station model, which judges and scores each station on its own.
    IN_KERNELS = auto()
    IN_MILP = auto()
    IN_CPSAT = auto()
    IN_SIMULATOR = auto()
    # The problem as the baselines' authors state it.
    IN_PAPER = auto()


NOTHING = Assumption(0)
EVERYTHING = ~NOTHING  # only for what bears on no plan: it takes in later assumptions unchecked
# What packing tasks into workers of one size, with one at least at each station, rests on.
PACKING = Assumption.WORK_ADDS_UP | Assumption.ONE_CYCLE_EACH | Assumption.STATIONS_MANNED


def require(line: Any, needed: Assumption, who: str, advice: str = "") -> None:
    """Refuse a `Line` with a feature that is not known to keep what something needs."""
    unknown: dict[str, list[str]] = {}
    for feature in line.features:
        if needed not in feature.keeps:
            unknown.setdefault(feature.family, []).append(feature.label)
    named = [f"{kind} ({'; '.join(labels)})" for kind, labels in unknown.items() if kind]
    if named := [*named, *dict.fromkeys(unknown.get("", ()))]:
        raise MethodError(f"{who} cannot honour {' or '.join(named)}" + advice)


def assumes(
    needed: Assumption, otherwise: Callable[[Any], Any] = lambda _: None
) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """Have an argument stand aside unless its first parameter, a line in any form, keeps `needed`.

    `otherwise` then gives, for that line, an answer that claims nothing.
    """

    def guard(argument: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        @wraps(argument)
        def guarded(*given: Arguments.args, **named: Arguments.kwargs) -> Answer:
            line: Any = given[0]
            return argument(*given, **named) if needed in line.keeps else otherwise(line)

        return guarded

    return guard
