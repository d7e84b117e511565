"""The DP's first question: can so many workers do it?"""

from malbp.kernels.arrays import Layout, LineArrays
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.passes import Pass
from malbp.search.bounds.workers import worker_shares
from malbp.search.sublines import mirror


class CountTuning:
    # An end's turn is this many times what its station is expected to take, or these steps.
    patience, least_turn = 2.0, 1e5


class Count:
    """Works inward from both ends, taking turns by cost.

    The idle time that one end cannot avoid, and the places in crews that it must leave empty, are
    not left for the other to spend. That prunes both.
    """

    def __init__(
        self, line: LineArrays, workers: int, allowance: Allowance, none_shorter: bool = False
    ) -> None:
        """`none_shorter` says that these workers are proved to have no plan on a station fewer."""
        self.workers, self.allowance, self._image = workers, allowance, mirror(line)
        sizes = worker_shares(line)
        self._ends = [
            Pass(side, workers, allowance, none_shorter=none_shorter, sizes=own)
            for side, own in ((line, sizes), (self._image.line, sizes[self._image.tasks]))
        ]

    @property
    def next_cost(self) -> float:
        """The steps that one more station is expected to take, at the easier end."""
        return min(end.next_cost for end in self._ends)

    @property
    def stations_left(self) -> int:
        """Those that neither end has reached, and at least one."""
        reached = sum(end.stations_done for end in self._ends)
        return max(len(self._image.stations) - reached, 1)

    def plan(self) -> Layout | None:
        """Return a plan with at most so many workers, or `None` if it is proved that there is none.

        After `OutOfStepsError`, another call goes on where this one stopped.
        """
        ends = self._ends
        while not any(end.finished for end in ends):
            for end, other in (ends, ends[::-1]):
                if len(end.most_done) == end.stations_done + 1:
                    end.look_ahead(other)
            if not ends[0].can_meet(ends[1]):
                return None
            side = int(ends[1].next_cost < ends[0].next_cost)
            steps = max(CountTuning.patience * self.next_cost, CountTuning.least_turn)
            with self.allowance.turn(steps):
                ends[side].advance(ends[1 - side])
        side = int(ends[1].finished)
        if not ends[side].latest:
            return None
        layout = ends[side].plans()[0][1]
        return self._image.restore(layout) if side else layout
