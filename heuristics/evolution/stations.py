"""Valid stations, taken out of their plans."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.trail import MIXERS, Codes, task_codes
from malbp.kernels.arrays import STATION, TASK, Floats, Ints, Layout, LineArrays
from malbp.kernels.scoring import station_scores
from malbp.problem.line import TOLERANCE


class Stations(NamedTuple):
    """One station an entry. Sets of tasks are known by their codes, as in a trail."""

    number: Ints  # where it stood
    before: Codes  # the tasks done before it there
    code: Codes  # its own tasks
    scores: Floats  # [station, 3]: its workers, the sum of their squared loads, and its deviation
    size: Ints  # its rows
    rows: Layout

    def chosen(self, entries: np.ndarray) -> "Stations":
        number, before, code, scores, size = (column[entries] for column in self[:-1])
        firsts = np.cumsum(self.size) - self.size
        return Stations(number, before, code, scores, size, self.rows[runs(firsts[entries], size)])


def runs(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Return the runs of whole numbers with these starts and lengths, end to end."""
    return np.arange(sizes.sum()) + (firsts - np.cumsum(sizes) + sizes).repeat(sizes)


def joined(parts: Sequence[Stations]) -> Stations:
    return Stations(*map(np.concatenate, zip(*parts, strict=True)))


def stations_of(line: LineArrays, layouts: Sequence[Layout]) -> Stations:
    rows, count = np.concatenate(layouts), len(line.crew_limits)
    size = np.concatenate([np.bincount(layout[:, STATION]) for layout in layouts])
    codes = codes_of(line, rows, size).reshape(-1, count)
    return Stations(
        number=np.tile(np.arange(count, dtype=np.int32), len(layouts)),
        before=(codes.cumsum(axis=1) - codes).ravel(),
        code=codes.ravel(),
        scores=np.concatenate([station_scores(line, layout, 0.0) for layout in layouts]),
        size=size.astype(np.int32),
        rows=rows,
    )


def kinds_of(line: LineArrays, stations: Stations) -> Codes:
    """Return a code that stations share if their tasks and, but for rounding, scores agree."""
    units = stations.scores / line.cycle_time ** np.array([0, 2, 1]) / TOLERANCE
    return stations.code + (units.round().astype(np.int64) * np.array(MIXERS)).sum(axis=1)


def codes_of(line: LineArrays, rows: Layout, size: np.ndarray) -> Codes:
    """Return the codes of stations with so many rows each. A team's task counts for each seat."""
    return np.add.reduceat(task_codes(line)[rows[:, TASK]], np.cumsum(size) - size)
