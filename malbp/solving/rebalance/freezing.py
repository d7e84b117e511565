"""A frozen station is searched as one task, which its whole crew does in the station's own times.

That line has the same plans as the true one, with the same workers, moves and station times. Only
the frozen workers' loads differ, which shifts load_std but not its order for a number of workers.
"""

import dataclasses
from collections.abc import Collection, Mapping

from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Crew, Plan, Station
from malbp.problem.task import Task
from malbp.solving.rebalance.untouched import as_it_stands

# What a frozen station may break, and be told so by the search, with a remedy.
_LEFT_TO_THE_SEARCH = ("cycle-time", "crew", "stations")


class Freezing:
    """`line` has one task for each frozen station."""

    def __init__(self, whole: Line, today: Plan, frozen: Collection[int]) -> None:
        whole = whole.expanded  # a station's times are no product's with a `when`
        standing = [as_it_stands(whole, station) for station in today.station_values]
        evaluation = evaluate(whole.replace(cycle_time=whole.cycle_time or 1), Plan(standing))
        self._stations: dict[int, Station] = {}
        self._ids: dict[int, str] = {}
        for number in frozen:
            name = whole.station_name(number)
            if number > len(standing) or not standing[number - 1].tasks:
                raise InputError(f"station {name} cannot be frozen: today it has no task")
            for fault in evaluation.violations:
                # A fault that also involves a task elsewhere may be mended by moving that one.
                own = fault.station == number and set(fault.tasks) <= set(
                    standing[number - 1].tasks
                )
                if own and fault.rule not in _LEFT_TO_THE_SEARCH:
                    raise InputError(f"station {name} cannot be frozen: {fault.message}")
            self._stations[number], self._ids[number] = standing[number - 1], f"{name} (frozen)"
        part_of = {i: self._ids[j] for j, station in self._stations.items() for i in station.tasks}

        def merged(ids: Collection[str], but: str = "") -> list[str]:
            return [i for i in dict.fromkeys(part_of.get(i, i) for i in ids) if i != but]

        tasks = [
            dataclasses.replace(task, after=merged(task.after))
            for task in whole.tasks
            if task.id not in part_of
        ]
        # A frozen station keeps its limits already, but a limit needs some task that names it.
        nothing = dict.fromkeys((*whole.worker_limits, *whole.station_limits), 0)
        for number, station in self._stations.items():
            task_id, times = self._ids[number], evaluation.stations[number - 1].times
            after = merged([h for i in station.tasks for h in whole.task(i).after], but=task_id)
            stand_in = Task(task_id, times, after, stations=[number], workers=len(station))
            tasks.append(dataclasses.replace(stand_in, amounts=nothing))
        groups = {key: [*map(merged, getattr(whole, key))] for key in ("together", "apart")}
        self.line = whole.replace(tasks=tasks, **groups)

    def collapsed(self, plan: Plan) -> Plan:
        stand_ins = {
            j: Station([[self._ids[j]]] * len(crew), turns=[] if crew else [self._ids[j]])
            for j, crew in self._stations.items()
        }
        return self._with(plan, stand_ins)

    def expanded(self, plan: Plan) -> Plan:
        return self._with(plan, self._stations)

    def in_words(self, reason: str) -> str:
        """Call the stand-ins what they are."""
        for task_id in self._ids.values():
            reason = reason.replace(f"task {task_id}", f"station {task_id}")
        return reason

    def _with(self, plan: Plan, stations: Mapping[int, Crew]) -> Plan:
        numbered = enumerate(plan.stations, 1)
        return Plan([stations.get(j, crew) for j, crew in numbered]).on(self.line)
