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

from malbp.hybrid import improvement
from malbp.hybrid.construction import Construction
from malbp.hybrid.exact import ExactSolvers
from malbp.hybrid.failures import SearchWarning
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.partitioning import Partitioning
from malbp.hybrid.recipes import Draws
from malbp.hybrid.recombination import Recombination
from malbp.hybrid.repair import Repair
from malbp.hybrid.selection import breadth
from malbp.hybrid.stall import Stall
from malbp.hybrid.state import SearchState
from malbp.parallel.threads import Threads
from malbp.problem.messages import Message, Option

STALLED = Message(
    "the search ended early, as the plans had stopped improving; ",
    Option("time_limit"),
    " makes it go on",
)


class EngineTuning:
    """Shares of the effort, which need not add up to 1."""

    # With a budget of evaluations, job k is prepared from the outcomes of the jobs before k - lag,
    # whichever ends first. That makes a run independent of timing and of the thread count.
    lag = 8
    most_failures = 3  # in a row, after which an operator is retired
    # The shares of construct and repair.
    saving = (0.3, 0.1)  # the beam finds most plans with fewer workers,
    with_rules = (0.3, 0.18)  # but sees a plant rule or the move limit coming too late
    many_tasks, with_many_tasks = 5, (0.12, 0.3)  # to a worker: a repair then has more ways
    on_floor = (0.4, 3.0)  # under floor rules savings keep coming, and each voids all polish
    on_long_line = (3.0, 0.3)  # likewise, while many stretches are slack
    # A plan that comes late is left rough, so saving is done first: times those shares, before
    # and after these parts of the budget.
    haste, turning = (3.5, 0.5), (0.3, 0.7)
    partition = 0.2
    recombine = (0.06, 0.15)  # pairs from here on are for the first levels, and for a whole front
    # Of `improve`. Long, hot runs pay best, though short and gentle ones gain more at first.
    rebuild_window, rebuild_line = (0.03, 0.12), (0.35, 0.3)
    refine, reheat = (0.05, 0.1), (0.73, 0.53)
    improve, improve_for_workers = 0.5, 0.02  # even loads still make room for a saving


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
        return self.failures < EngineTuning.most_failures and not (self.exclusive and self.running)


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
            Operator("construct", self.construction.construct),
            Operator("repair", Repair(state, self.construction).repair),
        )
        self.prove = Operator("prove", self.exact.prove, exclusive=True)
        self.recombination = Recombination(state)
        self.recombine = Operator("recombine", self.recombination.recombine, exclusive=True)
        self.partitioning = Partitioning(state)
        self.partition = Operator("partition", self.partitioning.partition)
        self.improvers = [
            (Operator(new_job.__name__, partial(new_job, state)), weights)
            for new_job, weights, anneals in (
                (improvement.rebuild_window, EngineTuning.rebuild_window, False),
                (improvement.rebuild_line, EngineTuning.rebuild_line, False),
                (improvement.refine, EngineTuning.refine, True),
                (improvement.reheat, EngineTuning.reheat, True),
            )
            if state.parameters.local_search or not anneals
        ]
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
                    while len(running) < (EngineTuning.lag if repeatable else budget.threads + 1):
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
            job = Job(Steps.job, partial(_raise, error))
        operator.used += job.steps / share
        operator.running += 1
        return Running(pool.submit(job.run), operator, share, job.steps)

    def _collect(self, job: Running) -> None:
        """Take in a job's outcome. One that fails is charged too, so that every budget ends."""
        state, operator = self.state, job.operator
        operator.running -= 1
        try:
            outcome = job.future.result()
            self._absorb(outcome)
            steps, operator.failures = outcome.steps, 0
        except SearchWarning:
            raise
        except Exception as error:
            state.failures.report(operator.name, error, "some of its work")
            steps, operator.failures = Steps.job, operator.failures + 1
        evaluations = int(state.steps / state.tasks)
        state.steps += steps
        state.budget.spend(int(state.steps / state.tasks) - evaluations)
        operator.used += (steps - job.expected) / job.share

    def _absorb(self, outcome: Outcome) -> None:
        state = self.state
        outcome.plans += [plan for saving in outcome.windows for plan in state.grafted(*saving)]
        self._stall.note(state.population.add(outcome.plans))
        self.recombination.note(outcome)
        self.partitioning.note(outcome)
        if outcome.then:
            outcome.then()

    def _shares(self) -> list[tuple[Operator, float]]:
        """Return the operators that have something to do, each with its share of the effort."""
        state, goal = self.state, self.state.problem.goal
        has_plan = bool(state.population.levels)
        only_workers = not has_plan or (goal.kind == "workers" and not goal.limits_quality)
        tuning, shares = EngineTuning, []
        if self.construction.target >= state.findings.bound:
            construct, repair = self._saving_shares()
            shares.append((self.construct, self.construction.odds * construct))
            if state.parameters.local_search or state.problem.current:
                shares.append((self.repair, self.construction.odds * repair))
        if state.parameters.exact and self.prove.available and (share := self.exact.share):
            # A proof would end the tries at a saving, so its share rises with theirs. Under floor
            # rules the bounds are mostly too weak for one.
            pace = max(sum(own for _, own in shares) / sum(tuning.saving), 1.0)
            shares.append((self.prove, share * (1.0 if state.line.has_floor_rules else pace)))
        if self.recombination.ready and not only_workers:
            shares.append(
                (self.recombine, float(np.interp(breadth(state), (0, 1), tuning.recombine)))
            )
        if self.partitioning.ready and not only_workers:
            shares.append((self.partition, tuning.partition))
        if has_plan:
            operators, ends = zip(*self.improvers, strict=True)
            weights = np.array(ends) @ (1 - breadth(state), breadth(state))
            effort = tuning.improve_for_workers if only_workers else tuning.improve
            shares += zip(operators, (effort * weights / weights.sum()).tolist(), strict=True)
        return [pair for pair in shares or [(self.construct, 1.0)] if pair[0].available]

    def _saving_shares(self) -> tuple[float, float]:
        """Return the shares of construct and repair."""
        state, tuning = self.state, EngineTuning
        if self.construction.has_idle_stretches:
            return tuning.on_long_line
        if state.line.has_floor_rules:
            return tuning.on_floor
        target, (construct, repair) = self.construction.target, tuning.saving
        if state.tasks > tuning.many_tasks * target:
            construct, repair = tuning.with_many_tasks
        elif state.limits_moves or state.line.has_rules:
            construct, repair = tuning.with_rules
        boosts = self.construction.tries[target].boosts
        used = state.steps / (state.steps + state.steps_left or 1.0)
        haste = float(np.interp(used, tuning.turning, tuning.haste))
        return construct * boosts[0] * haste, repair * boosts[1] * haste


def _raise(error: Exception) -> Outcome:
    raise error
