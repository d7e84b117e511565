"""Orders for a line with copies, each costed by the simulator: the bounds know no copies."""

import random
from collections.abc import Iterator

from malbp.simulation.launch_order.incumbent import Incumbent


def try_all(best: Incumbent) -> None:
    """Prove `best`. The order repeats, so the rarest product may go first."""
    left = list(best.launches.counts)
    rarest = left.index(min(left))
    left[rarest] -= 1
    for rest in _orders(left):
        best.offer([rarest, *rest])
        if best.proved:
            break
    best.bound_by(best.cost)


def try_swaps(best: Incumbent, trials: int, seed: int) -> None:
    """Swap two launches at a time, and go on from any order that is no worse."""
    rng, order, launches = random.Random(seed), list(best.order), best.launches
    for _ in range(trials):
        one = rng.randrange(len(order))
        other = rng.choice([place for place, product in enumerate(order) if product != order[one]])
        swapped = list(order)
        swapped[one], swapped[other] = order[other], order[one]
        if (cost := launches.cost(swapped)) <= best.cost + launches.tolerance:
            order = swapped
        if cost < best.to_beat:
            best.offer(order)
        if best.proved:
            break


def _orders(left: list[int]) -> Iterator[list[int]]:
    if not any(left):
        yield []
    for product, units in enumerate(left):
        if units:
            fewer = [*left[:product], units - 1, *left[product + 1 :]]
            yield from ([product, *rest] for rest in _orders(fewer))
