"""The DP's second question: what is the front for so many workers?"""

from collections.abc import Callable, Iterator

import numpy as np

from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.models.dp.allowance import Allowance, GaveUpError
from malbp.models.dp.assembly import by_idle_time
from malbp.models.dp.catalogue import read_catalogue
from malbp.models.dp.counting import Count
from malbp.models.dp.ends import End
from malbp.models.dp.passes import Listing, Loads, Pass, as_layout
from malbp.models.dp.priced import Pairs, PricedFronts
from malbp.problem.plan import Point
from malbp.search.problem import trivial_problem


class FrontTuning:
    """When a catalogue is worth its cost. Either way, the front is exact."""

    direct_steps = 1e6  # a direct pass within this is quicker than the linear programmes
    listing_lead = 3  # steps of listing for each of the direct pass, while they take turns
    listing_memory = 0.25  # of the allowance: the prices of more would not fit beside it
    entry_steps = 6  # what reading the catalogue counts as


class FrontSearch:
    """Finds the front of a line for one number of workers after another, sharing schedules."""

    def __init__(self, line: LineArrays, allowance: Allowance) -> None:
        self.line, self.allowance = line, allowance
        self._loads, self._priced = Loads(line), PricedFronts(line, allowance)
        # Prices know nothing of moves, and a limit on them leaves a direct pass little to do.
        enough = allowance.steps_left >= FrontTuning.direct_steps * (1 + FrontTuning.listing_lead)
        self.may_list = len(line.crew_limits) > 1 and enough and not line.limits_moves
        self._direct_steps = FrontTuning.direct_steps

    def discoveries(
        self, workers: int, known: Callable[[], Pairs]
    ) -> Iterator[tuple[Point, Layout]]:
        """Yield the non-dominated plans with exactly this many workers, among some dominated ones.

        Plans no better than a `known` pair of load_std and cycle_deviation may be left out.
        What is known may improve on the way, and is then no longer looked for.
        """
        if direct := self._direct_or_listed(workers, known()):
            yield from direct.plans()
            return
        catalogue = read_catalogue(self.line, self._loads.store, workers)
        self.allowance.spend(len(catalogue.crews) * FrontTuning.entry_steps)
        for point, schedules in self._priced.plans(workers, catalogue, known):
            yield point, as_layout([self._loads.seats(start) for start in schedules])

    def lists(self, workers: int, known: Pairs, steps: float) -> bool:
        """Whether these steps list all loads for so many workers. Schedules stay either way."""
        if not self.may_list:
            return False
        listing = Listing(self.line, workers, self.allowance, _cutoffs(workers, known), self._loads)
        try:
            with self.allowance.turn(steps):
                listing.complete(FrontTuning.listing_memory)
                self._direct_steps = 0  # the next number of workers will be no easier for it
                return True
        except GaveUpError:  # a direct pass needs fewer loads, and may yet finish
            self.allowance.spend()
            self.may_list = False
        return False

    def _direct_or_listed(self, workers: int, known: Pairs) -> Pass | None:
        """Return a finished direct pass, or `None` if all loads were listed first."""
        direct = Pass(self.line, workers, self.allowance, _cutoffs(workers, known), self._loads)
        steps = self._direct_steps
        while True:
            with self.allowance.turn(steps if self.may_list else np.inf):
                while not direct.finished:
                    direct.advance()
                return direct
            steps = max(steps, FrontTuning.direct_steps, 1)
            if self.lists(workers, known, steps * FrontTuning.listing_lead):
                return None
            steps *= 2


def _cutoffs(workers: int, known: Pairs) -> Floats:
    """Return the spread and deviation of known plans, by spread."""
    pairs = np.array(sorted(known)).reshape(-1, 2)
    return np.column_stack([workers * pairs[:, 0] ** 2, pairs[:, 1]])


def warm_up() -> None:
    """Compile the kernels, by listing and chaining the one load of a line of one task."""
    line, allowance = trivial_problem().arrays, Allowance(np.zeros(1, dtype=np.uint8))
    Count(line, 1, allowance).plan()
    loads, nothing = Loads(line), np.zeros(1)
    Listing(line, 1, allowance, np.empty((0, 2)), loads).complete(1.0)
    menu = by_idle_time(read_catalogue(line, loads.store, 1), np.ones((1, 1)), 1)
    End(line, False, 1, allowance).advance(menu, nothing, nothing)
