"""What the page is sent after each change: all that the steps Set up, Solve and Edit show."""

from malbp.app.controls import plain
from malbp.app.desk import Desk
from malbp.app.editing import searching, settings
from malbp.app.fields import Json
from malbp.app.views.plans import edited_plan
from malbp.app.work.job import Job
from malbp.app.work.project import Project
from malbp.app.work.state import State
from malbp.examples import EXAMPLES
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.problem.line import Line
from malbp.problem.result import Result, Status
from malbp.report import facts, wording

_MOST_TASKS_OFFERED = 12


def overview(desk: Desk) -> Json:
    return {
        "revision": desk.revision,
        "notice": desk.notice,
        "error": desk.error and plain(desk.error),
        "job": job_view(desk.job),
        "work": desk.project and _work(desk.project),
    }


def start_view(desk: Desk) -> Json:
    """Return what there is to open."""
    return {
        "examples": list(EXAMPLES.items()),
        "earlier": [
            {"key": entry.folder.name, "name": entry.name, "changed": entry.changed}
            for entry in desk.library.entries()
        ],
        "mostBytes": MAX_FILE_BYTES,
    }


def job_view(job: Job | None) -> Json | None:
    """Return a running search's figures. They are the search's own, not yet the evaluator's."""
    if job is None:
        return None
    progress = job.progress
    points = progress.points if progress else ()
    return {
        "aim": job.aim,
        "phase": progress.phase if progress else "starting",
        "stopping": job.stopping,
        "seconds": progress.seconds if progress else 0,
        "limit": job.arguments["time_limit"],
        "best": min(points, default=None),
        "plans": len(points),
        "bound": progress and progress.workers_lower_bound,
    }


def _work(project: Project) -> Json:
    state = project.state
    return {
        "key": project.folder.name,
        "file": project.head.name,
        "undo": project.undoable,
        "redo": project.redoable,
        "scenarios": len(project.head.scenarios),
        "line": state.line and _line(state, state.line),
        "found": state.result and _found(state, state.result),
        "failure": state.failure and _failure(state, state.failure),
        "search": state.search,
        "plan": edited_plan(state) if state.has_plan else None,
    }


def _line(state: State, line: Line) -> Json:
    return {
        "name": facts.title(line),
        "facts": facts.line_facts(line),
        "unit": line.unit,
        "units": settings.UNITS if not line.unit or "unit" in state.typed else (),
        "cycle": line.cycle_time,
        "decimals": wording.decimals(line.cycle_time or 1),
        "work": line.work,
        "shares": list(line.shares.items()),
        "form": settings.form_of(line, state.typed),
        "formFaults": {field: plain(fault) for field, fault in state.form_faults.items()},
        "bound": state.bound,
        "obstacle": state.obstacle and plain(state.obstacle),
    }


def _found(state: State, result: Result) -> Json:
    plans = [plan.stations for plan in result.plans]
    own = state.plan.stations if state.plan else None
    details = wording.proof_sentence(result), wording.assumption(result.line)
    return {
        "plans": len(plans),
        "verdict": wording.verdict(result),
        "proved": result.workers_gap == 0,
        "details": [*filter(None, details), *map(plain, result.notes)],
        "inUse": plans.index(own) + 1 if own in plans else None,
        "ownWork": searching.is_own_work(state),
    }


def _failure(state: State, result: Result) -> Json:
    line = state.needs_line()
    return {
        "proved": result.status is Status.INFEASIBLE,
        "stopped": result.statistics.interrupted,
        "reason": result.reason and plain(result.reason),
        "notes": [plain(note) for note in result.notes],
        "remedies": [wording.remedy_sentence(remedy, line) for remedy in result.remedies],
        "tasks": [[i, facts.label(line, i)] for i in result.culprits[:_MOST_TASKS_OFFERED]],
    }
