"""A state with all that follows from it: the line, the plans on it, and whether it is ready."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from malbp.app.derived import settings
from malbp.app.derived.line import Derived, derive
from malbp.app.derived.reading import Conflict, read_file
from malbp.app.derived.stations import Stations, key_by_task, on_keys
from malbp.app.stored.state import Draft, Placed, State
from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.evaluation.turns import with_fitting_turns
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.splitting import with_parts


class WorkTuning:
    remembered = 24  # the scenarios, and the last few undos


class Work:
    """Positions count from 1, on the line as it is now. `state` has its station keys up to date."""

    def __init__(self, folder: Path, state: State) -> None:
        self.folder, self.file = folder, read_file(folder, state.reading)
        self._derived = derive(folder, state.reading, state.edits, state.settings)
        self.state = _rekeyed(state, self._derived.stations) if self._derived else state

    def then(self, state: State | None = None, **changes: Any) -> "Work":
        """Return the work of another state, or of this one with some changes."""
        return work_of(self.folder, state or self.state.replace(**changes))

    @property
    def has_line(self) -> bool:
        return self._derived is not None

    @property
    def derived(self) -> Derived:
        if self._derived is None:
            raise InputError("the file has not been read yet; mend it under Open")
        return self._derived

    @cached_property
    def line(self) -> Line:
        """The line, but for any field at fault. What shows a figure must take `ready_line`."""
        line, keys = self.derived.line, self.today.keys if self.today else ()
        own = self.stations.keys(line.stations) if line.stations else keys
        closed = tuple(self.stations.label(key) for key in keys if key not in own)
        return line if closed == line.closed_names else self.derived.closing(closed)

    @property
    def stations(self) -> Stations:
        return self.derived.stations

    @cached_property
    def faulty(self) -> list[str]:
        """The fields of the line that cannot be read."""
        faults = self._derived.faults if self._derived else {}
        return [field for field in faults if field not in settings.BESIDE_THE_LINE]

    @property
    def ready(self) -> bool:
        """The one gate: whether the line is all that the planner means it to be."""
        return self.has_line and not self.faulty and self.line.cycle_time is not None

    @property
    def ready_line(self) -> Line:
        line = self.line
        self.check(*self.faulty)
        if line.cycle_time is None:
            raise InputError("the line has no cycle time yet; see Set up")
        return line

    def check(self, *fields: str) -> None:
        """Refuse to go on while one of some fields cannot be read."""
        for field in filter(self.derived.faults.__contains__, fields):
            where = "; see Set up" * (field not in (*settings.TIES, *settings.COSTS))
            cause = self.derived.faults[field]
            raise InputError(f"“{settings.label(field)}” cannot be used: " + cause + where)

    def value(self, field: str) -> Any:
        """Return a setting that is no part of the line."""
        self.check(field)
        return self.derived.values[field]

    @cached_property
    def baseline(self) -> Draft | None:
        """What changes are counted from."""
        stored, own = self.state.baseline, self._derived and self._derived.plan
        return Draft(own, "today") if own and not (stored and stored.source == "today") else stored

    @property
    def today(self) -> Placed | None:
        return self.baseline.placed if self.baseline and self.baseline.source == "today" else None

    @property
    def draft(self) -> Draft | None:
        return self.state.plan or (self.baseline if self.today else None)

    @property
    def has_plan(self) -> bool:
        return self.ready and self.draft is not None

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The stations on show."""
        return self.keys_for(self.draft.placed.keys if self.draft else ())

    def keys_for(self, own: Iterable[str]) -> tuple[str, ...]:
        """Return the line's stations or, if their count is open, those that a plan reaches."""
        reached = (self.stations.position(key) or 0 for key in own)
        return self.stations.keys(self.line.stations or max(reached, default=0))

    @cached_property
    def plan(self) -> Plan:
        """The plan on show, with only the line's tasks and stations."""
        line = self.ready_line
        if self.draft is None:
            raise InputError("there is no plan yet; set the line up, and solve it")
        return fitted(line, on_keys(self.draft.placed, self.keys))

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.line, self.plan)

    def beside(self, placed: Placed, keys: Sequence[str] | None = None) -> Plan:
        """Return a plan to count changes from. Its stations that the line has closed come last."""
        keys = self.keys_for((*self.keys, *placed.keys)) if keys is None else keys
        all_keys = [*keys, *(key for key in placed.keys if key not in keys)]
        while all_keys and all_keys[-1] not in placed.keys:
            all_keys.pop()
        plan = on_keys(placed, tuple(all_keys)).on(self.line)
        return with_parts(plan, self.line) if any(plan.turns) else plan

    @cached_property
    def before(self) -> Plan | None:
        """The baseline, to count changes from."""
        return self.baseline and self.beside(self.baseline.placed)

    @cached_property
    def pins(self) -> dict[str, int]:
        """The station of each pinned task, where both are still there."""
        pins, known = self.state.pins.items(), self.line.loads
        return {i: self.keys.index(key) + 1 for i, key in pins if i in known and key in self.keys}

    def positions(self, keys: Iterable[str]) -> list[int]:
        return sorted(self.keys.index(key) + 1 for key in keys if key in self.keys)

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """All that the planner gave and that no longer applies."""
        return (
            [*self.derived.conflicts, *self._loose_pins()]
            if self.has_line
            else [*self.file.conflicts]
        )

    def with_plan(self, plan: Plan, moved: Sequence[str] = ()) -> State:
        """Return the state after an edit of the plan on show. A pin goes where its task is put."""
        assert self.draft
        old, placed = self.draft.placed, plan.station_by_task()
        stations = dict(zip(self.keys, plan.station_values, strict=True))
        for key, station in zip(old.keys, old.plan.station_values, strict=True):
            if key not in stations:  # it comes back if the count is raised again
                stations[key] = without(station, placed)
        keys = self.stations.in_order(stations)
        new = Placed(Plan([stations[key] for key in keys]), keys)
        homes = key_by_task(new) if moved else {}
        pins = {i: homes.get(i, key) if i in moved else key for i, key in self.state.pins.items()}
        by_hand = tuple(dict.fromkeys((*self.draft.by_hand, *moved)))
        draft = self.draft._replace(placed=new, edited=True, by_hand=by_hand)
        return self.state.replace(plan=draft, pins=pins)

    def _loose_pins(self) -> Iterator[Conflict]:
        state, label = self.state, self.stations.label
        for task in (task for task in state.pins if task not in self.pins):
            lost = f"station {label(state.pins[task])}" if task in self.line.loads else "such task"
            text = f"The pin of task {task} no longer applies: the line has no {lost}."
            yield Conflict(text, {"do": "release", "task": task})
        for kind, keys in (("pinned", state.pinned_stations), ("frozen", state.frozen)):
            for key in (key for key in keys if key not in self.keys):
                text = f"Station {label(key)} is {kind}, but the line no longer has it."
                yield Conflict(text, {"do": "release", "key": key})


