"""The front that methods are measured against: the true one if it can be proved, else a union."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from malbp.evaluation.dominance import Front
from malbp.problem.errors import InputError, MethodError, SolverBugError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Point
from malbp.problem.result import Proof, Result
from malbp.search.problem import Problem
from malbp.search.session import quick_findings, to_result
from malbp.solving.solve import solve

PROVERS = ("dp", "milp")  # the second gets the time that is left if the first gives up
MATCH = 1e-7  # times within this share of the cycle time are the same point


class ReferenceTuning:
    provers_share = 0.6  # of the time limit, when the hybrid is to raise the bound with the rest
    shortest_attempt = 0.05  # seconds: less would go on starting the solver


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The best points known for a line, and what is proved about them.

    Attributes
    ----------
    points
        The reference front, the recommended point first.
    found
        The points that the solvers found, proved or not. They vary with the machine's speed.
    workers_lower_bound
        `None` if the line is proved to have no plan.
    proved, method
        As in `Result.proved`, and the method that proved it.
    tolerance
        Times this close count as equal.
    """

    points: tuple[Point, ...]
    found: tuple[Point, ...]
    workers_lower_bound: int | None
    proved: tuple[Proof, ...]
    method: str
    tolerance: float

    @classmethod
    def of(cls, result: Result, method: str) -> "Reference":
        """Return what a result claims, so that other methods' plans can be held to it."""
        assert result.line.cycle_time is not None
        found = tuple(plan.objectives for plan in result.plans)
        return cls(
            points=found if "front" in result.proved else (),
            found=found,
            workers_lower_bound=result.workers_lower_bound,
            proved=result.proved,
            method=method,
            tolerance=MATCH * result.line.cycle_time,
        )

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
            for n, std, deviation in self.found
        ):
            return "its front, which has nothing as good, is complete"
        if "load_std" in self.proved and point[0] == (best := self.found[0])[0]:
            if point[1] < best[1] - slack:
                return f"the least load_std for {best[0]} workers is {best[1]:.9g}"
            as_even = point[1] <= best[1] + slack * TOLERANCE  # equal but for rounding
            if "recommended" in self.proved and as_even and point[2] < best[2] - slack:
                return f"the recommended plan scores {_shown(best)}"
        return ""


def reference_front(
    line: Line,
    fronts: Iterable[Iterable[Point]] = (),
    *,
    time_limit: float = 60.0,
    threads: int | None = None,
    bounds: bool = False,
) -> Reference:
    """Return the true front if dp or milp proves it in time, and otherwise the union of `fronts`.

    A time limit of 0 runs no solver. With `bounds`, part of the time is kept for the hybrid, to
    raise the lower bound where no front is proved. Ctrl-C is passed on as `KeyboardInterrupt`.
    """
    require_fixed(line)
    claims = [Reference.of(to_result(quick_findings(Problem(line))), "a quick bound")]
    deadlines = dict.fromkeys(PROVERS, time_limit * ReferenceTuning.provers_share)
    deadlines = deadlines | {"hybrid": time_limit} if bounds else dict.fromkeys(PROVERS, time_limit)
    spent = 0.0
    for method, deadline in deadlines.items():
        if deadline - spent < ReferenceTuning.shortest_attempt or claims[-1].exact:
            continue
        try:
            result = solve(
                line, method=method, time_limit=deadline - spent, threads=threads, explain=False
            )
        except MethodError:  # the line is too big for this one
            continue
        if result.statistics.interrupted:
            raise KeyboardInterrupt
        spent += result.statistics.seconds
        claims.append(Reference.of(result, method))
    return _strongest(claims, line).including(fronts)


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


def _strongest(claims: Sequence[Reference], line: Line) -> Reference:
    found = [point for claim in claims for point in claim.found]
    for claim in claims:
        if conflict := claim.contradiction(found):
            raise SolverBugError(f"the solvers disagree on {line.name or 'a line'}: {conflict}")
    best = max(claims, key=lambda c: (c.exact, len(c.proved), c.workers_lower_bound or 0))
    if best.exact:
        return best
    return dataclasses.replace(best, found=union([found], best.tolerance * TOLERANCE / MATCH))


def _shown(point: Point) -> str:
    return f"({point[0]}, {point[1]:.9g}, {point[2]:.9g})"
