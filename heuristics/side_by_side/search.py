"""Rebuilds runs of a plan's stations, or all of it, on fewer stations with the same workers."""

import math
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from malbp.heuristics.side_by_side.beam import Outcome, beam, most_tasks, tails_of
from malbp.heuristics.side_by_side.loads import Aim
from malbp.heuristics.single_manned.loads import Guidance
from malbp.heuristics.single_manned.search import suits as suits_one_worker
from malbp.heuristics.single_manned.tasks import Tasks, tasks_of
from malbp.kernels.arrays import STATION, TASK, Layout, LineArrays
from malbp.kernels.rng import new_rng
from malbp.kernels.scoring import crews_of
from malbp.parallel.threads import Threads
from malbp.problem.assumptions import Assumption
from malbp.problem.goal import Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.search.budget import Budget
from malbp.search.problem import Problem, trivial_problem
from malbp.search.sublines import select, within


class RunTuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    jobs = 2  # at a time, whatever the threads, so that a seed repeats
    most_workers = 60  # in a run of stations
    longest, long = 0.4, 0.8  # the chance that it has at least this share of those
    as_many = 0.25  # the chance that a job may keep the stations, and so shift tasks for the next
    first_steps, job_share = 30_000, (0.005, 0.1)  # later jobs get a share of all steps so far
    carried = 0.5  # of those, at each gain: the next may come as cheaply
    task_steps = 100  # what preparing a job counts as
    load_steps, memory = 50.0, 0.75  # a first guess at the steps for a load, and how it lasts
    history_bytes = 1e8
    # Loads for each lead, times the root of the width; and the leads for one partial plan.
    per_first, leads = (3, 20), 16
    lead, noise = (0.6, 1.0), (0.1, 2.5)  # in cycles; see `Aim`
    idle = (0.001, 0.04)  # the share that a worker may have; the next five are in units of it
    per_seat, per_cycle, for_tail = (0.3, 6.0), (1.0, 40.0), (0.1, 6.0)
    for_ready, for_square = (0.0, 4.0), (0.0, 4.0)


class Job(NamedTuple):
    """Rebuild the stations `first` to `end - 1`, with their workers, on at most `stations`."""

    first: int
    end: int
    workers: int
    stations: int
    width: int
    per_first: int
    draws: np.random.Generator


def suits(line: Line, goal: Goal, max_moves: int | None) -> bool:
    """Whether a line with open stations has crews, one product, and no rule but precedence."""
    plain = len(line.expanded.products) == 1 and Assumption.TASKS_CAN_SWAP in line.keeps
    if line.stations or line.crew_limit(1) == 1 or not plain:
        return False
    return suits_one_worker(line.replace(max_workers=1), goal, max_moves)


class SideBySideSearch:
    """It may be given another plan for each run, and its jobs go on growing."""

    def __init__(self, problem: Problem) -> None:
        """`problem` may have any number of stations."""
        self.problem, self.crew = problem, problem.line.crew_limit(1)
        self._steps, self._jobs, self._load_steps = 0.0, 0, RunTuning.load_steps

    def run(
        self, plan: Plan, least_stations: int, budget: Budget, report: Callable[[Plan], None]
    ) -> None:
        """Report each plan with fewer workers or stations, until one has the least stations."""
        layout, line = self.problem.to_layout(plan), self.problem.arrays
        with closing(Threads(min(budget.threads, RunTuning.jobs))) as pool:
            while (known := _size(layout))[1] > max(least_stations, 1) and not budget.exhausted:
                jobs = [self._draw_job(crews_of(layout), budget) for _ in range(RunTuning.jobs)]
                rebuild = partial(_rebuilt, line, self.crew, layout, budget.flag)
                for job, future in [(job, pool.submit(partial(rebuild, job))) for job in jobs]:
                    found, steps = future.result()
                    self._count(job, steps, budget)
                    if found is not None and _size(found) <= _size(layout):
                        layout = found
                if (size := _size(layout)) < known:
                    self._steps *= RunTuning.carried
                    report(self.problem.to_plan(layout, size[1]))

    def _draw_job(self, crews: np.ndarray, budget: Budget) -> Job:
        tuning, self._jobs = RunTuning, self._jobs + 1
        draws = np.random.default_rng([budget.seed, self._jobs])
        first, end = _draw_run(crews, self.crew, draws)
        workers, stations = int(crews[first:end].sum()), end - first
        steps = max(tuning.first_steps, self._steps * _draw(tuning.job_share, draws))
        steps = min(steps, budget.evaluations_left * len(self.problem.ids))
        loads, per_first = steps / self._load_steps / workers, _draw(tuning.per_first, draws)
        width = math.ceil((loads / per_first) ** (2 / 3))
        stations -= draws.random() >= tuning.as_many
        return Job(first, end, workers, stations, width, math.ceil(per_first * width**0.5), draws)

    def _count(self, job: Job, steps: int, budget: Budget) -> None:
        self._steps += steps
        a_load = steps / (job.workers * job.width * job.per_first)
        self._load_steps += (1 - RunTuning.memory) * (a_load - self._load_steps)
        budget.spend(math.ceil(steps / len(self.problem.ids)))


