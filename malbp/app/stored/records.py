"""States and scenarios as records among a project's parts, and back."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from malbp.app.fields import Json
from malbp.app.stored.parts import DAMAGE, Parts
from malbp.app.stored.state import (
    Answer,
    Draft,
    Edit,
    Placed,
    Reading,
    Scenario,
    Search,
    State,
    Upload,
    frozen,
)
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.problem.plan import Plan

Thing = TypeVar("Thing")


class RecordsTuning:
    remembered = 60  # objects: the scenarios and the last few undos, at the largest line's size


class Records:
    """`put` returns the name of a part, and `state` or `scenario` the same object again.

    A `lenient` reader does without an answer that is damaged, as a search can find it again.
    """

    def __init__(self, parts: Parts, lenient: bool = False) -> None:
        self.parts, self._lenient = parts, lenient
        self._known: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.RLock()

    def put(self, thing: State | Scenario | Answer | Placed) -> str:
        with self._lock:
            name = next((name for name, known in self._known.items() if known is thing), None)
            if name is None:
                needs: list[str] = []
                record = self._record(thing, lambda part: _noted(needs, self._name_of(part)))
                kind = type(thing).__name__.lower()
                name = self.parts.keep_record({"kind": kind, **record, "needs": needs})
            self._remember(name, thing)
            return name

    def state(self, name: str) -> State:
        return self._get(name, self._state)

    def scenario(self, name: str) -> Scenario:
        return self._get(
            name, lambda r: Scenario(str(r["id"]), str(r["name"]), self.state(r["state"]))
        )

    def _get(self, name: str, read: Callable[[Json], Thing]) -> Thing:
        with self._lock:
            thing = self._known[name] if name in self._known else read(self.parts.record(name))
            self._remember(name, thing)
            return thing

    def _remember(self, name: str, thing: object) -> None:
        self._known[name] = thing
        self._known.move_to_end(name)
        if len(self._known) > RecordsTuning.remembered:
            self._known.popitem(last=False)

    def _name_of(self, part: Any) -> str | None:
        return part and (part.part if isinstance(part, Upload) else self.put(part))

    def _record(self, thing: object, need: Callable[[Any], str | None]) -> Json:
        def draft(own: Draft | None) -> Json | None:
            return own and own._asdict() | {"placed": need(own.placed), "answer": need(own.answer)}

        match thing:
            case Scenario(scenario_id, name, state):
                return {"id": scenario_id, "name": name, "state": need(state)}
            case Placed():
                return placed_to_json(thing)
            case Answer():
                parts = {"result": result_to_json(thing.result), "start": need(thing.start)}
                return vars(thing) | parts
        assert isinstance(thing, State)
        for upload in (*thing.reading.uploads, thing.day):
            need(upload)
        return vars(thing) | {
            "reading": thing.reading._asdict(),
            "plan": draft(thing.plan),
            "baseline": draft(thing.baseline),
            "front": need(thing.front),
            "latest": need(thing.latest),
        }

    def _state(self, record: Json) -> State:
        reading = record["reading"]
        return State(
            reading=Reading(
                Upload(*_texts(reading["file"])),
                _upload(reading["edges"]),
                _upload(reading["book"]),
                _texts_by_name(reading["roles"]),
                frozen(dict(reading["options"])),
            ),
            edits=tuple(Edit(*_texts(edit[:3]), *frozen(edit[3:])) for edit in record["edits"]),
            settings=_texts_by_name(record["settings"]),
            plan=self._draft(record["plan"]),
            baseline=self._draft(record["baseline"]),
            pins=_texts_by_name(record["pins"]),
            pinned_stations=_texts(record["pinned_stations"]),
            frozen=_texts(record["frozen"]),
            search=record["search"] and Search(*record["search"]),
            front=self._answer(record["front"]),
            latest=self._answer(record["latest"]),
            day=_upload(record["day"]),
        )

    def _draft(self, record: Json | None) -> Draft | None:
        if record is None:
            return None
        placed, answer = (
            self._get(record["placed"], placed_from_json),
            self._answer(record["answer"]),
        )
        return Draft(placed, record["source"], answer, record["edited"], _texts(record["by_hand"]))

    def _answer(self, name: str | None) -> Answer | None:
        def read(record: Json) -> Answer:
            search, result = Search(*record["search"]), result_from_json(record["result"])
            start = record["start"] and self._get(record["start"], placed_from_json)
            return Answer(search, record["terms"], result, start, record["pinned"])

        with suppress(*DAMAGE if self._lenient else ()):
            return self._get(name, read) if name else None
        return None


def placed_to_json(placed: Placed) -> Json:
    return plan_to_json(Plan(placed.plan.stations)) | {"keys": placed.keys}


def placed_from_json(record: Json) -> Placed:
    placed = Placed(plan_from_json(record, "a stored plan", ""), _texts(record["keys"]))
    if not len(placed.plan.stations) == len(placed.keys) == len(set(placed.keys)):
        raise ValueError("each station needs a key of its own")
    return placed


def _noted(needs: list[str], name: str | None) -> str | None:
    needs += [name] if name else []
    return name


def _upload(record: Iterable[Any] | None) -> Upload | None:
    return Upload(*_texts(record)) if record else None


def _texts(values: Iterable[Any]) -> tuple[str, ...]:
    texts = tuple(values)
    if not all(isinstance(text, str) for text in texts):
        raise TypeError("a text was expected")
    return texts


def _texts_by_name(values: Json) -> Any:
    return frozen(dict(zip(values, _texts(values.values()), strict=True)))
