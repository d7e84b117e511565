"""Plans with one number of workers, as a head, entries of a catalogue, and a tail."""

from collections.abc import Sequence

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.catalogue import Catalogue, sums
from malbp.models.dp.chaining import Bounds
from malbp.models.dp.ends import Chain, End, Menu
from malbp.models.dp.prices import Pricer, Prices
from malbp.models.dp.stage import SLACK
from malbp.search.bounds.workers import worker_shares

ENTRY, HEAD, TAIL = range(3)  # the kinds of parts


class AssemblyTuning:
    """Any choice is valid."""

    # An end gets one more station while the square of its width is within this times the
    # entries, so that pricing the ends costs about what pricing the entries does.
    narrow = 1.0
    least_steps, end_steps = 50_000, 12  # for that station, and for each entry; or it is left off
    measures = 3  # of a worker's capacity
    entry_steps = 0.3  # what choosing a pass's entries counts as


class Assembly:
    """A partition of the tasks knows nothing of the order of stations, and errs most at the ends
    of the line, where few loads are possible. So every way to start and to end is a part of its
    own. Raises `NoPlan` if there is none.
    """

    def __init__(
        self, line: LineArrays, workers: int, catalogue: Catalogue, allowance: Allowance
    ) -> None:
        self.allowance, self._stations = allowance, len(line.crew_limits)
        shares = np.ascontiguousarray(worker_shares(line)[:, : AssemblyTuning.measures])
        menu = by_idle_time(catalogue, shares, workers)
        self._ends = head, tail = _first_stations(line, workers, menu, allowance)
        middle = catalogue.stations[:, head.stations : self._stations - tail.stations]
        self.entries = catalogue.only(np.flatnonzero(middle.any(axis=1)))
        if not len(self.entries.crews):
            raise NoPlan
        kinds, counts = (self.entries.parts, head.parts(), tail.parts()), (middle.shape[1], 1, 1)
        self.pricer = Pricer(kinds, counts, len(line.loads), workers, allowance)
        # At no cost, a worker's capacity is a bound like any other: idle time is its reduced cost.
        self.capacities = [self.pricer.at(np.zeros(2), sizes, -1.0) for sizes in shares.T]

    def chains(self, bounding: Sequence[Prices], gaps: Floats) -> list[Chain]:
        """Return plans that cover all whose reduced costs are within a row of [corner, bound].

        It works inward from both ends until they meet. The reduced costs that one end cannot
        avoid are not left for the other to spend.
        """
        head, tail = ends = [end.fork() for end in self._ends]
        # The kernel prices every station as an entry, which is off by this much for each end.
        least = [
            np.array(
                [prices.kinds[kind] - end.stations * prices.kinds[ENTRY] for prices in bounding]
            )
            for kind, end in zip((HEAD, TAIL), ends, strict=True)
        ]
        gaps = gaps + [prices.rounding for prices in bounding]
        menu = self._menu(bounding, gaps, least[0] + least[1])
        while head.stations + tail.stations < self._stations:
            side = int(tail.next_cost < head.next_cost)
            least[side] = ends[side].advance(menu, least[side], least[1 - side])
            if not ends[side].latest:
                return []
        return head.join(tail)

    def _menu(self, bounding: Sequence[Prices], gaps: Floats, offsets: Floats) -> Menu:
        first = bounding[0].reduced[: len(self.entries.crews)]
        chosen = np.flatnonzero(first <= gaps[:, 0].max())
        for prices, widest in zip(bounding, gaps.max(axis=0), strict=True):
            chosen = chosen[prices.reduced[chosen] <= widest]
        chosen = chosen[np.argsort(first[chosen], kind="stable")]
        reduced = np.column_stack([prices.reduced[chosen] for prices in bounding])
        self.allowance.spend(AssemblyTuning.entry_steps * (len(first) + reduced.size))
        weights = np.column_stack([prices.weights for prices in bounding])
        table = np.column_stack([np.append(p.tasks, (p.worker, p.kinds[ENTRY])) for p in bounding])
        return Menu(self.entries.only(chosen), reduced, Bounds(weights, table, gaps + offsets))


class NoPlan(Exception):
    """It is proved that the catalogue's entries make no plan."""


def _first_stations(line: LineArrays, workers: int, menu: Menu, allowance: Allowance) -> list[End]:
    """Return both ends, with as many stations as are cheap, and at least one left between them."""
    ends = [End(line, backward, workers, allowance) for backward in (False, True)]
    growing, entries, none = [0, 1], len(menu.reduced), np.zeros(menu.reduced.shape[1])
    while growing and ends[0].stations + ends[1].stations < len(line.crew_limits) - 1:
        side = min(growing, key=lambda side: len(ends[side].latest))
        growing.remove(side)
        if len(ends[side].latest) ** 2 <= AssemblyTuning.narrow * entries:
            with allowance.turn(AssemblyTuning.least_steps + AssemblyTuning.end_steps * entries):
                longer = ends[side].fork()
                longer.advance(menu, none - SLACK, none)
                if not longer.latest:
                    raise NoPlan
                ends[side] = longer
                growing.append(side)
    return ends


def by_idle_time(catalogue: Catalogue, shares: Floats, workers: int) -> Menu:
    """Return a menu whose only bounds are that the workers have so much time to spare."""
    idle = np.column_stack([catalogue.crews - sums(catalogue.tasks, sizes) for sizes in shares.T])
    order, measures = np.argsort(idle[:, 0], kind="stable"), shares.shape[1]
    prices = np.vstack([shares, np.full(measures, -1.0), np.zeros(measures)])
    spare = workers - shares.sum(axis=0, keepdims=True) + SLACK
    return Menu(catalogue.only(order), idle[order], Bounds(np.zeros((2, measures)), prices, spare))
