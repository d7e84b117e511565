"""What a solve is asked for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount, is_count
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Point

GoalKind = Literal["front", "recommended", "workers", "fewest-moves", "least-change", "weighted"]
REBALANCES = ("fewest-moves", "least-change")  # the goals that count changes from today's plan
NAMED_GOALS = ("front", "recommended", "workers", *REBALANCES)  # weights imply the other


@dataclass(frozen=True)
class Goal:
    """Which plans are wanted, and the upper limits (epsilon constraints) they must keep."""

    kind: GoalKind = "front"
    weights: Sequence[float] | None = None
    workers: int | None = None
    max_load_std: float | None = None
    max_cycle_deviation: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in NAMED_GOALS and self.weights is None:
            named = f"{', '.join(NAMED_GOALS[:-1])} or {NAMED_GOALS[-1]}"
            raise InputError(f"the goal must be {named}, not {self.kind!r}")
        if self.weights is not None:
            if self.kind not in ("front", "weighted"):
                raise InputError(f"weights replace the goal: leave out the goal {self.kind!r}")
            weights = tuple(self.weights)
            if len(weights) != 3 or not all(map(is_amount, weights)) or not any(weights):
                raise InputError(f"weights must be 3 numbers, 0 or more and not all 0: {weights}")
            object.__setattr__(self, "weights", weights)
            object.__setattr__(self, "kind", "weighted")
        if self.workers is not None and not is_count(self.workers):
            raise InputError(f"workers must be a whole number from 1 up, not {self.workers!r}")
        for name, limit in (
            ("the spread of loads", self.max_load_std),
            ("the distance from cycle time", self.max_cycle_deviation),
        ):
            if limit is not None and not is_amount(limit):
                raise InputError(f"the limit on {name} must be a number, 0 or more, not {limit!r}")

    @property
    def limits(self) -> Point:
        """The upper limit on each objective, infinite where there is none."""
        given = (self.workers, self.max_load_std, self.max_cycle_deviation)
        workers, load_std, deviation = (math.inf if limit is None else limit for limit in given)
        return workers, load_std, deviation

    @property
    def limits_quality(self) -> bool:
        """Whether load_std or cycle_deviation has a limit."""
        return self.max_load_std is not None or self.max_cycle_deviation is not None

    def check_for_one_model(self) -> None:
        """Refuse a goal that only a series of searches can answer."""
        if self.kind in REBALANCES:
            cause = f"{self.kind} takes several models: use solve with "
            raise InputError(Message(cause, Option("method", "milp")))

    def admits(self, point: Point, tolerance: float) -> bool:
        """Whether a point keeps the limits, to within `tolerance` in units of time."""
        workers, load_std, deviation = self.limits
        return (
            point[0] <= workers
            and point[1] <= load_std + tolerance
            and point[2] <= deviation + tolerance
        )

    def weighted(self, point: Point) -> float:
        """Return a point's weighted sum, or 0 when there are no weights."""
        return sum(w * x for w, x in zip(self.weights or (0, 0, 0), point, strict=True))
