"""What all the hybrid's jobs share: the line, the population, and the beam and the annealer."""

import math
from dataclasses import dataclass, replace

import numpy as np

from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.anneal.moves import Aim
from malbp.heuristics.anneal.search import Annealed, anneal
from malbp.heuristics.beam.search import Built, Recipe, build
from malbp.hybrid.population import Population
from malbp.kernels.arrays import Floats, Layout, LineArrays, unflatten
from malbp.kernels.rng import new_rng
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount
from malbp.search.problem import Problem
from malbp.search.sublines import Subline, mirror, select
from malbp.search.windows import inherited

Draws = np.random.Generator


@dataclass(frozen=True)
class Parameters:
    """The hybrid's parts, each of which can be left out.

    `exact`: exact solvers. `local_search`: the annealer, beyond mending offspring.
    `evolution`: the GA and DE steps, with `scale` as F and `crossover_rate` as CR.
    """

    exact: bool = True
    local_search: bool = True
    evolution: bool = True
    scale: float = 0.5
    crossover_rate: float = 0.3

    def __post_init__(self) -> None:
        check_amount("scale", self.scale, most=2)
        check_amount("crossover_rate", self.crossover_rate)


class Workshop:
    """Jobs read this while they are drawn up. While they run, they only use the line's arrays."""

    def __init__(
        self, problem: Problem, budget: Budget, findings: Findings, parameters: Parameters
    ) -> None:
        self.problem, self.budget, self.findings = problem, budget, findings
        self.parameters = parameters
        self.line = line = problem.narrowed
        self.tasks, self.stations = line.allowed.shape
        self.whole = select(line, np.arange(self.tasks), np.arange(self.stations))
        self.population = Population(findings)
        self.steps = 0.0  # of all finished jobs
        self.guide: Floats | None = None  # crew sizes suggested by the station-level MILP
        self.work = float(line.loads.sum())
        self.grain = self.work / self.tasks or line.cycle_time  # the scale of temperatures
        self.limits_moves = line.max_moves < self.tasks
        self._ahead, self._behind = _work_around(line)

    @property
    def job_steps(self) -> float:
        """The size of a long job. It grows with the run, so that short runs still make many."""
        steps = max(self.steps / 30, 1e5)
        if self.budget.evaluations is not None:
            return min(steps, self.budget.evaluations * self.tasks / 16)
        return steps

    def aim(self, workers: int, per_spread: float = 0.0, per_deviation: float = 0.0) -> Aim:
        return Aim(
            workers=int(workers),
            most_workers=self.problem.most_workers,
            wage=0.0,
            mean_load=self.work / workers,
            per_spread=float(per_spread),
            per_deviation=float(per_deviation),
            per_move=0.0,
        )

    def anneal(
        self, start: Layout, aim: Aim, schedule: Schedule, known: Floats, draws: Draws
    ) -> Annealed:
        rng = new_rng(int(draws.integers(2**62)))
        return anneal(self.line, start, aim, schedule, known, self.budget.flag, rng)

    def score(self, layout: Layout, draws: Draws) -> Annealed:
        """Return a layout with its objectives, if it is valid."""
        glance = Schedule(0.5, 1.0, 1.0, 0, self.stations, 1.0, True)
        return self.anneal(layout, self.aim(self.tasks), glance, np.empty((0, 3)), draws)

    def beam(
        self, part: Subline, recipe: Recipe, greed: float, backwards: bool, draws: Draws
    ) -> Built:
        """Run the beam on part of the line, with priorities drawn at random.

        `greed` is the reward for each unit of load placed. Long tasks and those with much work
        behind them earn a little more, as they are the hardest to place later.
        """
        side = mirror(part.line) if backwards and len(part.stations) > 1 else None
        line = side.line if side else part.line
        tasks = part.tasks[side.tasks] if side else part.tasks
        urgency = _scaled((self._behind if side else self._ahead)[tasks])
        if self.problem.line.has_rules:
            urgency = 0.3 * urgency + _scaled(line.allowed[:, ::-1].argmax(axis=1))
        size = line.loads / line.cycle_time
        noise = draws.random(len(tasks)) * log_uniform(draws, 0.01, 0.3)
        priority = urgency + size * log_uniform(draws, 0.1, 4) + noise
        if self.limits_moves:
            priority -= 2 * np.where(line.home < 0, line.allowed.argmax(axis=1), line.home)
        bonus = size * log_uniform(draws, 0.01, 0.2) + urgency * log_uniform(draws, 0.01, 0.4)
        if side and recipe.guide is not None:
            recipe = replace(recipe, guide=recipe.guide[::-1])
        if self.limits_moves:
            recipe = replace(recipe, per_move=self.grain * log_uniform(draws, 0.02, 2))
        values = line.loads * (greed + math.sqrt(greed) * bonus)
        built = build(line, recipe, priority, values, self.budget.flag, int(draws.integers(2**62)))
        layouts = [side.restore(layout) if side else layout for layout in built.layouts]
        return built._replace(layouts=[part.restore(layout) for layout in layouts])


def log_uniform(draws: Draws, low: float, high: float) -> float:
    return math.exp(draws.uniform(math.log(low), math.log(high)))


def _scaled(numbers: np.ndarray) -> Floats:
    return (numbers - numbers.min()) / (np.ptp(numbers) or 1.0)


def _work_around(line: LineArrays) -> tuple[Floats, Floats]:
    """Return each task's load with all that must follow it, and with all that must precede it."""
    forward, loads = range(len(line.loads)), line.loads[:, None]
    ahead = inherited(forward[::-1], unflatten(line.succ_start, line.succs), loads)
    behind = inherited(forward, unflatten(line.pred_start, line.preds), loads)
    return ahead[:, 0], behind[:, 0]
