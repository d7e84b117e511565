"""The DP's first question: can so many workers do it?"""

from collections.abc import Iterator

from malbp.kernels.arrays import Layout, LineArrays
from malbp.models.dp.allowance import Allowance, GaveUpError, OutOfStepsError
from malbp.models.dp.coarse import coarser_lines
from malbp.models.dp.passes import Pass
from malbp.search.bounds.workers import worker_shares
from malbp.search.sublines import mirror


class CountTuning:
    # An end's turn is this many times what its station is expected to take, or these steps.
    patience, least_turn = 2.0, 1e5
    head_start = 1e6  # steps, after which a coarser line gets as many as the line itself


class Count:
    """Counts on the line itself, and on ever finer `coarser_lines` while that is slow."""

    def __init__(
        self, line: LineArrays, workers: int, allowance: Allowance, none_shorter: bool = False
    ) -> None:
        """`none_shorter` says that these workers are proved to have no plan on a station fewer."""
        self.workers, self.allowance = workers, allowance
        self._ends = Ends(line, workers, allowance, none_shorter)
        self._coarser: Iterator[Ends] = (
            Ends(coarse, workers, allowance) for coarse in coarser_lines(line)
        )
        self._coarse: Ends | None = None
        self._owed = -CountTuning.head_start  # steps, to the coarser lines

    @property
    def next_cost(self) -> float:
        """The steps that one more station is expected to take, where that is easiest."""
        return min(ends.next_cost for ends in (self._ends, self._coarse) if ends)

    @property
    def stations_left(self) -> int:
        return min(ends.stations_left for ends in (self._ends, self._coarse) if ends)

    def plan(self) -> Layout | None:
        """Return a plan with at most so many workers, or `None` if it is proved that there is none.

        After `OutOfStepsError`, another call goes on where this one stopped.
        """
        while not self._ends.finished:
            if self._owed > 0:
                self._coarse = self._coarse or next(self._coarser, None)
            coarse, before = self._coarse if self._owed > 0 else None, self.allowance.steps_used
            try:
                if coarse is None:
                    self._ends.take_turn()
                elif self._rules_out(coarse):
                    return None
            finally:
                self._owed += (self.allowance.steps_used - before) * (-1 if coarse else 1)
        return self._ends.layout()

    def _rules_out(self, coarse: "Ends") -> bool:
        try:
            coarse.take_turn()
        except OutOfStepsError:
            raise
        except GaveUpError:  # too large, which the line itself may not be yet
            self._coarse, self._coarser = None, iter(())
            return False
        if coarse.finished:
            self._coarse = None
        return coarse.finished and coarse.layout() is None


class Ends:
    """Works inward from both ends, taking turns by cost.

    The idle time that one end cannot avoid, and the places in crews that it must leave empty, are
    not left for the other to spend. That prunes both.
    """

    def __init__(
        self, line: LineArrays, workers: int, allowance: Allowance, none_shorter: bool = False
    ) -> None:
        self.allowance, self._image, sizes = allowance, mirror(line), worker_shares(line)
        self._passes = [
            Pass(side, workers, allowance, none_shorter=none_shorter, sizes=own)
            for side, own in ((line, sizes), (self._image.line, sizes[self._image.tasks]))
        ]
        self._can_meet = True

    @property
    def next_cost(self) -> float:
        return min(end.next_cost for end in self._passes)

    @property
    def stations_left(self) -> int:
        """Those that neither end has reached, and at least one."""
        reached = sum(end.stations_done for end in self._passes)
        return max(len(self._image.stations) - reached, 1)

    @property
    def finished(self) -> bool:
        return not self._can_meet or any(end.finished for end in self._passes)

    def take_turn(self) -> None:
        """Work on the next station of the easier end."""
        passes = self._passes
        for end, other in (passes, passes[::-1]):
            if len(end.most_done) == end.stations_done + 1:
                end.look_ahead(other)
                self._can_meet &= end.can_meet(other)
        if self._can_meet:
            side = int(passes[1].next_cost < passes[0].next_cost)
            steps = max(CountTuning.patience * self.next_cost, CountTuning.least_turn)
            with self.allowance.turn(steps):
                passes[side].advance(passes[1 - side])

    def layout(self) -> Layout | None:
        """Return the plan of a finished count, if there is one."""
        side = int(self._passes[1].finished)
        if not self._can_meet or not self._passes[side].latest:
            return None
        layout = self._passes[side].plans()[0][1]
        return self._image.restore(layout) if side else layout
