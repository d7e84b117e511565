"""Starts an evolutionary baseline from given plans or the MILP's, and says what it owes to them."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import Any

from malbp.evaluation.evaluator import evaluate
from malbp.heuristics.baselines.seeds import Seed, encode
from malbp.kernels.arrays import Layout
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan, Point
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method
from malbp.search.problem import Problem
from malbp.solving.effort import portion
from malbp.solving.methods import load_method


class SeedTuning:
    milp_share = 0.5  # of the budget, at most
    population_share = 0.5  # at most: the rest stays random, or there is little to recombine


class Seeding:
    """One solve's seeds. `method` is the baseline that starts each of its searches from them.

    The plans that a question's earlier searches leave in `Problem.starts` are no seeds: they are
    there in an unseeded run too.
    """

    def __init__(self, baseline: Method, settings: Settings) -> None:
        self._baseline, self._settings = baseline, settings
        self._milp = load_method("milp") if settings.parameters["seeds"] == "milp" else None
        self._milp_findings: list[Findings] = []
        self._unreached: set[Plan] = set()
        check = self._milp.check if self._milp else None
        self.method = dataclasses.replace(baseline, search=self._search, check=check)

    def credited(self, result: Result) -> Result:
        """Return a result with notes on the seeds, and on which of its plans are theirs."""
        return dataclasses.replace(result, notes=(*self._notes(result), *result.notes))

    def _search(self, problem: Problem, budget: Budget, findings: Findings, tuned: Any) -> None:
        plans = list(self._settings.warm_start)
        if self._milp:
            self._milp_findings.append(own := _PassedOn(findings))
            with portion(budget, SeedTuning.milp_share, self._baseline.time_limit) as part:
                self._milp.run(problem, part, own, self._milp.parameters())
            plans += _plans_in(own)
        if not findings.settled:
            most = int(SeedTuning.population_share * tuned.population)
            seeds = list(self._encoded(problem, plans, most, budget))
            assert self._baseline.search_from
            self._baseline.search_from(problem, budget, findings, tuned, seeds)

    def _encoded(
        self, problem: Problem, plans: list[Plan], most: int, budget: Budget
    ) -> Iterator[Seed]:
        """Yield the valid plans as chromosomes; of too many, an even sample from the best on."""
        ranked = sorted(_points(problem.line, plans).items(), key=lambda entry: entry[1])
        for plan, point in ranked[:: max(math.ceil(len(ranked) / most), 1)]:
            seed = encode(problem.arrays, problem.to_layout(plan), point, budget)
            if budget.stopped:
                return
            if seed.point is None:
                self._unreached.add(plan)
            yield seed

    def _notes(self, result: Result) -> Iterator[str]:
        name, given = self._settings.method, self._settings.warm_start
        of_milp = [plan for own in self._milp_findings for plan in _plans_in(own)]
        cycle_time = result.line.cycle_time or 0
        seeds = _points(result.line, [*given, *of_milp]) if cycle_time else {}
        sources = [self._milp_source(result.line)] if self._milp_findings else []
        if given:
            valid = sum(plan in seeds for plan in given)
            sources.append(f"the plans given ({valid} of {len(given)} valid here)")
        if not seeds:
            yield f"{name} was to be seeded, but got no seed that is a valid plan here."
            return
        tolerance = TOLERANCE * cycle_time
        taken = sum(
            any(_same(plan.objectives, point, tolerance) for point in seeds.values())
            for plan in result.plans
        )
        yield (
            f"{name} was seeded with {' and '.join(sources)}. Of this result's "
            f"{count(len(result.plans), 'plan')}, {taken} came from the seeds and "
            f"{len(result.plans) - taken} from its own search."
        )
        if unreached := len(self._unreached & seeds.keys()):
            yield (
                f"For {unreached} of {count(len(seeds), 'seed')}, no keys were found that decode "
                "to the plan: the paper's decoder chooses each task's worker, and fills a station "
                "before it opens the next. The population got only their task order and crews."
            )

    def _milp_source(self, line: Line) -> str:
        proved = any(
            own.status is Status.OPTIMAL
            and (own.problem.line, own.problem.goal) == (line, self._settings.goal)
            for own in self._milp_findings
        )
        return "the MILP's optima" if proved else "the MILP's best plans, not proved optimal"


class _PassedOn(Findings):
    """The MILP's findings. Its plans reach the baseline's as they come, and its proofs do not."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings.problem)
        self._findings = findings
        self.raise_bound(findings.bound)

    def _keep(self, point: Point, layout: Layout) -> bool:
        if kept := super()._keep(point, layout):
            self._findings.offer(point, layout)
        return kept


def _plans_in(findings: Findings) -> list[Plan]:
    return [findings.problem.to_plan(layout) for _, layout in findings.entries()]


def _points(line: Line, plans: Iterable[Plan]) -> dict[Plan, Point]:
    """Return the plans that are valid for a line, with their objectives."""
    evaluations = ((plan, evaluate(line, plan)) for plan in plans)
    return {plan: evaluation.objectives for plan, evaluation in evaluations if evaluation.valid}


def _same(point: Point, other: Point, tolerance: float) -> bool:
    times = zip(point[1:], other[1:], strict=True)
    return point[0] == other[0] and all(abs(a - b) <= tolerance for a, b in times)
