"""`malbp report`."""

import click

from malbp.cli import outputs
from malbp.cli.flags import as_flag
from malbp.cli.streams import show, width
from malbp.problem.errors import InputError


@click.command()
@click.argument("result")
@outputs.plan_option
@click.option("--all", "whole_front", is_flag=True, help="Show every plan, change and detail.")
@outputs.html_option
@outputs.xlsx_option
@outputs.summary_options
def report(
    result: str,
    plan: int,
    whole_front: bool,
    html: str | None,
    xlsx: str | None,
    summary: outputs.Summary,
) -> None:
    """Show RESULT, a file saved by `malbp solve --json`, and make its page or workbook."""
    from malbp.io import read_result
    from malbp.report.terminal.result import result_text

    outputs.check_outputs(
        {"--html": html, "--xlsx": xlsx, "--summary": summary.summary_file}, [result]
    )
    saved = read_result(result)
    summary.check(has_today=saved.settings.current is not None)
    if plan > max(len(saved.plans), 1):
        raise InputError(f"there is no plan {plan}; this result holds {len(saved.plans)}", result)
    show(result_text(saved, plan=plan, width=width(), whole_front=whole_front, spell=as_flag))
    outputs.write_all(
        *outputs.of_result(saved, plan, None, html, xlsx), summary.output(saved, plan)
    )
