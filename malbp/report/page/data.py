"""The data that the page's scripts draw from, kept small for a long front.

Tasks are named by position. A station that several plans share is stored once. Of the evaluator's
start times only those after a wait are stored: any other task starts when the one before it ends.
"""

from typing import Any

from malbp.evaluation.schedule import Evaluation, StationSchedule, WorkerSchedule
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report.figures import FIGURES, evaluations, figures_of, overruns, today
from malbp.report.wording import decimals

Json = dict[str, Any]


def page_data(result: Result, chosen: int) -> Json:
    """Return all that report.js needs, for a result that has plans."""
    line, current = result.line, result.settings.current
    pool = _StationPool(line)

    def entry(plan: Plan, evaluation: Evaluation) -> Json:
        return {**vars(figures_of(result, plan, evaluation)), "stations": pool.add(evaluation)}

    before = today(result)
    return {
        "chosen": chosen,
        "name": line.name,
        "unit": line.unit,
        "cycle": line.cycle_time,
        "decimals": pool.decimals,
        "products": list(line.products),
        "tasks": [
            {
                "id": task.id,
                "name": task.name,
                "times": [task.times.get(product, 0) for product in line.products],
                "load": round(line.loads[task.id], pool.decimals),
                "after": [pool.positions[before] for before in task.after],
            }
            for task in line.tasks
        ],
        "stations": pool.stations,
        "plans": list(map(entry, result.plans, evaluations(result))),
        "today": current and before and entry(current, before),
        "figures": FIGURES,
    }


class _StationPool:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.decimals = decimals(line.cycle_time or 1)
        self.positions = {task.id: position for position, task in enumerate(line.tasks)}
        self.stations: list[list[Any]] = []
        self._known: dict[tuple[tuple[str, ...], ...], int] = {}

    def add(self, evaluation: Evaluation) -> list[int]:
        """Store a plan's stations, and return where they are."""
        places = []
        for station in evaluation.stations:
            crew = tuple(worker.tasks for worker in station.workers)
            if crew not in self._known:
                self._known[crew] = len(self.stations)
                self.stations.append(self._station(station, evaluation))
            places.append(self._known[crew])
        return places

    def _station(self, station: StationSchedule, evaluation: Evaluation) -> list[Any]:
        """Return the workers, the time of each product and of the mix, and which times overrun."""
        times = [*station.times.values(), station.average_time]
        return [
            [self._worker(worker, evaluation) for worker in station.workers],
            [round(time, self.decimals) for time in times],
            [column for column, time in enumerate(times) if overruns(self.line, time)],
        ]

    def _worker(self, worker: WorkerSchedule, evaluation: Evaluation) -> list[Any]:
        """Return the tasks, the load, the waiting, and the starts by product after each wait."""
        starts = {}
        free = dict.fromkeys(self.line.products, 0.0)
        for step, task_id in enumerate(worker.tasks):
            if (start := evaluation.start[task_id]) != free:
                starts[step] = [round(time, self.decimals + 3) for time in start.values()]
            free = dict(evaluation.end[task_id])
        tasks = [self.positions[task_id] for task_id in worker.tasks]
        return [tasks, *(round(t, self.decimals) for t in (worker.load, worker.waiting)), starts]
