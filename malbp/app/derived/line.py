"""The line that a state means: the file's, then the edits, then the settings."""

import dataclasses
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from malbp.app.derived import edits, settings
from malbp.app.derived.reading import Conflict, read_file
from malbp.app.derived.stations import Stations
from malbp.app.stored.parts import digest
from malbp.app.stored.state import Edit, Placed, Reading
from malbp.io.saved.line_json import line_to_json
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.result import Settings


class LineTuning:
    remembered = 16  # the scenarios' lines, and those of the last few undos


@dataclass(frozen=True)
class Derived:
    """`faults` are by field, and leave the line as the file has it: see `Work.ready`.

    `untyped` is the line before the settings, and `plan` the file's own. `unapplied` has the cause
    for each edit that was passed over.
    """

    line: Line
    untyped: Line
    stations: Stations
    plan: Placed | None
    conflicts: list[Conflict]
    unapplied: Mapping[int, str]
    faults: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    _closing: dict[tuple[str, ...], Line] = field(default_factory=dict, init=False)

    def closing(self, names: tuple[str, ...]) -> Line:
        """Return the line with these labels for the stations that it no longer has."""
        if names not in self._closing:
            self._closing[names] = self.line.replace(closed_names=names)
        return self._closing[names]

    @cached_property
    def digest(self) -> str:
        """The same for as long as the line is."""
        return digest(json.dumps(line_to_json(self.line), sort_keys=True).encode())

    @cached_property
    def quick(self) -> tuple[int | None, str]:
        """A bound on workers from quick arguments; or none, and why there is no plan."""
        from malbp.solving.searches import without_search  # brings in NumPy

        with suppress(InputError):  # no search takes the line, and a solve will say why
            if self.line.cycle_time:
                result = without_search(self.line, Settings())
                return result.workers_lower_bound, result.reason
        return 0 if self.line.cycle_time else None, ""


@lru_cache(LineTuning.remembered)
def derive(
    folder: Path, reading: Reading, changes: tuple[Edit, ...], typed: Mapping[str, str]
) -> Derived | None:
    """Return nothing if the file cannot be read."""
    if (edited := _edited(folder, reading, changes)) is None:
        return None
    own = settings.settled(edited.line, typed, bool(reading.options.get("two_sided")))
    conflicts = [*edited.conflicts, *own.conflicts]
    line = edited.stations.named(own.line)
    return dataclasses.replace(
        edited, line=line, conflicts=conflicts, faults=own.faults, values=own.values
    )


@lru_cache(LineTuning.remembered)
def _edited(folder: Path, reading: Reading, changes: tuple[Edit, ...]) -> Derived | None:
    file = read_file(folder, reading)
    if file.line is None:
        return None
    layout, line = _on_stations(file.line, changes)
    after = edits.edited(line, file.plan, layout, changes)
    plan = layout.placed_in_file(after.plan) if after.plan else None
    return Derived(
        after.line, after.line, layout, plan, [*file.conflicts, *after.conflicts], after.unapplied
    )


def _on_stations(line: Line, changes: tuple[Edit, ...]) -> tuple[Stations, Line]:
    """If the edits of stations leave no line, as when the file has lost some, none applies."""
    layout = Stations(line, changes)
    with suppress(InputError):
        return layout, layout.line()
    bare = Stations(line, ())
    bare.unapplied = [n for n, edit in enumerate(changes) if edit.kind.endswith("-station")]
    return bare, line
