"""A plan worker by worker, with what a work sheet tells each of them about a task."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from malbp.evaluation.schedule import Evaluation, Waits, WorkerSchedule
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.task import Task
from malbp.report import facts, wording
from malbp.report.workbook.sheets import Column, text_width

PLACE_COLUMNS = (Column("Station", width=9), Column("Worker", width=9))
_ABOUT = ("Side and trade", "Teammates", "Zones and tools", "Waits for")


class Step(NamedTuple):
    """One task of one worker, all counted from 1. A team's task is a step of each of them."""

    station: int
    worker: int
    order: int
    task: Task
    about: tuple[str, ...]


class Crews:
    """The steps of a plan. `about_columns` are those that say something of at least one."""

    def __init__(self, line: Line, evaluation: Evaluation) -> None:
        self.line, self.evaluation = line, evaluation
        self.task_columns = [
            Column("Task", "text", text_width(task.id for task in line.tasks)),
            Column("Name", "text", text_width(task.name for task in line.tasks)),
        ]
        steps = list(self._steps())
        used = [c for c in range(len(_ABOUT)) if any(step.about[c] for step in steps)]
        self.steps = [step._replace(about=tuple(step.about[c] for c in used)) for step in steps]
        self.about_columns = [
            Column(_ABOUT[c], "text", text_width((step.about[c] for step in steps), 14))
            for c in used
        ]

    def workers(self) -> Iterator[tuple[int, int, WorkerSchedule]]:
        for station, schedule in enumerate(self.evaluation.stations, 1):
            for number, worker in enumerate(schedule.workers, 1):
                yield station, number, worker

    def _steps(self) -> Iterator[Step]:
        for station, schedule in enumerate(self.evaluation.stations, 1):
            teams = {task_id: waits.previous for task_id, waits in schedule.waits.items()}
            for number, worker in enumerate(schedule.workers):
                traits = wording.traits(worker)
                for order, task in enumerate(map(self.line.task, worker.tasks), 1):
                    mates = _names(mate for mate in teams[task.id] if mate != number)
                    awaited = [
                        f"{facts.label(self.line, before)} ({_names(teams[before])})"
                        for before in self._awaited(schedule.waits[task.id], number)
                    ]
                    about = (traits, mates, ", ".join(task.uses), wording.listed(awaited))
                    yield Step(station, number + 1, order, task, about)

    def _awaited(self, waits: Waits, worker: int) -> Iterator[str]:
        """Yield the tasks that, for some product, hold a worker up."""
        end, rounding = self.evaluation.end, (self.line.cycle_time or 0) * TOLERANCE
        free = end[own] if (own := waits.previous[worker]) else {}
        for before in waits.tasks:
            if any(time > free.get(product, 0) + rounding for product, time in end[before].items()):
                yield before


def _names(workers: Iterable[int]) -> str:
    return ", ".join(f"W{number + 1}" for number in workers)
