"""The copies of stations and the limits on amounts, as a user gives them beside a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from malbp.io.draft import Draft
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.plan.stations import Names
from malbp.io.tables.words import fold
from malbp.problem.features.heavy import amount_names
from malbp.problem.limits import MAX_STATIONS, is_count
from malbp.problem.messages import Message, Option


def set_copies(draft: Draft, given: int | Sequence[int] | Mapping[str | int, int] | None) -> None:
    """A number for each of some stations leaves the others as the file has them."""
    if not isinstance(given, Mapping):
        draft.override(copies=given)
        if isinstance(given, list | tuple) and draft.settings.get("stations") is None:
            draft.override(stations=len(given))  # as crew limits by station do
        return
    settings, limits = draft.settings, draft.settings.get("max_workers")
    stations: Any = settings.get("stations") or (isinstance(limits, list | tuple) and len(limits))
    if not (is_count(stations) and stations <= MAX_STATIONS):
        cause = " needs a given number of stations; add "
        draft.faults.append(Message(Option("copies"), cause, Option("stations")))
        return
    own = settings.get("copies", 1)
    copies = (
        [*own, *[1] * stations][:stations] if isinstance(own, list | tuple) else [own] * stations
    )
    names = Names(settings.get("station_names", ()))
    for label, number in given.items():
        try:
            at = names.position(str(label)) if names.names else int(label)
        except (CellError, ValueError):
            at = 0
        if 1 <= at <= stations:
            copies[at - 1] = number
        else:
            known = ", ".join(names.names[:20]) or f"1 to {stations}"
            cause = f": there is no station {label!r:.40}; the stations are {known}"
            draft.faults.append(Message(Option("copies"), cause))
    draft.override(copies=copies)


def set_limits(draft: Draft, key: str, given: Mapping[str, Any] | None) -> None:
    """Each replaces the file's limit on that amount, whatever the case of its name."""
    if given and isinstance(own := draft.settings.get(key, {}), Mapping):
        names = [name for name in amount_names(draft.tasks) if isinstance(name, str)]
        spelt = {fold(name): name for name in names}
        named = {n if n in names else spelt.get(fold(str(n)), n): most for n, most in given.items()}
        draft.override(**{key: {**own, **named}})
