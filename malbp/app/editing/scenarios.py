"""Scenarios: states kept under a name, which follow the file to its new versions."""

import secrets

from malbp.app.derived.question import same_work
from malbp.app.derived.work import Work
from malbp.app.editing.lists import following
from malbp.app.fields import Fields
from malbp.app.stored.project import Project
from malbp.app.stored.state import Scenario, State
from malbp.problem.errors import InputError

LONGEST_NAME = 80


def named(project: Project, fields: Fields, among: list[Scenario] | None = None) -> Scenario:
    """Return the scenario that a request names by its id, or else by its place."""
    among = project.scenarios if among is None else among
    if isinstance(fields.values.get("scenario"), str):
        wanted = fields.text("scenario")
        if found := next((scenario for scenario in among if scenario.id == wanted), None):
            return found
        raise InputError("that scenario is no longer there")
    return among[fields.whole("scenario", 0, len(among) - 1)]


def of_work(project: Project, work: Work, name: str) -> Scenario:
    """Return the work as a scenario, with its plan as it is on show."""
    name = name.strip()[:LONGEST_NAME] or f"Scenario {len(project.head.scenarios) + 1}"
    return Scenario(secrets.token_hex(6), name, work.state.replace(plan=work.draft))


def on_present_file(work: Work, scenario: Scenario) -> Work:
    state, present = scenario.state, work.state.reading
    if state.reading.file != present.file and work.has_line:
        state = state.replace(reading=present)
    return work.then(state.replace(baseline=work.state.baseline if work.today else state.baseline))


def unsaved(project: Project, work: Work, name: str, *, edits: bool = False) -> list[Scenario]:
    """Return a scenario for the planner's own plan, which another is about to replace.

    With `edits`, the settings and the edits of the line are about to be replaced too.
    """
    draft = work.draft
    made = bool(draft and (draft.edited or draft.source == "re-solve" or work.state.pins))
    if not (draft and (made or edits)):
        return []
    kept = (on_present_file(work, scenario) for scenario in project.scenarios)
    return [] if any(_is_same(work, other) for other in kept) else [of_work(project, work, name)]


def restored(work: Work, scenario: Scenario, keep_edits: bool) -> State:
    """Return a scenario's state. Changes are still counted from the same plan."""
    state = on_present_file(work, scenario).state.replace(baseline=None)
    own, present = state.edits, work.state
    if keep_edits:
        for edit in (edit for edit in present.edits if edit not in own):
            state = following(state, edit)
        return state.replace(edits=present.edits, baseline=present.baseline)
    for edit in reversed([edit for edit in present.edits if edit not in own]):
        if edit.kind in ("rename-task", "rename-person"):
            present = following(present, edit._replace(subject=edit.value, value=edit.subject))
    for edit in (edit for edit in own if edit not in work.state.edits):
        present = following(present, edit)
    return state.replace(baseline=present.baseline)


def differs_in_line(work: Work, scenario: Scenario) -> bool:
    own, other = work.state, on_present_file(work, scenario).state
    return (own.reading, own.edits, own.settings) != (other.reading, other.edits, other.settings)


def _is_same(one: Work, other: Work) -> bool:
    if not (one.has_plan and other.has_plan):
        return False
    return one.line == other.line and same_work(one.line, one.plan, other.plan)
