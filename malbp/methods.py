"""The methods by name. Each is imported only when it is chosen."""

import dataclasses
import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from malbp.errors import InputError
from malbp.validation import is_amount, is_count

if TYPE_CHECKING:
    from malbp.budget import Budget
    from malbp.findings import Findings
    from malbp.line import Line
    from malbp.plan import Plan
    from malbp.problem import Problem

_HOMES = {
    "auto": "malbp.hybrid.method:AUTO",
    "hybrid": "malbp.hybrid.method:HYBRID",
    "ga-de": "malbp.heuristics.ga_de:METHOD",
    "milp": "malbp.models.milp.driver:METHOD",
    "cpsat": "malbp.models.cpsat.driver:METHOD",
    "dp": "malbp.models.dp.driver:METHOD",
    "nsga2": "malbp.heuristics.nsga2:METHOD",
    "demo": "malbp.heuristics.demo:METHOD",
    "sa": "malbp.heuristics.roshani:METHOD",
}
METHOD_NAMES = tuple(_HOMES)


@dataclass(frozen=True)
class NoParameters:
    """For a method that has nothing to tune."""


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
    check
        Raises `MethodError`, quickly, for a problem that the method cannot take.
    warm_up
        Compiles or loads every kernel that `search` may call, before the clock starts.
    baseline
        A published method kept as it is. It takes no plant rules and no plans to start from.
    free_stations
        Replaces `search` for a line with no station count, if the method has a way of its own:
        returns the best plan it finds, on any number of stations.
    time_limit
        The seconds it gets when given neither a time limit nor evaluations.
    """

    search: Callable[["Problem", "Budget", "Findings", Any], None]
    parameters: type = NoParameters
    check: Callable[["Problem"], None] | None = None
    warm_up: Callable[[], None] | None = None
    baseline: bool = False
    free_stations: Callable[["Line", "Budget", Any], "Plan | None"] | None = None
    time_limit: float = 20.0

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


def load_method(name: str) -> Method:
    """Import a method by name."""
    if name not in _HOMES:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHOD_NAMES)}")
    module, attribute = _HOMES[name].split(":")
    return getattr(importlib.import_module(module), attribute)
