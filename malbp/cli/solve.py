"""`malbp solve`."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import click

from malbp.cli import outputs
from malbp.cli.flags import as_flag
from malbp.cli.group import NO_PLAN
from malbp.cli.options import Reading, line_options
from malbp.cli.search_options import Searching, goal_options, search_options
from malbp.cli.streams import say, width
from malbp.problem.errors import InputError
from malbp.problem.goal import REBALANCES, Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.solving import solve as solving

PATIENCE = 5.0  # seconds for which Ctrl-C is ignored while the plans are being saved


@click.command()
@click.argument("line")
@line_options
@goal_options
@search_options
@click.option("--warm-start", metavar="RESULT", help="Start from the plans in this file.")
@click.option(
    "--current", metavar="PLAN", help="Today's plan, a result or a sheet; by default LINE's own."
)
@click.option("--max-moves", type=int, metavar="K", help="At most K tasks change station.")
@click.option("--no-explain", is_flag=True, help="With no plan, do not look for cause and remedy.")
@click.option(
    "--tighten",
    is_flag=True,
    help="Re-order each worker's tasks for the shortest station times, then fewest hand-offs.",
)
@outputs.plan_option
@click.option("--all", "whole_front", is_flag=True, help="Show every plan, change and detail.")
@outputs.json_option
@outputs.html_option
@outputs.xlsx_option
@outputs.summary_options
def solve(
    line: str,
    reading: Reading,
    goal: Goal,
    searching: Searching,
    warm_start: str | None,
    current: str | None,
    max_moves: int | None,
    no_explain: bool,
    tighten: bool,
    plan: int,
    whole_front: bool,
    json_file: str | None,
    html: str | None,
    xlsx: str | None,
    summary: outputs.Summary,
) -> None:
    """Balance LINE: a workbook, CSV, JSON, .IN2 or .alb file, or example:NAME.

    With no station count, it finds the fewest workers, then the fewest stations. Ctrl-C ends the
    search, and the best plans so far are still shown and saved.

    Exit status: 0 with a plan, 2 for bad input, 3 with no plan.
    """
    from malbp.report.terminal.progress import solve_progress
    from malbp.report.terminal.result import result_text

    inputs = (line, *reading.files, current, searching.parameters)
    reports = {"--html": html, "--xlsx": xlsx, "--summary": summary.summary_file}
    outputs.check_outputs({"--json": json_file, **reports}, inputs)
    # A result records the plans it started from, so only --json may replace their file.
    outputs.check_outputs(reports, [warm_start])
    tied = max_moves is not None or reading.move_window is not None or bool(reading.freeze)
    compared = tied or goal.kind in REBALANCES or summary.summary_file is not None
    understood, today = _line_and_today(line, reading, current, compared)
    summary.check(has_today=today is not None)
    with _sparing_ctrl_c() as hold_off:
        with solve_progress(understood, say, width()) as progress:
            result = solving.solve(
                understood,
                goal=goal.kind,
                weights=goal.weights,
                workers=goal.workers,
                max_load_std=goal.max_load_std,
                max_cycle_deviation=goal.max_cycle_deviation,
                warm_start=_plans(warm_start, understood) if warm_start is not None else None,
                current=today,
                move_window=reading.move_window,
                freeze=reading.freeze,
                max_moves=max_moves,
                explain=not no_explain,
                progress=progress,
                **searching.arguments(),
            )
            hold_off()
        if plan > max(len(result.plans), 1):
            say(f"Warning: the front has no plan {plan}; taking plan 1.")
            plan = 1
        if tighten:
            from malbp.solving.tighten.plans import tightened

            result = tightened(result, plan)
            plan = result.tightened or 1
        text = partial(
            result_text,
            result,
            plan=plan,
            width=width(),
            whole_front=whole_front,
            with_warnings=False,
            spell=as_flag,
        )
        files = outputs.of_result(result, plan, json_file, html, xlsx)
        outputs.write_all(outputs.summary(text, json_file), *files, summary.output(result, plan))
    if not result.plans:
        raise SystemExit(NO_PLAN)


def _line_and_today(
    path: str, reading: Reading, current: str | None, rebalances: bool
) -> tuple[Line, Plan | None]:
    """Read LINE and the plan that changes are counted from, which by default is its own."""
    own = current == path or (current is None and rebalances)
    line, plan = reading.today(path, needs_plan=own, ties=False)
    if current is not None and not (own and plan):
        return line, _plans(current, line)[0]
    if current is None and own and plan:
        say(f"No --current given: today's plan is the one in {path}.")
    elif plan and not own:
        say("This balances afresh. To keep to today's plan, add --goal least-change.")
    return line, plan if own else None


def _plans(path: str, line: Line) -> tuple[Plan, ...]:
    from malbp.io import read_plans

    if not (plans := read_plans(path, line=line)):
        raise InputError("this result holds no plan to start from", path)
    return plans


@contextmanager
def _sparing_ctrl_c() -> Iterator[Callable[[], None]]:
    """Ignore Ctrl-C for a while after the first, or when told to, so that no plan is lost to it."""
    ignored_until = 0.0

    def hold_off() -> None:
        nonlocal ignored_until
        ignored_until = time.monotonic() + PATIENCE

    def interrupt(*_: object) -> None:
        if time.monotonic() >= ignored_until:
            hold_off()
            raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield hold_off
        return
    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield hold_off
    finally:
        signal.signal(signal.SIGINT, previous)
