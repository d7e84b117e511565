"""What all the hybrid's jobs share: the line, the population, and the beam."""

import math
from dataclasses import dataclass

import numpy as np

from malbp.heuristics.anneal.moves import Objective
from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.beam.search import Built, build
from malbp.hybrid.failures import Failures
from malbp.hybrid.guidance import guidance, work_around
from malbp.hybrid.job import Steps
from malbp.hybrid.population import Population
from malbp.hybrid.recipes import Draws, Recipe, between
from malbp.kernels.arrays import STATION, TASK, Floats, Layout
from malbp.kernels.scoring import objectives
from malbp.problem.plan import Point
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount
from malbp.search.problem import Problem
from malbp.search.sublines import Subline, count_moves, mirror, select, splice, within


class Tuning:
    jobs, least_job = 25, 2e5  # a long job is this part of the run so far, or this many steps,
    counted_jobs = 16  # and at most this part of a budget of evaluations
    per_move = (0.02, 2)  # in mean task loads: a range to draw from


@dataclass(frozen=True)
class Parameters:
    """The hybrid's parts, each of which can be left out.

    `exact`: exact solvers. `local_search`: the annealer, beyond mending today's plan.
    `evolution`: the crossovers, and the DE with `scale` as F and `crossover_rate` as CR.
    """

    exact: bool = True
    local_search: bool = True
    evolution: bool = True
    scale: float = 0.5
    crossover_rate: float = 0.3

    def __post_init__(self) -> None:
        check_amount("scale", self.scale, most=2)
        check_amount("crossover_rate", self.crossover_rate)


class SearchState:
    """Jobs read this while they are prepared. While they run, they only use the line's arrays."""

    def __init__(
        self, problem: Problem, budget: Budget, findings: Findings, parameters: Parameters
    ) -> None:
        self.problem, self.budget, self.findings = problem, budget, findings
        self.parameters = parameters
        self.line = line = problem.narrowed
        self.tasks, self.stations = line.allowed.shape
        self.whole = select(line, np.arange(self.tasks), np.arange(self.stations))
        self.population = Population(findings)
        self.failures = Failures(findings.notes)
        self.steps = 0.0  # of all finished jobs
        self.guide: Floats | None = None  # crew sizes suggested by the station-level MILP
        self.work = line.work
        self.mean_task_load = self.work / line.seats or line.cycle_time  # the scale of temperatures
        self.limits_moves = line.limits_moves
        self.scoring_steps = Steps.plan + Steps.plan_task * self.tasks
        self._ahead, self._behind = work_around(line)

    @property
    def job_steps(self) -> float:
        """The size of a long job. It grows with the run, so that short runs still make many."""
        steps = max(self.steps / Tuning.jobs, Tuning.least_job)
        if self.budget.evaluations is not None:
            return min(steps, self.budget.evaluations * self.tasks / Tuning.counted_jobs)
        return steps

    @property
    def steps_left(self) -> float:
        """About as many as one thread can still take."""
        budget, elapsed = self.budget, self.budget.elapsed  # 0 until a coarse clock first ticks
        if budget.seconds == math.inf or not (self.steps and elapsed):
            return budget.evaluations_left * self.tasks
        pace = self.steps / elapsed / budget.threads
        return min(budget.evaluations_left * self.tasks, pace * budget.seconds_left)

    def objective(self, workers: int, per_spread: float, per_deviation: float = 0.0) -> Objective:
        most, mean_load = self.problem.most_workers, self.work / workers
        return Objective(workers, most, mean_load, 0.0, per_spread, per_deviation)

    def scored(self, layout: Layout) -> list[tuple[Point, Layout]]:
        """Return a layout of valid stations with its objectives, unless it moves too many tasks."""
        if self.limits_moves and count_moves(self.line, layout) > self.line.max_moves:
            return []
        return [(objectives(self.line, layout), layout)]

    def grafted(self, base: Layout, rows: Layout) -> list[tuple[Point, Layout]]:
        """Put a new window of `base` into a best plan, which may have gained meanwhile.

        If none still has these tasks there, the saving stays with `base`.
        """
        tasks, levels = np.unique(rows[:, TASK]), self.population.levels
        for layout in levels[min(levels)].items:
            inside = within(layout, rows[0, STATION], rows[-1, STATION] + 1)
            fits = np.array_equal(np.unique(layout[inside, TASK]), tasks)
            if fits and (plans := self.scored(splice(layout, rows))):
                return plans
        return self.scored(splice(base, rows))

    def beam(
        self,
        part: Subline,
        settings: BeamSettings,
        recipe: Recipe,
        greed: float,
        backwards: bool,
        draws: Draws,
        crews: Floats | None = None,
    ) -> Built:
        """Run the beam on part of the line.

        `greed` is the reward for each unit of load placed, and `crews` set the pace.
        """
        side = mirror(part.line) if backwards and len(part.stations) > 1 else None
        line = side.line if side else part.line
        following = self._behind[part.tasks[side.tasks]] if side else self._ahead[part.tasks]
        if self.limits_moves:
            per_move = self.mean_task_load * log_uniform(draws, *Tuning.per_move)
            settings = settings._replace(per_move=per_move)
        pace = line.crew_limits.astype(float) if crews is None else crews[:: -1 if side else 1]
        guided = guidance(line, following, recipe, greed, pace, draws)
        built = build(line, settings, guided, self.budget.flag, int(draws.integers(2**62)))
        layouts = [side.restore(layout) if side else layout for layout in built.layouts]
        return built._replace(layouts=[part.restore(layout) for layout in layouts])


def log_uniform(draws: Draws, low: float, high: float) -> float:
    return between(draws.random(), (low, high))
