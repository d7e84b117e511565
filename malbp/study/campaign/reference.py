"""The front that methods are measured against: the true one if it can be proved, else a union."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

from malbp.evaluation.dominance import Front
from malbp.problem.errors import InputError, MethodError, SolverBugError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Point
from malbp.problem.result import Proof, Result, Settings
from malbp.solving.searches import without_search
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
    stations, stations_lower_bound
        Only for a line that leaves them open: the stations that the points are on, and the fewest
        that a plan with no more workers than the first point can have.
    """

    points: tuple[Point, ...]
    found: tuple[Point, ...]
    workers_lower_bound: int | None
    proved: tuple[Proof, ...]
    method: str
    tolerance: float
    stations: int | None = None
    stations_lower_bound: int | None = None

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
            stations=None if result.stations_lower_bound is None else len(result.plans[0].stations),
            stations_lower_bound=result.stations_lower_bound,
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

    @property
    def proved_by(self) -> str | None:
        """The method that proved the front, if one did."""
        return self.method if self.exact else None

    def including(
        self, fronts: Iterable[Iterable[Point]], stations: int | None = None
    ) -> "Reference":
        """Return the non-dominated union with fronts on `stations`. A true front stays as it is."""
        if self.exact:
            return self
        own = self.points if stations == self.stations else ()
        points = union([own, *fronts], self.tolerance * TOLERANCE / MATCH)
        return dataclasses.replace(self, points=points, stations=stations)

    def contradiction(self, points: Iterable[Point], stations: int | None = None) -> str:
        """Return how the point of a valid plan disproves a proof, or "" if none does."""
        for point in points:
            if claim := self._disproved_by(point, stations):
                return f"a valid plan scores {_shown(point)}, but {self.method} proved that {claim}"
        return ""

    def _disproved_by(self, point: Point, stations: int | None) -> str:
        if self.workers_lower_bound is None:
            return "there is no plan"
        if point[0] < self.workers_lower_bound:
            return f"a plan needs {self.workers_lower_bound} workers or more"
        if stations != self.stations:  # the front says nothing of other station counts
            least = self.stations_lower_bound
            if stations and least and stations < least and point[0] <= self.found[0][0]:
                return f"so few workers need {least} stations or more, not {stations}"
            return ""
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
    solver: str | None = None,
) -> Reference:
    """Return the true front if dp or milp proves it in time, and otherwise the union of `fronts`.

    A time limit of 0 runs no solver. With `bounds`, part of the time is kept for the hybrid, to
    raise the lower bound where no front is proved. A `solver` gets all the time, and no other
    runs. Ctrl-C is passed on as `KeyboardInterrupt`.
    """
    require_cycle_time(line)
    claims = [Reference.of(without_search(line, Settings()), "a quick bound")]
    deadlines = dict.fromkeys([solver] if solver else PROVERS, time_limit)
    if bounds and not solver:
        deadlines = dict.fromkeys(PROVERS, time_limit * ReferenceTuning.provers_share)
        deadlines["hybrid"] = time_limit
    spent = 0.0
    for method, deadline in deadlines.items():
        if deadline - spent < ReferenceTuning.shortest_attempt or claims[-1].exact:
            continue
        try:
            result = solve(
                line, method=method, time_limit=deadline - spent, threads=threads, explain=False
            )
        except MethodError:  # the line is too big for this one
            if solver:
                raise
            continue
        if result.statistics.interrupted:
            raise KeyboardInterrupt
        spent += result.statistics.seconds
        claims.append(Reference.of(result, method))
    strongest = _strongest(claims, line)
    return strongest.including(fronts, strongest.stations)


def union(fronts: Iterable[Iterable[Point]], tolerance: float) -> tuple[Point, ...]:
    """Return the non-dominated points of several fronts, the recommended one first."""
    front: Front[None] = Front(tolerance)
    for point in sorted({tuple(point) for points in fronts for point in points}):
        front.add((point[0], point[1], point[2]), None)
    return tuple(point for point, _ in front)


def leading_stations(fronts: Iterable[tuple[Sequence[Point], int | None]]) -> int | None:
    """Of fronts with their station counts, return the count with the fewest workers, then stations.

    Where the stations are open, only the plans on that count are compared any further.
    """
    ranks = [(min(points)[0], stations) for points, stations in fronts if points and stations]
    return min(ranks)[1] if ranks else None


def require_cycle_time(line: Line, source: str = "") -> None:
    """Refuse a line on which two methods could answer different questions."""
    if line.cycle_time is None:
        cause = "fronts can be compared only on a line with cycle_time set; give "
        advice = Message(Option("cycle_time"), ", or cycle_time in a campaign")
        raise InputError(cause + advice, source or line.name)


def _strongest(claims: Sequence[Reference], line: Line) -> Reference:
    for claim, other in product(claims, claims):
        if conflict := claim.contradiction(other.found, other.stations):
            raise SolverBugError(f"the solvers disagree on {line.name or 'a line'}: {conflict}")
    best = max(claims, key=lambda c: (c.exact, len(c.proved), c.workers_lower_bound or 0))
    if best.exact:
        return best
    stations = leading_stations((claim.found, claim.stations) for claim in claims)
    fronts = (claim.found for claim in claims if claim.stations == stations)
    found = union(fronts, best.tolerance * TOLERANCE / MATCH)
    return dataclasses.replace(best, found=found, stations=stations)


def _shown(point: Point) -> str:
    return f"({point[0]}, {point[1]:.9g}, {point[2]:.9g})"
