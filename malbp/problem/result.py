"""What `solve` returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

from malbp.problem.displayed import Displayed
from malbp.problem.goal import Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Point, ScoredPlan
from malbp.problem.remedies import Setting, Value, remedied_line

# Each of the first four implies those before it.
#   workers: the first plan has the fewest workers.
#   load_std: and the most even loads for that number.
#   recommended: and the least cycle_deviation among those.
#   front: the front is complete.
#   weighted: the plan has the least weighted sum, and is not dominated.
# For the goal fewest-moves, these follow `workers` instead.
#   moves: and no plan with those workers moves fewer tasks.
#   fewest-moves: and none with those workers and moves has less load_std, then cycle_deviation.
# For the goal least-change, whose plan need not have the fewest workers:
#   reassignments: no plan within the head count has fewer.
#   least-change: and none with as few has fewer workers, or as many and fewer moves; and if the
#       head count had to rise above today's, no lower one has a plan.
Proof = Literal[
    "workers",
    "load_std",
    "recommended",
    "front",
    "weighted",
    "moves",
    "fewest-moves",
    "reassignments",
    "least-change",
]


class Status(StrEnum):
    """How a solve ended."""

    OPTIMAL = "optimal"  # the goal asked for is proved
    FEASIBLE = "feasible"  # there are plans, without that proof
    INFEASIBLE = "infeasible"  # proved to have no plan
    UNKNOWN = "unknown"  # no plan and no proof


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a solve was asked for: with the line, all that is needed to repeat it."""

    method: str = "auto"
    goal: Goal = field(default_factory=Goal)
    time_limit: float | None = None
    evaluations: int | None = None
    seed: int = 0
    threads: int = 1
    parameters: Mapping[str, Any] = field(default_factory=dict)
    warm_start: tuple[Plan, ...] = ()
    current: Plan | None = None
    max_moves: int | None = None
    move_window: int | None = None
    freeze: tuple[int, ...] = ()  # stations, counted from 1


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """What a solve took. `seconds` leaves out loading and compiling."""

    seconds: float = 0.0
    evaluations: int = 0
    interrupted: bool = False
    versions: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A changed setting for which a plan was found, with that plan.

    No plan with that setting has fewer workers than `workers_lower_bound`, if it is given.
    """

    setting: Setting
    value: Value
    plan: ScoredPlan
    workers_lower_bound: int | None = None

    def applied_to(self, line: Line) -> Line:
        """Return the line that the plan is for."""
        return remedied_line(line, self.setting, self.value)


@dataclass(frozen=True, kw_only=True)
class Rebalance:
    """The least change found for a plan's workers. No plan with as few workers beats a bound."""

    plan: ScoredPlan
    moves: int
    moves_lower_bound: int
    reassignments_lower_bound: int | None = None  # for the goal least-change

    @property
    def reassignments(self) -> int | None:
        return self.plan.reassignments


@dataclass(frozen=True, kw_only=True)
class Result(Displayed):
    """Checked plans, with a proof or a gap.

    Attributes
    ----------
    line
        The line that the plans are for. A cycle time or station count left open is filled in.
    plans
        Mutually non-dominated, one per objective vector, the recommended one first. Goals other
        than the front give one plan.
    workers_lower_bound
        No plan within the limits asked for has fewer workers. `None` if infeasible.
    proved
        Exactly what is proved about the plans; see `Proof`.
    cycle_time_lower_bound, stations_lower_bound
        Given when the line left that setting open.
    moves_lower_bound, rebalances
        For the goal fewest-moves: the bound for the plan's workers, and the table of workers
        against moves, which starts with that plan. Each row has more workers and fewer moves.
    head_count, reassignments_lower_bound
        For the goal least-change: the most workers allowed, and the bound for those. `rebalances`
        then runs from the fewest workers upward, each row with fewer reassignments.
    reason, culprits, remedies
        Why there is no plan, the tasks behind that, and the nearest settings for which a plan was
        found, in the order in which to offer them.
    notes
        What else to know about the run, such as a method that reached its memory cap.
    warnings
        What was suspect or ignored when the line was read, such as a column that was not used.
    tightened
        The plan, counted from 1, whose tasks were re-ordered for the shortest station times.
    """

    line: Line
    status: Status
    plans: tuple[ScoredPlan, ...] = ()
    workers_lower_bound: int | None = None
    proved: tuple[Proof, ...] = ()
    cycle_time_lower_bound: float | None = None
    stations_lower_bound: int | None = None
    moves_lower_bound: int | None = None
    rebalances: tuple[Rebalance, ...] = ()
    head_count: int | None = None
    reassignments_lower_bound: int | None = None
    reason: str = ""
    culprits: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    tightened: int | None = None
    settings: Settings = field(default_factory=Settings)
    statistics: Statistics = field(default_factory=Statistics)

    @property
    def recommended(self) -> ScoredPlan | None:
        """The plan with the fewest workers, then the least load_std, then cycle_deviation."""
        return self.plans[0] if self.plans else None

    @property
    def workers_gap(self) -> int | None:
        """How many workers the recommended plan has above the lower bound."""
        if not self.plans or self.workers_lower_bound is None:
            return None
        return self.plans[0].workers - self.workers_lower_bound

    def __str__(self) -> str:
        return Displayed.load_display().plain_text(self)

    def __repr__(self) -> str:
        best = f", {self.plans[0].workers} workers" if self.plans else ""
        bound = self.workers_lower_bound
        return f"<Result {self.status}: {len(self.plans)} plans{best}, lower bound {bound}>"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A glimpse of a running solve. `points` is the front so far, not yet re-scored.

    `best` returns the plan of the first point, which the evaluator has not yet seen either.
    While the search is being compiled, they are those of a first plan, which it has passed.
    """

    phase: Literal["compiling", "searching", "explaining"]
    seconds: float = 0.0
    time_limit: float | None = None
    evaluations: int = 0
    points: tuple[Point, ...] = ()
    workers_lower_bound: int | None = None
    cycle_time: float | None = None
    stations: int | None = None
    best: Callable[[], Plan] | None = field(default=None, compare=False, repr=False)
