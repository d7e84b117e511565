"""The cycle rules as rows of data, so that no method needs to know one by name."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from malbp.kernels.arrays import Floats
from malbp.problem.line import TOLERANCE, Line
from malbp.search.runs import deciding_runs

_SAME_WEIGHT = 1e-14  # relative: weights this close differ only by rounding


def cycle_rows(line: Line) -> Floats:
    """Return weights [row, product], 0 or more: a station fits if `rows @ times <= capacity`.

    Row 0 is the mix, which every rule limits. No row's weights add up to more than 1, but for the
    rule's tolerance.
    """
    shares = np.array([list(line.shares.values())], dtype=np.float64)
    if line.cycle_rule == "every-product" and len(line.products) > 1:
        return np.vstack([shares, np.eye(len(line.products))])
    if line.cycle_rule == "drift":
        rows = _drift_rows(line)
        return np.vstack([shares, rows[(rows > shares * (1 + _SAME_WEIGHT)).any(axis=1)]])
    return shares


def cycle_step(line: Line) -> Fraction:
    """Return a time that divides the least cycle time of every plan, from the numbers as typed."""
    steps = {p: _divisor({t.times.get(p, 0) for t in line.tasks}) for p in line.products}
    if line.cycle_rule == "every-product":
        return _divisor(steps.values())
    demands = {product: Fraction(str(demand)) for product, demand in line.products.items()}
    terms = [steps[product] * demand / sum(demands.values()) for product, demand in demands.items()]
    if line.cycle_rule == "drift":
        # A run of m launches holds its time less the drift, over m; or its time over m + the share.
        step = _divisor([line.drift or 0, *(steps[product] for product in set(line.sequence))])
        share = Fraction(str(line.drift_share or 0))
        terms += [step / (round(length) + share) for length in set(_runs(line).sum(axis=1))]
        terms.append(step / len(line.sequence))
    return _divisor(terms)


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
