"""The stations of a page's plans. One that several plans share is stored once.

A start time is stored only where the evaluator's differs from the end of the worker's task before.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from malbp.evaluation.schedule import Evaluation, StationSchedule, WorkerSchedule
from malbp.problem.line import Line
from malbp.problem.plan import Crew, Plan
from malbp.report import book, stations, wording
from malbp.report.figures import overruns


class StationPool:
    """types.d.ts names the parts of what is stored."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.decimals = wording.decimals(line.cycle_time or 1)
        self.positions = {task.id: position for position, task in enumerate(line.tasks)}
        self.stations: list[list[Any]] = []
        self._known: dict[object, int] = {}

    def add(self, plan: Plan, evaluation: Evaluation) -> list[int]:
        """Store a plan's stations, and return where they are."""
        places = []
        pairs = zip(plan.stations, evaluation.stations, strict=True)
        for number, (crew, station) in enumerate(pairs, 1):
            limits = tuple(self.line.station_limits_at(number).values())
            key = crew, tuple(w.tasks for w in station.workers), *station.waits, station.copies
            if (key, limits) not in self._known:
                self._known[key, limits] = len(self.stations)
                self.stations.append(self._station(number, crew, station, evaluation))
            places.append(self._known[key, limits])
        return places

    def _station(
        self, number: int, crew: Crew, station: StationSchedule, evaluation: Evaluation
    ) -> list[Any]:
        """Return a `StoredStation`. Its times, and the mix's last, are divided by its copies."""
        line, shown = self.line, list(book.shown_products(self.line, station).values())
        times = [*map(station.times.__getitem__, shown), station.average_time]
        times = [time / station.copies for time in times]
        more = {
            "copies": station.copies > 1 and station.copies,
            "unattended": [
                [
                    stretch.id,
                    [self.positions[task_id] for task_id in stretch.tasks],
                    self._times(evaluation.start[stretch.tasks[0]], shown),
                    self._times(evaluation.end[stretch.tasks[-1]], shown),
                ]
                for stretch in stations.stretches(line, evaluation, station)
            ],
            "queues": [
                [thing, [self.positions[task_id] for task_id in queue]]
                for thing, queue in stations.queues(line, station).items()
            ],
            "amounts": [
                [amount.worker, amount.name, str(amount), round(amount.share, 3), amount.is_over]
                for amount in stations.amounts(line, number, station)
            ],
        }
        pairs = zip(crew, station.workers, strict=True)
        return [
            [self._worker(*pair, station, evaluation, shown) for pair in pairs],
            [time if overruns(line, time) else round(time, self.decimals) for time in times],
            [column for column, time in enumerate(times) if overruns(line, time)],
            {key: value for key, value in more.items() if value},
        ]

    def _worker(
        self,
        listed: Sequence[str],
        worker: WorkerSchedule,
        station: StationSchedule,
        evaluation: Evaluation,
        shown: Sequence[str],
    ) -> list[Any]:
        """Return a `StoredWorker`."""
        line, starts, waits, own = self.line, {}, {}, set(worker.tasks)
        free = [0.0] * len(shown)
        for step, task_id in enumerate(worker.tasks):
            if (start := self._times(evaluation.start[task_id], shown)) != free:
                starts[step] = start
            free = self._times(evaluation.end[task_id], shown)
            after = line.task(task_id).after  # which the page has already
            if others := [
                i for i in station.waits[task_id].tasks if i not in own and i not in after
            ]:
                waits[step] = [self.positions[other] for other in others]
        tasks = [self.positions[task_id] for task_id in worker.tasks]
        times = (round(time, self.decimals) for time in (worker.load, worker.waiting))
        traits, untimed = wording.trait_labels(worker), _untimed(listed, worker.tasks)
        stored = [tasks, *times, starts, traits, untimed, waits]
        if line.orders:
            stored.append([self._times(line.expanded.task(i).times, shown) for i in worker.tasks])
            stored.append([round(load, self.decimals) for load in book.load_range(line, worker)])
        return stored

    def _times(self, by_product: Mapping[str, float], shown: Sequence[str]) -> list[float]:
        return [round(by_product[product], self.decimals + 3) for product in shown]


def _untimed(listed: Sequence[str], timed: Sequence[str]) -> list[tuple[int, str]]:
    """Return the unknown and repeated ids of a worker's list, each after its place in that list."""
    untimed: list[tuple[int, str]] = []
    for place, task_id in enumerate(listed):
        step = place - len(untimed)
        if step == len(timed) or timed[step] != task_id:
            untimed.append((place, task_id))
    return untimed
