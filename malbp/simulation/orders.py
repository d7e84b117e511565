"""Which units the best launch order is to hold."""

import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence

from malbp.io.draft import product_named
from malbp.io.sequence_file import launch_sequence
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_SEQUENCE, is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.sequence import is_level, level_sequence

Orders = int | Mapping[str, float] | str | os.PathLike[str] | Sequence[str]


def ordered_units(line: Line, orders: Orders | None) -> dict[str, int]:
    """Return the units by product, for each product that has some.

    With no `orders`, they are those of the line's own sequence, or else the fewest with its mix.
    """
    if orders is None:
        units = _own_units(line)
    elif isinstance(orders, Mapping):
        units = _named_units(line, orders)
    elif isinstance(orders, str | os.PathLike | Sequence):
        units = Counter(launch_sequence(orders, line.products))
    elif is_count(orders):
        _check_total(orders)
        units = _shared_out(line, orders)
    else:
        raise InputError(f"the orders must be a whole number of units from 1 up, not {orders!r}")
    _check_total(sum(units.values()))
    return {product: units[product] for product in line.products if units.get(product)}


def _own_units(line: Line) -> Mapping[str, int]:
    if line.sequence and not is_level(line.sequence, line.products):
        return Counter(line.sequence)
    if all(demand == int(demand) for demand in line.products.values()):
        rounds = math.gcd(*map(int, line.products.values()))
        if sum(line.products.values()) <= MAX_SEQUENCE * rounds:
            return {product: int(demand) // rounds for product, demand in line.products.items()}
    return Counter(level_sequence(line.products))


def _named_units(line: Line, orders: Mapping[str, float]) -> Mapping[str, int]:
    units: Counter[str] = Counter()
    for name, amount in orders.items():
        product = product_named(str(name), list(line.products))
        if product is None:
            known = ", ".join(line.products)
            raise InputError(f"orders: {name!r:.40} is not a product; the products are {known}")
        if not is_amount(amount) or amount != int(amount):
            raise InputError(f"orders: {name} needs a whole number of units, not {amount!r}")
        units[product] += int(amount)
    return units


def _shared_out(line: Line, total: int) -> Mapping[str, int]:
    """Round each product's share down, and give the rest to the largest remainders."""
    exact = {product: share * total for product, share in line.shares.items()}
    units = {product: int(amount) for product, amount in exact.items()}
    for product in sorted(exact, key=lambda p: units[p] - exact[p])[: total - sum(units.values())]:
        units[product] += 1
    return units


def _check_total(units: int) -> None:
    if not 0 < units <= MAX_SEQUENCE:
        raise InputError(f"orders: a launch order holds 1 to {MAX_SEQUENCE:,} units, not {units:,}")
