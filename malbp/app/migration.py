"""Turns work that the first app stored into a project, with its history, pins and scenarios.

That app stored whole lines. Each becomes the file's line with the edits and settings that lead to
it; or, if this release reads the file too differently for that, a JSON file of its own.
"""

import json
import secrets
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from malbp.app.derived import settings
from malbp.app.derived.edits import GROUPS, value_of
from malbp.app.derived.question import AFRESH, FEW_MOVES, Question
from malbp.app.derived.work import Work, work_of
from malbp.app.fields import Json
from malbp.app.stored import first_format
from malbp.app.stored.parts import DAMAGE, Parts
from malbp.app.stored.project import Head, versions_of
from malbp.app.stored.records import Records
from malbp.app.stored.recovery import RECOVERED
from malbp.app.stored.state import (
    Draft,
    Edit,
    Reading,
    Scenario,
    Search,
    Source,
    State,
    Upload,
    frozen,
)
from malbp.evaluation.evaluator import evaluate
from malbp.io.saved.line_json import line_from_json, line_to_json
from malbp.io.saved.plan_json import plan_from_json
from malbp.io.saved.result_json import result_from_json
from malbp.parallel.held_files import patiently
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Rebalance, Result, Settings, Status

_OPTIONS = ("sheet", "encoding", "decimal", "two_sided")
_EDITED = ("name", "stations", "workers", "needs", "uses")


def migrate(folder: Path, parts: Parts) -> Head:
    """Keep all that can be read of a folder among some parts, and return their head."""
    old, records, reader = first_format.read_head(folder), Records(parts), _Reader(folder, parts)
    states = {number: reader.state(key) for number, (key, _) in enumerate(old.history)}
    kept = {number: state for number, state in states.items() if state}
    if not kept:
        raise InputError("this work is damaged, and nothing of it can be read; open its file again")
    scenarios = [
        records.put(Scenario(secrets.token_hex(6), first_format.record(folder, key)["name"], state))
        for key in old.scenarios
        if (state := reader.state(key))
    ]
    lost = len(kept) < len(states) or len(scenarios) < len(old.scenarios)
    return Head(
        id=folder.name,
        name=old.name,
        history=[(records.put(state), old.history[number][1]) for number, state in kept.items()],
        position=max(sum(number <= old.position for number in kept) - 1, 0),
        scenarios=scenarios,
        versions=versions_of(kept.values()),
        last=RECOVERED if old.damaged or lost else "",
    )


