"""What a search asks of `solve`, and for how long its answer applies.

A re-solve counts changes from today's plan or, with none, from the plan on show. Pins and the move
window become each task's allowed stations. A pinned station is frozen, in a copy of today's plan
that has it as it is pinned: that shifts the changes of every plan by one amount.
"""

import dataclasses
import json
from collections.abc import Iterable
from functools import cached_property

from malbp.app.derived.work import Work, without
from malbp.app.fields import Json
from malbp.app.stored.parts import digest
from malbp.app.stored.state import Answer, Placed, Search
from malbp.evaluation.evaluator import evaluate
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.line import Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan, ScoredPlan, Station
from malbp.problem.result import Rebalance, Result
from malbp.problem.ties import tied_to_today
from malbp.solving.rebalance.staffing import staffed
from malbp.solving.rebalance.untouched import with_untouched_stations

AFRESH, FEW_MOVES, BALANCE, LEAST_CHANGE = "afresh", "few-moves", "balance", "least-change"
GOALS = {
    AFRESH: "front",
    FEW_MOVES: "fewest-moves",
    BALANCE: "recommended",
    LEAST_CHANGE: LEAST_CHANGE,
}


class Question:
    """`start` is what to count from if there is no today's plan: by default, the plan on show."""

    def __init__(self, work: Work, search: Search, start: Placed | None = None) -> None:
        self.work, self.search, self.afresh = work, search, search.aim == AFRESH
        self._line = work.ready_line
        self.start = None if self.afresh else work.today or start or Placed(work.plan, work.keys)

    @cached_property
    def before(self) -> Plan:
        """The plan that changes are counted from."""
        assert self.start
        return self.work.beside(self.start)

    @cached_property
    def terms(self) -> str:
        """The same for as long as the question is. It begins with the line's own digest."""
        if self.afresh:
            return self.work.derived.digest
        asked = (
            [(station, station.people, station.turns) for station in self.before.station_values],
            sorted(self.work.pins.items()),
            [(number, station, station.turns) for number, station in self._pinned.items()],
            self._frozen,
            [self.work.state.settings.get(field, "") for field in self._fields],
        )
        return self.work.derived.digest + digest(json.dumps(asked).encode())

    @property
    def is_tied(self) -> bool:
        """Whether what is proved holds only under limits that the line itself does not have."""
        if self.afresh:
            return False
        limited = self.search.max_moves is not None or self._window is not None
        return bool(limited or self.work.pins or self._pinned or self._frozen or self._stations)

    def arguments(self, starts: Iterable[Plan] = ()) -> Json:
        """Return the arguments of `malbp.solve`."""
        given: Json = {"goal": GOALS[self.search.aim], "time_limit": self.search.seconds}
        line = self._line if self.afresh else self._tied_line()
        given |= {"line": line, "warm_start": [p for p in starts if self._may_start(line, p)]}
        if self.afresh:
            return given
        self.work.check(*self._fields)
        given |= {"current": self._current, "freeze": [*self._pinned, *self._frozen]}
        if self.search.aim == LEAST_CHANGE:
            return given | {"workers": self.work.value("head_count")}
        return given | {"max_moves": self._moves_left()}

    def answer(self, result: Result) -> Answer:
        """Return a result with its changes and their bounds counted from the true start."""
        if self.search.aim == FEW_MOVES and result.rebalances:
            rows = tuple(
                dataclasses.replace(r, plan=self._left_alone(r.plan)) for r in result.rebalances
            )
            result = dataclasses.replace(result, plans=(rows[0].plan,), rebalances=rows)
        if not self.afresh and self._pinned:
            result = self._counted_from_start(result)
        return Answer(self.search, self.terms, result, self.start, self.is_tied)

    def as_stored(self, result: Result) -> Answer:
        """Return a result of the first app, whose re-solves kept the stations and the pins."""
        return Answer(self.search, self.terms, result, self.start, not self.afresh)

    @property
    def _fields(self) -> tuple[str, ...]:
        return "window", "head_count" if self.search.aim == LEAST_CHANGE else "max_moves"

    @property
    def _window(self) -> int | None:
        return self.work.derived.values.get("window")

    @cached_property
    def _pinned(self) -> dict[int, Station]:
        numbers = self.work.positions(self.work.state.pinned_stations)
        return {number: self.work.plan.station_values[number - 1] for number in numbers}

    @cached_property
    def _frozen(self) -> list[int]:
        return self.work.positions(self.work.state.frozen) if self.work.today else []

    @cached_property
    def _stations(self) -> int | None:
        """The count to keep, where the line leaves it open but the question must not."""
        assert self.start
        keys = self.work.keys_for((*self.work.keys, *self.start.keys))
        closed = any(key not in keys for key in self.start.keys)
        tied = self._pinned or self._frozen or self._window is not None
        kept = closed or tied or self.search.aim == LEAST_CHANGE
        return len(keys) if kept and not self._line.stations else None

    @cached_property
    def _current(self) -> Plan:
        if not self._pinned:
            return self.before
        taken = {task for station in self._pinned.values() for task in station.tasks}
        named = {name for station in self._pinned.values() for name in station.people}
        stations = [
            Station(without(old, taken), [None if name in named else name for name in old.people])
            for old in self.before.station_values
        ]
        stations += [Station(())] * (max(self._pinned) - len(stations))
        return Plan([self._pinned.get(number, old) for number, old in enumerate(stations, 1)])

    def _tied_line(self) -> Line:
        own = self._line.replace(stations=self._stations) if self._stations else self._line
        self._check_pinned_stations()
        held = self._held()
        line = own if self._window is None else tied_to_today(own, self._nearest(), self._window)
        tasks = [
            dataclasses.replace(task, stations=[held[task.id]]) if task.id in held else task
            for task in line.tasks
        ]
        return line.replace(tasks=tasks) if held else line

    def _nearest(self) -> Plan:
        """Return the start with the tasks of each closed station at its neighbour."""
        assert self.start
        keys = self.work.keys_for((*self.work.keys, *self.start.keys))
        own = dict(zip(self.start.keys, self.start.plan.station_values, strict=True))
        tasks: list[list[str]] = [[] for _ in keys]
        position = 0
        for key in self.work.stations.in_order(keys, own):
            position = keys.index(key) if key in keys else position
            tasks[position] += own[key].tasks if key in own else ()
        return Plan([[ids] for ids in tasks])

    def _held(self) -> dict[str, int]:
        """Return the station of each pinned task, if no two pins or rules disagree about it."""
        line, name = self._line, self._line.station_name
        held = {task: number for number, own in self._pinned.items() for task in own.tasks}
        homes, shut = self._current.station_by_task(), {*self._pinned, *self._frozen}
        frozen = {i: j for i, j in self.before.station_by_task().items() if j in self._frozen}
        for task, number in (*held.items(), *self.work.pins.items()):
            allowed, cause = line.task(task).stations, ""
            if allowed and number not in allowed:
                cause = "where it is not allowed"
            elif frozen.get(task, number) != number:
                cause = f"but belongs to the frozen station {name(frozen[task])}"
            elif held.get(task, number) != number:
                cause = f"but belongs to the pinned station {name(held[task])}"
            elif number in shut and homes.get(task) != number:
                cause = "which must stay as it is without that task"
            if cause:
                pinned = f"task {task} is pinned at station {name(number)}"
                raise InputError(f"{pinned}, {cause}; move it, or take a pin out")
        return held | self.work.pins

    def _check_pinned_stations(self) -> None:
        for fault in self.work.evaluation.violations if self._pinned else ():
            station = self._pinned.get(fault.station or 0)
            # A fault that also involves a task elsewhere may be mended by moving that one.
            if station is not None and set(fault.tasks) <= set(station.tasks):
                name = self._line.station_name(fault.station or 0)
                advice = "Mend it, or take its pin out"
                raise InputError(
                    f"station {name} is pinned, but breaks a rule: {fault.message}. {advice}"
                )

    def _may_start(self, line: Line, plan: Plan) -> bool:
        kept = [] if self.afresh else [*self._pinned, *self._frozen]
        return evaluate(line, plan).valid and all(
            tuple(plan.stations[number - 1]) == tuple(self._current.stations[number - 1])
            for number in kept
            if number <= len(self._current.stations)
        )

    @cached_property
    def _pinned_moves(self) -> int:
        """How many tasks enter or leave the pinned stations, whatever becomes of the others."""
        now = self._current.station_by_task()
        was = self.before.station_by_task().items()
        return sum(task in self._line.loads and now.get(task) != home for task, home in was)

    def _moves_left(self) -> int | None:
        if (most := self.search.max_moves) is None:
            return None
        if self._pinned_moves > most:
            cause = f"the pinned stations alone move {count(self._pinned_moves, 'task')}"
            raise InputError(f"{cause}; allow more moves, or take a pin out")
        return most - self._pinned_moves

    def _left_alone(self, found: Plan) -> ScoredPlan:
        """A station with the same tasks and crew size stays as it was, however uneven."""
        line, current = self._line.replace(stations=len(found.stations)), self._current
        plan = staffed(line, current, with_untouched_stations(line, current, found))
        if not (evaluation := evaluate(line, plan)).valid:
            raise SolverBugError(evaluation.violations[0].message)
        return evaluation.scored(plan, reassignments(current, plan))

    def _counted_from_start(self, result: Result) -> Result:
        before, moves, places = self.before, self._pinned_moves, 0
        for plan in result.plans[:1]:
            places = reassignments(before, plan) - reassignments(self._current, plan)

        def raised(bound: int | None, by: int) -> int | None:
            return None if bound is None else bound + by

        def recounted(plan: ScoredPlan) -> ScoredPlan:
            return dataclasses.replace(plan, reassignments=reassignments(before, plan))

        rows = (
            Rebalance(
                plan=recounted(row.plan),
                moves=row.moves + moves,
                moves_lower_bound=row.moves_lower_bound + moves,
                reassignments_lower_bound=raised(row.reassignments_lower_bound, places),
            )
            for row in result.rebalances
        )
        remedies = (
            dataclasses.replace(own, value=len(own.plan.moves_from(before)))
            if own.setting == "max_moves"
            else own
            for own in result.remedies
        )
        most = self.search.max_moves
        return dataclasses.replace(
            result,
            plans=tuple(map(recounted, result.plans)),
            rebalances=tuple(rows),
            remedies=tuple(dataclasses.replace(own, plan=recounted(own.plan)) for own in remedies),
            settings=dataclasses.replace(result.settings, current=before, max_moves=most),
            moves_lower_bound=raised(result.moves_lower_bound, moves),
            reassignments_lower_bound=raised(result.reassignments_lower_bound, places),
        )


def applying(work: Work, answer: Answer | None) -> Answer | None:
    """Return an answer if it is still the answer to the work's question."""
    if answer is None or not work.ready or not answer.terms.startswith(work.derived.digest):
        return None
    if answer.search.aim != AFRESH and not work.has_plan:
        return None
    return answer if Question(work, answer.search, answer.start).terms == answer.terms else None


def bound(work: Work) -> int | None:
    """Return a number of workers that no plan for the line is below; `None` if it has no plan."""
    quick, state = work.derived.quick[0], work.state
    answers = (state.front, state.latest, state.plan and state.plan.answer)
    own = (a for a in answers if a and not a.pinned and a.terms.startswith(work.derived.digest))
    proved = [answer.result.workers_lower_bound or 0 for answer in own if answer.result.plans]
    return None if quick is None else max([quick, *proved])


def same_work(line: Line, one: Plan, other: Plan) -> bool:
    """Whether two plans differ only in names, and in how a station's workers are numbered."""

    def work(plan: Plan) -> list[object]:
        stations = plan.station_values
        return [(sorted(s), sorted(s.turns), line.queues_for_things(s.turns)) for s in stations]

    return work(one) == work(other)
