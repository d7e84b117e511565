"""The cycle rules as rows of data, so that no method needs to know one by name."""

import numpy as np

from malbp.kernels.arrays import Floats
from malbp.problem.line import Line


def cycle_rows(line: Line) -> Floats:
    """Return weights [row, product], 0 or more: a station fits if `rows @ times <= capacity`.

    Row 0 is the mix, which every rule limits. No row's weights add up to more than 1.
    """
    shares = np.array([list(line.shares.values())], dtype=np.float64)
    if line.cycle_rule == "every-product" and len(line.products) > 1:
        return np.vstack([shares, np.eye(len(line.products))])
    return shares
