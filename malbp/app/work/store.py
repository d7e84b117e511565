"""States on disk. Each line, result and state is one file named after its content.

So an edit writes only its plan, however large the line and however long the history.
"""

import dataclasses
import hashlib
import json
import os
import time
from collections import OrderedDict
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from malbp.app.fields import Json
from malbp.app.work.state import State
from malbp.io.files.atomic import atomic_path
from malbp.io.saved.line_json import line_from_json, line_to_json
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.parallel.held_files import patiently
from malbp.problem.line import Line
from malbp.problem.plan import Plan

_PARTS = {"line": "line", "result": "result", "failure": "result", "origin": "state"}


class StoreTuning:
    """What is kept in memory, and on disk."""

    remembered = 40  # objects: the scenarios and the last few undos, at the largest line's size
    spare_seconds = 24 * 3600  # a newer file may belong to a second server's unfinished edit


class Store:
    """Writes states to a folder, and reads them back by the key that `put` gave."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known: OrderedDict[str, Any] = OrderedDict()

    def put(self, state: State) -> str:
        return self._put("state", state)

    def get(self, key: str) -> State:
        return self._get("state", key)

    def keep_only(self, keys: Iterable[str]) -> None:
        """Delete the old files that none of these states needs."""
        needed, pending = set(), list(keys)
        while pending:
            needed.add(key := pending.pop())
            record = self._read(key)
            needed.update(record[part] for part in _PARTS if record[part])
            pending += [record["origin"]] if record["origin"] else []
        for path in self.folder.glob("*.json"):
            with suppress(OSError):
                old = time.time() - path.stat().st_mtime > StoreTuning.spare_seconds
                if old and path.stem not in needed:
                    path.unlink()

    def _put(self, kind: str, thing: Any) -> str:
        key = next((key for key, known in self._known.items() if known is thing), None)
        if key is None:
            writers: dict[str, Callable[[Any], Json]] = {
                "line": _line_record,
                "result": result_to_json,
                "state": self._state_record,
            }
            text = json.dumps(writers[kind](thing), separators=(",", ":"), default=float)
            key = hashlib.sha256(text.encode()).hexdigest()[:32]
            keep_content(self.folder / f"{key}.json", text.encode())
        return self._remember(key, thing)

    def _get(self, kind: str, key: str) -> Any:
        if key in self._known:
            thing = self._known[key]
        else:
            readers = {"line": _line, "result": result_from_json, "state": self._state}
            thing = readers[kind](self._read(key))  # type: ignore[operator]
        self._remember(key, thing)
        return thing

    def _remember(self, key: str, thing: Any) -> str:
        self._known[key] = thing
        self._known.move_to_end(key)
        if len(self._known) > StoreTuning.remembered:
            self._known.popitem(last=False)
        return key

    def _read(self, key: str) -> Json:
        return json.loads(patiently((self.folder / f"{key}.json").read_bytes))

    def _state_record(self, state: State) -> Json:
        record = {field.name: getattr(state, field.name) for field in dataclasses.fields(state)}
        for part, kind in _PARTS.items():
            record[part] = record[part] and self._put(kind, record[part])
        offered = [(moves, _plan_record(plan)) for moves, plan in state.alternatives]
        return record | {"plan": state.plan and _plan_record(state.plan), "alternatives": offered}

    def _state(self, record: Json) -> State:
        for part, kind in _PARTS.items():
            record[part] = record[part] and self._get(kind, record[part])
        for pins in ("pinned_tasks", "pinned_stations"):
            record[pins] = tuple(record[pins])
        record["plan"] = None if record["plan"] is None else _plan(record["plan"])
        record["alternatives"] = [(moves, _plan(plan)) for moves, plan in record["alternatives"]]
        return State(**record)


def keep_content(path: Path, data: bytes) -> None:
    """Write a file that is named after its content, unless it is there: another may hold it."""
    with suppress(OSError):
        if patiently(path.read_bytes) == data:
            with suppress(OSError):
                os.utime(path)  # or a second server could take it for old, and delete it
            return
    with atomic_path(path, spare=False) as temporary:
        patiently(lambda: temporary.write_bytes(data))


def _plan_record(plan: Plan) -> Any:
    return plan_to_json(Plan(plan.stations)) if plan.names_people else plan.stations


def _plan(record: Any) -> Plan:
    return plan_from_json(record, "a stored plan", "")


def _line_record(line: Line) -> Json:
    return {"line": line_to_json(line), "remarks": line.remarks}


def _line(record: Json) -> Line:
    return line_from_json(record["line"]).replace(remarks=record["remarks"])
