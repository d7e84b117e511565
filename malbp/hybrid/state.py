"""What all the hybrid's jobs share: the line, the population, and the effort so far."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from malbp.hybrid.failures import Failures
from malbp.hybrid.population import Population
from malbp.hybrid.tuning import Tuning
from malbp.kernels.arrays import Floats, Layout, unflatten
from malbp.kernels.scoring import objectives, workers_of
from malbp.problem.plan import Point
from malbp.search.bounds.windows import inherited
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount
from malbp.search.problem import Problem
from malbp.search.sublines import count_moves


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
        self.line = line = problem.searched
        self.tasks, self.stations = line.allowed.shape
        self.regime = Tuning.book if line.is_averaged and len(line.launches) else Tuning.plain
        self.regime = Tuning.floor if line.has_floor_rules else self.regime
        self.population = Population(findings)
        self.failures = Failures(findings.notes)
        self.steps = 0.0  # of all finished jobs
        self.work, self.least_workers = line.work, line.least_workers
        self.mean_task_load = self.work / line.seats or line.cycle_time  # the scale of temperatures
        self.limits_moves = line.limits_moves
        self.scoring_steps = Tuning.Steps.plan + Tuning.Steps.plan_task * self.tasks

    @property
    def bound(self) -> int:
        """The fewest workers that are worth looking for."""
        return max(self.findings.bound, self.least_workers)

    @cached_property
    def work_around(self) -> tuple[Floats, Floats]:
        """Each task's load with all that must follow it, and with all that must precede it."""
        line, forward = self.line, range(self.tasks)
        loads = (line.loads * line.seat_count)[:, None]
        ahead = inherited(forward[::-1], unflatten(line.succ_start, line.succs), loads)
        behind = inherited(forward, unflatten(line.pred_start, line.preds), loads)
        return ahead[:, 0], behind[:, 0]

    @property
    def job_steps(self) -> float:
        """The size of a long job. It grows with the run, so that short runs still make many."""
        steps = max(self.steps / Tuning.Engine.jobs, Tuning.Engine.least_job)
        if self.budget.evaluations is not None:
            return min(steps, self.budget.evaluations * self.tasks / Tuning.Engine.counted_jobs)
        return steps

    @property
    def steps_left(self) -> float:
        """About as many as one thread can still take."""
        budget, elapsed = self.budget, self.budget.elapsed  # 0 until a coarse clock first ticks
        if budget.seconds == math.inf or not (self.steps and elapsed):
            return budget.evaluations_left * self.tasks
        pace = self.steps / elapsed / budget.threads
        return min(budget.evaluations_left * self.tasks, pace * budget.seconds_left)

    def workers_of(self, layout: Layout) -> int:
        return workers_of(self.line, layout)

    def scored(self, layouts: Iterable[Layout]) -> list[tuple[Point, Layout]]:
        """Return layouts of valid stations with their objectives, less those that move too much."""
        return [
            (objectives(self.line, layout), layout)
            for layout in layouts
            if not self.limits_moves or count_moves(self.line, layout) <= self.line.max_moves
        ]
