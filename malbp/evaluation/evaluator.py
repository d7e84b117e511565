"""The one evaluator. It is plain Python, and shares no code with any method."""

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import add, mul, sub

from malbp.evaluation.placement import placement_violations
from malbp.evaluation.schedule import Evaluation, StationSchedule, Violation, WorkerSchedule
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan

Times = tuple[float, ...]  # one per product


def evaluate(line: Line, plan: Plan) -> Evaluation:
    """Time a plan, score it, and name every rule it breaks.

    For each product, a task starts when its worker's previous task and its predecessors at the
    same station have ended. A line with no station count takes the plan's.

    Raises
    ------
    InputError
        If the line has no cycle time.
    """
    cycle_time = line.cycle_time
    if cycle_time is None:
        raise InputError("the line has no cycle time; give one with --cycle-time")
    timer = _Timer(line)
    stations = tuple(timer.time_station(n, crew) for n, crew in enumerate(plan.stations, 1))
    loads = [worker.load for station in stations for worker in station.workers]
    workers = max(len(loads), 1)
    mean = math.fsum(loads) / workers
    return Evaluation(
        workers=len(loads),
        load_std=math.sqrt(math.fsum((load - mean) ** 2 for load in loads) / workers),
        cycle_deviation=math.fsum(
            math.sqrt(sum(q * (station.times[p] - cycle_time) ** 2 for p, q in line.shares.items()))
            for station in stations
        ),
        efficiency=mean / cycle_time,
        stations=stations,
        start=_ByProduct(timer.start, line),
        end=_ByProduct(timer.end, line),
        violations=(
            *placement_violations(line, plan),
            *timer.deadlocks,
            *_overruns(line, cycle_time, stations),
        ),
    )


def held_time(line: Line, station: StationSchedule) -> float:
    """Return the station time that the line's cycle rule compares with the cycle time."""
    return station.average_time if line.cycle_rule == "average" else max(station.times.values())


def _overruns(
    line: Line, cycle_time: float, stations: Sequence[StationSchedule]
) -> Iterator[Violation]:
    for number, station in enumerate(stations, 1):
        held = held_time(line, station)
        if held > cycle_time * (1 + TOLERANCE):
            slowest = max(station.times, key=station.times.__getitem__)
            what = "on average" if line.cycle_rule == "average" else f"for product {slowest}"
            yield Violation(
                "cycle-time",
                f"station {number} takes {held:.10g} {what}, "
                f"over the cycle time of {cycle_time:.10g}",
            )


class _Timer:
    """Times a plan station by station. Unknown and repeated tasks are passed over."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.shares = tuple(line.shares.values())
        self.zero: Times = (0.0,) * len(self.shares)
        self.start: dict[str, Times] = {}
        self.end: dict[str, Times] = {}
        self.deadlocks: list[Violation] = []

    def time_station(self, number: int, crew: Sequence[Sequence[str]]) -> StationSchedule:
        here: set[str] = set()
        queues = [self._claim(tasks, here) for tasks in crew]
        free = [self.zero] * len(queues)
        waiting = [0.0] * len(queues)
        for worker, task_id in self._working_order(number, queues, here):
            start = free[worker]
            for before in self.line.task(task_id).after:
                if before in here and before in self.end:
                    start = tuple(map(max, start, self.end[before]))
            if start is not free[worker]:
                waiting[worker] += self._weighted(tuple(map(sub, start, free[worker])))
            self.start[task_id] = start
            free[worker] = tuple(map(add, start, self.line._times_by_id[task_id]))
            self.end[task_id] = free[worker]
        times = tuple(map(max, self.zero, self.zero, *free))
        loads = self.line.loads
        workers = tuple(
            WorkerSchedule(tuple(queue), math.fsum(loads[i] for i in queue), waited)
            for queue, waited in zip(queues, waiting, strict=True)
        )
        by_product = dict(zip(self.line.products, times, strict=True))
        return StationSchedule(workers, by_product, self._weighted(times))

    def _claim(self, tasks: Sequence[str], here: set[str]) -> list[str]:
        known = self.line._times_by_id
        queue = [i for i in dict.fromkeys(tasks) if i in known and i not in self.end]
        queue = [i for i in queue if i not in here]
        here.update(queue)
        return queue

    def _working_order(
        self, number: int, queues: list[list[str]], here: set[str]
    ) -> Iterator[tuple[int, str]]:
        """Yield each worker and task once all that the task waits for has been timed."""
        pending = {worker: queue[::-1] for worker, queue in enumerate(queues) if queue}
        while pending:
            timed = len(self.end)
            for worker, queue in pending.items():
                while queue and not self._awaited(queue[-1], here):
                    yield worker, queue.pop()
            if len(self.end) == timed:
                stuck = [queue[-1] for queue in pending.values()]
                waits = "; ".join(
                    f"task {i} comes up before its predecessor {self._awaited(i, here)[0]} is done"
                    for i in stuck
                )
                self.deadlocks.append(Violation("precedence", f"station {number}: {waits}"))
                worker = next(iter(pending))
                yield worker, pending[worker].pop()
            pending = {worker: queue for worker, queue in pending.items() if queue}

    def _awaited(self, task_id: str, here: set[str]) -> list[str]:
        return [h for h in self.line.task(task_id).after if h in here and h not in self.end]

    def _weighted(self, times: Times) -> float:
        return sum(map(mul, self.shares, times))


class _ByProduct(Mapping[str, Mapping[str, float]]):
    """Names the products only when a task is looked up: most evaluations never look."""

    def __init__(self, times: dict[str, Times], line: Line) -> None:
        self._times = times
        self._products = tuple(line.products)

    def __getitem__(self, task_id: str) -> dict[str, float]:
        return dict(zip(self._products, self._times[task_id], strict=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)
