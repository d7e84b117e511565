"""How the line keeps its rate: the cycle rule with its drift, the launch order, varying times."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from malbp.problem.assumptions import EVERYTHING, PACKING, Assumption
from malbp.problem.features.feature import Clause, LineFeature, Shape, TaskFeature
from malbp.problem.rounding import figure

if TYPE_CHECKING:
    from malbp.problem.line import Line

# Every cycle rule is a set of rows on a station's times, with weights of 0 or more.
KEPT_BY_A_CYCLE_RULE = (
    PACKING
    | Assumption.STATIONS_ALIKE
    | Assumption.TIME_IS_A_SUM
    | Assumption.TASKS_CAN_LEAVE
    | Assumption.TASKS_CAN_SWAP
    | Assumption.REVERSIBLE
    | Assumption.LONGER_CYCLE_HOLDS
    | Assumption.IN_KERNELS
    | Assumption.IN_MILP
    | Assumption.IN_CPSAT
    | Assumption.IN_SIMULATOR
)


class RuleName(LineFeature):
    key, label, format = "cycle_rule", "a cycle rule", 1
    keeps = KEPT_BY_A_CYCLE_RULE | Assumption.IN_PAPER


class Drift(LineFeature):
    key, label, format = "drift", "a drift", 2
    keeps = KEPT_BY_A_CYCLE_RULE

    def clauses(self, line: "Line") -> Iterator[Clause]:
        if line.drift is not None:
            drift = f"{figure(line.drift)} {line.unit}".rstrip()
            yield Clause(0, f"no crew may drift more than {drift} behind")

    def keeping(self, value: float | None, keys: Collection[object]) -> float | None:
        return value if keys else None


class DriftShare(LineFeature):
    key, label, format = "drift_share", "a drift", 2
    keeps = KEPT_BY_A_CYCLE_RULE


class LaunchOrder(LineFeature):
    """It bears on plans only through the drift."""

    key, label = "sequence", "a launch order"
    format, shape, holds = 2, Shape.NAMES, "a product"
    keeps = EVERYTHING


class TimeStd(TaskFeature):
    """Only the simulator reads it."""

    key, label = "time_std", "varying times"
    format, shape = 2, Shape.NUMBER_BY_NAME
    holds = 'a standard deviation by product, such as {"A": 1.5}'
    keeps = EVERYTHING


PACE = (RuleName(), Drift(), DriftShare(), LaunchOrder(), TimeStd())
