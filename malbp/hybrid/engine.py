"""Shares the threads among the hybrid's jobs, by what the goal needs."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from malbp.heuristics.timetable.search import suits
from malbp.hybrid.evolution.selection import breadth
from malbp.hybrid.failures import SearchWarning
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.operators.improvement import anneal_plan, rebuild_plan
from malbp.hybrid.operators.recombination import Recombination
from malbp.hybrid.operators.repair import Repair
from malbp.hybrid.operators.timetabling import Timetabling
from malbp.hybrid.proofs.solvers import ExactSolvers
from malbp.hybrid.stall import STALLED, Stall
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.parallel.threads import Threads


@dataclass
class Operator:
    """A kind of job."""

    name: str
    new_job: Callable[[Draws], Job]
    exclusive: bool = False  # whether its jobs must run one at a time
    running: int = 0
    failures: int = 0  # since its last job that did not fail
    used: float = 0.0  # steps, over the share of the effort that it was due

    @property
    def available(self) -> bool:
        return self.failures < Tuning.Engine.most_failures and not (self.exclusive and self.running)


class Running(NamedTuple):
    future: Future[Outcome]
    operator: Operator
    share: float
    expected: float


class Engine:
    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state = state
        self.construction, self.exact = Construction(state), ExactSolvers(state, milp_seeds)
        self.recombination = Recombination(state)
        self.construct = Operator("construct", self.construction.construct)
        self.repair = Operator("repair", Repair(self.construction).repair)
        self.timetable = Operator("timetable", Timetabling(self.construction).timetable)
        self._has_timetable = suits(state.problem.line) and not state.limits_moves
        self.prove = Operator("prove", self.exact.prove, exclusive=True)
        self.recombine = Operator("recombine", self.recombination.recombine, exclusive=True)
        self.rebuild = Operator("rebuild", partial(rebuild_plan, state))
        self.anneal = Operator("anneal", partial(anneal_plan, state))
        self._stall = Stall(state)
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
                    if budget.until_stalled and self._stall.is_reached:
                        state.findings.notes.append(STALLED)
                        budget.stop()
                        break
                    while len(running) < (Tuning.Engine.lag if repeatable else budget.threads + 1):
                        promised = sum(job.expected for job in running) / state.tasks
                        if promised >= budget.evaluations_left or not (shares := self._shares()):
                            break
                        running.append(self._start(pool, shares, next(numbers)))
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

    def _start(self, pool: Threads, shares: list[tuple[Operator, float]], number: int) -> Running:
        """Start a job of the operator that is furthest behind its share."""
        for operator, _ in shares:
            operator.used = max(operator.used, self._clock)  # no credit for time spent unwanted
        operator, share = min(shares, key=lambda pair: pair[0].used)
        self._clock = operator.used
        try:
            job = operator.new_job(np.random.default_rng([self.state.budget.seed, number]))
        except Exception as error:
            job = Job(Tuning.Steps.job, partial(_raise, error))
        operator.used += job.steps / share
        operator.running += 1
        return Running(pool.submit(job.run), operator, share, job.steps)

    def _collect(self, job: Running) -> None:
        """Take in a job's outcome. One that fails is charged too, so that every budget ends."""
        state, operator = self.state, job.operator
        operator.running -= 1
        try:
            outcome = job.future.result()
            self._stall.note(state.population.add(outcome.plans))
            self.recombination.note(outcome)
            if outcome.then:
                outcome.then()
            steps, operator.failures = outcome.steps, 0
        except SearchWarning:
            raise
        except Exception as error:
            state.failures.report(operator.name, error, "some of its work")
            steps, operator.failures = Tuning.Steps.job, operator.failures + 1
        evaluations = int(state.steps / state.tasks)
        state.steps += steps
        state.budget.spend(int(state.steps / state.tasks) - evaluations)
        operator.used += (steps - job.expected) / job.share

    def _shares(self) -> list[tuple[Operator, float]]:
        """Return the operators that have something to do, each with its share of the effort."""
        state, goal, tuning = self.state, self.state.problem.goal, Tuning.Engine
        has_plan, local_search = bool(state.population.levels), state.parameters.local_search
        regime, boost = self.construction.regime, self.construction.boost
        front_share = float(has_plan)
        if goal.kind == "workers" and not goal.limits_quality:
            front_share *= tuning.only_workers
        recombine = tuning.recombine * breadth(state) if self.recombination.ready else 0
        shares = [
            (self.construct, boost * regime.construct),
            (self.repair, boost * regime.repair if local_search or state.problem.current else 0),
            (
                self.timetable,
                boost * Tuning.Timetable.share * (self._has_timetable and local_search),
            ),
            # A proved bound ends the search for fewer workers, so its share rises with theirs.
            (self.prove, max(boost, 1) * self.exact.share if self.prove.available else 0),
            (self.recombine, front_share * recombine),
            (self.rebuild, front_share * tuning.rebuild),
            (self.anneal, front_share * tuning.anneal if local_search else 0),
        ]
        wanted = [(operator, share) for operator, share in shares if share]
        return [pair for pair in wanted or [(self.construct, 1.0)] if pair[0].available]


def _raise(error: Exception) -> Outcome:
    raise error
