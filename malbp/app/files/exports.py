"""The files that a planner saves. They are made in a temporary folder, and sent as bytes."""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from malbp.app import promises
from malbp.app.controls import as_control
from malbp.app.derived.question import LEAST_CHANGE, applying, bound, same_work
from malbp.app.derived.work import Work
from malbp.app.files import memo
from malbp.app.views.launch import launched
from malbp.io import write_line, write_result
from malbp.io.files.atomic import write_text
from malbp.io.saved import json_text
from malbp.io.saved.line_json import format_of, line_to_json
from malbp.io.saved.plan_json import PEOPLE_FORMAT, plan_to_json
from malbp.io.saved.result_json import result_to_json
from malbp.parallel.held_files import patiently
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal
from malbp.problem.messages import worded_throughout
from malbp.problem.result import Proof, Result, Settings, Status
from malbp.report import write_html, write_summary
from malbp.report.launch_list import write_launch_list
from malbp.report.page.check import write_check_html
from malbp.report.workbook.result import write_workbook


def export(work: Work, kind: str) -> bytes:
    """Return the content of one of `KINDS`."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, kind)
        try:
            KINDS[kind](work, path)
        except InputError as error:
            raise InputError(error.faults) from None  # without the temporary name
        return patiently(path.read_bytes)


def as_result(work: Work) -> Result:
    """Return a valid plan as a result that claims only what was proved for this very line.

    What rests on pins is told in a note, as a result has no way to state them.
    """
    if not work.evaluation.valid:
        raise InputError("this plan breaks a rule, so it is saved only as a page or as JSON")
    today = work.before if work.today else None
    plan = work.evaluation.scored(work.plan, reassignments(today, work.plan) if today else None)
    least, front = bound(work), applying(work, work.state.front)
    proved: tuple[Proof, ...] = ("workers",) if plan.workers == least else ()
    if proved and front and same_work(work.line, front.result.plans[0], plan):
        proved = tuple(proof for proof in front.result.proved if proof != "front") or proved
    notes = [f"{promises.source(work)}, saved from the app.", promises.resolved(work)]
    return Result(
        line=work.line.replace(stations=len(plan.stations)),
        status=Status.OPTIMAL if "recommended" in proved else Status.FEASIBLE,
        plans=(plan,),
        workers_lower_bound=least,
        proved=proved,
        notes=tuple(filter(None, notes)),
        settings=Settings(method="app", goal=Goal("recommended"), current=today),
    )


def _with_offers(work: Work, result: Result) -> Result:
    """Add the other head counts of the least change, if the plan on show is among them."""
    answer = applying(work, work.state.latest)
    rows = answer.result.rebalances if answer and answer.search.aim == LEAST_CHANGE else ()
    if not any(same_work(work.line, row.plan, work.plan) for row in rows):
        return result
    return dataclasses.replace(result, rebalances=rows)


def _page(work: Work, path: Path) -> None:
    if work.evaluation.valid:
        write_html(as_result(work), path, spell=as_control)
    else:
        write_check_html(work.line, work.plan, path, as_control)


def _summary(work: Work, path: Path) -> None:
    if work.today is None:
        raise InputError("the manager's page sets a plan beside today's; add that under Open")
    write_summary(
        _with_offers(work, as_result(work)),
        path,
        worker_cost=work.value("worker_cost"),
        reassignment_cost=work.value("change_cost"),
        spell=as_control,
    )


def _workbook(work: Work, path: Path) -> None:
    write_workbook(as_result(work), path, 1, as_control, memo.as_cells(memo.memo_of(work)))


def _json(work: Work, path: Path) -> None:
    if work.evaluation.valid:
        fields = worded_throughout(result_to_json(as_result(work)), as_control)
    else:
        version = max(format_of(work.line), PEOPLE_FORMAT * work.plan.names_people)
        fields = {
            "format": version,
            "plans": [plan_to_json(work.plan)],
            "line": line_to_json(work.line),
        }
    write_text(path, json_text.dumps(fields | {memo.KEY: memo.memo_of(work)}))


def _front(work: Work, path: Path) -> None:
    if (front := applying(work, work.state.front)) is None:
        raise InputError("no plans have been found for these settings; solve first")
    write_result(front.result, path)


def _line(work: Work, path: Path) -> None:
    work.check(*work.faulty)
    write_line(work.line, path)


KINDS: dict[str, Callable[[Work, Path], None]] = {
    "plan.xlsx": _workbook,
    "plan.html": _page,
    "plan.json": _json,
    "summary.html": _summary,
    "all-plans.json": _front,
    "line.xlsx": _line,
    "launch.csv": lambda work, path: write_launch_list(launched(work), path),
}