@lru_cache(WorkTuning.remembered)
def work_of(folder: Path, state: State) -> Work:
    """Return the work of a state whose files are among the parts in a folder."""
    return Work(folder, state)


def fitted(line: Line, plan: Plan) -> Plan:
    """Return a plan without the tasks that the line lacks, and with the turns that it needs."""
    if plan.station_by_task().keys() - line.loads.keys():
        plan = with_parts(plan, line)
        unknown = plan.station_by_task().keys() - line.loads.keys()
        plan = Plan([without(station, unknown) for station in plan.station_values])
    if any(plan.turns) or any(task.takes_a_turn for task in line.tasks):
        return with_fitting_turns(line, plan)
    return plan.on(line)


def without(station: Station, tasks: Mapping[str, Any] | set[str]) -> Station:
    crew = [[task for task in ids if task not in tasks] for ids in station]
    return station.with_crew(crew).with_turns([task for task in station.turns if task not in tasks])


def _rekeyed(state: State, stations: Stations) -> State:
    new: dict[str, str] = {}

    def rekeyed(draft: Draft | None) -> Draft | None:
        if draft is None or (keys := stations.current(draft.placed.keys)) == draft.placed.keys:
            return draft
        new.update(zip(draft.placed.keys, keys, strict=True))
        return draft._replace(placed=Placed(draft.placed.plan, keys))

    baseline, plan = rekeyed(state.baseline), rekeyed(state.plan)
    if not new:
        return state
    return state.replace(
        plan=plan,
        baseline=baseline,
        pins={task: new.get(key, key) for task, key in state.pins.items()},
        pinned_stations=tuple(new.get(key, key) for key in state.pinned_stations),
        frozen=tuple(new.get(key, key) for key in state.frozen),
    )
