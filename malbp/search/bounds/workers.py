"""Quick lower bounds on workers, valid with teams, traits and zones under any cycle rule."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays, unflatten
from malbp.problem.assumptions import PACKING, Assumption, assumes
from malbp.search.bounds.bin_packing import bins_for
from malbp.search.bounds.clashes import clashes
from malbp.search.bounds.measures import ROUNDING, Resource, resources, task_sizes, trait_values
from malbp.search.bounds.windows import last_stations


class BoundTuning:
    """How much effort the bounds are worth. No value can make one untrue."""

    worth_counting = 0.7  # a count below this share of the load would rarely decide anything
    part_measures = 4  # for the tasks of one value or team size, of which there are many
    stretch_cells = 20_000_000  # stations squared, times the sums kept for each stretch


@assumes(Assumption.ONE_CYCLE_EACH, otherwise=lambda _: 0)
def work_bound(line: LineArrays) -> int:
    """Return the workers that the tasks need on any number of stations."""
    by_trait = (sum(heads.values()) for heads in heads_by_value(line))
    return max([bins_for(task_sizes(line), line.team), *by_trait])


@assumes(PACKING, otherwise=work_bound)
def worker_bound(line: LineArrays, windows: Flags) -> int:
    """Return a number of workers that no valid plan is below."""
    by_team = _team_bound(line) if line.team.max() > 1 else 0
    return max(work_bound(line), by_team, _stretch_bound(line, windows))


def worker_shares(line: LineArrays) -> Floats:
    """Return the share of a worker that each task takes [task, measure]; the load comes first.

    A team's task counts for each of its workers. By every measure, a station's tasks add up to at
    most its crew. Two measures count tasks of over a half and over a third of the cycle time,
    where the line has enough of them to matter.
    """
    loads = line.loads / (line.capacity * (1 + ROUNDING))
    counted = [np.maximum(np.ceil(loads * (k + 1)) - 1, 0) / k for k in (1, 2)]
    columns = [loads, *(c for c in counted if c.sum() > BoundTuning.worth_counting * loads.sum())]
    if len(line.rows) > 1:
        columns += [sizes for sizes in task_sizes(line).T if not np.allclose(sizes, loads, atol=0)]
    return np.ascontiguousarray(np.column_stack(columns) * line.team[:, None])


def heads_by_value(line: LineArrays) -> list[dict[int, int]]:
    """Return, by trait, the workers that each value needs. Nobody has two values, so they add up.

    The workers of one value are split once more by each other trait, as left fitters and left
    welders are different people.
    """
    traits = trait_values(line)
    sizes = task_sizes(line, BoundTuning.part_measures)

    def heads(tasks: Flags, others: Sequence[dict[int, Flags]] = ()) -> int:
        split = (sum(heads(tasks & part) for part in other.values()) for other in others)
        return max([bins_for(sizes[tasks], line.team[tasks]), *split])

    return [
        {value: heads(tasks, traits[:i] + traits[i + 1 :]) for value, tasks in trait.items()}
        for i, trait in enumerate(traits)
    ]


def units_needed(line: LineArrays, resource: Resource) -> int:
    """Return how much of a resource's supply its tasks take, over all stations."""
    sizes, demand = task_sizes(line, BoundTuning.part_measures), resource.demand
    traits = trait_values(line) if resource.kind == "zone" else []  # its worker has one value
    split = (sum(bins_for(sizes, demand * tasks) for tasks in trait.values()) for trait in traits)
    return max([bins_for(sizes, demand), *split])


def _team_bound(line: LineArrays) -> int:
    """Return a worker for each station, and the colleagues that teams need on top."""
    sizes, stations = task_sizes(line, BoundTuning.part_measures), len(line.crew_limits)
    limited = resources(line)
    zones = [resource.demand for resource in limited if resource.kind == "zone"]
    bound = 0
    large = np.zeros(line.team.max(), dtype=np.int64)  # [k]: stations with more than k workers
    large[0] = stations
    for kind, size, demand, supply in limited:
        if kind == "teams":
            teams = bins_for(sizes, demand)
            bound = max(bound, size * teams + max(stations - teams, 0))
            by_zone = (bins_for(sizes, demand * zone) for zone in zones)
            by_work = math.ceil(teams / max(supply.max(), 1))
            needed = max(by_work, _stations_along_a_chain(line, sizes, demand), *by_zone)
            large[:size] = np.maximum(large[:size], needed)
    return max(bound, int(large.sum()))


def _stations_along_a_chain(line: LineArrays, sizes: Floats, chosen: Ints) -> int:
    """Return how many chosen tasks of one precedence chain are at different stations.

    Two are, if the chain between them takes over a cycle or holds tasks that clash.
    """
    reached: list[tuple[int, float, int]] = []  # how many, and the time and tasks since the last
    preds, clashing = unflatten(line.pred_start, line.preds), clashes(line)
    for task, size in enumerate(sizes.mean(axis=1).tolist()):
        count, since, between = max((reached[h] for h in preds[task]), default=(0, math.inf, 0))
        since = math.inf if between & clashing[task] else since + size
        if chosen[task] and since > 1:
            count, since, between = count + 1, size, 0
        reached.append((count, since, between | 1 << task))
    return max(reached)[0]


def _stretch_bound(line: LineArrays, windows: Flags) -> int:
    """Return the best sum of needs over stretches of stations that do not overlap.

    The values of a trait may also each choose stretches of their own.
    """
    stretches = Stretches(line, windows)
    needed = np.zeros((windows.shape[1] + 1, 1 + stretches.values))  # by the stations before
    for end, needs in enumerate(stretches):
        needed[end + 1] = needed[end]
        needed[end + 1, 0] += 1
        if needs is not None:
            needed[end + 1] = np.maximum(needed[end + 1], (needed[: end + 1] + needs).max(axis=0))
    return int(max(needed[-1, 0], stretches.by_trait(needed[-1:, 1:])[0]))


class Stretches:
    """The workers that each run of stations needs for the tasks that cannot be outside it."""

    def __init__(self, line: LineArrays, windows: Flags) -> None:
        self.stations = windows.shape[1]
        self.first, self.last = windows.argmax(axis=1), last_stations(windows)
        room = BoundTuning.stretch_cells // self.stations**2
        traits = trait_values(line)
        while traits and sum(map(len, traits)) > room:
            traits.pop()
        self.values = sum(map(len, traits))
        self.trait_start = np.cumsum([0, *map(len, traits)])[:-1]
        # By task, the workers of each sum: all, then of each value, then beyond a station's first.
        counts = [line.team, *(line.team * tasks for trait in traits for tasks in trait.values())]
        self.counts = np.column_stack(counts + [line.team - 1] * bool(line.team.max() > 1))
        self.sizes = task_sizes(line)
        if self.sizes.shape[1] * self.counts.shape[1] > room:
            self.sizes = task_sizes(line, max(room // self.counts.shape[1], 1))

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
            if needs.shape[1] > 1:
                needs, colleagues = needs[:, : 1 + self.values], needs[:, 1 + self.values :]
                manned = np.arange(1, end + 2) + colleagues.sum(axis=1)
                needs[:, 0] = np.max([needs[:, 0], manned, self.by_trait(needs[:, 1:])], axis=0)
            yield needs[::-1]

    def by_trait(self, heads: np.ndarray) -> np.ndarray:
        """Add up heads [stretch, value] over each trait's values, and return the largest sums."""
        if not self.values:
            return np.zeros(len(heads))
        return np.add.reduceat(heads, self.trait_start, axis=1).max(axis=1)
