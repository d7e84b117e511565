"""The best order found so far."""

from collections.abc import Sequence

from malbp.simulation.launch_order.launches import Launches


class Incumbent:
    """An order with its cost, and a lower bound on any. Every order is costed by the simulator."""

    def __init__(self, launches: Launches, order: Sequence[int]) -> None:
        self.launches = launches
        self.order, self.cost = list(order), launches.cost(order)
        self.lower_bound = 0.0

    @property
    def to_beat(self) -> float:
        return self.cost - self.launches.tolerance

    @property
    def proved(self) -> bool:
        return self.lower_bound >= self.to_beat

    def offer(self, order: Sequence[int]) -> None:
        cost = self.launches.cost(order)
        if cost < self.to_beat:
            self.order, self.cost = list(order), cost

    def bound_by(self, cost: float) -> None:
        self.lower_bound = max(self.lower_bound, cost)
