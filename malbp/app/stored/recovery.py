"""Makes a damaged project whole again, from the parts that can still be read."""

import dataclasses
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from malbp.app.stored.parts import DAMAGE, RECORD, Parts
from malbp.app.stored.project import (
    HEAD,
    PARTS,
    Head,
    ProjectTuning,
    read_head,
    versions_of,
    write_head,
)
from malbp.app.stored.records import Records
from malbp.app.stored.state import Reading, State, Upload
from malbp.problem.errors import InputError
from malbp.problem.messages import count

LOST_WORDS, RECOVERED = "a recovered change", "recover it from damage"


def remains(folder: Path) -> Head | None:
    """Return a head for what is left of a project that has lost its own, if anything is."""
    parts = Parts(folder / PARTS)
    by_age = sorted(parts.folder.glob("*"), key=lambda path: path.stat().st_mtime_ns)
    records = dict(_intact(parts.record, [path.name for path in by_age if path.suffix == RECORD]))
    states = [name for name, record in records.items() if record.get("kind") == "state"]
    kept = {record["id"]: name for name, record in records.items() if "id" in record}
    if not states:
        files = [path.name for path in by_age if path.suffix != RECORD]
        for name, _ in list(_intact(parts.read, files))[:1]:
            states = [Records(parts).put(State(reading=Reading(Upload("Recovered", name))))]
    if not states:
        return None
    history = [(name, LOST_WORDS) for name in states[-ProjectTuning.most_undos :]]
    return Head(
        id=folder.name,
        name=parts.record(states[-1])["reading"]["file"][0],
        history=history,
        position=len(history) - 1,
        scenarios=list(kept.values()),
    )


def recover(folder: Path) -> str:
    """Write a head of all that is intact, beside a copy of the old one. Say what became of it."""
    try:
        head: Head | None = read_head(folder)
    except DAMAGE:
        head = None
    parts = Parts(folder / PARTS)
    lenient, records = Records(parts, lenient=True), Records(parts)
    usable = head and any(_intact(lenient.state, [name for name, _ in head.history]))
    if (old := head if usable else remains(folder)) is None:
        raise InputError("this work is damaged, and nothing of it can be read; open its file again")
    states = dict(_intact(lenient.state, [name for name, _ in old.history]))
    if not states:
        raise InputError("this work is damaged, and none of its steps can be read")
    history = [(records.put(states[name]), words) for name, words in old.history if name in states]
    scenarios, deleted = (
        [records.put(scenario) for _, scenario in _intact(lenient.scenario, list(names))]
        for names in (old.scenarios, old.deleted)
    )
    mended = dataclasses.replace(
        old,
        history=history,
        position=max(sum(name in states for name, _ in old.history[: old.position + 1]) - 1, 0),
        scenarios=scenarios,
        deleted=deleted,
        versions=versions_of(states.values(), old.versions),
        last=RECOVERED,
    )
    with suppress(OSError):
        shutil.copy(folder / HEAD, folder / f"damaged-{HEAD}")
    write_head(folder, mended)
    lost = len(old.history) - len(history), len(old.scenarios) - len(scenarios)
    said = f"This work was damaged. {count(len(history), 'step')} and "
    said += f"{count(len(scenarios), 'scenario')} are recovered"
    if any(lost):
        return f"{said}; {count(lost[0], 'step')} and {count(lost[1], 'scenario')} are lost."
    return f"{said}. Check that the plan on show is your latest; Undo goes back through the steps."


def _intact(read: Callable[[str], Any], names: list[str]) -> Iterator[tuple[str, Any]]:
    for name in names:
        with suppress(*DAMAGE):
            yield name, read(name)
