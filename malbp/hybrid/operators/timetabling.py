"""The job that saves a worker by scheduling the whole line on one time axis."""

import math

import numpy as np

from malbp.heuristics.timetable.schedule import Listing
from malbp.heuristics.timetable.search import search
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.starts.staffing import anywhere
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import TASK, Ints, LineArrays, seats_of
from malbp.kernels.rng import new_rng
from malbp.search.cycle.rows import cycle_step


class Timetabling:
    """A search takes many jobs, so most go on from where another stopped."""

    def __init__(self, construction: Construction) -> None:
        self.construction, self.state = construction, construction.state
        self._paused: list[Listing] = []

    def timetable(self, draws: Draws) -> Job:
        state, tuning, target = self.state, Tuning.Timetable, self.construction.target
        line, workers = state.line, target
        if not state.population.levels:
            workers = min(math.ceil(state.bound * Tuning.Construct.first_aim), target)
        paused = self._paused.pop(0) if self._paused else None
        resumes = draws.random() > tuning.restart
        listing = paused if paused and resumes else self._new_listing(workers, draws)
        _restaff(line, listing.crews, workers, draws)
        steps, time_step = state.job_steps, float(cycle_step(state.problem.line))
        heat, rng = tuning.heat.draw(draws), new_rng(int(draws.integers(2**62)))

        def run() -> Outcome:
            layout, taken = search(line, time_step, listing, steps, heat, state.budget.flag, rng)

            def then() -> None:
                self.construction.spent[target] += taken
                self._paused.append(listing)

            plans = [] if layout is None else state.scored([layout])
            return Outcome(taken + Tuning.Steps.job, plans, then)

        return Job(steps, run)

    def _new_listing(self, workers: int, draws: Draws) -> Listing:
        """Take the order of a good plan, if there is one. Its crews would be a rut."""
        state = self.state
        if state.population.levels:
            layout = self.construction.best_plan(draws)
        else:
            layout = anywhere(state.line, workers, draws)
        order = layout[seats_of(layout) == 0, TASK]
        return Listing(order, state.line.least_crews.copy(), np.zeros(1, dtype=np.bool_))


def _restaff(line: LineArrays, crews: Ints, workers: int, draws: Draws) -> None:
    """Add or take away workers at random stations, until there are so many."""
    while change := int(np.sign(workers - crews.sum())):
        free = crews < line.crew_limits if change > 0 else crews > line.least_crews
        crews[draws.choice(np.flatnonzero(free))] += change
