"""What waits for what at a station. Whoever times a station, or explains a wait, reads this."""

from collections.abc import Container, Sequence

from malbp.evaluation.schedule import Violation, Waits
from malbp.problem.line import Line


class StationGraph:
    """Unknown and repeated tasks are passed over, as are those that are `done` at earlier stations.

    Attributes
    ----------
    queues
        Each worker's tasks.
    waits
        By task, each after all that it waits for.
    deadlocks
        Where orders wait for each other in a circle. One task then goes first, so all are timed.
    """

    def __init__(
        self,
        line: Line,
        number: int,
        crew: Sequence[Sequence[str]],
        done: Container[str] = (),
    ) -> None:
        self._tasks, self._teams = line._tasks_by_id, dict[str, list[int]]()
        self.queues = [self._claim(worker, ids, done) for worker, ids in enumerate(crew)]
        self.waits: dict[str, Waits] = {}
        self.deadlocks: list[Violation] = []
        self._pending = [queue[::-1] for queue in self.queues]
        self._latest: list[str | None] = [None] * len(crew)
        while any(self._pending):
            if not self._add_ready():
                self._break_circle(number, line.station_name(number))

    def _claim(self, worker: int, ids: Sequence[str], done: Container[str]) -> list[str]:
        """Return the worker's tasks that still lack a worker, and join their teams."""
        queue = []
        for task_id in ids:
            if team := self._teams.get(task_id):
                if team[-1] != worker and len(team) < self._tasks[task_id].workers:
                    team.append(worker)
                    queue.append(task_id)
            elif task_id in self._tasks and task_id not in done:
                self._teams[task_id] = [worker]
                queue.append(task_id)
        return queue

    def _add_ready(self) -> bool:
        known = len(self.waits)
        for queue in self._pending:
            while queue and not self._hold_up(task_id := queue[-1]):
                for worker in self._teams[task_id]:
                    self._pending[worker].pop()
                self._add(task_id)
        return len(self.waits) > known

    def _break_circle(self, number: int, name: str) -> None:
        stuck = tuple(dict.fromkeys(queue[-1] for queue in self._pending if queue))
        message = f"station {name}: {'; '.join(map(self._hold_up, stuck))}"
        self.deadlocks.append(Violation("precedence", message, stuck, number))
        for worker in self._teams[stuck[0]]:
            self._pending[worker].remove(stuck[0])
        self._add(stuck[0])

    def _add(self, task_id: str) -> None:
        previous = {worker: self._latest[worker] for worker in self._teams[task_id]}
        predecessors = [before for before in self._tasks[task_id].after if before in self.waits]
        self.waits[task_id] = Waits(previous, predecessors)
        for worker in previous:
            self._latest[worker] = task_id

    def _hold_up(self, task_id: str) -> str:
        """Say what a task that has come up is waiting for, or nothing if it can start."""
        for before in self._tasks[task_id].after:
            if before in self._teams and before not in self.waits:
                return f"task {task_id} comes up before its predecessor {before} is done"
        for worker in self._teams[task_id]:
            if (other := self._pending[worker][-1]) != task_id:
                return f"task {task_id} waits for worker {worker + 1}, who has task {other} first"
        return ""
