"""The invalid plans that came nearest to saving a worker."""

from typing import NamedTuple

from malbp.hybrid.recipes import Draws
from malbp.kernels.arrays import Layout


class Tuning:
    kept = 4
    progress = 0.85  # a repair that leaves more than this share of a miss's fault has failed
    ageing = 1.6  # times its fault for each failure, so that a dead end makes way for new starts


class Miss(NamedTuple):
    fault: float
    layout: Layout
    failures: int = 0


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
            failed = fault > Tuning.progress * parent.fault
            miss = miss if fault <= parent.fault else parent
            miss = miss._replace(failures=parent.failures + failed)
        misses = [*(old for old in self._misses if old.layout is not start), miss]
        misses.sort(key=lambda old: old.fault * Tuning.ageing ** min(old.failures, 100))
        self._misses = misses[: Tuning.kept]