def _rebuilt(line: LineArrays, crew: int, layout: Layout, stop: np.ndarray, job: Job) -> Outcome:
    """Run a beam from either end of the job's stations, and put its plan in their place."""
    part = select(line, np.unique(layout[within(layout, job.first, job.end), TASK]), np.arange(1))
    forward = tasks_of(part.line)
    tasks = forward.mirrored if job.draws.integers(2) else forward
    rows, steps = _guided_beam(tasks, crew, job, stop)
    if rows is not None:
        if tasks is not forward:
            rows = rows[::-1].copy()
            rows[:, STATION] = rows[0, STATION] - rows[:, STATION]
        rows[:, TASK] = part.tasks[forward.numbers[rows[:, TASK]]]
        rows[:, STATION] += job.first
        later = layout[layout[:, STATION] >= job.end]
        later[:, STATION] += rows[-1, STATION] + 1 - job.end
        rows = np.vstack([layout[layout[:, STATION] < job.first], rows, later])
    return Outcome(rows, steps + RunTuning.task_steps * len(part.tasks))


def _guided_beam(tasks: Tasks, crew: int, job: Job, stop: np.ndarray) -> Outcome:
    tuning, draws = RunTuning, job.draws
    sizes, tails = tasks.sizes[:, 0], tails_of(tasks, crew)
    idle = float(np.clip(1 - sizes.sum() / job.workers, *tuning.idle))
    bonus = _draw(tuning.for_tail, draws) * tails + draws.uniform(*tuning.for_square) * sizes
    values, per_ready = sizes * (1 + idle * bonus), idle * draws.uniform(*tuning.for_ready)
    guidance = Guidance(values, per_ready, job.per_first, job.per_first * tuning.leads)
    per_seat, per_cycle = (
        idle * _draw(span, draws) for span in (tuning.per_seat, tuning.per_cycle)
    )
    a_plan = job.workers * (4 * most_tasks(sizes, crew) + 16)  # bytes
    width = min(job.width, math.ceil(tuning.history_bytes / a_plan))
    lead, noise = draws.uniform(*tuning.lead), _draw(tuning.noise, draws)
    rng = new_rng(int(draws.integers(2**62)))
    aim = Aim(crew, job.stations, tails, per_seat, per_cycle, lead, noise, rng)
    return beam(tasks, aim, guidance, width, job.workers, stop)


def _draw_run(crews: np.ndarray, crew: int, draws: np.random.Generator) -> tuple[int, int]:
    """Return a run of two stations or more, mostly around one with room for another worker."""
    odds = (crew - crews) * len(crews) + 1
    first = int(draws.choice(len(crews), p=odds / odds.sum()))
    end, workers = first + 1, min(int(crews.sum()), RunTuning.most_workers)
    least = RunTuning.long * workers if draws.random() < RunTuning.longest else 2 * crew
    workers = round(_draw((min(least, workers), workers), draws))
    while end - first < 2 or crews[first:end].sum() < workers:
        leftwards = end == len(crews) or (first > 0 and draws.integers(2))
        first, end = (first - 1, end) if leftwards else (first, end + 1)
    return first, end


def _draw(span: tuple[float, float], draws: np.random.Generator) -> float:
    """Evenly on a logarithmic scale."""
    return span[0] * (span[1] / span[0]) ** draws.random()


def _size(layout: Layout) -> tuple[int, int]:
    crews = crews_of(layout)
    return int(crews.sum()), len(crews)


def warm_up() -> None:
    job = Job(0, 1, 1, 1, 1, 1, np.random.default_rng(0))
    _guided_beam(tasks_of(trivial_problem().arrays), 1, job, Budget().flag)
