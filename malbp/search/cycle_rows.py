"""The cycle rules as rows of data, so that no method needs to know one by name."""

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


def _drift_rows(line: Line) -> Floats:
    """Return the sequence's mean, then the runs: m launches take at most m cycles and the drift."""
    assert line.drift is not None and line.cycle_time is not None
    numbers = {product: number for number, product in enumerate(line.products)}
    sequence = tuple(numbers[product] for product in line.sequence)
    runs = deciding_runs(sequence, tuple(line.shares.values()))
    slack = line.drift / line.cycle_time + TOLERANCE  # in cycles
    # With next to no drift, the lag after two rounds is a tighter limit than the mean's tolerance.
    round_limit = len(sequence) + min(len(sequence) * TOLERANCE, slack / 2)
    units = np.vstack([np.bincount(sequence, minlength=len(numbers)), runs])
    limits = np.append(round_limit, runs.sum(axis=1) + slack)
    return units * ((1 + TOLERANCE) / limits)[:, None]
