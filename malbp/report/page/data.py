"""The data that the page's scripts draw from, kept small for a long front.

Tasks are named by position. A station that several plans share is stored once. A start time is
stored only where the evaluator's differs from the end of the worker's task before.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from malbp.evaluation.schedule import Evaluation, StationSchedule, Violation, WorkerSchedule
from malbp.problem.line import Line
from malbp.problem.messages import Message, options_in
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.problem.rounding import figure
from malbp.report import facts, wording
from malbp.report.figures import (
    FIGURES,
    Figures,
    figures_of,
    is_timed_whole,
    overruns,
    rate_of,
    today,
)
from malbp.report.short_list import short_list
from malbp.report.today.changes import Change, change_list

Json = dict[str, Any]
Crew = Sequence[Sequence[str]]


def page_data(result: Result, timed: Iterable[tuple[Plan, Evaluation]], chosen: int = 1) -> Json:
    """Return all that report.js needs to draw some plans of the result's line, valid or not."""
    line, current = result.line, result.settings.current
    pool, front = _StationPool(line), list[Figures]()

    def entry(plan: Plan, evaluation: Evaluation) -> Json:
        front.append(figures_of(result, plan, evaluation))
        return {
            **vars(front[-1]),
            "stations": pool.add(plan, evaluation),
            "heads": facts.head_counts(evaluation),
            "faults": _faults(plan, evaluation.violations),
            "rate": _rate(line, evaluation),
            **({"people": plan.people} if plan.names_people else {}),
            **({"changed": _changed(pool, current, plan)} if current and evaluation.valid else {}),
        }

    plans, before = [entry(*pair) for pair in timed], today(result)
    # A caller may draw plans other than the result's own, such as an edited one.
    choices = short_list(result, front) if len(front) == len(result.plans) else []
    return {
        "chosen": chosen,
        "name": line.name,
        "unit": line.unit,
        "cycle": line.cycle_time,
        "cycleText": figure(line.cycle_time or 0),
        "decimals": pool.decimals,
        "products": list(line.products),
        **({"stationNames": line.known_names} if line.station_names else {}),
        **({"fullCycle": line.full_cycle_time} if line.planned_share != 1 else {}),
        "tasks": [
            {
                "id": task.id,
                "name": task.name,
                "times": [task.times.get(product, 0) for product in line.products],
                "load": round(line.loads[task.id], pool.decimals),
                "after": [pool.positions[before] for before in task.after],
                **({"uses": task.uses} if task.uses else {}),
                **({"info": facts.info(task.info)} if task.info else {}),
            }
            for task in line.tasks
        ],
        "stations": pool.stations,
        "plans": plans,
        "choices": [vars(choice) for choice in choices],
        "today": current and before and entry(current, before),
        "figures": FIGURES,
    }


def _changed(pool: "_StationPool", today: Plan, plan: Plan) -> list[Any]:
    """Return each post that changes, what its work sheet is marked with, and its new tasks."""
    return [
        [*c.after, _mark(c), [pool.positions[new.task] for new in c.tasks("takes on")]]
        for c in change_list(pool.line, today, plan)
        if c.after
    ]


def _mark(change: Change) -> str:
    if change.before is None:
        return "New post"
    return "New order" if change.order else "Changed"


def _rate(line: Line, evaluation: Evaluation) -> Json | None:
    """Return the rate in words. With one product there is nothing to say, unless it overruns."""
    rate = rate_of(line, evaluation)
    if rate is None and (len(line.products) == 1 or not is_timed_whole(evaluation)):
        return None
    details = facts.rate_details(line, rate)
    options = [option for _, words in details for option in options_in(words) if option.value]
    return {
        "headline": wording.rate_headline(line, rate),
        "details": details,
        "options": [Message(option) for option in options],
    }


def _faults(plan: Plan, violations: Sequence[Violation]) -> list[Json]:
    """Return each broken rule with its tasks, and with the stations that it involves."""
    homes: dict[str, set[int]] = {}
    for number, crew in enumerate(plan.stations if violations else (), 1):
        for task_id in (task_id for tasks in crew for task_id in tasks):
            homes.setdefault(task_id, set()).add(number)
    faults = []
    for violation in violations:
        spread = () if violation.rule in ("needs", "uses") else violation.tasks
        stations = {number for task_id in spread for number in homes.get(task_id, ())}
        if violation.station:
            stations.add(violation.station)
        message = wording.sentence(violation.message)
        faults.append({"message": message, "tasks": violation.tasks, "stations": sorted(stations)})
    return faults


class _StationPool:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.decimals = wording.decimals(line.cycle_time or 1)
        self.positions = {task.id: position for position, task in enumerate(line.tasks)}
        self.stations: list[list[Any]] = []
        self._known: dict[tuple[Crew, Crew], int] = {}

    def add(self, plan: Plan, evaluation: Evaluation) -> list[int]:
        """Store a plan's stations, and return where they are."""
        places = []
        for crew, station in zip(plan.stations, evaluation.stations, strict=True):
            key = crew, tuple(worker.tasks for worker in station.workers)
            if key not in self._known:
                self._known[key] = len(self.stations)
                self.stations.append(self._station(crew, station, evaluation))
            places.append(self._known[key])
        return places

    def _station(self, crew: Crew, station: StationSchedule, evaluation: Evaluation) -> list[Any]:
        """Return the workers, the time of each product and of the mix, and which times overrun."""
        times = [*station.times.values(), station.average_time]
        return [
            [
                self._worker(*pair, station, evaluation)
                for pair in zip(crew, station.workers, strict=True)
            ],
            [time if overruns(self.line, time) else round(time, self.decimals) for time in times],
            [column for column, time in enumerate(times) if overruns(self.line, time)],
        ]

    def _worker(
        self,
        listed: Sequence[str],
        worker: WorkerSchedule,
        station: StationSchedule,
        evaluation: Evaluation,
    ) -> list[Any]:
        """Return a `StoredWorker`, as types.d.ts names its parts."""
        starts, waits, own = {}, {}, set(worker.tasks)
        free = dict.fromkeys(self.line.products, 0.0)
        for step, task_id in enumerate(worker.tasks):
            if (start := evaluation.start[task_id]) != free:
                starts[step] = [round(time, self.decimals + 3) for time in start.values()]
            free = dict(evaluation.end[task_id])
            after = self.line.task(task_id).after  # which the page has already
            if others := [
                i for i in station.waits[task_id].tasks if i not in own and i not in after
            ]:
                waits[step] = [self.positions[other] for other in others]
        tasks = [self.positions[task_id] for task_id in worker.tasks]
        times = (round(time, self.decimals) for time in (worker.load, worker.waiting))
        traits, untimed = wording.trait_labels(worker), _untimed(listed, worker.tasks)
        return [tasks, *times, starts, traits, untimed, waits]


def _untimed(listed: Sequence[str], timed: Sequence[str]) -> list[tuple[int, str]]:
    """Return the unknown and repeated ids of a worker's list, each after its place in that list."""
    untimed: list[tuple[int, str]] = []
    for place, task_id in enumerate(listed):
        step = place - len(untimed)
        if step == len(timed) or timed[step] != task_id:
            untimed.append((place, task_id))
    return untimed
