"""How near a front comes to a reference front.

Fronts are sequences of (workers, load_std, cycle_deviation). By default each objective is divided
by its range on the reference front, so that the unit of time does not matter; `normalise=False`
keeps raw units.
"""

import math
from collections.abc import Sequence

import moocore
import numpy as np

from malbp.kernels.arrays import Floats
from malbp.problem.errors import InputError

Points = Sequence[Sequence[float]] | Floats

EXTRA_WORKERS = 2  # the hypervolume covers plans with up to this many above the fewest
MARGIN = 1.1  # and times up to this multiple of the reference front's worst among those
ROUNDING = 1e-7  # a time below this share of the reference front's largest counts as 0
# As a share of that largest time. Divided by a range near 0, a trifle would outweigh all else.
LEAST_RANGE = 0.01


def gd(points: Points, reference: Points, *, normalise: bool = True) -> float:
    """Return (25), the generational distance: sqrt(sum d_i^2) / n. Infinite with no points.

    d_i is the Euclidean distance from point i to the nearest reference point.
    """
    found, wanted = _scaled(points, reference, normalise)
    if not len(found):
        return math.inf
    squares = [((wanted - point) ** 2).sum(axis=1).min() for point in found]
    return math.sqrt(math.fsum(squares)) / len(found)


def spacing(points: Points, reference: Points | None = None, *, normalise: bool = True) -> float:
    """Return (26), Schott's spacing SM. It is NaN with fewer than two points.

    SM is the sample standard deviation of the Manhattan distances from each point to its nearest
    neighbour. The reference only sets the scale; without one, the points' own ranges do.
    """
    if len(_array(points)) < 2:
        return math.nan
    found, _ = _scaled(points, points if reference is None else reference, normalise)
    nearest = [np.partition(np.abs(found - point).sum(axis=1), 1)[1] for point in found]
    return float(np.std(nearest, ddof=1))


def igd(points: Points, reference: Points, *, normalise: bool = True) -> float:
    """Return (27), the mean distance from each reference point to the nearest point found.

    It is infinite with no points.
    """
    found, wanted = _scaled(points, reference, normalise)
    return float(moocore.igd(found, ref=wanted)) if len(found) else math.inf


def hypervolume(points: Points, reference: Points, *, normalise: bool = True) -> float:
    """Return the volume that the points dominate, up to a corner set by the reference front.

    With N the reference's fewest workers, the corner is N + 3 workers, and 1.1 times the largest
    load_std and cycle_deviation among its points with at most N + 2. Normalised, the box between
    that corner and the best value of each objective among those points has volume 1.
    """
    found, wanted = _array(points), _reference(reference)
    fewest = wanted[:, 0].min()
    kept = wanted[wanted[:, 0] <= fewest + EXTRA_WORKERS]
    # If an objective is 0 all over the front, a corner at 0 would leave no volume to compare.
    corner = np.maximum(MARGIN * kept.max(axis=0), ROUNDING * _time_scale(wanted))
    corner[0] = fewest + EXTRA_WORKERS + 1
    volume = float(moocore.hypervolume(found, ref=corner)) if len(found) else 0.0
    return volume / float(np.prod(corner - kept.min(axis=0))) if normalise else volume


def hypervolume_ratio(points: Points, reference: Points) -> float:
    """Return the points' hypervolume over the reference front's. It has no unit."""
    return hypervolume(points, reference) / hypervolume(reference, reference)


def share_found(points: Points, reference: Points, tolerance: float) -> float:
    """Return the share of reference points that are matched or beaten, to within a time."""
    found, wanted = _array(points), _reference(reference)
    slack = np.array([0.0, tolerance, tolerance])
    return sum(bool((found <= point + slack).all(axis=1).any()) for point in wanted) / len(wanted)


def _scaled(points: Points, reference: Points, normalise: bool) -> tuple[Floats, Floats]:
    found, wanted = _array(points), _reference(reference)
    if not normalise:
        return found, wanted
    # An objective that is constant on the reference has no range: its value stands in, and
    # where that is 0 too, the largest time on the front.
    time_scale = _time_scale(wanted)
    nothing = np.array([0.0, 1.0, 1.0]) * ROUNDING * time_scale
    scale = np.ptp(wanted, axis=0)
    scale = np.where(scale > nothing, scale, wanted.max(axis=0))
    scale = np.where(scale > nothing, scale, time_scale)
    scale[1:] = np.maximum(scale[1:], LEAST_RANGE * time_scale)
    return found / scale, wanted / scale


def _time_scale(reference: Floats) -> float:
    return float(reference[:, 1:].max()) or 1.0


def _reference(points: Points) -> Floats:
    if not len(array := _array(points)):
        raise InputError("the reference front has no points")
    return array


def _array(points: Points) -> Floats:
    message = "a front must list points of 3 finite numbers: workers, load_std, cycle_deviation"
    try:
        array = np.array(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError(message) from None
    if not array.size:
        return np.empty((0, 3))
    if array.ndim != 2 or array.shape[1] != 3 or not np.isfinite(array).all():
        raise InputError(message)
    return array
