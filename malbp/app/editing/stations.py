"""Adding, removing and naming stations and people."""

from collections.abc import Sequence

from malbp.app.derived import numbers, settings
from malbp.app.derived.stations import ADD, EMPTY, REMOVE, RENAME
from malbp.app.derived.work import Work
from malbp.app.editing import plans
from malbp.app.editing.lists import with_edits
from malbp.app.fields import FieldError
from malbp.app.stored.state import Edit, Placed, State
from malbp.problem.changes import Post, origins
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_STATIONS, is_name
from malbp.problem.plan import Plan, Station

_LABELS = {"name": "Name"}


def with_station(work: Work, position: int, name: str) -> State:
    """Put a station with one idle worker at a position. Those from there on move up."""
    if len(work.keys) >= MAX_STATIONS:
        raise InputError(f"a line has at most {MAX_STATIONS:,} stations")
    _check_station_name(work, name, needed=False)
    used = (edit.subject for edit in work.state.edits if edit.kind == ADD)
    key = f"+{max((int(own[1:]) for own in used), default=0) + 1}"
    following = work.stations.keys(position)[-1]
    after = _with_count(work, Edit(ADD, key, following, name), position, added=True)
    assert after.draft
    placed = after.draft.placed
    own = dict(zip(placed.keys, placed.plan.station_values, strict=True)) | {key: Station([[]])}
    keys = after.stations.in_order(own)
    placed = Placed(Plan([own.get(key, EMPTY) for key in keys]), keys)
    return after.state.replace(plan=after.draft._replace(placed=placed, edited=True))


def without_station(work: Work, position: int) -> State:
    """Close a station. Its tasks wait to be placed, and its pins go."""
    if len(work.keys) == 1:
        raise InputError("a line needs at least one station")
    key, state = work.keys[position - 1], work.state
    edit = Edit(REMOVE, key, was=work.line.station_name(position))
    return _with_count(work, edit, position, added=False).state.replace(
        pins={task: own for task, own in state.pins.items() if own != key},
        pinned_stations=tuple(own for own in state.pinned_stations if own != key),
        frozen=tuple(own for own in state.frozen if own != key),
    )


def with_station_name(work: Work, position: int, name: str) -> State:
    if name == (old := work.line.station_name(position)):
        return work.state
    _check_station_name(work, name, needed=True)
    return with_edits(work, [Edit(RENAME, work.keys[position - 1], value=name, was=old)])


def with_name(work: Work, post: Post, name: str, *, everywhere: bool) -> State:
    """Rename a post's person in today's plan too; or else put another person on the post."""
    if name and not is_name(name):
        raise FieldError({"name": "type a name on one line"}, _LABELS)
    if name == ((old := post.person(work.plan)) or ""):
        return work.state
    if old and name and everywhere:
        return with_edits(work, [Edit("rename-person", old, value=name)])
    today = work.before if work.today and name and not old else None
    origin = today and origins(today, work.plan)[post]
    if today and origin and not origin.person(today) and (own := _telling_task(today, origin)):
        work = work.then(with_edits(work, [Edit("name-post", own, value=name)]))
    same = post.person(work.plan) == (name or None)
    return work.state if same else plans.with_person(work, post, name or None)


def _telling_task(plan: Plan, post: Post) -> str | None:
    """Return a task that only this worker has."""
    crew = plan.stations[post.station - 1]
    return next((i for i in post.tasks(plan) if sum(i in ids for ids in crew) == 1), None)


def _check_station_name(work: Work, name: str, needed: bool) -> None:
    taken = (work.line.station_name(number) for number in range(1, len(work.keys) + 1))
    if (name or needed) and not is_name(name):
        raise FieldError({"name": "type a name on one line"}, _LABELS)
    if name in taken:
        raise FieldError({"name": f"the line has a station {name} already"}, _LABELS)


def _with_count(work: Work, edit: Edit, position: int, added: bool) -> Work:
    """Make an edit of the stations, and let the count and the lists that were typed follow it."""

    def following(items: Sequence[str], usual: str) -> str:
        before, after = items[: position - 1], items[position - (1 if added else 0) :]
        return ", ".join([*before, *[usual] * added, *after])

    typed = dict(work.state.settings)
    for field, text in work.state.settings.items():
        if field.startswith(settings.BY_STATION) and len(items := numbers.items(text)) > 1:
            typed[field] = following(
                items, "1" if field == "copies" else max(items, key=numbers.amount)
            )
    after = work.then(with_edits(work, [edit]))
    count = len(work.keys) + (1 if added else -1)
    if typed.get("stations") or (
        after.line.stations not in (None, count) and "stations" not in typed
    ):
        typed["stations"] = str(count)
    return after.then(settings=typed)
