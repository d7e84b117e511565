"""The cycle rules as rows of data, so that no method needs to know one by name."""

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import chain, compress

import numpy as np

from malbp.kernels.arrays import Floats
from malbp.problem.errors import MethodError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.sequence import MOST_LEVEL_UNITS
from malbp.search.books import is_searched_by_classes
from malbp.search.bounds.measures import ROUNDING
from malbp.search.cycle.runs import deciding_runs
from malbp.search.method import try_the_hybrid

_SAME_WEIGHT = 1e-14  # relative: weights this close differ only by rounding
# The drift rule has a row for each run of launches. Few of them decide, up to either of these.
_SHORT_SEQUENCE, _FEW_PRODUCTS = MOST_LEVEL_UNITS, 3
_MOST_WEIGHTS = 1e7  # launches squared, times products: more take too long to list and to prune


def has_few_rows(line: Line) -> bool:
    """Whether a search is quicker with all the rows of the cycle rule than with the lag."""
    plain = line.expanded
    if plain.cycle_rule == "average" or len(plain.products) <= _FEW_PRODUCTS:
        return True
    short = plain.cycle_rule != "drift" or len(plain.sequence) <= _SHORT_SEQUENCE
    return short and not is_searched_by_classes(line)


def mix_row(line: Line) -> Floats:
    return np.array([list(line.shares.values())], dtype=np.float64)


def cycle_rows(line: Line) -> Floats:
    """Return weights [row, product], 0 or more: a station fits if `rows @ times <= capacity`.

    Row 0 is the mix, which every rule limits. No row's weights add up to more than 1, but for the
    rule's tolerance. Raises `MethodError` if they are too many.
    """
    shares = mix_row(line)
    if line.cycle_rule == "every-product" and len(line.products) > 1:
        return np.vstack([shares, np.eye(len(line.products))])
    if line.cycle_rule == "drift":
        units, kinds = len(line.sequence), len(line.products)
        if units**2 * kinds > _MOST_WEIGHTS and not has_few_rows(line):
            cause = (
                f"the drift rule on {units:,} launches of {kinds:,} kinds of unit needs too many "
                "constraints for this method"
            )
            raise MethodError(try_the_hybrid(cause))
        rows = _drift_rows(line)
        return np.vstack([shares, rows[(rows > shares * (1 + _SAME_WEIGHT)).any(axis=1)]])
    return shares


def usable_capacity(line: Line, rows: Floats) -> float:
    """Return the most that a row can make of a station's times: the capacity, rounded down.

    Station times are sums of task times, so the part of a cycle beyond their last common step is of
    no use to any plan. Bounds that counted it would be weaker for nothing.
    """
    assert line.cycle_time is not None
    capacity = line.cycle_time * (1 + TOLERANCE)
    if line.cycle_rule == "drift" and len(rows) > 1:  # the runs' limits fall between the steps
        return capacity
    step = _divisor(_steps(line))
    usable = float(Fraction(capacity * (1 + ROUNDING)) // step * step) if step else 0.0
    return min(usable * (1 + TOLERANCE), capacity) or capacity


def cycle_step(line: Line) -> Fraction:
    """Return a time that divides the least cycle time of every plan, from the numbers as typed."""
    line = line.expanded
    terms = _steps(line)
    if line.cycle_rule == "drift":
        # A run of m launches holds its time less the drift, over m; or its time over m + the share.
        step = _divisor([line.drift or 0, _time_step(line, set(line.sequence))])
        share = Fraction(str(line.drift_share or 0))
        lengths = _runs(line).sum(axis=1) if has_few_rows(line) else range(1, len(line.sequence))
        terms += [step / (round(length) + share) for length in set(lengths)]
        terms.append(step / len(line.sequence))
    return _divisor(terms)


def _steps(line: Line) -> list[Fraction]:
    """Return the step of each product's time: weighted by its share, if only the mix is limited."""
    if line.cycle_rule == "every-product":
        return [_time_step(line, line.products)]
    demands = {product: Fraction(str(demand)) for product, demand in line.products.items()}
    total = sum(demands.values())
    alike = (({p for p in demands if demands[p] == d}, d) for d in set(demands.values()))
    return [_time_step(line, products) * demand / total for products, demand in alike]


def _time_step(line: Line, products: Collection[str]) -> Fraction:
    """The cycle rule sees a station's time divided by its copies."""
    copies = math.lcm(*map(line.copies_at, range(1, (line.stations or 1) + 1)))
    wanted = [product in products for product in line.products]
    times = chain.from_iterable(compress(own, wanted) for own in line._times_by_id.values())
    return _divisor(set(times)) / copies


def _divisor(numbers: Iterable[float | Fraction]) -> Fraction:
    exact = [Fraction(str(number)) for number in numbers]
    return Fraction(
        math.gcd(*(x.numerator for x in exact)), math.lcm(*(x.denominator for x in exact))
    )


def _runs(line: Line) -> Floats:
    numbers = {product: number for number, product in enumerate(line.products)}
    return deciding_runs(tuple(map(numbers.__getitem__, line.sequence)), (*line.shares.values(),))


def _drift_rows(line: Line) -> Floats:
    """Return the sequence's mean, then the runs: m launches take at most m cycles and the drift."""
    assert line.drift is not None and line.cycle_time is not None
    sequence, runs = line.sequence, _runs(line)
    slack = line.drift / line.cycle_time + TOLERANCE  # in cycles
    # With next to no drift, the lag after two rounds is a tighter limit than the mean's tolerance.
    round_limit = len(sequence) + min(len(sequence) * TOLERANCE, slack / 2)
    units = np.vstack([[sequence.count(product) for product in line.products], runs])
    limits = np.append(round_limit, runs.sum(axis=1) + slack)
    return units * ((1 + TOLERANCE) / limits)[:, None]
