"""The methods by name. Each is imported only when it is chosen."""

import dataclasses
import importlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from malbp.problem.errors import InputError, MethodError
from malbp.problem.line import Line
from malbp.problem.result import Settings
from malbp.search.method import Method

_HOMES = {
    "auto": "malbp.hybrid.method:AUTO",
    "hybrid": "malbp.hybrid.method:HYBRID",
    "ga-de": "malbp.heuristics.baselines.ga_de:METHOD",
    "milp": "malbp.models.milp.driver:METHOD",
    "cpsat": "malbp.models.cpsat.driver:METHOD",
    "dp": "malbp.models.dp.driver:METHOD",
    "nsga2": "malbp.heuristics.baselines.nsga2:METHOD",
    "demo": "malbp.heuristics.baselines.demo:METHOD",
    "sa": "malbp.heuristics.baselines.roshani:METHOD",
}
METHOD_NAMES = tuple(_HOMES)
HYBRIDS = ("auto", "hybrid")  # searches that may call exact solvers themselves


def load_method(name: str) -> Method:
    """Import a method by name."""
    if name not in _HOMES:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHOD_NAMES)}")
    try:
        if name == "cpsat":
            importlib.import_module("ortools.sat.python.cp_model")
    except (ImportError, OSError) as error:
        raise MethodError(
            f"cpsat needs OR-Tools, which cannot be loaded here ({error}). Try `pip install "
            "ortools`; the default method, dp and milp work without it"
        ) from None
    module, attribute = _HOMES[name].split(":")
    return getattr(importlib.import_module(module), attribute)


def with_repair(method: Method) -> Method:
    """Return a hybrid that also compiles the repair, which only the goal fewest-moves needs."""
    from malbp.heuristics.repair import search as repair

    return _also_compiling(method, repair.warm_up)


def with_single_manned(method: Method, line: Line, settings: Settings) -> Method:
    """Return a hybrid that also compiles the search for single-manned lines, if this is one.

    With open stations, it is also where the search that puts workers side by side starts from.
    """
    from malbp.heuristics.side_by_side import search as side_by_side
    from malbp.heuristics.single_manned.given_stations import is_long, search_from_first_plan
    from malbp.heuristics.single_manned.search import suits, warm_up

    if not method.warm_up:
        return method
    if side_by_side.suits(line, settings.goal, settings.max_moves):
        return _also_compiling(method, warm_up, side_by_side.warm_up, single_manned=True)
    if not suits(line, settings.goal, settings.max_moves) or (line.stations and not is_long(line)):
        return method
    search = partial(search_from_first_plan, method.search) if line.stations else method.search
    return _also_compiling(method, warm_up, search=search, single_manned=True)


def with_timetable(method: Method, line: Line) -> Method:
    """Return a hybrid that also compiles the search on one time axis, if the line suits that."""
    from malbp.heuristics.timetable.search import suits, warm_up

    return _also_compiling(method, warm_up) if suits(line) else method


def _also_compiling(method: Method, *parts: Callable[[], None], **changes: Any) -> Method:
    """Add parts to a hybrid's `warm_up_together`, which takes any number."""
    assert method.warm_up
    return dataclasses.replace(method, warm_up=partial(method.warm_up, *parts), **changes)


def tuned_parameters(name: str, method: Method, values: Mapping[str, Any], exact: bool) -> Any:
    """Return a method's parameters, defaults included."""
    if exact or method.baseline:
        return method.tuned(values)
    if name not in HYBRIDS:
        raise MethodError(f"{name} is an exact method, so it cannot run without exact solvers")
    return method.tuned({**values, "exact": False})
