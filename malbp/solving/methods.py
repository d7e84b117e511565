"""The methods by name. Each is imported only when it is chosen."""

import importlib

from malbp.problem.errors import InputError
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


def load_method(name: str) -> Method:
    """Import a method by name."""
    if name not in _HOMES:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHOD_NAMES)}")
    module, attribute = _HOMES[name].split(":")
    return getattr(importlib.import_module(module), attribute)
