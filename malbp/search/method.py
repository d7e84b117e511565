"""What a method is to the code that runs it."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from malbp.problem.assumptions import NOTHING, Assumption, require
from malbp.problem.errors import InputError, MethodError
from malbp.problem.limits import is_amount, is_count
from malbp.problem.messages import Message, Option
from malbp.search.books import MOST_EXACT_TIMES, is_large_book

if TYPE_CHECKING:
    from malbp.problem.line import Line
    from malbp.problem.plan import Plan
    from malbp.search.budget import Budget
    from malbp.search.findings import Findings
    from malbp.search.problem import Problem

Search = Callable[["Problem", "Budget", "Findings", Any], None]


@dataclass(frozen=True)
class NoParameters:
    """For a method that has nothing to tune."""


class Opening(NamedTuple):
    """A part of a method that is compiled before the rest, and may settle the fewest workers."""

    search: Search
    is_compiled: Callable[[], bool]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to search.

    Attributes
    ----------
    search
        Reports plans, bounds and proofs to the findings as it goes, and returns once the goal is
        settled or the budget ends. The findings already hold the quick bounds and the valid starts.
    parameters
        A frozen dataclass of tuning values, which raises `InputError` for bad ones.
    assumes
        What a line must keep, or the method refuses it. One that assumes nothing proves nothing
        itself. The others time each kind of order, and so refuse a large order book.
    check
        Raises `MethodError`, quickly, for a problem that the method cannot take.
    warm_up
        Compiles or loads every kernel that `search` may call, before the clock starts.
    opening
        Tried while there is more to compile, which is left undone if that settles the question.
    baseline
        A published method kept as it is. It takes plans to start from only with `search_from`.
    search_from
        A baseline's `search` with one more argument: the seeds of its first population.
    free_stations
        Replaces `search` for a line with no station count, if the method has a way of its own:
        returns the best plan it finds, on any number of stations.
    single_manned
        Whether `heuristics.single_manned` and `side_by_side` are warmed up, for lines that suit.
    time_limit
        The seconds it gets when given neither a time limit nor evaluations.
    """

    search: Search
    parameters: type = NoParameters
    assumes: Assumption = NOTHING
    check: Callable[["Problem"], None] | None = None
    warm_up: Callable[[], None] | None = None
    opening: Opening | None = None
    baseline: bool = False
    search_from: Callable[["Problem", "Budget", "Findings", Any, Any], None] | None = None
    free_stations: Callable[["Line", "Budget", Any], "Plan | None"] | None = None
    single_manned: bool = False
    time_limit: float = 20.0

    def check_line(self, line: "Line", name: str = "this method") -> None:
        """Raise `MethodError` for a line with a feature that the method is not known to honour."""
        require(line, self.assumes, name, try_the_hybrid(""))
        if self.baseline:
            require(line, Assumption.IN_PAPER, f"{name} is a baseline and", try_the_hybrid(""))
        if self.assumes and is_large_book(line):
            cause = (
                f"the order book is too large for {name}: {len(line.expanded.products):,} kinds of "
                f"order times {len(line.tasks):,} tasks is over {MOST_EXACT_TIMES:,}"
            )
            raise MethodError(try_the_hybrid(cause))

    def run(self, problem: "Problem", budget: "Budget", findings: "Findings", tuned: Any) -> None:
        """Search, or raise `MethodError`."""
        self.check_line(problem.line)
        if self.check:
            self.check(problem)
        self.search(problem, budget, findings, tuned)

    def tuned(self, values: Mapping[str, Any]) -> Any:
        """Return the method's parameters, with `values` in place of the defaults."""
        defaults = dataclasses.asdict(self.parameters())
        for name, value in values.items():
            if name not in defaults:
                known = ", ".join(defaults) or "none"
                raise InputError(f"this method has no parameter {name!r}; it has: {known}")
            kind = type(defaults[name])
            fits = type(value) is kind or (kind is float and type(value) is int)
            if not fits and defaults[name] is not None:
                raise InputError(f"parameter {name} must be like {defaults[name]}, not {value!r}")
        return self.parameters(**values)


def check_count(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, int) and is_count(value, least) and value <= most):
        raise InputError(
            f"parameter {name} must be a whole number from {least} to {most}, not {value!r}"
        )


def check_amount(name: str, value: float, most: float = 1, least: float = 0) -> None:
    if not (is_amount(value) and least <= value <= most):
        raise InputError(f"parameter {name} must be from {least:g} to {most:g}, not {value!r}")


def try_the_hybrid(cause: str) -> Message:
    return Message(cause, "; use ", Option("method", "hybrid"))
