"""A first plan for a long, tight single-manned line whose station count is given."""

import heapq
import math
from typing import Any

from malbp.heuristics.single_manned.search import SearchTuning, SingleMannedSearch, suits
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import open_stations_plan
from malbp.search.method import Search
from malbp.search.problem import Problem


class GivenTuning:
    """For how long this search comes before the method's own."""

    share = 0.5  # of the budget, if it finds nothing


def is_long(line: Line) -> bool:
    """On shorter lines the hybrid does as well, with nothing more to compile."""
    return len(line.tasks) > SearchTuning.long_line


def search_from_first_plan(
    search: Search,
    problem: Problem,
    budget: Budget,
    findings: Findings,
    parameters: Any,
) -> None:
    """Run a hybrid's search, once a line that a greedy fill overflows has a plan or has none."""
    if not len(findings) and suits(problem.line, problem.goal, problem.max_moves):
        stations, start = len(problem.arrays.crew_limits), open_stations_plan(problem, budget)
        if len(start.stations) > stations:  # or the hybrid finds plans at once, and evener ones
            first = SingleMannedSearch(problem, start, stations, stations, parameters)
            _find_first(first, budget, findings)
    if not findings.settled:
        search(problem, budget, findings, parameters)


def _find_first(search: SingleMannedSearch, budget: Budget, findings: Findings) -> None:
    share, stations = GivenTuning.share, search.most
    evaluations = None if budget.evaluations is None else math.ceil(budget.evaluations_left * share)
    with budget.part(budget.seconds_left * share, evaluations) as part:
        search.run(part, lambda: None)
    if search.fewest <= stations:
        findings.offer_plan(spread(search.plan(), stations))
    elif search.bound > stations:
        findings.prove_infeasible()


def spread(plan: Plan, stations: int) -> Plan:
    """Halve the stations with the most tasks until there are enough. Each needs a task."""
    parts = [(-len(tasks), j, 0, tasks) for j, (tasks,) in enumerate(plan.stations)]
    heapq.heapify(parts)
    while len(parts) < stations:
        _, station, offset, tasks = heapq.heappop(parts)
        half = len(tasks) // 2
        heapq.heappush(parts, (-half, station, offset, tasks[:half]))
        heapq.heappush(parts, (half - len(tasks), station, offset + half, tasks[half:]))
    return Plan([[part[3]] for part in sorted(parts, key=lambda part: part[1:3])])
