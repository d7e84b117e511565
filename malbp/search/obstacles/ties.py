"""Quick proofs that tasks cannot keep to the stations that they are tied to."""

import numpy as np

from malbp.kernels.arrays import Flags
from malbp.problem.assumptions import Assumption, assumes
from malbp.problem.features.feature import named
from malbp.search.bounds.bin_packing import cycles_for
from malbp.search.bounds.chains import overdue_chains
from malbp.search.bounds.measures import worker_sizes
from malbp.search.bounds.windows import last_stations
from malbp.search.bounds.workers import BoundTuning, Stretches
from malbp.search.obstacles.cause import Cause, all_of
from malbp.search.problem import Problem


@assumes(Assumption.WORK_ADDS_UP)
def broken_ties(problem: Problem) -> Cause | None:
    """Name every chain and every stretch of stations that the allowed stations alone rule out."""
    allowed = problem.arrays.allowed
    if allowed.all() or not allowed.any(axis=1).all():
        return None
    return all_of([*_late_chains(problem), *crowded_stretches(problem, allowed)])


def _late_chains(problem: Problem) -> list[Cause]:
    line, name, causes = problem.arrays, problem.line.station_name, []
    due = last_stations(line.allowed)
    for chain, first, last in overdue_chains(line, line.allowed):
        ids, limit = tuple(problem.ids[task] for task in chain), due[chain[-1]] + 1
        start = f", as task {ids[0]} cannot be before station {name(first + 1)}" * (first > 0)
        end = f"task {ids[-1]} cannot be after station {name(limit)}"
        if limit == len(line.crew_limits):
            end = f"the line has {limit}"
        text = f"the precedence chain {' -> '.join(ids)} cannot end before station {name(last + 1)}"
        causes.append(Cause(f"{text}{start}, and {end}", ids))
    return causes


@assumes(Assumption.WORK_ADDS_UP)
def idle_ends(problem: Problem) -> str | None:
    """Few tasks can be at an end of the line, and the other stations cannot pack the rest."""
    line, sizes = problem.arrays, worker_sizes(problem.arrays, BoundTuning.part_measures)
    room = line.crew_limits * line.copies
    for count in range(1, min(BoundTuning.end_stations + 1, len(room))):
        for end, rest in (("first", slice(count, None)), ("last", slice(-count))):
            if room[rest].sum() >= problem.most_workers:
                continue  # the bound on workers has said more
            others = ~np.delete(problem.windows, rest, axis=1).any(axis=1)
            if (needed := cycles_for(line, sizes, line.team * others)) > room[rest].sum():
                stations = f"{count} stations" if count > 1 else "station"
                return (
                    f"the tasks that cannot be at the {end} {stations} need {needed} workers, "
                    f"and the other stations allow {room[rest].sum()}"
                )
    return None


def crowded_stretches(problem: Problem, windows: Flags) -> list[Cause]:
    """Name the shortest runs of stations whose own tasks need more workers than they may have."""
    line, stretches, causes = problem.arrays, Stretches(problem.arrays, windows), []
    clear_from = 0
    for end, needs in enumerate(stretches):
        room = np.cumsum((line.crew_limits * line.copies)[end::-1])[::-1]
        over = [] if needs is None else np.flatnonzero(needs[:, 0] > room).tolist()
        if needs is not None and over and (start := over[-1]) >= clear_from:
            inside = np.flatnonzero((stretches.first >= start) & (stretches.last <= end))
            ids, clear_from = tuple(problem.ids[task] for task in inside), end + 1
            first, last = map(problem.line.station_name, (start + 1, end + 1))
            where = f"station {last}" if start == end else f"stations {first} to {last}"
            text = (
                f"the tasks that can only be at {where} need {needs[start, 0]} workers, "
                f"and the limit there is {room[start]} ({named('task', ids)})"
            )
            causes.append(Cause(text, ids))
    return causes
