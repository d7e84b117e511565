"""The files that a planner saves. They are made in a temporary folder, and sent as bytes."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from malbp.app.controls import as_control
from malbp.app.editing.opening import TODAY
from malbp.app.work.state import State
from malbp.io import write_line, write_result
from malbp.io.files.atomic import write_text
from malbp.io.saved import json_text
from malbp.io.saved.line_json import format_of, line_to_json
from malbp.io.saved.plan_json import PEOPLE_FORMAT, plan_to_json
from malbp.parallel.held_files import patiently
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal
from malbp.problem.plan import ScoredPlan
from malbp.problem.result import Proof, Result, Settings, Status
from malbp.report import write_html, write_xlsx
from malbp.report.page.check import write_check_html


def export(state: State, kind: str) -> bytes:
    """Return the content of one of `KINDS`."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, kind)
        try:
            KINDS[kind](state, path)
        except InputError as error:
            raise InputError(error.faults) from None  # without the temporary name
        return patiently(path.read_bytes)


def as_result(state: State) -> Result:
    """Return a valid plan as a result that claims only what was proved for this line."""
    evaluation, stations = state.evaluation, state.needs_plan().stations
    if not evaluation.valid:
        raise InputError("this plan breaks a rule, so it is saved only as a page or as JSON")
    plan = ScoredPlan(stations, evaluation.load_std, evaluation.cycle_deviation)
    found = state.result
    proved: tuple[Proof, ...] = ("workers",) if plan.workers == state.bound else ()
    if proved and found and found.plans[0].stations == stations:
        proved = tuple(proof for proof in found.proved if proof != "front") or proved
    today = state.origin.plan if state.origin and state.origin.name == TODAY else None
    return Result(
        line=state.needs_line().replace(stations=len(stations)),
        status=Status.OPTIMAL if "recommended" in proved else Status.FEASIBLE,
        plans=(plan,),
        workers_lower_bound=state.bound,
        proved=proved,
        notes=("This plan was chosen or edited in the app.",),
        settings=Settings(method="app", goal=Goal("recommended"), current=today),
    )


def _page(state: State, path: Path) -> None:
    if state.evaluation.valid:
        write_html(as_result(state), path, spell=as_control)
    else:
        write_check_html(state.needs_line(), state.needs_plan(), path, as_control)


def _json(state: State, path: Path) -> None:
    if state.evaluation.valid:
        write_result(as_result(state), path)
        return
    line, plans = state.needs_line(), [plan_to_json(state.needs_plan())]
    version = max(format_of(line), PEOPLE_FORMAT * state.needs_plan().names_people)
    unfinished = {"format": version, "plans": plans, "line": line_to_json(line)}
    write_text(path, json_text.dumps(unfinished))


def _front(state: State, path: Path) -> None:
    if state.result is None:
        raise InputError("no plans have been found for these settings; solve first")
    write_result(state.result, path)


KINDS: dict[str, Callable[[State, Path], None]] = {
    "plan.xlsx": lambda state, path: write_xlsx(as_result(state), path, spell=as_control),
    "plan.html": _page,
    "plan.json": _json,
    "all-plans.json": _front,
    "line.xlsx": lambda state, path: write_line(state.needs_line(), path),
}
