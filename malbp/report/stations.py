"""What a report shows of a station besides its crew: unattended time, turns and amounts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from malbp.evaluation.schedule import Evaluation, StationSchedule
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.rounding import figure, readable
from malbp.problem.splitting import parts_by_whole

UNATTENDED = "Unattended"


class Stretch(NamedTuple):
    """An unattended task, or the parts of a split one that run on without a break."""

    id: str
    tasks: tuple[str, ...]


class Amount(NamedTuple):
    """A sum against its limit. `worker` counts from 1, and is 0 for the station's own sum."""

    worker: int
    name: str
    total: float
    limit: float

    @property
    def share(self) -> float:
        return self.total / self.limit if self.limit else 1 + self.total

    @property
    def is_over(self) -> bool:
        return self.total > self.limit * (1 + TOLERANCE)

    def __str__(self) -> str:
        figures = (self.total, self.limit)
        return " of ".join(readable(*figures) if self.is_over else map(figure, figures))


def stretches(line: Line, evaluation: Evaluation, station: StationSchedule) -> list[Stretch]:
    """Return what runs unattended at a station."""
    start, end = evaluation.start, evaluation.end
    return joined_parts(line, station.unattended, lambda a, b: end[a] == start[b])


def short_ids(line: Line, task_ids: Sequence[str]) -> list[str]:
    """Return some ids, with neighbouring parts of a split task as one, such as `90#1-4`."""
    neighbours = set(pairwise(task_ids))
    return [run.id for run in joined_parts(line, task_ids, lambda *pair: pair in neighbours)]


def joined_parts(
    line: Line, task_ids: Sequence[str], runs_on: Callable[[str, str], bool]
) -> list[Stretch]:
    """Join each part of a split task to the one before it, if the work `runs_on` between them."""
    wholes = parts_by_whole(line) if any("#" in task_id for task_id in task_ids) else {}
    before = {later: earlier for parts in wholes.values() for earlier, later in pairwise(parts)}
    runs, run_of = list[list[str]](), dict[str | None, list[str]]()
    for task_id in task_ids:
        run = run_of.get(before.get(task_id))
        if run is None or not runs_on(run[-1], task_id):
            runs.append(run := [])
        run.append(task_id)
        run_of[task_id] = run
    return [Stretch(_joint_id(run, wholes), tuple(run)) for run in runs]


def queues(line: Line, station: StationSchedule) -> dict[str, list[str]]:
    """Return the tasks that occupy each thing, in the order in which they have it."""
    return dict(sorted(line.queues_for_things(station.waits).items()))


def amounts(line: Line, number: int, station: StationSchedule) -> Iterator[Amount]:
    """Yield each limited sum of a station, counted from 1, and then those of its workers."""
    for name, limit in line.station_limits_at(number).items():
        if limit != float("inf"):  # a station that the line does not have
            yield Amount(0, name, station.amounts[name], limit)
    for seat, worker in enumerate(station.workers, 1):
        for name, limit in line.worker_limits.items():
            yield Amount(seat, name, worker.amounts[name], limit)


def _joint_id(run: Sequence[str], wholes: Mapping[str, tuple[str, ...]]) -> str:
    whole, _, last = run[-1].rpartition("#")
    if len(run) == 1:
        return run[0]
    return whole if len(run) == len(wholes[whole]) else f"{run[0]}-{last}"
