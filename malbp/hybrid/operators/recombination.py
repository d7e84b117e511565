"""The job that crosses the whole population: new plans from the stations of all runs."""

import math
from collections import deque

import numpy as np

from malbp.heuristics.evolution.station_pool import StationPool
from malbp.heuristics.evolution.stations import Stations, joined, stations_of
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Floats, Layout

_ROUNDING = 1e-7  # in cycles: the pool's load_std comes from a difference of squares


class Recombination:
    """Only one such job runs at a time, and only it touches the pool."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._pool = StationPool(state.line)
        self._layouts: deque[Layout] = deque(maxlen=Tuning.Crossover.most_waiting)
        self._stations: deque[Stations] = deque(maxlen=Tuning.Crossover.most_waiting)

    @property
    def ready(self) -> bool:
        return len(self._layouts) + len(self._stations) >= Tuning.Crossover.new_plans

    def note(self, outcome: Outcome) -> None:
        if self.state.parameters.evolution:
            self._stations += outcome.stations
            self._layouts += [] if outcome.stations else [layout for _, layout in outcome.plans]

    def recombine(self, draws: Draws) -> Job:
        state, population, tuning = self.state, self.state.population, Tuning.Crossover
        members = [layout for level in population.levels.values() for layout in level.items]
        known = {workers: level.points for workers, level in population.levels.items()}
        layouts, parts = [*members, *reversed(self._layouts)], [*reversed(self._stations)]
        self._layouts.clear()
        self._stations.clear()
        steps = state.job_steps
        most = max(int(math.sqrt(tuning.pooled * steps / state.stations)), tuning.least_pooled)
        most_workers = min(max(known) + Tuning.Selection.levels_above, state.problem.most_workers)

        def is_new(points: Floats) -> np.ndarray:
            new, slack = np.ones(len(points), dtype=np.bool_), _ROUNDING * state.line.cycle_time
            for workers, old in known.items():
                own = points[:, 0] == workers
                new[own] = ~np.any((old <= points[own, None] + slack).all(axis=2), axis=1)
            return new

        def run() -> Outcome:
            self._pool.add(joined([stations_of(state.line, layouts), *parts]), most)
            made = self._pool.recombined(
                most_workers, population.most_per_level, tuning.labels * steps, is_new
            )
            scoring = state.scoring_steps * (len(layouts) * tuning.pooling + len(made.layouts))
            return Outcome(Tuning.Steps.job + made.steps + scoring, state.scored(made.layouts))

        return Job(steps, run)
