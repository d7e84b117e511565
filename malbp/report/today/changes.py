"""The change list for the floor: the one model behind the terminal, page, workbook and frame."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal, NamedTuple

from malbp.problem.changes import Post, origins, posts_of
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.report import wording
from malbp.report.stations import UNATTENDED

Kind = Literal["gives up", "takes on", "takes along"]

NEW_TASK, DROPPED_TASK = "new task", "dropped task"


class Handover(NamedTuple):
    """A task that leaves a person, comes to them, or goes with them to another station.

    `others` get it or had it. If nobody does, `why` says so.
    """

    kind: Kind
    task: str
    others: tuple[str, ...] = ()
    why: str = ""

    @property
    def whom(self) -> str:
        """As in "to Ben at ST20", or "new task"."""
        word = "to" if self.kind == "gives up" else "from"
        return f"{word} {', '.join(self.others)}" if self.others else self.why


@dataclass(frozen=True)
class Change:
    """What changes for one post's worker. `before` is `None` if it is new, `after` if it is freed.

    `event` says in words what becomes of the post. `order` is the new order of all its tasks,
    given only if those that stay are done in another one. Worker 0 is the station itself: `name`
    then says whether the change is to its unattended tasks, or to the turns with a thing.
    """

    name: str | None
    before: Post | None
    after: Post | None
    event: str
    handovers: tuple[Handover, ...]
    order: tuple[str, ...]
    load_before: float | None
    load_after: float | None
    copies: int = 1  # of the post

    @property
    def post(self) -> Post:
        """Where to find the person today, or else the new post."""
        post = self.before or self.after
        assert post
        return post

    @property
    def who(self) -> str:
        return _who(self) + f" (in {self.copies} copies)" * (self.copies > 1)

    def tasks(self, kind: Kind) -> list[Handover]:
        return [handover for handover in self.handovers if handover.kind == kind]


class _Seat(NamedTuple):
    """A worker's posts today and in the new plan, with the tasks of each."""

    name: str | None
    before: Post | None
    after: Post | None
    old: tuple[str, ...]
    new: tuple[str, ...]

    @property
    def moves(self) -> bool:
        return bool(self.before and self.after and self.before.station != self.after.station)


def change_list(line: Line, today: Plan, plan: Plan) -> list[Change]:
    """Return everyone whose work changes, in line order. One person's posts stand together."""
    seats = _seats(today, plan)
    givers, takers = defaultdict(list), defaultdict(list)
    for seat in seats:
        for task in _without(seat.old, seat.new):
            givers[task].append(_mention(line, seat, seat.before))
        for task in _without(seat.new, seat.old):
            takers[task].append(_mention(line, seat, seat.after))
    known, staying = today.station_by_task(), {seat.name for seat in seats if seat.after}

    def handovers(seat: _Seat) -> Iterator[Handover]:
        for task in _without(seat.old, seat.new):
            why = DROPPED_TASK if task not in line.loads else "leaves its team"
            why = "now unattended" if task in line.loads and not line.task(task).workers else why
            yield Handover("gives up", task, tuple(takers[task]), "" if takers[task] else why)
        for task in _without(seat.new, seat.old):
            why = "joins its team" if task in known else NEW_TASK
            yield Handover("takes on", task, tuple(givers[task]), "" if givers[task] else why)
        if seat.moves:
            yield from (Handover("takes along", task) for task in _among(seat.new, seat.old))

    changes = []
    for seat in seats:
        reordered = _among(seat.old, seat.new) != _among(seat.new, seat.old)
        handed = tuple(handovers(seat))
        event = _event(line, seat, seat.name is not None and seat.name in staying)
        event = event or "changes only the order" * (reordered and not handed)
        if event or handed:
            loads = _load(line, seat.before, seat.old), _load(line, seat.after, seat.new)
            order = seat.new if reordered else ()
            change = Change(seat.name, seat.before, seat.after, event, handed, order, *loads)
            changes.append(replace(change, copies=line.copies_at(change.post.station)))
    return [*changes, *_station_changes(line, today, plan)]


