"""The list of edits to the line: adding to it, and taking one back. Plans follow a new name."""

from collections.abc import Sequence

from malbp.app.derived import stations
from malbp.app.derived.edits import renamed
from malbp.app.derived.work import Work
from malbp.app.stored.state import Draft, Edit, Placed, State
from malbp.problem.errors import InputError

_OPPOSITES = {"link": "unlink", "unlink": "link"}


def with_edits(work: Work, edits: Sequence[Edit]) -> State:
    """Add some edits, or refuse them all if one would leave no line."""
    listed, state = list(work.state.edits), work.state
    for edit in edits:
        listed, state = _merged(listed, edit), following(state, edit)
    after = work.then(state.replace(edits=tuple(listed)))
    known = {work.state.edits[number] for number in work.derived.unapplied}
    for number, cause in after.derived.unapplied.items():
        if listed[number] not in known:
            raise InputError(cause)
    return after.state


def taken_back(work: Work, number: int) -> State:
    edits, state = list(work.state.edits), work.state
    edit = edits.pop(number)
    if edit.kind in ("rename-task", "rename-person") and number not in work.derived.unapplied:
        state = following(state, edit._replace(subject=edit.value, value=edit.subject))
    return state.replace(edits=tuple(edits))


def following(state: State, edit: Edit) -> State:
    """Return the state with its plans and pins under the name that an edit gives."""
    if edit.kind not in ("rename-task", "rename-person", "name-post"):
        return state

    def new(task: str) -> str:
        return edit.value if (edit.kind, task) == ("rename-task", edit.subject) else task

    def draft(old: Draft | None) -> Draft | None:
        if old is None or (edit.kind == "name-post" and old.source != "today"):
            return old
        placed = Placed(renamed(old.placed.plan, edit), old.placed.keys)
        return old._replace(placed=placed, by_hand=tuple(map(new, old.by_hand)))

    pins = {new(task): key for task, key in state.pins.items()}
    plan = state.plan if edit.kind == "name-post" else draft(state.plan)
    return state.replace(plan=plan, baseline=draft(state.baseline), pins=pins)


def _merged(edits: list[Edit], new: Edit) -> list[Edit]:
    """A second edit of one value replaces the first, unless the tasks have changed in between."""
    for number, old in reversed(list(enumerate(edits))):
        if old.kind.endswith("-task"):
            break
        if (old.subject, old.detail) == (new.subject, new.detail):
            others = edits[:number] + edits[number + 1 :]
            if _OPPOSITES.get(old.kind) == new.kind:
                return others
            if old.kind == new.kind and new.kind in ("time", "set", stations.RENAME):
                back = new.value == old.was and new.unit == old.unit
                return others if back else [*others, new._replace(was=old.was)]
    return [*edits, new]
