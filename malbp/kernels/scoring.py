"""The objectives of a layout, by the station model."""

import math

import numpy as np

from malbp.kernels.arrays import STATION, TASK, WORKER, Floats, Layout, LineArrays
from malbp.kernels.compiler.jit import kernel
from malbp.kernels.station import Station, clear, new_station, place_team, stand_at
from malbp.kernels.verdict import station_deviation
from malbp.problem.plan import Point

CREW, SPREAD, DEVIATION = range(3)


def station_scores(line: LineArrays, layout: Layout, mean: float) -> Floats:
    """Return each station's workers, their loads' squared distances from `mean`, and deviation."""
    scores = np.zeros((len(line.crew_limits), 3))
    _score_stations(line, new_station(line), layout, float(mean), scores)
    return scores


def objectives(line: LineArrays, layout: Layout) -> Point:
    """Return the point of a layout that numbers each station's workers without gaps."""
    workers = workers_of(line, layout)
    _, spread, deviation = station_scores(line, layout, line.work / workers).sum(axis=0).tolist()
    return workers, math.sqrt(spread / workers), deviation


def workers_of(line: LineArrays, layout: Layout) -> int:
    """Return objective (2) of such a layout."""
    return line.workers_in(crews_of(layout))


def crews_of(layout: Layout) -> np.ndarray:
    """Return the crew at each station of a layout that numbers them without gaps."""
    crews = np.zeros(layout[-1, STATION] + 1, dtype=np.int32)
    np.maximum.at(crews, layout[:, STATION], layout[:, WORKER] + 1)
    return crews


def trimmed(line: LineArrays, crews: np.ndarray, work: Floats, workers: int) -> np.ndarray:
    """Return crews cut down to so many workers, where their `work` in cycles leaves most to spare.

    A crew of one stays, unless it has no work.
    """
    crews = crews.copy()
    while line.workers_in(crews) > workers:
        spare = np.where(crews > np.maximum(line.least_crews, work > 0), crews - work, -np.inf)
        if spare.max() == -np.inf:
            break
        crews[spare.argmax()] -= 1
    return crews


@kernel
def _score_stations(
    line: LineArrays, station: Station, layout: Layout, mean: float, scores: Floats
) -> None:
    row = 0
    for number in range(len(scores)):
        first, steps, copies = row, 0, line.copies[number]
        stand_at(line, station, number)
        while row < len(layout) and layout[row, STATION] == number:
            task = layout[row, TASK]
            for seat in range(line.team[task]):
                station.worker[steps + 1 + seat] = layout[row + seat, WORKER]
            steps = place_team(line, station, steps, task)
            row = first + steps
        for step in station.latest:
            if step:
                scores[number, CREW] += copies
                scores[number, SPREAD] += copies * (station.loads[step] - mean) ** 2
        scores[number, DEVIATION] = station_deviation(line, station, steps)
        clear(station, steps)
