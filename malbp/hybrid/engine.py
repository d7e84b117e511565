"""Shares the threads among the hybrid's jobs, by what the goal needs and what has paid lately."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from malbp.hybrid import evolution, improvement
from malbp.hybrid.construction import Construction
from malbp.hybrid.exact import ExactSolvers, ExactTuning
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.recombination import Recombination
from malbp.hybrid.repair import Repair
from malbp.hybrid.state import Draws, SearchState
from malbp.search.threads import Threads


class EngineTuning:
    """Shares of the effort, which need not add up to 1."""

    # With a budget of evaluations, job k is prepared from the outcomes of the jobs before k - lag,
    # whichever ends first. That makes a run independent of timing and of the thread count.
    lag = 8
    memory = 0.97  # how much of an operator's record counts after each of its jobs
    least_odds = 0.06  # against 1 more for the best record, so that none is given up for good
    window_odds = 0.36  # windows are cheap, and find what lies beside a plan
    construct, repair = 0.3, 0.06  # the beam finds most plans with fewer workers
    on_floor = (0.55, 0.6)  # under floor rules savings keep coming, and each voids all polish
    repair_with_rules = 0.18  # but sees a plant rule or the move limit coming too late
    prove_small, prove_gap, prove = 0.6, 0.12, 0.06  # proofs are likely only on small lines
    recombine = 0.06
    improve, improve_for_workers = 0.5, 0.02  # even loads still make room for a saving


@dataclass
class Operator:
    """A kind of job, with its recent record."""

    new_job: Callable[[Draws], Job]
    least_odds: float = EngineTuning.least_odds
    used: float = 0.0  # steps, over the share of the effort that it was due
    gain: float = 0.0
    steps: float = 0.0

    @property
    def merit(self) -> float:
        return self.gain / self.steps if self.steps else 0.0


class Running(NamedTuple):
    future: Future[Outcome]
    operator: Operator
    share: float
    expected: float


class Engine:
    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state = state
        self.construction, self.exact = Construction(state), ExactSolvers(state, milp_seeds)
        self.construct, self.repair = (
            Operator(self.construction.construct),
            Operator(Repair(state, self.construction).repair),
        )
        self.prove = Operator(self.exact.prove)
        self.recombination = Recombination(state)
        self.recombine = Operator(self.recombination.recombine)
        parameters = state.parameters
        improvers = [improvement.rebuild_line]
        improvers += [improvement.refine, improvement.reheat] * parameters.local_search
        improvers += [evolution.ga_step, evolution.de_step] * parameters.evolution
        self.improvers = [
            Operator(partial(improvement.rebuild_window, state), EngineTuning.window_odds)
        ]
        self.improvers += [Operator(partial(new_job, state)) for new_job in improvers]
        if parameters.exact:
            self.improvers.append(Operator(self.exact.solve_window))
        self._clock = 0.0  # the `used` of the operator chosen last

    def run(self) -> None:
        """Search until the goal is settled or the budget ends, then stop the budget."""
        state, budget = self.state, self.state.budget
        repeatable = budget.evaluations is not None
        running: deque[Running] = deque()
        numbers = count()
        with closing(Threads(budget.threads)) as pool:
            try:
                while not budget.stopped and not state.findings.settled:
                    while len(running) < (EngineTuning.lag if repeatable else budget.threads + 1):
                        promised = sum(job.expected for job in running) / state.tasks
                        if promised >= budget.evaluations_left:
                            break
                        running.append(self._start(pool, next(numbers)))
                    if not running:
                        break
                    if not repeatable:
                        wait([job.future for job in running], return_when=FIRST_COMPLETED)
                        running = deque(sorted(running, key=lambda job: not job.future.done()))
                    self._collect(running.popleft())
            finally:
                unfinished = budget.stopped
                budget.stop()
            for job in running if unfinished else ():
                self._collect(job)

    def _start(self, pool: Threads, number: int) -> Running:
        """Start a job of the operator that is furthest behind its share."""
        shares = self._shares()
        for operator, _ in shares:
            operator.used = max(operator.used, self._clock)  # no credit for time spent unwanted
        operator, share = min(shares, key=lambda pair: pair[0].used)
        self._clock = operator.used
        job = operator.new_job(np.random.default_rng([self.state.budget.seed, number]))
        operator.used += job.steps / share
        return Running(pool.submit(job.run), operator, share, job.steps)

    def _collect(self, job: Running) -> None:
        state, outcome, operator = self.state, job.future.result(), job.operator
        gain = state.population.add(outcome.plans)
        self.recombination.note(outcome)
        if outcome.then:
            outcome.then()
        evaluations = int(state.steps / state.tasks)
        state.steps += outcome.steps
        state.budget.spend(int(state.steps / state.tasks) - evaluations)
        operator.used += (outcome.steps - job.expected) / job.share
        operator.gain = EngineTuning.memory * operator.gain + math.sqrt(gain * outcome.steps)
        operator.steps = EngineTuning.memory * operator.steps + outcome.steps

    def _shares(self) -> list[tuple[Operator, float]]:
        """Return the operators that have something to do, each with its share of the effort."""
        state, goal = self.state, self.state.problem.goal
        has_plan = bool(state.population.levels)
        only_workers = not has_plan or (goal.kind == "workers" and not goal.limits_quality)
        tuning, shares = EngineTuning, []
        if self.construction.target >= state.findings.bound:
            ruled = state.limits_moves or state.problem.line.has_rules
            construct, repair = (
                tuning.construct,
                tuning.repair_with_rules if ruled else tuning.repair,
            )
            if state.line.has_floor_rules:
                construct, repair = tuning.on_floor
            shares.append((self.construct, self.construction.odds * construct))
            if state.parameters.local_search or state.problem.current:
                shares.append((self.repair, self.construction.odds * repair))
        if state.parameters.exact and self.exact.ready:
            gap = not only_workers and not state.findings.proofs
            share = tuning.prove_gap if gap else tuning.prove
            small = state.tasks <= ExactTuning.likely_front
            shares.append((self.prove, tuning.prove_small if small else share))
        if self.recombination.ready and not only_workers:
            shares.append((self.recombine, tuning.recombine))
        if has_plan:
            best = max(operator.merit for operator in self.improvers) or 1.0
            weights = np.array([o.least_odds + (o.merit / best) ** 2 for o in self.improvers])
            effort = tuning.improve_for_workers if only_workers else tuning.improve
            shares += zip(self.improvers, (effort * weights / weights.sum()).tolist(), strict=True)
        return shares or [(self.construct, 1.0)]
