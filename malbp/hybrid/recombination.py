"""The job that makes new plans from the stations of all plans met, good or not."""

from malbp.heuristics.evolution.station_pool import MOST_TASKS, PoolTuning, StationPool
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.state import Draws, SearchState
from malbp.kernels.arrays import Layout


class Recombination:
    """Only one such job runs at a time, and only it touches the pool."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._wanted = state.parameters.evolution and state.tasks <= MOST_TASKS
        self._pool = StationPool(state.line)
        self._waiting: list[Layout] = []
        self._busy = False

    @property
    def ready(self) -> bool:
        return not self._busy and len(self._waiting) >= PoolTuning.new_plans

    def note(self, outcome: Outcome) -> None:
        if self._wanted:
            self._waiting += [layout for _, layout in outcome.plans]

    def recombine(self, draws: Draws) -> Job:
        state, layouts = self.state, self._waiting
        self._waiting, self._busy = [], True
        front = state.findings.copy()

        def run() -> Outcome:
            if self._pool.overgrown:
                self._pool = StationPool(state.line)
                layouts.extend(layout for _, layout in front.entries())
            for layout in layouts:
                self._pool.add(layout)
            rough, links = self._pool.recombined()
            new = [layout for point, layout in rough if front.offer(point, layout)]
            plans = [plan for layout in new for plan in state.scored(layout)]
            steps = Steps.job + Steps.plan * (len(layouts) + len(rough)) + Steps.link * links
            return Outcome(steps, plans, then)

        def then() -> None:
            self._busy = False

        return Job(Steps.plan * len(layouts), run)
