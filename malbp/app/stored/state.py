"""One moment of a planner's work: only what they gave, and the answers that searches gave them.

It is immutable, so an undo goes back to an earlier one. `malbp.app.derived` works out the rest.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from malbp.problem.frozen import FrozenMap
from malbp.problem.plan import Plan
from malbp.problem.result import Result

NONE: FrozenMap[Any] = FrozenMap({})

# `recommended` is a plan that a search put in use unasked, so that another search may replace it.
Source = Literal["today", "file", "recommended", "chosen", "re-solve"]


class Upload(NamedTuple):
    """A file under the planner's name for it, and the part that holds our copy."""

    name: str
    part: str


class Reading(NamedTuple):
    """The line's file, and what the planner corrected about it. Roles are by column."""

    file: Upload
    edges: Upload | None = None
    book: Upload | None = None
    roles: Mapping[str, str] = NONE
    options: Mapping[str, Any] = NONE

    @property
    def uploads(self) -> list[Upload]:
        return [upload for upload in (self.file, self.edges, self.book) if upload]


class Edit(NamedTuple):
    """One change to the file's line; `malbp.app.derived.edits` has the kinds.

    `was` is the value that it replaced, and `unit` the one in which a time was typed.
    """

    kind: str
    subject: str
    detail: str = ""
    value: Any = None
    was: Any = None
    unit: str = ""


class Search(NamedTuple):
    """`afresh` finds the front. The other aims start from a plan, and keep the pins."""

    aim: str
    seconds: int
    max_moves: int | None = None


class Placed(NamedTuple):
    """A plan with a key for each of its stations, so that it outlasts a change of stations."""

    plan: Plan
    keys: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Answer:
    """What a search found and proved. It applies for as long as its `terms` are the work's.

    `start` is the plan that a re-solve counted changes from. `pinned` says that the proofs rest
    on pins which the result's own settings cannot state.
    """

    search: Search
    terms: str
    result: Result
    start: Placed | None = None
    pinned: bool = False


class Draft(NamedTuple):
    """A plan, and how it came about. `by_hand` are the tasks that were moved since."""

    placed: Placed
    source: Source
    answer: Answer | None = None
    edited: bool = False
    by_hand: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class State:
    """The inputs of a line, and the plans for it.

    Attributes
    ----------
    settings
        By field, as they were typed, readable or not.
    plan
        The plan being edited, valid or not. With none, today's plan stands in.
    baseline
        What changes are counted from: a plan that the planner gave as today's, or else the file's
        own plan, or else the one chosen.
    pins, pinned_stations, frozen
        The key of each pinned task's station; and the keys of the stations that a re-solve leaves
        as they are in the plan, and as they are today.
    search, front, latest
        The last search asked for; the last one from scratch that found plans; and the last answer,
        if it is another.
    day
        The orders to launch, which are no part of the line.
    """

    reading: Reading
    edits: tuple[Edit, ...] = ()
    settings: Mapping[str, str] = NONE
    plan: Draft | None = None
    baseline: Draft | None = None
    pins: Mapping[str, str] = NONE
    pinned_stations: tuple[str, ...] = ()
    frozen: tuple[str, ...] = ()
    search: Search | None = None
    front: Answer | None = None
    latest: Answer | None = None
    day: Upload | None = None

    def replace(self, **changes: Any) -> "State":
        frozen_maps = {key: frozen(changes[key]) for key in ("settings", "pins") if key in changes}
        return dataclasses.replace(self, **changes | frozen_maps)


class Scenario(NamedTuple):
    """A state that is kept under a name."""

    id: str
    name: str
    state: State


def frozen(value: Any) -> Any:
    """Return JSON values in a form that hashes, so that what follows from them can be cached."""
    if isinstance(value, Mapping):
        return FrozenMap({key: frozen(item) for key, item in value.items()})
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value
