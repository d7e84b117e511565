"""What the tries at one number of workers have cost, and how near they came."""

import math
from dataclasses import dataclass


class Tuning:
    # Where a saving came in the end, early tries mostly fell short by less than these.
    near_reach, near_fault = 0.1, 0.025  # of the work left unplaced, and in cycles
    near_boost, steepness = 2.0, 1.5  # times the usual share, and its fall with the shortfall
    least_boost, most_boost = 0.8, 4.0


@dataclass
class Tries:
    steps: float = 0.0
    reach: float = 0.0  # the largest share of the work that a beam placed
    fault: float = math.inf  # the least that a repair left

    def note(self, steps: float, reach: float = 0.0, fault: float = math.inf) -> None:
        self.steps += steps
        self.reach, self.fault = max(self.reach, reach), min(self.fault, fault)

    @property
    def boosts(self) -> tuple[float, float]:
        """For the shares of construct and repair: the nearer each has come, the more it gets."""
        return _boost((1 - self.reach) / Tuning.near_reach), _boost(self.fault / Tuning.near_fault)


def _boost(shortfall: float) -> float:
    boost = Tuning.near_boost / shortfall**Tuning.steepness if shortfall > 0 else math.inf
    return min(max(boost, Tuning.least_boost), Tuning.most_boost)
