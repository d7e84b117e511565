"""What all the hybrid's jobs share: the line, the population, and the beam and the annealer."""

import math
from dataclasses import dataclass

import numpy as np

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import Annealed, anneal
from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.beam.search import Built, Guidance, build
from malbp.hybrid.job import Steps
from malbp.hybrid.population import Population
from malbp.kernels.arrays import NOWHERE, Floats, Layout, LineArrays, unflatten
from malbp.kernels.rng import new_rng
from malbp.kernels.scoring import objectives
from malbp.problem.plan import Point
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount
from malbp.search.problem import Problem
from malbp.search.sublines import Subline, count_moves, mirror, select
from malbp.search.windows import inherited

Draws = np.random.Generator


class Tuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    jobs, least_job = 30, 1e5  # a long job is this part of the run so far, or this many steps,
    counted_jobs = 16  # and at most this part of a budget of evaluations
    # A task's priority is its urgency, from 0 to 1, plus these times its size and a random number.
    size_priority, noise = (0.1, 4.0), (0.004, 0.2)
    ruled_urgency = 0.3  # under plant rules, the work behind a task counts less than its deadline
    home_priority = 2  # for each station: with a move limit, today's order comes first
    size_bonus, urgency_bonus = (0.02, 0.2), (0.01, 0.4)  # these are the hardest to place later
    team_priority, rule_priority = 0.4, 0.5  # at most, for each teammate, and each trait or zone:
    rule_bonus = 0.4  # few workers can take such a task once they have others
    per_move = (0.02, 2)  # in mean task loads


class FloorTuning(Tuning):
    """Under floor rules, chains and scarce workers hold a line up more than long tasks do."""

    size_priority, urgency_bonus = (0.05, 0.6), (0.8, 5)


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
        self.steps = 0.0  # of all finished jobs
        self.guide: Floats | None = None  # crew sizes suggested by the station-level MILP
        self.work = line.work
        self.mean_task_load = self.work / line.seats or line.cycle_time  # the scale of temperatures
        self.limits_moves = line.max_moves < self.tasks
        self.scoring_steps = Steps.plan + Steps.plan_task * self.tasks
        self._ahead, self._behind = _work_around(line)

    @property
    def job_steps(self) -> float:
        """The size of a long job. It grows with the run, so that short runs still make many."""
        steps = max(self.steps / Tuning.jobs, Tuning.least_job)
        if self.budget.evaluations is not None:
            return min(steps, self.budget.evaluations * self.tasks / Tuning.counted_jobs)
        return steps

    def objective(self, workers: int, per_spread: float, per_deviation: float = 0.0) -> Objective:
        most, mean_load = self.problem.most_workers, self.work / workers
        return Objective(workers, most, mean_load, 0.0, per_spread, per_deviation)

    def anneal(
        self,
        start: Layout,
        objective: Objective,
        schedule: Schedule,
        known: Floats,
        draws: Draws,
        line: LineArrays | None = None,
    ) -> Annealed:
        rng = new_rng(int(draws.integers(2**62)))
        return anneal(line or self.line, start, objective, schedule, known, self.budget.flag, rng)

    def scored(self, layout: Layout) -> list[tuple[Point, Layout]]:
        """Return a layout of valid stations with its objectives, unless it moves too many tasks."""
        if self.limits_moves and count_moves(self.line, layout) > self.line.max_moves:
            return []
        return [(objectives(self.line, layout), layout)]

    def beam(
        self,
        part: Subline,
        settings: BeamSettings,
        greed: float,
        backwards: bool,
        draws: Draws,
        crews: Floats | None = None,
    ) -> Built:
        """Run the beam on part of the line, with priorities drawn at random.

        `greed` is the reward for each unit of load placed, and `crews` set the pace.
        """
        side = mirror(part.line) if backwards and len(part.stations) > 1 else None
        line = side.line if side else part.line
        tuning = FloorTuning if line.has_floor_rules else Tuning
        tasks = part.tasks[side.tasks] if side else part.tasks
        urgency = _scaled((self._behind if side else self._ahead)[tasks])
        if self.problem.line.has_rules:
            urgency = Tuning.ruled_urgency * urgency + _scaled(line.allowed[:, ::-1].argmax(axis=1))
        size = line.loads * line.team / line.cycle_time
        noise = draws.random(len(tasks)) * log_uniform(draws, *Tuning.noise)
        priority = urgency + size * log_uniform(draws, *tuning.size_priority) + noise
        if self.limits_moves:
            homes = np.where(line.home < 0, line.allowed.argmax(axis=1), line.home)
            priority -= Tuning.home_priority * homes
            per_move = self.mean_task_load * log_uniform(draws, *Tuning.per_move)
            settings = settings._replace(per_move=per_move)
        bonus = size * log_uniform(draws, *Tuning.size_bonus)
        bonus += urgency * log_uniform(draws, *tuning.urgency_bonus)
        if line.has_floor_rules:
            rules = (line.needs != NOWHERE).sum(axis=1) + np.diff(line.use_start)
            priority += draws.uniform(0, Tuning.team_priority) * (line.team - 1)
            priority += draws.uniform(0, Tuning.rule_priority) * rules
            bonus += draws.uniform(0, Tuning.rule_bonus) * rules
        values = line.loads * line.team * (greed + math.sqrt(greed) * bonus)
        pace = line.crew_limits.astype(float) if crews is None else crews[:: -1 if side else 1]
        guidance = Guidance(priority, values, pace)
        built = build(line, settings, guidance, self.budget.flag, int(draws.integers(2**62)))
        layouts = [side.restore(layout) if side else layout for layout in built.layouts]
        return built._replace(layouts=[part.restore(layout) for layout in layouts])


def log_uniform(draws: Draws, low: float, high: float) -> float:
    return math.exp(draws.uniform(math.log(low), math.log(high)))


def _scaled(numbers: np.ndarray) -> Floats:
    return (numbers - numbers.min()) / (np.ptp(numbers) or 1.0)


def _work_around(line: LineArrays) -> tuple[Floats, Floats]:
    """Return each task's load with all that must follow it, and with all that must precede it."""
    forward, loads = range(len(line.loads)), (line.loads * line.team)[:, None]
    ahead = inherited(forward[::-1], unflatten(line.succ_start, line.succs), loads)
    behind = inherited(forward, unflatten(line.pred_start, line.preds), loads)
    return ahead[:, 0], behind[:, 0]
