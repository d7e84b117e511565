"""What is known about each station count of a line that leaves it open, and which to try next."""

import math
from collections import Counter

from malbp.problem.result import Status
from malbp.search.bounds.chains import longest_chain
from malbp.search.bounds.measures import resources
from malbp.search.bounds.workers import units_needed, work_bound
from malbp.search.findings import Findings
from malbp.search.obstacles.checks import group_conflict, impossible_tasks
from malbp.search.problem import Problem
from malbp.solving.stations.tuning import StationTuning


class StationCounts:
    """A lower bound on workers for every count.

    No count says anything about another. More stations can need more workers, since each must be
    manned; they can also need fewer, since colleagues wait for each other.
    """

    def __init__(self, problem: Problem) -> None:
        """Start from what holds for any count. `problem` has a station per task of `apart`."""
        line, crew = problem.arrays, problem.line.crew_limit(1)
        self.most_workers = int(min(line.team.sum(), problem.goal.limits[0]))
        cause = impossible_tasks(problem) or group_conflict(problem)
        self.obstacle = cause.text if cause else ""
        self.floor = 1 if self.obstacle else work_bound(line)
        self.teammates = int(line.team.max()) - 1
        self.unattended = int((line.team == 0).sum())  # so many stations may do without a worker
        limited = resources(line)[1:]  # the arrays' own crews are cut to what few stations can use
        at_a_station = ((r, 1 if r.kind == "zone" else crew // r.number) for r in limited)
        least = max(
            len(line.crew_limits),
            math.ceil(self.floor / crew),
            longest_chain(line)[1],
            *(math.ceil(units_needed(line, r) / max(each, 1)) for r, each in at_a_station),
            *(min(task.stations, default=1) for task in problem.line.tasks),
        )
        needed = self._quick_bound(least)
        if not self.obstacle and needed > self.most_workers:
            self.obstacle = (
                f"on any number of stations the work needs at least {needed} workers, "
                f"and there can be only {self.most_workers}"
            )
        most = min(self.most_workers - self.teammates + self.unattended, len(problem.ids))
        self._counts = range(least, 0 if self.obstacle else most + 1)
        self._bounds: dict[int, int] = {}
        # Each by station count and limit on workers.
        self.failures: Counter[tuple[int, int]] = Counter()
        self.given_up: set[tuple[int, int]] = set()
        self._looked_at: set[tuple[int, int]] = set()

    def bound(self, stations: int) -> int:
        """Return a number of workers that no plan on this many stations is below."""
        return max(self._quick_bound(stations), self._bounds.get(stations, 0))

    def _quick_bound(self, stations: int) -> int:
        return max(self.floor, max(stations - self.unattended, 1) + self.teammates)

    def workers_bound(self) -> int:
        """Return the bound over all counts: above `most_workers` if there is no plan at all."""
        return min(map(self.bound, self._counts), default=self.most_workers + 1)

    def possible(self, workers: int) -> list[int]:
        """Return the counts, in rising order, that may have a plan with at most these workers."""
        counts = range(self._counts.start, min(self._counts.stop, workers + self.unattended + 1))
        return [stations for stations in counts if self.bound(stations) <= workers]

    def learn(self, findings: Findings) -> None:
        """Take in what a search has proved, which holds only up to its limit on workers."""
        stations = len(findings.problem.arrays.crew_limits)
        bound = int(min(findings.problem.goal.limits[0], self.most_workers)) + 1
        if findings.status is not Status.INFEASIBLE:
            proved = findings.fewest_workers if "workers" in findings.proofs else None
            bound = min(bound, proved or findings.bound)
        self._bounds[stations] = max(self.bound(stations), bound)

    def rule_out_below(self, stations: int) -> None:
        """Take in a proof that no plan has fewer stations."""
        self._counts = range(max(self._counts.start, stations), self._counts.stop)

    def first_look(self, stations: int, workers: int) -> bool:
        """Whether this is the first call with these arguments."""
        known = (stations, workers) in self._looked_at
        self._looked_at.add((stations, workers))
        return not known

    def next_near(self, guess: int, workers: int) -> int | None:
        """Choose a count ever further from the guess, more stations first."""

        def remoteness(stations: int) -> tuple[bool, int]:
            away = abs(stations - guess)
            weight = 1 if stations > guess else StationTuning.fewer_remoteness
            return away.bit_count() > 1, away * weight

        ranked = sorted(self._worth_trying(workers), key=remoteness)
        return self._least_tried(ranked, workers)

    def next_below(self, ceiling: int, workers: int, bisect_from: int = 1) -> int | None:
        """Choose a count below `ceiling`: halfway to the highest that failed, else a high one."""
        ranked = [count for count in reversed(self._worth_trying(workers)) if count < ceiling]
        failed = max((count for count in ranked if self.failures[count, workers]), default=0)
        fresh = [count for count in ranked if count > failed and count >= bisect_from]
        return fresh[len(fresh) // 2] if fresh else self._least_tried(ranked, workers)

    def _worth_trying(self, workers: int) -> list[int]:
        return [count for count in self.possible(workers) if (count, workers) not in self.given_up]

    def _least_tried(self, ranked: list[int], workers: int) -> int | None:
        """Share the effort out so that each count gets less than the one before it."""
        ranks = {count: rank for rank, count in enumerate(ranked, 1)}
        return min(ranked, key=lambda s: ranks[s] * 2 ** self.failures[s, workers], default=None)
