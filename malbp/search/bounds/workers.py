"""Quick lower bounds on workers, in which each copy of a station counts its crew."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.bin_packing import cycles_for
from malbp.search.bounds.measures import (
    ROUNDING,
    Resource,
    resources,
    task_sizes,
    trait_values,
    worker_sizes,
)
from malbp.search.bounds.stations import least_crews, stations_for
from malbp.search.bounds.windows import last_stations


class BoundTuning:
    """How much effort the bounds are worth. No value can make one untrue."""

    worth_counting = 0.7  # a count below this share of the load would rarely decide anything
    part_measures = 4  # for the tasks of one value or team size, of which there are many
    end_stations = 2  # at either end of the line, without which the other tasks are packed
    stretch_cells = 20_000_000  # stations squared, times the sums kept for each stretch


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda _: 0)
def work_bound(line: LineArrays) -> int:
    """Return the workers that the tasks need on any number of stations, for time or amounts."""
    by_trait = (sum(heads.values()) for heads in heads_by_value(line))
    return max([cycles_for(line, worker_sizes(line), line.team), *by_trait])


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda _: 0)
def worker_bound(line: LineArrays, windows: Flags) -> int:
    """Return a number of workers that no valid plan is below."""
    by_crews = _crew_bound(line, windows) if (line.team != 1).any() else 0
    return max(work_bound(line), by_crews, _stretch_bound(line, windows))


def worker_shares(line: LineArrays) -> Floats:
    """Return the share of a worker that each task takes [task, measure]; the load comes first.

    A team's task counts for each of its workers. By every measure, a station's tasks add up to at
    most its crew times its copies. Two measures count tasks of over a half and over a third of the
    cycle time, where the line has enough of them to matter and no copies.
    """
    loads = line.loads / (line.capacity * (1 + ROUNDING)) * (line.team > 0)
    columns = [loads, *_large_tasks(line)]
    if len(line.rows) > 1 or len(line.worker_limits):
        others = worker_sizes(line).T * (line.team > 0)
        columns += [sizes for sizes in others if not np.allclose(sizes, loads, atol=0)]
    return np.ascontiguousarray(np.column_stack(columns) * line.team[:, None])


def _large_tasks(line: LineArrays) -> list[Floats]:
    """Return the counts of tasks over a half and over a third of a cycle, as shares of a worker."""
    loads = line.loads / (line.capacity * (1 + ROUNDING)) * (line.team > 0)
    counts = (1, 2) if line.copies.max() == 1 else ()
    counted = (np.maximum(np.ceil(loads * (k + 1)) - 1, 0) / k for k in counts)
    return [count for count in counted if count.sum() > BoundTuning.worth_counting * loads.sum()]


def heads_by_value(line: LineArrays) -> list[dict[int, int]]:
    """Return, by trait, the workers that each value needs. Nobody has two values, so they add up.

    The workers of one value are split once more by each other trait, as left fitters and left
    welders are different people.
    """
    traits = trait_values(line)
    sizes = worker_sizes(line, BoundTuning.part_measures)

    def heads(tasks: Flags, others: Sequence[dict[int, Flags]] = ()) -> int:
        split = (sum(heads(tasks & part) for part in other.values()) for other in others)
        return max([cycles_for(line, sizes[tasks], line.team[tasks]), *split])

    return [
        {value: heads(tasks, traits[:i] + traits[i + 1 :]) for value, tasks in trait.items()}
        for i, trait in enumerate(traits)
    ]


def units_needed(line: LineArrays, resource: Resource) -> int:
    """Return how much of a resource's supply its tasks take, over all stations and their copies."""
    is_one_worker, demand = resource.kind == "zone", resource.demand
    sizes = (worker_sizes if is_one_worker else task_sizes)(line, BoundTuning.part_measures)
    split = (
        sum(cycles_for(line, sizes, demand * tasks) for tasks in trait.values())
        for trait in (trait_values(line) if is_one_worker else [])
    )
    return max([cycles_for(line, sizes, demand), *split])


