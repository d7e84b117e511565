"""The job that saves a worker by scheduling the whole line on one time axis."""

import math

import numpy as np

from malbp.heuristics.timetable.search import Chain, search
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.starts.staffing import anywhere
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import TASK, Ints, LineArrays, seats_of
from malbp.kernels.rng import new_rng
from malbp.search.cycle.rows import cycle_step
from malbp.search.sublines import mirror


class Timetabling:
    """A search takes many jobs, so most go on from where another stopped."""

    def __init__(self, construction: Construction) -> None:
        self.construction, self.state = construction, construction.state
        self._paused: list[tuple[bool, Chain]] = []  # with whether it runs backwards

    def timetable(self, draws: Draws) -> Job:
        state, tuning, target = self.state, Tuning.Timetable, self.construction.target
        workers = target
        if not state.population.levels:
            workers = min(math.ceil(state.bound * Tuning.Construct.first_aim), target)
        paused = self._paused.pop(0) if self._paused else None
        if paused is None or draws.random() < tuning.restart:
            paused = self._new_chain(workers, draws)
        (backwards, chain), steps = paused, state.job_steps
        side = mirror(state.line) if backwards else None
        line, time_step = side.line if side else state.line, float(cycle_step(state.problem.line))
        _restaff(line, chain.crews, workers, draws)
        heat, rng = tuning.heat.draw(draws), new_rng(int(draws.integers(2**62)))

        def run() -> Outcome:
            layout, taken = search(line, time_step, chain, steps, heat, state.budget.flag, rng)
            found = [] if layout is None else [side.restore(layout) if side else layout]

            def then() -> None:
                self.construction.spent[target] += taken
                self._paused.append((backwards, chain))

            return Outcome(taken + Tuning.Steps.job, state.scored(found), then)

        return Job(steps, run)

    def _new_chain(self, workers: int, draws: Draws) -> tuple[bool, Chain]:
        """Take the order of a good plan, if there is one. Its crews would be a rut."""
        state = self.state
        if state.population.levels:
            layout = self.construction.best_plan(draws)
        else:
            layout = anywhere(state.line, workers, draws)
        order = layout[seats_of(layout) == 0, TASK]
        backwards = state.stations > 1 and bool(draws.integers(2))
        order = state.tasks - 1 - order[::-1] if backwards else order
        return backwards, Chain(order, state.line.least_crews[:: -1 if backwards else 1].copy())


def _restaff(line: LineArrays, crews: Ints, workers: int, draws: Draws) -> None:
    """Add or take away workers at random stations, until there are so many."""
    while change := int(np.sign(workers - crews.sum())):
        free = crews < line.crew_limits if change > 0 else crews > line.least_crews
        crews[draws.choice(np.flatnonzero(free))] += change
