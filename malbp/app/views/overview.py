"""What the page is sent after each change: all that the steps Set up, Solve and Edit show."""

import itertools

from malbp.app import promises
from malbp.app.controls import plain
from malbp.app.derived import settings
from malbp.app.derived.question import AFRESH, applying, bound
from malbp.app.derived.work import Work
from malbp.app.desk import Desk, present
from malbp.app.editing import searching
from malbp.app.editing.settings import form_of
from malbp.app.fields import Json
from malbp.app.job import Job
from malbp.app.stored.project import Project
from malbp.app.stored.state import Answer
from malbp.app.views.plans import edited_plan
from malbp.examples import EXAMPLES
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.problem.result import Status
from malbp.report import facts, wording

_MOST_TASKS_OFFERED = 12
_serial = itertools.count(1)  # lets a page tell a late answer from a newer one


def overview(desk: Desk, project: Project | None) -> Json:
    return {
        "serial": next(_serial),
        "revision": project.head.revision if project else "",
        "notice": project.notice if project else "",
        "error": plain(project.error) if project and project.error else "",
        "job": job_view(desk.job_of(project)),
        "work": project and _work(project, present(project)),
    }


def start_view(desk: Desk) -> Json:
    """Return what there is to open."""
    shown = ("key", "name", "changed", "about", "damaged")
    return {
        "examples": list(EXAMPLES.items()),
        "earlier": [
            {key: getattr(entry, key) for key in shown} for entry in desk.library.entries()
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


def _work(project: Project, work: Work) -> Json:
    state = work.state
    front, latest = applying(work, state.front), applying(work, state.latest)
    return {
        "key": project.id,
        "file": state.reading.file.name,
        "undo": project.undoable,
        "redo": project.redoable,
        "scenarios": len(project.head.scenarios),
        "conflicts": [
            {"text": plain(text), "command": command} for text, command in work.conflicts
        ],
        "doubts": len(work.file.faults) + len(work.file.warnings),
        "replacedToday": bool(
            work.has_line
            and work.today
            and work.derived.plan
            and work.today is not work.derived.plan
        ),
        "today": work.has_line and work.today is not None,
        "frozen": work.positions(state.frozen) if work.has_line else [],
        "day": state.day and state.day.name,
        "drafted": work.draft is not None,
        "line": _line(work) if work.has_line else None,
        "found": front and _found(work, front),
        "failure": _failure(work, latest) if latest and not latest.result.plans else None,
        "search": state.search._asdict() if state.search else {},
        "searchPromise": promises.search_promise(work),
        "plan": edited_plan(work) if work.has_plan else None,
    }


def _line(work: Work) -> Json:
    line, derived, ready = work.line, work.derived, work.ready
    obstacle = derived.quick[1] if ready else ""
    return {
        "name": facts.title(line),
        "facts": [fact for fact in facts.line_facts(line) if fact[0] == "Tasks" or not work.faulty],
        "digest": derived.digest,
        "arcs": sum(len(task.after) for task in line.tasks),
        "unit": line.unit,
        "units": () if derived.untyped.unit else settings.UNITS,
        "cycle": line.cycle_time if ready else None,
        "decimals": wording.decimals(line.cycle_time or 1),
        "work": line.work,
        "shares": list(line.shares.items()),
        "orders": len(line.orders),
        "amounts": line.amount_names,
        "form": form_of(work),
        "formFaults": {field: plain(fault) for field, fault in derived.faults.items()},
        "formWarnings": {field: plain(said) for field, said in settings.warnings(line).items()},
        "blocking": [[field, settings.label(field)] for field in work.faulty],
        "bound": bound(work) if ready else None,
        "obstacle": obstacle and plain(obstacle),
    }


def _found(work: Work, front: Answer) -> Json:
    result = front.result
    details = wording.proof_sentence(result), wording.assumption(result.line)
    shown = searching.in_use(work, list(result.plans))
    return {
        "plans": len(result.plans),
        "verdict": wording.verdict(result),
        "proved": result.workers_gap == 0,
        "details": [*filter(None, details), *map(plain, result.notes)],
        "inUse": None if shown is None else shown + 1,
        "ownWork": searching.is_own_work(work),
    }


def _failure(work: Work, answer: Answer) -> Json:
    line, result = work.line, answer.result
    return {
        "title": promises.failure(work, answer),
        "aim": answer.search.aim,
        "proved": result.status is Status.INFEASIBLE,
        "stopped": result.statistics.interrupted,
        "reason": result.reason and plain(result.reason),
        "notes": [plain(note) for note in result.notes],
        "remedies": [wording.remedy_sentence(remedy, line) for remedy in result.remedies],
        "tied": answer.search.aim != AFRESH and promises.has_ties(work),
        "tasks": [
            [i, facts.label(line, i)]
            for i in result.culprits[:_MOST_TASKS_OFFERED]
            if i in line.loads
        ],
    }
