"""The evaluator's timing: each task starts as early as its workers and predecessors allow."""

import math
from collections.abc import Iterator, Sequence
from operator import add, mul, sub

from malbp.evaluation.schedule import StationSchedule, Violation, WorkerSchedule
from malbp.problem.line import Line

Times = tuple[float, ...]  # one per product
Teams = dict[str, list[int]]  # the workers of each task of one station


class Timer:
    """Times a plan station by station. Unknown and repeated tasks are passed over.

    A wait of `tolerance` or less is rounding, and no hand-off.
    """

    def __init__(self, line: Line, tolerance: float) -> None:
        self.line = line
        self.tolerance = tolerance
        self.shares = tuple(line.shares.values())
        self.zero: Times = (0.0,) * len(self.shares)
        self.start: dict[str, Times] = {}
        self.end: dict[str, Times] = {}
        self.handoffs: list[str] = []
        self.deadlocks: list[Violation] = []

    def time_station(self, number: int, crew: Sequence[Sequence[str]]) -> StationSchedule:
        line, end = self.line, self.end
        tasks, durations = line._tasks_by_id, line._times_by_id
        teams: Teams = {}
        queues = [self._claim(worker, ids, teams) for worker, ids in enumerate(crew)]
        free = [self.zero] * len(queues)
        waiting = [0.0] * len(queues)
        for task_id in self._working_order(number, queues, teams):
            team = teams[task_id]
            gathered = free[team[0]]
            if len(team) > 1:
                gathered = tuple(map(max, *(free[worker] for worker in team)))
            start = gathered
            for before in tasks[task_id].after:
                if before in teams and before in end and teams[before] != team:
                    start = tuple(map(max, start, end[before]))
            if start != gathered and max(map(sub, start, gathered)) > self.tolerance:
                self.handoffs.append(task_id)
            self.start[task_id] = start
            end[task_id] = tuple(map(add, start, durations[task_id]))
            for worker in team:
                if start != free[worker]:
                    waiting[worker] += self._weighted(tuple(map(sub, start, free[worker])))
                free[worker] = end[task_id]
        times = tuple(map(max, self.zero, self.zero, *free))
        workers = tuple(map(self._worker, queues, waiting))
        by_product = dict(zip(line.products, times, strict=True))
        return StationSchedule(workers, by_product, self._weighted(times))

    def _worker(self, queue: list[str], waiting: float) -> WorkerSchedule:
        line = self.line
        traits: dict[str, str] = {}
        for task_id in queue if line.has_floor_rules else ():
            for trait, value in line.task(task_id).needs.items():
                traits.setdefault(trait, value)
        load = math.fsum(map(line.loads.__getitem__, queue))
        return WorkerSchedule(tuple(queue), load, waiting, dict(sorted(traits.items())))

    def _claim(self, worker: int, ids: Sequence[str], teams: Teams) -> list[str]:
        """Return the worker's tasks that still lack a worker, and join their teams."""
        known, queue = self.line._tasks_by_id, []
        for task_id in ids:
            if task_id in teams:
                team = teams[task_id]
                if team[-1] != worker and len(team) < known[task_id].workers:
                    team.append(worker)
                    queue.append(task_id)
            elif task_id in known and task_id not in self.end:
                teams[task_id] = [worker]
                queue.append(task_id)
        return queue

    def _working_order(self, number: int, queues: list[list[str]], teams: Teams) -> Iterator[str]:
        """Yield each task once all that it waits for has been timed."""
        pending = [queue[::-1] for queue in queues]
        while any(pending):
            timed = len(self.end)
            for queue in pending:
                while queue and not self._wait(task_id := queue[-1], pending, teams):
                    for worker in teams[task_id]:
                        pending[worker].pop()
                    yield task_id
            if len(self.end) == timed:
                stuck = tuple(dict.fromkeys(queue[-1] for queue in pending if queue))
                waits = "; ".join(self._wait(task_id, pending, teams) for task_id in stuck)
                message = f"station {number}: {waits}"
                self.deadlocks.append(Violation("precedence", message, stuck, number))
                for worker in teams[stuck[0]]:
                    pending[worker].remove(stuck[0])
                yield stuck[0]

    def _wait(self, task_id: str, pending: list[list[str]], teams: Teams) -> str:
        """Say what a task that has come up is waiting for, or nothing if it can start."""
        for before in self.line._tasks_by_id[task_id].after:
            if before in teams and before not in self.end:
                return f"task {task_id} comes up before its predecessor {before} is done"
        for worker in teams[task_id]:
            if (other := pending[worker][-1]) != task_id:
                return f"task {task_id} waits for worker {worker + 1}, who has task {other} first"
        return ""

    def _weighted(self, times: Times) -> float:
        return sum(map(mul, self.shares, times))
