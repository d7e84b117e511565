"""A plan worker by worker, with what a work sheet tells each of them about a task."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from malbp.evaluation.schedule import Evaluation, Waits, WorkerSchedule
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.task import Task
from malbp.report import book, facts, stations, wording
from malbp.report.workbook.sheets import Column, text_width

_ABOUT = ("Side and trade", "Teammates", "Zones and tools", "Waits for", "Only when")


class Step(NamedTuple):
    """One task of one worker, all counted from 1. A team's task is a step of each of them."""

    station: int
    worker: int
    order: int
    task: Task
    about: tuple[str, ...]


class Crews:
    """The steps of a plan. `about_columns` are those that say something of at least one."""

    def __init__(self, line: Line, plan: Plan, evaluation: Evaluation) -> None:
        self.line, self.plan, self.evaluation = line, plan, evaluation
        self._people, self._info = plan.people, facts.info_headers(line)
        names = [name for people in self._people for name in people if name]
        self.is_named = bool(names or line.station_names)
        self.place_columns = [
            Column("Station", width=text_width(line.station_names, 9)),
            Column("Worker", width=text_width(names, 9)),
        ]
        self.task_columns = [
            Column("Task", "text", text_width(task.id for task in line.tasks)),
            Column("Name", "text", text_width(task.name for task in line.tasks)),
        ]
        steps = list(self._steps())
        titles = [*_ABOUT, *self._info]
        used = [c for c in range(len(titles)) if any(step.about[c] for step in steps)]
        self.steps = [step._replace(about=tuple(step.about[c] for c in used)) for step in steps]
        self.about_columns = [
            Column(titles[c], "text", text_width((step.about[c] for step in steps), 14))
            for c in used
        ]

    def station_cell(self, station: int) -> str | int:
        return self.line.station_name(station) if self.line.station_names else station

    def place(self, station: int, worker: int) -> tuple[str | int, str | int]:
        """Return a post's two cells: names as text, and otherwise numbers."""
        return self.station_cell(station), self._people[station - 1][worker - 1] or worker

    def worker_name(self, station: int, worker: int) -> str:
        return self._people[station - 1][worker - 1] or f"W{worker}"

    def workers(self) -> Iterator[tuple[int, int, WorkerSchedule]]:
        for station, schedule in enumerate(self.evaluation.stations, 1):
            for number, worker in enumerate(schedule.workers, 1):
                yield station, number, worker

    def _steps(self) -> Iterator[Step]:
        for station, schedule in enumerate(self.evaluation.stations, 1):
            teams = {task_id: waits.previous for task_id, waits in schedule.waits.items()}
            queues = stations.queues(self.line, schedule)
            for number, worker in enumerate(schedule.workers):
                traits = wording.traits(worker)
                for order, task in enumerate(map(self.line.task, worker.tasks), 1):
                    mates = self._names(station, (k for k in teams[task.id] if k != number))
                    waits = schedule.waits[task.id]
                    awaited = [
                        _thing_after(waits, before)
                        + facts.label(self.line, before)
                        + f" ({self._names(station, teams[before]) or 'unattended'})"
                        for before in self._awaited(waits, number)
                    ]
                    things = ", ".join(
                        [*task.uses, *(_turn(task, t, queues) for t in task.occupies)]
                    )
                    when = book.when(self.line, task)
                    if when and self.line.orders:  # the order that is timed may not have it
                        when += f": {book.own_times(self.line, task)}"
                    about = (traits, mates, things, wording.listed(awaited), when)
                    info = (task.info.get(header, "") for header in self._info)
                    yield Step(station, number + 1, order, task, (*about, *info))

    def _names(self, station: int, workers: Iterable[int]) -> str:
        return ", ".join(self.worker_name(station, number + 1) for number in workers)

    def _awaited(self, waits: Waits, worker: int) -> Iterator[str]:
        """Yield the tasks that, for some product, hold a worker up."""
        end, rounding = self.evaluation.end, (self.line.cycle_time or 0) * TOLERANCE
        free = end[own] if (own := waits.previous[worker]) else {}
        for before in waits.tasks:
            if any(time > free.get(product, 0) + rounding for product, time in end[before].items()):
                yield before


def _thing_after(waits: Waits, before: str) -> str:
    things = [thing for thing, holder in waits.turns.items() if holder == before]
    return f"{', '.join(things)} after " if things and before not in waits.predecessors else ""


def _turn(task: Task, thing: str, queues: Mapping[str, list[str]]) -> str:
    queue = queues[thing]
    return thing + f" (turn {queue.index(task.id) + 1} of {len(queue)})" * (len(queue) > 1)
