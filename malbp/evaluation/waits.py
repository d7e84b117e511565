"""What waits for what at a station. Whoever times a station, or explains a wait, reads this."""

from collections.abc import Container, Sequence

from malbp.evaluation.schedule import Violation, Waits
from malbp.problem.line import Line
from malbp.problem.plan import Crew, Station

# What takes one task at a time: a worker by number, a thing by name, or an unattended task itself.
Lane = int | str | tuple[str]


class StationGraph:
    """Unknown and repeated tasks are passed over, as are those that are `done` at earlier stations.

    A `crew` that is a `Station` brings its turns.

    Attributes
    ----------
    queues
        Each worker's tasks.
    waits
        By task, each after all that it waits for.
    deadlocks
        Where orders wait for each other in a circle. One task then goes first, so all are timed.
    """

    def __init__(self, line: Line, number: int, crew: Crew, done: Container[str] = ()) -> None:
        self._tasks, self._lanes = line._tasks_by_id, dict[str, list[Lane]]()
        self.queues = [self._claim(worker, ids, done) for worker, ids in enumerate(crew)]
        self.waits: dict[str, Waits] = {}
        self.deadlocks: list[Violation] = []
        self._pending: dict[Lane, list[str]] = {k: ids[::-1] for k, ids in enumerate(self.queues)}
        if isinstance(crew, Station):
            self._line_up(crew.turns, done)
        self._latest: dict[Lane, str] = {}
        while any(self._pending.values()):
            if not self._add_ready():
                self._break_circle(number, line.station_name(number))

    def _claim(self, worker: int, ids: Sequence[str], done: Container[str]) -> list[str]:
        """Return the worker's tasks that still lack a worker, and join their teams."""
        queue = []
        for task_id in ids:
            if team := self._lanes.get(task_id):
                if team[-1] != worker and len(team) < self._tasks[task_id].workers:
                    team.append(worker)
                    queue.append(task_id)
            elif task_id in self._tasks and task_id not in done:
                self._lanes[task_id] = [worker]
                queue.append(task_id)
        return queue

    def _line_up(self, turns: Sequence[str], done: Container[str]) -> None:
        """Queue the turns for their things. That of a task whose workers are elsewhere is void."""
        for task_id in reversed(dict.fromkeys(turns)):
            task = self._tasks.get(task_id)
            if task and (task_id in self._lanes or not (task.workers or task_id in done)):
                lanes: Sequence[Lane] = task.occupies or [(task_id,)]
                self._lanes.setdefault(task_id, []).extend(lanes)
                for lane in lanes:
                    self._pending.setdefault(lane, []).append(task_id)

    def _add_ready(self) -> bool:
        known = len(self.waits)
        for queue in self._pending.values():
            while queue and not self._hold_up(task_id := queue[-1]):
                for lane in self._lanes[task_id]:
                    self._pending[lane].pop()
                self._add(task_id)
        return len(self.waits) > known

    def _break_circle(self, number: int, name: str) -> None:
        stuck = tuple(dict.fromkeys(queue[-1] for queue in self._pending.values() if queue))
        message = f"station {name}: {'; '.join(map(self._hold_up, stuck))}"
        self.deadlocks.append(Violation("precedence", message, stuck, number))
        for lane in self._lanes[stuck[0]]:
            self._pending[lane].remove(stuck[0])
        self._add(stuck[0])

    def _add(self, task_id: str) -> None:
        previous, turns, latest = {}, {}, self._latest
        for lane in self._lanes[task_id]:
            if isinstance(lane, int):
                previous[lane] = latest.get(lane)
            elif isinstance(lane, str) and lane in latest:
                turns[lane] = latest[lane]
            latest[lane] = task_id
        predecessors = [before for before in self._tasks[task_id].after if before in self.waits]
        self.waits[task_id] = Waits(previous, predecessors, turns)

    def _hold_up(self, task_id: str) -> str:
        """Say what a task that has come up is waiting for, or nothing if it can start."""
        for before in self._tasks[task_id].after:
            if before in self._lanes and before not in self.waits:
                return f"task {task_id} comes up before its predecessor {before} is done"
        for lane in self._lanes[task_id]:
            if (other := self._pending[lane][-1]) != task_id:
                holder = f"worker {lane + 1}, who" if isinstance(lane, int) else f"{lane}, which"
                return f"task {task_id} waits for {holder} has task {other} first"
        return ""
