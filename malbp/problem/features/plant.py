"""Plant rules: tasks that are tied to stations, or kept together or apart."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from malbp.problem.assumptions import PACKING, Assumption
from malbp.problem.features.feature import Clause, LineFeature, Shape, TaskFeature, named
from malbp.problem.limits import is_count
from malbp.problem.task import Task

if TYPE_CHECKING:
    from malbp.problem.line import Line

Groups = Sequence[Sequence[str]]

# These rules only remove plans, by where tasks are.
_KEPT = (
    PACKING
    | Assumption.TASKS_CAN_LEAVE
    | Assumption.REVERSIBLE
    | Assumption.LONGER_CYCLE_HOLDS
    | Assumption.IN_KERNELS
    | Assumption.IN_MILP
    | Assumption.IN_CPSAT
    | Assumption.IN_SIMULATOR
)


class AllowedStations(TaskFeature):
    key, label, column = "stations", "allowed stations", "Allowed stations"
    format, shape, holds = 1, Shape.WHOLES, "station numbers"
    family, keeps = "plant rules", _KEPT

    def faults(self, value: Sequence[int]) -> Iterator[str]:
        # Stations past the line's end stay legal, so that the count can be varied in a what-if.
        for station in value:
            if not is_count(station):
                wanted = "a whole number from 1 up, or one of station_names"
                yield f"an allowed station must be {wanted}, not {station!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for task in line.tasks:
            if task.stations:
                stations = " or ".join(map(line.station_name, task.stations))
                yield Clause(task.id, f"must be at station {stations}", (task.id,))

    def keeping(self, task: Task, keys: Collection[object]) -> Sequence[int]:
        return task.stations if task.id in keys else ()

    def tags(self, value: Sequence[int], line: "Line") -> list[str]:
        names = [line.station_name(station) for station in sorted(value)]
        return [f"Only at {named('station', names)}"] if value else []


class Grouping(LineFeature):
    format, shape, holds = 1, Shape.GROUPS, "a task id"
    family, keeps = "plant rules", _KEPT | Assumption.STATIONS_ALIKE
    must: str
    tag: str  # the heading under which a report lists a group

    def faults(self, value: Groups, tasks: Sequence[Task]) -> Iterator[str]:
        known = {task.id for task in tasks}
        for number, group in enumerate(value, 1):
            place = f"{self.key} group {number}"
            unknown = [i for i in group if not isinstance(i, str) or i not in known]
            yield from (f"{place}: task {i!r} is unknown" for i in unknown)
            if not unknown:
                repeated = [i for i, count in Counter(group).items() if count > 1]
                yield from (f"{place}: task {i} is listed twice" for i in repeated)

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for number, group in enumerate(getattr(line, self.key)):
            yield Clause(number, f"tasks {', '.join(group)} must {self.must}", tuple(group))

    def keeping(self, value: Groups, keys: Collection[object]) -> Groups:
        return [group for number, group in enumerate(value) if number in keys]


class Together(Grouping):
    key, label, must = "together", "tasks kept together", "share a station"
    tag = "At one station"


class Apart(Grouping):
    key, label, must = "apart", "tasks kept apart", "be at different stations"
    tag = "At different stations"


PLANT_RULES = (AllowedStations(), Together(), Apart())
