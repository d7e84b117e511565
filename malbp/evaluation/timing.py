"""The evaluator's timing: each task starts as soon as all that it waits for has ended."""

import math
from operator import add, mul, sub

from malbp.evaluation.schedule import StationSchedule, Violation, WorkerSchedule
from malbp.evaluation.waits import StationGraph
from malbp.problem.line import Line
from malbp.problem.plan import Crew

Times = tuple[float, ...]  # one per product


class Timer:
    """Times a plan station by station.

    A wait of `tolerance` or less is rounding, and no hand-off.
    """

    def __init__(self, line: Line, tolerance: float) -> None:
        self.line = line = line.expanded
        self.tolerance = tolerance
        self.shares = tuple(line.shares.values())
        self.zero: Times = (0.0,) * len(self.shares)
        self.start: dict[str, Times] = {}
        self.end: dict[str, Times] = {}
        self.handoffs: list[str] = []
        self.deadlocks: list[Violation] = []

    def time_station(self, number: int, crew: Crew) -> StationSchedule:
        """Time a station, with its turns if `crew` is a `Station`."""
        line, end, durations = self.line, self.end, self.line._times_by_id
        graph = StationGraph(line, number, crew, done=end)
        self.deadlocks += graph.deadlocks
        free, waiting = [self.zero] * len(crew), [0.0] * len(crew)
        unattended: dict[str, Times] = {}  # their ends
        for task_id, (team, predecessors, turns) in graph.waits.items():
            moments = [free[worker] for worker in team] or [self.zero]
            if turns or unattended:
                cured = filter(unattended.__contains__, predecessors)
                moments += map(end.__getitem__, (*turns.values(), *cured))
            start = gathered = _latest(moments)
            if predecessors:
                start = _latest([gathered, *map(end.__getitem__, predecessors)])
            if team and start != gathered and max(map(sub, start, gathered)) > self.tolerance:
                self.handoffs.append(task_id)
            self.start[task_id] = start
            end[task_id] = tuple(map(add, start, durations[task_id]))
            for worker in team:
                if start != free[worker]:
                    waiting[worker] += self._weighted(tuple(map(sub, start, free[worker])))
                free[worker] = end[task_id]
            if not team:
                unattended[task_id] = end[task_id]
        times, copies = _latest([self.zero, *free, *unattended.values()]), line.copies_at(number)
        return StationSchedule(
            tuple(map(self._worker, graph.queues, waiting, [copies] * len(crew))),
            dict(zip(line.products, times, strict=True)),
            self._weighted(times),
            graph.waits,
            copies,
            line.amounts_of(graph.waits),
        )

    def _worker(self, queue: list[str], waiting: float, copies: int) -> WorkerSchedule:
        line = self.line
        traits: dict[str, str] = {}
        for task_id in queue if line.has_floor_rules else ():
            for trait, value in line.task(task_id).needs.items():
                traits.setdefault(trait, value)
        load = math.fsum(map(line.loads.__getitem__, queue))
        amounts = {name: amount / copies for name, amount in line.amounts_of(queue).items()}
        return WorkerSchedule(tuple(queue), load, waiting, dict(sorted(traits.items())), amounts)

    def _weighted(self, times: Times) -> float:
        return sum(map(mul, self.shares, times))


def _latest(moments: list[Times]) -> Times:
    return tuple(map(max, *moments)) if len(moments) > 1 else moments[0]
