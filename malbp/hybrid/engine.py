"""Shares the threads among the hybrid's jobs, by what the goal needs and what has paid lately."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from malbp.hybrid import breeding, polishing
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.packing import Packing
from malbp.hybrid.proving import LIKELY_FRONT, Proving
from malbp.hybrid.recombining import Recombining
from malbp.hybrid.workshop import Draws, Workshop

# With a budget of evaluations, job k is drawn up from the outcomes of the jobs before k - LAG,
# whichever ends first. That makes a run independent of timing and of the thread count.
LAG = 8
MEMORY = 0.97  # how much of an operator's record counts after each of its jobs


@dataclass
class Operator:
    """A kind of job, with its recent record."""

    draw_up: Callable[[Draws], Job]
    least_odds: float = 0.06  # against 1 more for the operator with the best record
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
    def __init__(self, shop: Workshop, milp_seeds: bool) -> None:
        self.shop = shop
        self.packing, self.proving = Packing(shop), Proving(shop, milp_seeds)
        self.pack, self.squeeze = Operator(self.packing.pack), Operator(self.packing.squeeze)
        self.prove = Operator(self.proving.prove)
        self.recombining = Recombining(shop)
        self.recombine = Operator(self.recombining.recombine)
        parameters = shop.parameters
        polishers = [polishing.rebuild_line]
        polishers += [polishing.refine, polishing.remelt] * parameters.local_search
        polishers += [breeding.cross, breeding.differ] * parameters.evolution
        # Windows are cheap, and find what lies beside a plan: they always get a good share.
        self.polishers = [Operator(partial(polishing.rebuild_window, shop), least_odds=0.36)]
        self.polishers += [Operator(partial(draw_up, shop)) for draw_up in polishers]
        if parameters.exact:
            self.polishers.append(Operator(self.proving.solve_window))
        self._clock = 0.0  # the `used` of the operator chosen last

    def run(self) -> None:
        """Search until the goal is settled or the budget ends, then stop the budget."""
        shop, budget = self.shop, self.shop.budget
        repeatable = budget.evaluations is not None
        running: deque[Running] = deque()
        numbers = count()
        with ThreadPoolExecutor(budget.threads, "malbp-solve") as pool:
            try:
                while not budget.stopped and not shop.findings.settled:
                    while len(running) < (LAG if repeatable else budget.threads + 1):
                        promised = sum(job.expected for job in running) / shop.tasks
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

    def _start(self, pool: ThreadPoolExecutor, number: int) -> Running:
        """Start a job of the operator that is furthest behind its share."""
        shares = self._shares()
        for operator, _ in shares:
            operator.used = max(operator.used, self._clock)  # no credit for time spent unwanted
        operator, share = min(shares, key=lambda pair: pair[0].used)
        self._clock = operator.used
        job = operator.draw_up(np.random.default_rng([self.shop.budget.seed, number]))
        operator.used += job.steps / share
        return Running(pool.submit(job.run), operator, share, job.steps)

    def _collect(self, job: Running) -> None:
        shop, outcome, operator = self.shop, job.future.result(), job.operator
        gain = shop.population.add(outcome.plans)
        self.recombining.note(outcome)
        if outcome.then:
            outcome.then()
        evaluations = int(shop.steps / shop.tasks)
        shop.steps += outcome.steps
        shop.budget.spend(int(shop.steps / shop.tasks) - evaluations)
        operator.used += (outcome.steps - job.expected) / job.share
        operator.gain = MEMORY * operator.gain + math.sqrt(gain * outcome.steps)
        operator.steps = MEMORY * operator.steps + outcome.steps

    def _shares(self) -> list[tuple[Operator, float]]:
        """Return the operators that have something to do, each with its share of the effort."""
        shop, goal = self.shop, self.shop.problem.goal
        has_plan = bool(shop.population.levels)
        only_workers = not has_plan or (goal.kind == "workers" and not goal.limits_quality)
        shares = []
        if self.packing.target >= shop.findings.bound:
            mending = 3.0 if shop.limits_moves or shop.problem.line.has_rules else 1.0
            hope = self.packing.hope
            shares.append((self.pack, 0.3 * hope))
            if shop.parameters.local_search or shop.problem.current:
                shares.append((self.squeeze, 0.06 * mending * hope))
        if shop.parameters.exact and self.proving.useful and not self.proving.busy:
            small = shop.tasks <= LIKELY_FRONT
            shares.append((self.prove, 0.6 if small else 0.06 if only_workers else 0.12))
        if self.recombining.ready and not only_workers:
            shares.append((self.recombine, 0.06))
        if has_plan:
            best = max(operator.merit for operator in self.polishers) or 1.0
            odds = [o.least_odds + (o.merit / best) ** 2 for o in self.polishers]
            effort = 0.02 if only_workers else 0.5
            shares += [
                (o, effort * x / sum(odds)) for o, x in zip(self.polishers, odds, strict=True)
            ]
        return shares or [(self.pack, 1.0)]