def _station_changes(line: Line, today: Plan, plan: Plan) -> Iterator[Change]:
    """Yield the unattended tasks that come to a station, and the turns that change places."""
    was, none = today.station_by_task(), Station(())
    pairs = zip_longest(today.station_values, plan.station_values, fillvalue=none)
    for number, (old, new) in enumerate(pairs, 1):
        here, arrivals = Post(number, 0), []
        for task in _without(new.turns, old.tasks):
            if task in line.loads and not line.task(task).workers:
                origin = (wording.station(line, was[task]),) if task in was else ()
                arrivals.append(Handover("takes on", task, origin, "" if origin else NEW_TASK))
        if arrivals:
            yield Change(UNATTENDED, here, None, "", tuple(arrivals), (), None, None)
        for thing, queue in line.queues_for_things(_among(new.turns, list(line.loads))).items():
            if _among(old.turns, queue) != _among(queue, old.turns):
                yield Change(f"Turns with {thing}", here, None, "", (), tuple(queue), None, None)


def _seats(today: Plan, plan: Plan) -> list[_Seat]:
    came_from = _origins_by_name(today, plan) if plan.names_people else origins(today, plan)
    seats = []
    for post, origin in came_from.items():
        name = post.person(plan) or (origin.person(today) if origin else None)
        old = origin.tasks(today) if origin else ()
        seats.append(_Seat(name, origin, post, old, post.tasks(plan)))
    taken = set(came_from.values())
    freed = (post for post in posts_of(today) if post not in taken)
    seats += [_Seat(post.person(today), post, None, post.tasks(today), ()) for post in freed]

    def place(seat: _Seat) -> tuple[int, bool, int]:
        post = seat.before or seat.after
        assert post
        return post.station, seat.before is None, post.worker

    seats.sort(key=place)
    first = {seat.name: place(seat) for seat in reversed(seats) if seat.name}
    return sorted(seats, key=lambda seat: first.get(seat.name or "", place(seat)))


def _origins_by_name(today: Plan, plan: Plan) -> dict[Post, Post | None]:
    """Where the matching and the plan's names disagree, the names are right."""
    found = origins(today, plan)
    if not today.names_people:
        return found
    for post, origin in found.items():
        if origin and origin.person(today) != post.person(plan):
            found[post] = None
    taken = set(found.values())
    spare = [post for post in posts_of(today) if post not in taken and post.person(today)]
    for post in [post for post, origin in found.items() if origin is None]:
        if own := next((old for old in spare if old.person(today) == post.person(plan)), None):
            found[post] = own
            spare.remove(own)
    return found


def _event(line: Line, seat: _Seat, stays: bool) -> str:
    if seat.before is None:
        return "takes a new post"
    if seat.after is None:
        return "gives up this post" if stays else "is freed"
    if seat.moves:
        worker = "" if seat.name else f", as worker {seat.after.worker}"
        return f"moves to {wording.station(line, seat.after.station)}{worker}"
    if not seat.name and seat.before != seat.after and seat.old != seat.new:
        return f"becomes worker {seat.after.worker}"
    return ""


def _who(seat: _Seat | Change) -> str:
    """Someone without a name goes by today's post, or by the new one."""
    post = seat.before or seat.after
    assert post
    return seat.name or f"{'Worker' if seat.before else 'New worker'} {post.worker}"


def _mention(line: Line, seat: _Seat, post: Post | None) -> str:
    post = post if seat.name else seat.before or seat.after
    assert post
    who = seat.name or _who(seat).lower()
    return f"{who} at {wording.station(line, post.station, short=True)}"


def _load(line: Line, post: Post | None, tasks: Sequence[str]) -> float | None:
    """A dropped task has no time any more, so a load that held one is unknown."""
    if post is None or not all(task in line.loads for task in tasks):
        return None
    return math.fsum(line.loads[task] for task in tasks) / line.copies_at(post.station)


def _without(tasks: Sequence[str], others: Sequence[str]) -> list[str]:
    left_out = set(others)
    return [task for task in dict.fromkeys(tasks) if task not in left_out]


def _among(tasks: Sequence[str], others: Sequence[str]) -> list[str]:
    kept = set(others)
    return [task for task in dict.fromkeys(tasks) if task in kept]
