"""The job that crosses the whole population: new plans from the stations of all runs."""

import math
from collections import deque

import numpy as np

from malbp.heuristics.evolution.station_pool import StationPool
from malbp.heuristics.evolution.stations import Stations, joined, stations_of
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.recipes import Draws
from malbp.hybrid.state import SearchState
from malbp.kernels.arrays import Floats, Layout


class Tuning:
    new_plans = 10  # fewer seldom give a new point
    most_waiting = 200  # plans, and runs' stations: a search for workers alone never pools them
    pooled = 6.0  # the stations kept for each number, squared, to the steps of a job for each
    least_pooled = 100
    taken = 0.25  # of a run's promising stations: more would crowd out those of other runs
    labels = 1.5  # carried for each step of a job
    levels_above = 2  # the highest so far
    pooling = 1 / 3  # of the steps of scoring a plan
    rough = 1e-7  # in cycles: the pool's load_std comes from a difference of squares


class Recombination:
    """Only one such job runs at a time, and only it touches the pool."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._pool = StationPool(state.line)
        self._layouts: deque[Layout] = deque(maxlen=Tuning.most_waiting)
        self._stations: deque[Stations] = deque(maxlen=Tuning.most_waiting)

    @property
    def ready(self) -> bool:
        new = len(self._layouts) + len(self._stations)
        return new >= Tuning.new_plans and bool(self.state.population.levels)

    def note(self, outcome: Outcome) -> None:
        if self.state.parameters.evolution:
            self._stations += [
                own.chosen(np.arange(math.ceil(Tuning.taken * len(own.code))))
                for own in outcome.stations
            ]
            self._layouts += [] if outcome.stations else [layout for _, layout in outcome.plans]

    def recombine(self, draws: Draws) -> Job:
        state, population, steps = self.state, self.state.population, self.state.job_steps
        members = [layout for level in population.levels.values() for layout in level.items]
        known = {workers: level.points for workers, level in population.levels.items()}
        layouts, parts = [*members, *reversed(self._layouts)], [*reversed(self._stations)]
        self._layouts.clear()
        self._stations.clear()
        most = max(int(math.sqrt(Tuning.pooled * steps / state.stations)), Tuning.least_pooled)
        most_workers = min(max(known) + Tuning.levels_above, state.problem.most_workers)

        def is_new(points: Floats) -> np.ndarray:
            new, slack = np.ones(len(points), dtype=np.bool_), Tuning.rough * state.line.cycle_time
            for workers, old in known.items():
                own = points[:, 0] == workers
                new[own] = ~np.any((old <= points[own, None] + slack).all(axis=2), axis=1)
            return new

        def run() -> Outcome:
            self._pool.add(joined([stations_of(state.line, layouts), *parts]), most)
            made = self._pool.recombined(
                most_workers, population.most_per_level, Tuning.labels * steps, is_new
            )
            plans = [plan for layout in made.layouts for plan in state.scored(layout)]
            scoring = state.scoring_steps * (len(layouts) * Tuning.pooling + len(made.layouts))
            return Outcome(Steps.job + made.steps + scoring, plans)

        return Job(steps, run)
