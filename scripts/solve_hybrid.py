"""Balance a line with the hybrid, and save its reports. Copy this script to make it your own."""

import sys

import click

import malbp
from malbp.cli.options import Reading, line_options
from malbp.cli.outputs import check_outputs
from malbp.cli.streams import say
from malbp.report import write_html, write_xlsx


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("file", metavar="[LINE]", default="example:frame36")
@line_options  # those of `malbp solve`; in your own code, malbp.read takes them as keywords
@click.option("--workers", type=int, help="At most this many workers.")
@click.option("--time-limit", default=20.0, show_default=True, help="Seconds of search.")
@click.option("--html", default="plan.html", show_default=True, help="The page to write.")
@click.option("--xlsx", default="plan.xlsx", show_default=True, help="The workbook to write.")
def main(
    file: str, reading: Reading, workers: int | None, time_limit: float, html: str, xlsx: str
) -> None:
    """Balance LINE, by default a synthetic example, and save a page and a workbook."""
    try:
        check_outputs({"--html": html, "--xlsx": xlsx}, [file])
        line = reading.read(file)
        result = malbp.solve(line, method="hybrid", workers=workers, time_limit=time_limit)
        print(result)
        if not result.plans:
            sys.exit(3)
        write_html(result, html)
        write_xlsx(result, xlsx)
    except malbp.InputError as error:
        say("Error: " + error.message)
        sys.exit(2)
    print(f"Saved {html} and {xlsx}.")


if __name__ == "__main__":
    main()
