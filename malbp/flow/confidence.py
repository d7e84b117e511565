"""Confidence intervals from the batches of one long run."""

from collections.abc import Sequence

import numpy as np

from malbp.flow.simulation import Interval

# Student's t for 95%, by the number of batches. More than 20 would hardly narrow an interval.
STUDENT_T = {20: 2.093, 10: 2.262, 5: 2.776}


def batch_interval(totals: Sequence[float], sizes: Sequence[int]) -> Interval:
    """Return the 95% interval of a mean that cannot be negative, from each batch's total.

    Neighbouring units depend on each other, but long batches hardly do.
    """
    mean = sum(totals) / sum(sizes)
    residuals = np.array(totals) - mean * np.array(sizes)
    error = float(residuals.std(ddof=1)) * len(sizes) ** 0.5 / sum(sizes)
    margin = STUDENT_T[len(sizes)] * error
    return max(mean - margin, 0.0), mean + margin
