"""Launch sequences: the order in which products enter the line, repeated for ever."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from malbp.problem.errors import Fault
from malbp.problem.limits import MAX_SEQUENCE

MOST_LEVEL_UNITS = 100
_SAME_SHARE = 1e-12  # shares this close differ only by rounding


def level_sequence(products: Mapping[str, float]) -> tuple[str, ...]:
    """Return the launch order that spreads each product as evenly as the mix allows.

    Demand is rounded to at most 100 units, of which every product in demand has one or more.
    After any number of launches, each product is less than one unit from its share of them.
    """
    return _level(tuple((name, float(demand)) for name, demand in products.items() if demand > 0))


def is_level(sequence: Sequence[str], products: Mapping[str, float]) -> bool:
    """Whether a sequence is the level one of a mix, or some rounds of it."""
    level = level_sequence(products)
    return bool(sequence) and tuple(sequence) == level * (len(sequence) // len(level))


def spread_evenly(units: Mapping[str, int]) -> tuple[str, ...]:
    """Return exactly these units of each product, in level order.

    Each launch is of the product that is due soonest, among those not ahead of their share.
    """
    total, launched, order = sum(units.values()), dict.fromkeys(units, 0), []
    for slot in range(1, total + 1):
        behind = [p for p, count in launched.items() if count * total < slot * units[p]]
        chosen = min(behind, key=lambda p: (launched[p] + 1) / units[p])
        launched[chosen] += 1
        order.append(chosen)
    return tuple(order)


@lru_cache(maxsize=64)
def _level(demands: tuple[tuple[str, float], ...]) -> tuple[str, ...]:
    units = _whole_units([demand for _, demand in demands])
    return spread_evenly(dict(zip(dict(demands), units, strict=True)))


def _whole_units(demands: Sequence[float]) -> list[int]:
    """Return the fewest units by product that come closest to the mix."""
    shares = [demand / sum(demands) for demand in demands]
    units = [1] * len(shares)
    best, least = units, 2.0
    for total in range(len(units), MOST_LEVEL_UNITS + 1):
        error = max(abs(count / total - q) for count, q in zip(units, shares, strict=True))
        if error < least - _SAME_SHARE:
            best, least = units.copy(), error
        # Webster's rounding, which meets the mix exactly at any total that can.
        units[max(range(len(units)), key=lambda p: shares[p] / (units[p] + 0.5))] += 1
    return best


def sequence_faults(sequence: Sequence[str], products: Mapping[str, float]) -> Iterator[Fault]:
    if len(sequence) > MAX_SEQUENCE:
        yield Fault(
            f"sequence: {len(sequence):,} units are more than the limit of {MAX_SEQUENCE:,}"
        )
    unknown = (f"{p!r:.40}" for p in sequence if not isinstance(p, str) or p not in products)
    for name in dict.fromkeys(unknown):
        known = ", ".join(map(str, products))
        yield Fault(f"sequence: the product {name} is unknown; the products are {known}")
