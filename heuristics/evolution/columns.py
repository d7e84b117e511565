"""Stations as the columns of a set-partitioning problem: any that do each task once are a plan."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.trail import Codes
from malbp.heuristics.evolution.stations import rows_of
from malbp.kernels.arrays import Floats, Indices, Ints


class Columns(NamedTuple):
    entry: Ints  # in the catalogue
    starts: Indices  # [column]: its first seat
    tasks: Indices  # [seat]: a team's task is there for each of its workers
    code: Codes
    crew: Ints
    load: Floats
    spread: Floats
    deviation: Floats
    first: Ints  # the stations at which it may stand, from this one
    last: Ints  # to this

    def chosen(self, columns: np.ndarray) -> "Columns":
        seats, sizes = rows_of(self.starts, columns)
        tasks = self.tasks[seats]
        starts = np.concatenate([[0], np.cumsum(sizes)]).astype(np.uint32)
        return Columns(self.entry[columns], starts, tasks, *(part[columns] for part in self[3:]))
