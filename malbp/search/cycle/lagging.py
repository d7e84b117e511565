"""A cycle rule with too many rows to list. Plans are judged by the lag itself.

A few rows are still listed, for the bounds. Each is an averaged order: the mean of a run.
"""

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays, reach_of
from malbp.problem.line import TOLERANCE, Line

_HEAVIEST_UNITS = 12
_LENGTHS = 12  # of runs, spread evenly on a logarithmic scale
_LONG_TASKS = 50  # that get the row which they break


def judged_by_lag(arrays: LineArrays, line: Line) -> LineArrays:
    """Return a plain line's arrays with its launches. The rule every-product has no drift."""
    numbers = {product: number for number, product in enumerate(line.products)}
    launched = line.products if line.drift is None else line.sequence
    arrays = arrays._replace(launches=np.array([numbers[p] for p in launched], dtype=np.uint32))
    if line.drift is not None:
        slack = line.drift / arrays.cycle_time + TOLERANCE  # in cycles
        arrays = arrays._replace(
            launch_room=1 / (1 + TOLERANCE), drift_room=slack / (1 + TOLERANCE)
        )
    rows = _telling_rows(arrays)
    return arrays._replace(rows=rows, row_reach=reach_of(rows))


def _telling_rows(line: LineArrays) -> Floats:
    """Return the mix, the runs with most work, and each run that one task alone is too long for."""
    work = np.einsum("tp,t->p", line.times, line.seat_count)
    launched, firsts = np.unique(line.launches, return_index=True)
    heaviest = firsts[np.argsort(-work[launched], kind="stable")[:_HEAVIEST_UNITS]]
    runs = [(first, 1) for first in heaviest.tolist()] + [_tightest_run(line, work)]
    if line.drift_room:
        lengths = np.geomspace(2, len(line.launches), _LENGTHS).round().astype(int).tolist()
        sums = _running_sums(line, work)
        runs += [(int((sums[n:] - sums[:-n]).argmax()), n) for n in lengths]
    long = (times for times in line.times if times.max() > line.cycle_time)
    broken = [_tightest_run(line, times) for times in long if not times_fit(line, times)]
    rows = [_row(line, *run) for run in dict.fromkeys(runs + broken[:_LONG_TASKS])]
    round_mean = np.bincount(line.launches, minlength=len(work)) / len(line.launches)
    return np.vstack([line.shares, *rows, *[round_mean] * bool(line.drift_room)])


def times_fit(line: LineArrays, times: Floats) -> bool:
    """The station model's `fits`, for arrays that are not averaged. As Python, that is too slow."""
    if np.einsum("rp,p->r", line.rows, times).max() > line.capacity:
        return False
    if not len(line.launches) or times.max() <= line.capacity * line.launch_room:
        return True
    lag, _ = _latest_run(line, times - line.capacity * line.launch_room)
    return lag <= line.capacity * line.drift_room


def _running_sums(line: LineArrays, times: Floats) -> Floats:
    """Over two rounds, from 0."""
    return np.append(0, np.cumsum(np.tile(times[line.launches], 2)))


def _latest_run(line: LineArrays, excess: Floats) -> tuple[float, tuple[int, int]]:
    """Return the greatest sum over a run of launches, with its first launch and its length."""
    gained = _running_sums(line, excess)
    lags = gained[1:] - np.minimum.accumulate(gained[:-1])
    end = int(lags.argmax()) + 1
    first = int(gained[:end].argmin())
    return float(lags[end - 1]), (first, end - first)


def _tightest_run(line: LineArrays, times: Floats) -> tuple[int, int]:
    """Return the run whose row makes most of these times, by Dinkelbach's method."""
    run = int(times[line.launches].argmax()), 1
    while True:
        held = float((_row(line, *run) * times).sum())
        _, later = _latest_run(line, times - held * line.launch_room)
        if (_row(line, *later) * times).sum() <= held:
            return run
        run = later


def _row(line: LineArrays, first: int, length: int) -> Floats:
    run = line.launches.take(np.arange(first, first + length), mode="wrap")
    units = np.bincount(run, minlength=len(line.shares))
    return units / (length * line.launch_room + line.drift_room)
