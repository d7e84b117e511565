"""`malbp check`."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

import click

from malbp.cli import outputs
from malbp.cli.audit import Audit, audit_file, workers_bound
from malbp.cli.flags import as_flag
from malbp.cli.group import BROKEN_RULE, NO_PLAN
from malbp.cli.options import EXAMPLE_PREFIX, Reading, line_options
from malbp.cli.streams import say, show, width
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.rounding import figure


@click.command()
@click.argument("line")
@click.argument("plan_file", metavar="[PLAN]", required=False)
@line_options
@outputs.plan_option
@outputs.json_option
@outputs.html_option
@outputs.xlsx_option
def check(
    line: str,
    plan_file: str | None,
    reading: Reading,
    plan: int,
    json_file: str | None,
    html: str | None,
    xlsx: str | None,
) -> None:
    """Re-score every plan in PLAN for LINE, and name the rules that any of them breaks.

    PLAN is anyone's result in JSON, or an assignment sheet in a workbook or CSV. Objectives that
    the file reports are checked too. A sheet of who does what today, a plan's workbook and a
    result hold both, so each may be given alone. The plan is judged as it runs, valid or not: its
    bottleneck, the rate that it can hold, and its people against the bound.
    --html draws one plan and marks its faults; --xlsx needs a valid one. With --order-book, it
    checks that one plan, and names the orders that overrun.

    Exit status: 0 if all hold, 1 if not, 2 for bad input, 3 if the file holds no plan.
    """
    files = {"--json": json_file, "--html": html, "--xlsx": xlsx}
    outputs.check_outputs(files, (line, plan_file, *reading.files))
    plan_file = line if plan_file is None else plan_file
    given, today = reading.today(line, needs_plan=plan_file == line)
    if plan_file == line and today is None and line.startswith(EXAMPLE_PREFIX):
        raise click.UsageError("This example holds no plan: give PLAN too.")
    if given.cycle_time is None and (own := _line_of_workbook(plan_file)):
        say(f"The line has no cycle time: taking the workbook's, {figure(own.cycle_time or 0)}.")
        given = given.replace(cycle_time=own.cycle_time)
    understood, audits = audit_file(given, plan_file, say, today if plan_file == line else None)
    if not audits:
        say(f"{plan_file} holds no plan, so there is nothing to check.")
        raise SystemExit(NO_PLAN)
    if plan > len(audits):
        raise InputError(f"there is no plan {plan}; this file holds {len(audits)}", plan_file)
    chosen = audits[plan - 1]
    audits = [chosen] if reading.order_book else audits  # a day is worked by one plan
    holds = not any(audit.faults for audit in audits)
    bound = cache(partial(workers_bound, understood))
    if json_file != outputs.STDOUT:
        show(_text(understood, audits, chosen, bound(len(chosen.plan.stations))))
    if (
        not holds
        and plan_file != line
        and not reading.order_book
        and _line_of_workbook(plan_file) not in (None, given)
    ):
        say(f"{plan_file} was made for other tasks or settings; given alone, it uses its own.")
    fields = _fields(understood, audits, bound) if json_file else None
    reports = _reports(understood, chosen, html, xlsx) if html or xlsx else ()
    outputs.write_all((json_file, lambda name: outputs.write_json(name, fields)), *reports)
    if not holds:
        raise SystemExit(BROKEN_RULE)


def _fields(line: Line, audits: list[Audit], bound: Callable[[int], int | None]) -> dict[str, Any]:
    named = line.station_names or any(a.plan.names_people or any(a.plan.turns) for a in audits)
    return {
        "format": 3 if named else 1,
        "valid": not any(audit.faults for audit in audits),
        **({"station_names": list(line.station_names)} if line.station_names else {}),
        "plans": [audit.to_json(line, bound(len(audit.plan.stations))) for audit in audits],
    }


def _line_of_workbook(path: str) -> Line | None:
    """Return the line that a plan's workbook carries, if it is one and can be read."""
    from malbp.io import read

    if not path.lower().endswith(".xlsx"):
        return None
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        line = read(path)
        return line if line.cycle_time is not None else None
    return None


def _reports(
    line: Line, audit: Audit, html: str | None, xlsx: str | None
) -> tuple[outputs.Output, ...]:
    from malbp.report.page.check import write_check_html

    if audit.evaluation.valid:
        return outputs.of_result(audit.to_result(line), 1, None, html, xlsx)
    if xlsx:
        say("No workbook is written for a plan that breaks a rule; --html draws it.")
    return ((html, lambda name: write_check_html(line, audit.plan, name, as_flag)),)


def _text(line: Line, audits: list[Audit], chosen: Audit, bound: int | None) -> str:
    """Lead with the verdict on all plans and on the one shown. Others' faults come last."""
    from malbp.report.figures import hidden_overrun, is_timed_whole
    from malbp.report.launch_list import late_orders, late_table
    from malbp.report.terminal.check import add_holding, add_late_orders, add_verdict
    from malbp.report.terminal.layout import Screen, TerminalTuning
    from malbp.report.terminal.plan import add_plan, add_rate
    from malbp.report.terminal.result import line_sentence

    screen = Screen(width(), as_flag)
    if len(audits) > 1:
        faulty = sum(bool(audit.faults) for audit in audits)
        verdict = f"{faulty} with faults" if faulty else "all valid"
        screen.text(f"Checked {len(audits)} plans: {verdict}.")
    add_verdict(screen, line, chosen.number, chosen.plan, chosen.evaluation, chosen.faults)
    add_holding(screen, line, chosen.plan, chosen.evaluation, bound)
    if len(line.expanded.products) > 1 or hidden_overrun(line, chosen.evaluation):
        add_rate(screen, line, chosen.evaluation)  # otherwise, it has been said
    if line.orders and is_timed_whole(chosen.evaluation):
        late = late_orders(line, chosen.evaluation, line.drift)
        add_late_orders(screen, *late_table(line, late, line.drift, TerminalTuning.late_orders))
    screen.gap()
    add_plan(screen, line, chosen.evaluation, line_sentence(line), chosen.plan)
    for audit in audits:
        if audit.faults and audit is not chosen:
            add_verdict(screen, line, audit.number, audit.plan, audit.evaluation, audit.faults)
    return str(screen)
