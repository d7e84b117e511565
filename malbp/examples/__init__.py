"""Synthetic lines to try malbp on, and a seeded generator of more. None is a real plant's."""

from collections.abc import Mapping
from types import MappingProxyType

from malbp.examples import frame, gearbox, loader, plant, small, vehicles
from malbp.examples.generator import generate
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Plan

__all__ = ["EXAMPLES", "example", "example_plan", "generate"]

_CATALOGUE = {
    "pump": (small.pump, "7 tasks, 1 product, 3 stations"),
    "cab": (small.cab, "8 tasks, 2 products, 2 stations"),
    "axle": (small.axle, "10 tasks, 3 products that must each keep the cycle time, 3 stations"),
    "truck": (vehicles.truck, "16 tasks of a two-sided chassis line, 2 products, 3 stations"),
    "bus": (vehicles.bus, "36 tasks with teams, trades, zones and drift, 3 products, 6 stations"),
    "gearbox": (gearbox.gearbox, "18 tasks with a cure, a hoist, limits and copies, 4 stations"),
    "loader": (loader.loader, "16 tasks with options, a book of 40 orders, 4 stations"),
    "plant": (plant.plant, "55 tasks as a plant keeps them: 12 people on 6 stations, 2 products"),
    "frame36": (frame.frame36, "36 tasks of an excavator frame, 3 products, 2 stations"),
    "frame226": (frame.frame226, "226 tasks of an excavator frame, 3 products, 12 stations"),
}

_PLANS = {"plant": plant.plant_today}

# What each example is, by name.
EXAMPLES: Mapping[str, str] = MappingProxyType(
    {name: f"{about} (synthetic)" for name, (_, about) in _CATALOGUE.items()}
)


def example(name: str) -> Line:
    """Return one of `EXAMPLES`, or raise `InputError`."""
    if name not in _CATALOGUE:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    return _CATALOGUE[name][0]()


def example_plan(name: str) -> Plan | None:
    """Return the plan by which an example runs today, if it has one."""
    return _PLANS[name]() if name in _PLANS else None
