"""The front that methods are measured against: the true one if it can be proved, else a union."""

import dataclasses
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from malbp.errors import InputError, MethodError, SolverBugError
from malbp.front import Front
from malbp.goal import GoalKind
from malbp.line import TOLERANCE, Line
from malbp.plan import Point
from malbp.problem import Problem
from malbp.result import Proof, Result, Status
from malbp.session import quick_findings, to_result
from malbp.solving import solve

# Method, goal, and the share of the time limit by which it must end. The MILP gets a turn only
# if the DP gives up early; CP-SAT is there for its bound when neither completes the front.
ATTEMPTS: tuple[tuple[str, GoalKind, float], ...] = (
    ("dp", "front", 0.75),
    ("milp", "front", 0.75),
    ("cpsat", "recommended", 1.0),
)
SHORTEST_ATTEMPT = 0.05  # seconds
MATCH = 1e-7  # times within this share of the cycle time are the same point


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The best points known for a line, and what is proved about them.

    Attributes
    ----------
    points
        Non-dominated, the recommended one first.
    workers_lower_bound
        `None` if the line is proved to have no plan.
    proved, method
        As in `Result.proved`, and the method that proved it.
    tolerance
        Times this close count as equal.
    """

    points: tuple[Point, ...]
    workers_lower_bound: int | None
    proved: tuple[Proof, ...]
    method: str
    tolerance: float

    @property
    def exact(self) -> bool:
        """Whether the points are the complete true front, which is empty if there is no plan."""
        return "front" in self.proved or self.workers_lower_bound is None

    @property
    def kind(self) -> str:
        """One of exact, infeasible and union."""
        if self.workers_lower_bound is None:
            return "infeasible"
        return "exact" if self.exact else "union"

    def including(self, fronts: Iterable[Iterable[Point]]) -> "Reference":
        """Return the non-dominated union with other fronts. A true front stays as it is."""
        if self.exact:
            return self
        points = union([self.points, *fronts], self.tolerance * TOLERANCE / MATCH)
        return dataclasses.replace(self, points=points)

    def contradiction(self, points: Iterable[Point]) -> str:
        """Return how the point of a valid plan disproves a proof, or "" if none does."""
        for point in points:
            if claim := self._disproved_by(point):
                return f"a valid plan scores {_shown(point)}, but {self.method} proved that {claim}"
        return ""

    def _disproved_by(self, point: Point) -> str:
        if self.workers_lower_bound is None:
            return "there is no plan"
        if point[0] < self.workers_lower_bound:
            return f"a plan needs {self.workers_lower_bound} workers or more"
        slack = self.tolerance
        if "front" in self.proved and not any(
            n <= point[0] and std <= point[1] + slack and deviation <= point[2] + slack
            for n, std, deviation in self.points
        ):
            return "its front, which has nothing as good, is complete"
        if "load_std" in self.proved and point[0] == (best := self.points[0])[0]:
            if point[1] < best[1] - slack:
                return f"the least load_std for {best[0]} workers is {best[1]:.9g}"
            if "recommended" in self.proved and point[1] <= best[1] and point[2] < best[2] - slack:
                return f"the recommended plan scores {_shown(best)}"
        return ""


def reference_front(
    line: Line,
    fronts: Iterable[Iterable[Point]] = (),
    *,
    time_limit: float = 60.0,
    threads: int | None = None,
) -> Reference:
    """Return the true front if dp or milp proves it in time, and otherwise a union.

    The union holds `fronts` and whatever the exact methods found. A time limit of 0 runs none of
    them. Ctrl-C is passed on as `KeyboardInterrupt`.
    """
    require_fixed(line)
    results = [("a lower bound", to_result(quick_findings(Problem(line))))]
    spent = 0.0
    for method, goal, share in ATTEMPTS:
        seconds = share * time_limit - spent
        if seconds < SHORTEST_ATTEMPT or _settles(results[-1][1]):
            continue
        started = time.monotonic()
        try:
            result = solve(
                line, method=method, goal=goal, time_limit=seconds, threads=threads, explain=False
            )
        except MethodError:  # the line is too big for this one
            spent += time.monotonic() - started
            continue
        if result.statistics.interrupted:
            raise KeyboardInterrupt
        spent += result.statistics.seconds
        results.append((method, result))
    return _combined(line, results).including(fronts)


def union(fronts: Iterable[Iterable[Point]], tolerance: float) -> tuple[Point, ...]:
    """Return the non-dominated points of several fronts, the recommended one first."""
    front: Front[None] = Front(tolerance)
    for point in sorted({tuple(point) for points in fronts for point in points}):
        front.add((point[0], point[1], point[2]), None)
    return tuple(point for point, _ in front)


def require_fixed(line: Line, source: str = "") -> None:
    """Refuse a line on which two methods could answer different questions."""
    for setting in ("cycle_time", "stations"):
        if getattr(line, setting) is None:
            option = "--" + setting.replace("_", "-")
            raise InputError(
                f"fronts can be compared only on a line with {setting} set; "
                f"give {option} on the command line, or {setting} in a campaign",
                source or line.name,
            )


def _settles(result: Result) -> bool:
    return "front" in result.proved or result.status is Status.INFEASIBLE


def _combined(line: Line, results: Sequence[tuple[str, Result]]) -> Reference:
    """Take the strongest proof as it stands, so that other methods' plans can be held to it."""
    assert line.cycle_time is not None
    method, best = max(
        results,
        key=lambda item: (_settles(item[1]), len(item[1].proved), item[1].workers_lower_bound or 0),
    )
    reference = Reference(
        points=tuple(plan.objectives for plan in best.plans),
        workers_lower_bound=best.workers_lower_bound,
        proved=best.proved,
        method=method,
        tolerance=MATCH * line.cycle_time,
    )
    others = [plan.objectives for _, result in results for plan in result.plans]
    if conflict := reference.contradiction(others):
        raise SolverBugError(f"the exact methods disagree on {line.name}: {conflict}")
    return reference.including([others])


def _shown(point: Point) -> str:
    return f"({point[0]}, {point[1]:.9g}, {point[2]:.9g})"