class _Reader:
    def __init__(self, folder: Path, parts: Parts) -> None:
        self.folder, self.parts = folder, parts
        self._line, self._result = cache(self._read_line), cache(self._read_result)
        self._upload, self._plans = cache(self._read_upload), list[Plan]()

    def state(self, key: str) -> State | None:
        try:
            return self._state(first_format.record(self.folder, key))
        except PermissionError:
            raise
        except DAMAGE:
            return None

    def _state(self, record: Json) -> State:
        old, typed = record["reading"], record["typed"]
        files = [
            old.get(key) and self._upload(old[key]["name"], old[key]["stored"])
            for key in ("file", "edges")
        ]
        options = frozen({key: old[key] for key in _OPTIONS if key in old})
        reading = Reading(files[0], files[1] or None, None, frozen(old.get("roles") or {}), options)
        search = Search(**record["search"]) if record["search"] else None
        work = work_of(
            self.parts.folder, State(reading=reading, search=search, settings=frozen(typed))
        )
        if not record["line"]:
            return work.state
        work = self._with_line(work, self._line(record["line"]), bool(record["form_faults"]))
        if record["plan"] is not None:
            work = self._with_plan(work, record)
        return self._with_answers(work, record) if work.ready else work.state

    def _with_line(self, work: Work, line: Line, faulty: bool) -> Work:
        with suppress(InputError):
            edited = work.then(edits=tuple(_edits(work, line)))
            if not (faulty or edited.faulty):
                changed = settings.changed_fields(edited.line, line)
                edited = edited.then(settings={**work.state.settings, **changed})
            if _tasks(edited.line) == _tasks(line) and (
                faulty or edited.faulty or _settings(edited.line) == _settings(line)
            ):
                return edited
        data = json.dumps(line_to_json(line)).encode()
        file = self.parts.keep_upload(f"{work.state.reading.file.name} as it was read.json", data)
        return work.then(reading=Reading(file))

    def _with_plan(self, work: Work, record: Json) -> Work:
        plan, layout = _plan(record["plan"]), work.stations
        self._plans.append(plan)
        origin = record["origin"] and first_format.record(self.folder, record["origin"])
        first = _plan(origin["plan"]) if origin and origin["plan"] is not None else plan
        is_today = bool(origin) and origin["name"] == first_format.TODAY
        found = self._result(record["result"]).plans if record["result"] else ()
        recommended = origin and found and found[0].stations == first.stations
        source: Source = "today" if is_today else "recommended" if recommended else "chosen"
        baseline = Draft(layout.placed(first), "today" if is_today else "chosen")
        own = work.derived.plan
        homes, keys = plan.station_by_task(), layout.keys(len(plan.stations))
        return work.then(
            plan=Draft(layout.placed(plan), source, edited=plan != first),
            baseline=None if not origin or (is_today and own and own.plan == first) else baseline,
            pins={task: keys[homes[task] - 1] for task in record["pinned_tasks"] if task in homes},
            pinned_stations=tuple(keys[number - 1] for number in record["pinned_stations"]),
        )

    def _with_answers(self, work: Work, record: Json) -> State:
        state, search = work.state, work.state.search or Search(AFRESH, 1)
        if record["result"]:
            question = Question(work, search._replace(aim=AFRESH, max_moves=None))
            state = state.replace(front=question.answer(self._result(record["result"])))
        if record["failure"] and (search.aim == AFRESH or work.has_plan):
            result, start = self._result(record["failure"]), None
        elif record["alternatives"] and work.has_plan:
            search = search._replace(aim=FEW_MOVES)  # they outlasted a search from scratch
            result, start = self._offers(work, [(n, _plan(p)) for n, p in record["alternatives"]])
        else:
            return state
        question = Question(work, search, work.stations.placed(start) if start else None)
        return state.replace(latest=question.as_stored(result))

    def _offers(self, work: Work, offered: list[tuple[int, Plan]]) -> tuple[Result, Plan]:
        """The plan that their moves were counted from was not stored, but is in the history."""
        fitting = (
            s for s in reversed(self._plans) if all(len(p.moves_from(s)) == n for n, p in offered)
        )
        start, rows = next(fitting, work.plan), []
        for _, plan in offered:
            homes, evaluation = plan.station_by_task(), evaluate(work.line, plan)
            if evaluation.valid and all(homes[task] == home for task, home in work.pins.items()):
                moves = len(plan.moves_from(start))
                rows.append(
                    Rebalance(plan=evaluation.scored(plan), moves=moves, moves_lower_bound=0)
                )
        result = Result(
            line=work.line,
            status=Status.FEASIBLE if rows else Status.UNKNOWN,
            plans=tuple(row.plan for row in rows[:1]),
            rebalances=tuple(rows),
            settings=Settings(goal=Goal("fewest-moves"), current=start),
        )
        return result, start

    def _read_line(self, key: str) -> Line:
        return line_from_json(first_format.record(self.folder, key)["line"])

    def _read_result(self, key: str) -> Result:
        return result_from_json(first_format.record(self.folder, key))

    def _read_upload(self, name: str, stored: str) -> Upload:
        data = b""
        with suppress(FileNotFoundError):  # the stored line then stands in
            data = patiently((self.folder / Path(stored).name).read_bytes)
        return self.parts.keep_upload(name, data)


def _plan(record: object) -> Plan:
    return plan_from_json(record, "a stored plan", "")


def _edits(work: Work, line: Line) -> Iterator[Edit]:
    """Yield the edits from the file's line to another with the same tasks."""
    read, layout = work.derived.untyped, work.stations
    for old, new in ((old, line.task(old.id)) for old in read.tasks if old.id in line.loads):
        for product in line.products:
            if (time := new.times.get(product, 0)) != (was := old.times.get(product, 0)):
                yield Edit("time", new.id, product, time, was, line.unit)
        for field in _EDITED:
            if (value := value_of(new, field, layout)) != (had := value_of(old, field, layout)):
                yield Edit("set", new.id, field, value, had)
        yield from (Edit("unlink", new.id, i) for i in old.after if i not in new.after)
    for old, new in ((old, line.task(old.id)) for old in read.tasks if old.id in line.loads):
        yield from (Edit("link", new.id, i) for i in new.after if i not in old.after)
    for rule in GROUPS:
        before, after = getattr(read, rule), getattr(line, rule)
        yield from (Edit("ungroup", rule, value=group) for group in before if group not in after)
        yield from (Edit("group", rule, value=group) for group in after if group not in before)


def _tasks(line: Line) -> object:
    """What the first app knew of the tasks."""
    tasks = {
        task.id: (line._times_by_id[task.id], set(task.after), *(getattr(task, f) for f in _EDITED))
        for task in line.tasks
    }
    return tasks, [{*map(frozenset, getattr(line, rule))} for rule in GROUPS]


def _settings(line: Line) -> object:
    return line.cycle, line.products, line.stations, line.max_workers
