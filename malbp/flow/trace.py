"""Cuts the stretch that a chart shows out of a run."""

from collections.abc import Sequence

import numpy as np

from malbp.flow.passage import Passage
from malbp.flow.simulation import Trace, Visit


class TraceTuning:
    """How much of a run is kept, in takts."""

    least = 12  # so that a short sequence is seen to repeat
    most = 24  # on a page, a unit is then still wide enough for its product's name
    margin = 4  # beyond the line's length: the wait before a slow unit, and after it


def cut_trace(
    passage: Passage,
    sequence: Sequence[str],
    behind: Sequence[int],
    copies: Sequence[int],
    repeats: bool,
) -> Trace:
    """Return the visits around the longest one, so that its effect on the line is seen.

    The passage starts with a round. In each row, a station is so many units `behind` the first.
    """
    rows, stations = passage.work.shape
    period = float(passage.entry.sum())
    takt = period / rows
    wanted = max(sum(copies), len(sequence)) + TraceTuning.margin
    length = takt * min(max(wanted, TraceTuning.least), TraceTuning.most)
    row, station = divmod(int(((passage.work + passage.overload) / copies).argmax()), stations)
    opening = float(passage.start[row, station]) - length * (station + 1) / (stations + 2)
    if not repeats:  # keep to the time in which every station has its units in this passage
        opening = max(min(opening, passage.start[-1].min() - length), passage.start[0].max())
    visits = []
    for j in range(stations if period else 0):
        first_round = int((opening - passage.start[0, j]) // period) - 1 if repeats else 0
        rounds = int(length // period) + 3 if repeats else 1
        numbers = np.arange(first_round * rows, (first_round + rounds) * rows)
        local = numbers % rows
        start = passage.start[local, j] + numbers // rows * period - opening
        work, blocked, overload = (
            times[local, j] for times in (passage.work, passage.blocked, passage.overload)
        )
        shown = (start < length) & (start + work + blocked >= 0)
        # Units that take next to no time could crowd any stretch.
        columns = (
            c[shown][: 4 * TraceTuning.most] for c in (numbers, start, work, blocked, overload)
        )
        for number, *times in zip(*(column.tolist() for column in columns), strict=True):
            unit = number - behind[j]
            visits.append(Visit(unit, sequence[unit % len(sequence)], j + 1, *times))
    first = min((visit.unit for visit in visits), default=0)
    numbered = tuple(visit._replace(unit=visit.unit - first + 1) for visit in visits)
    return Trace(length, row - behind[station] - first + 1, numbered)
