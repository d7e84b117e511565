"""The invalid plans that came nearest to saving a worker."""

from typing import NamedTuple

from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Layout


class Miss(NamedTuple):
    fault: float
    layout: Layout
    age: float = 1.0  # grows with each repair that has failed on it


class NearMisses:
    """A miss is replaced by what a repair makes of it, or its copies would crowd out all others."""

    def __init__(self) -> None:
        self._misses: list[Miss] = []

    def draw(self, draws: Draws) -> Layout | None:
        """Return a miss, with a leaning to the nearest, if there is one."""
        count = len(self._misses)
        return self._misses[min(draws.integers(count, size=2))].layout if count else None

    def add(self, fault: float, layout: Layout, start: Layout | None) -> None:
        miss = Miss(fault, layout)
        for parent in (old for old in self._misses if old.layout is start):
            nearer = miss if fault <= parent.fault else parent
            miss = nearer._replace(age=parent.age * Tuning.Repair.ageing)
        misses = [*(old for old in self._misses if old.layout is not start), miss]
        misses.sort(key=lambda old: old.fault * old.age)  # so a dead end makes way for new starts
        self._misses = misses[: Tuning.Repair.starts]
