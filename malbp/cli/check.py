"""`malbp check`."""

import click

from malbp.cli import outputs
from malbp.cli.audit import Audit, audit_file
from malbp.cli.group import BROKEN_RULE, NO_PLAN
from malbp.cli.options import Reading, line_options
from malbp.cli.streams import say, show, width
from malbp.problem.errors import MOST_FAULTS_SHOWN, InputError
from malbp.problem.line import Line


@click.command()
@click.argument("line")
@click.argument("plan_file", metavar="PLAN")
@line_options
@outputs.plan_option
@outputs.json_option
@outputs.html_option
@outputs.xlsx_option
def check(
    line: str,
    plan_file: str,
    reading: Reading,
    plan: int,
    json_file: str | None,
    html: str | None,
    xlsx: str | None,
) -> None:
    """Re-score every plan in PLAN for LINE, and name the rules that any of them breaks.

    PLAN is anyone's result in JSON, or an assignment sheet in a workbook or CSV. Objectives that
    the file reports are checked too. --html and --xlsx report on one plan, if it is valid.

    Exit status: 0 if all hold, 1 if not, 2 for bad input, 3 if the file holds no plan.
    """
    files = {"--json": json_file, "--html": html, "--xlsx": xlsx}
    outputs.check_outputs(files, (line, plan_file, reading.edges))
    understood, audits = audit_file(reading.read(line), plan_file, say)
    if not audits:
        say(f"{plan_file} holds no plan, so there is nothing to check.")
        raise SystemExit(NO_PLAN)
    if plan > len(audits):
        raise InputError(f"there is no plan {plan}; this file holds {len(audits)}", plan_file)
    holds = not any(audit.faults for audit in audits)
    if json_file != outputs.STDOUT:
        show(_text(understood, audits, plan))
    fields = {"format": 1, "valid": holds, "plans": [audit.to_json() for audit in audits]}
    outputs.write_all((json_file, lambda name: outputs.write_json(name, fields)))
    if html or xlsx:
        if audits[plan - 1].evaluation.valid:
            outputs.save_result(audits[plan - 1].to_result(understood), 1, None, html, xlsx)
        else:
            say("No page or workbook is written for a plan that breaks a rule.")
    if not holds:
        raise SystemExit(BROKEN_RULE)


def _text(line: Line, audits: list[Audit], shown: int) -> str:
    from malbp.report.terminal.layout import Screen
    from malbp.report.terminal.plan import add_plan, figures
    from malbp.report.terminal.result import SHORT_FRONT, line_sentence
    from malbp.report.wording import count

    screen = Screen(width())
    screen.text(line_sentence(line))
    screen.gap()
    add_plan(screen, line, audits[shown - 1].evaluation, f"Plan {shown}")
    for number, audit in enumerate(audits, 1):
        if len(audits) > SHORT_FRONT and number != shown and not audit.faults:
            continue
        verdict = f"has {count(len(audit.faults), 'fault')}" if audit.faults else "is valid"
        scores = f": {figures(line, audit.evaluation)}" if audit.evaluation.valid else ""
        screen.text(f"Plan {number} {verdict}{scores}.")
        for _, message in audit.faults[:MOST_FAULTS_SHOWN]:
            screen.text(f"  - {message}")
        if len(audit.faults) > MOST_FAULTS_SHOWN:
            screen.text(f"  - and {len(audit.faults) - MOST_FAULTS_SHOWN} more; --json lists all")
    if len(audits) > 1:
        faulty = sum(bool(audit.faults) for audit in audits)
        screen.text(
            f"Checked {len(audits)} plans: {f'{faulty} with faults' if faulty else 'all valid'}."
        )
    return str(screen)