def _crew_bound(line: LineArrays, windows: Flags) -> int:
    """Return a worker for each station that is manned, and the colleagues that teams need."""
    sizes, manned = task_sizes(line, BoundTuning.part_measures), least_crews(line, windows)
    large = np.zeros(line.team.max(), dtype=np.int64)  # [k]: stations with more than k workers
    large[0] = max(manned.sum(), len(manned) - np.count_nonzero(line.team == 0))
    if line.has_unattended:
        large[0] = max(large[0], stations_for(line, sizes, np.minimum(line.team, 1)))
    busy = []  # a size, and how many such teams have work
    for kind, size, demand, supply in resources(line):
        if kind == "teams":
            busy.append((size, teams := cycles_for(line, sizes, demand)))
            by_work = math.ceil(teams / max((supply * line.copies).max(), 1))
            large[:size] = np.maximum(large[:size], max(by_work, stations_for(line, sizes, demand)))
    # Crews are cheapest at the stations with the fewest copies, after those that must have one.
    copies = line.copies[np.lexsort((line.copies, -manned))], np.sort(line.copies)
    heads = [copies[k > 0][:stations].sum() for k, stations in enumerate(large)]
    by_teams = (size * teams + max(large[0] - teams, 0) for size, teams in busy)
    return int(max([sum(heads), large.sum(), *by_teams]))


def _stretch_bound(line: LineArrays, windows: Flags) -> int:
    """Return the best sum of needs over stretches of stations that do not overlap.

    The values of a trait may also each choose stretches of their own.
    """
    stretches = Stretches(line, windows)
    needed = np.zeros((windows.shape[1] + 1, 1 + stretches.values))  # by the stations before
    for end, needs in enumerate(stretches):
        needed[end + 1] = needed[end]
        needed[end + 1, 0] += stretches.least[end]
        if needs is not None:
            needed[end + 1] = np.maximum(needed[end + 1], (needed[: end + 1] + needs).max(axis=0))
    return int(max(needed[-1, 0], stretches.by_trait(needed[-1:, 1:])[0]))


class Stretches:
    """The workers that each run of stations needs for the tasks that cannot be outside it."""

    def __init__(self, line: LineArrays, windows: Flags) -> None:
        self.stations = windows.shape[1]
        self.first, self.last = windows.argmax(axis=1), last_stations(windows)
        self.copies, self.least = line.copies, least_crews(line, windows) * line.copies
        room = BoundTuning.stretch_cells // self.stations**2
        traits = trait_values(line)
        while traits and sum(map(len, traits)) > room:
            traits.pop()
        self.values = sum(map(len, traits))
        self.trait_start = np.cumsum([0, *map(len, traits)])[:-1]
        # By task, the workers of each sum: all, then of each value, then beyond a station's first.
        counts = [line.team, *(line.team * tasks for trait in traits for tasks in trait.values())]
        self.counts = np.column_stack(counts + [line.seat_count - 1] * bool(line.team.max() > 1))
        self.sizes = worker_sizes(line)
        if self.sizes.shape[1] * self.counts.shape[1] > room:
            self.sizes = worker_sizes(line, max(room // self.counts.shape[1], 1))
        else:
            self.sizes = np.column_stack([self.sizes, *_large_tasks(line)])

    def __iter__(self) -> Iterator[Ints | None]:
        """Yield, for each last station, the needs [first station, all or a value's workers].

        `None` stands for a station at which no task is due.
        """
        # Of the tasks that are due by now, by their first station.
        work = np.zeros((self.stations, self.counts.shape[1], self.sizes.shape[1]))
        largest = np.zeros(work.shape[:2])
        for end in range(self.stations):
            due = np.flatnonzero(self.last == end)
            if not len(due):
                yield None
                continue
            first, counts = self.first[due], self.counts[due]
            np.add.at(work, first, counts[:, :, None] * self.sizes[due, None, :])
            np.maximum.at(largest, first, counts)
            within = np.ceil(np.cumsum(work[end::-1], axis=0).max(axis=2) - ROUNDING)
            needs = np.maximum(within, np.maximum.accumulate(largest[end::-1])).astype(np.int32)
            if self.copies[end] > 1:  # whose workers come several at a time
                step = np.gcd.accumulate(self.copies[end::-1])[:, None]
                teams = np.maximum.accumulate(largest[end::-1]).astype(np.int32)
                needs = np.maximum(-(-needs // step), teams) * step
            if needs.shape[1] > 1:
                needs, colleagues = needs[:, : 1 + self.values], needs[:, 1 + self.values :]
                manned = np.cumsum(self.least[end::-1]) + colleagues.sum(axis=1)
                needs[:, 0] = np.max([needs[:, 0], manned, self.by_trait(needs[:, 1:])], axis=0)
            yield needs[::-1]

    def by_trait(self, heads: np.ndarray) -> np.ndarray:
        """Add up heads [stretch, value] over each trait's values, and return the largest sums."""
        if not self.values:
            return np.zeros(len(heads))
        return np.add.reduceat(heads, self.trait_start, axis=1).max(axis=1)
