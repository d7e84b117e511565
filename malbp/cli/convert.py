"""`malbp convert`."""

import click

from malbp.cli import outputs
from malbp.cli.options import Reading, line_options
from malbp.cli.streams import say


@click.command()
@click.argument("line")
@line_options
@outputs.json_option
@outputs.xlsx_option
@outputs.csv_option
def convert(
    line: str, reading: Reading, json_file: str | None, xlsx: str | None, csv: str | None
) -> None:
    """Write LINE exactly as it was understood: by default, as JSON on standard output."""
    files = {"--json": json_file, "--xlsx": xlsx, "--csv": csv}
    outputs.check_outputs(files, (line, *reading.files))
    understood, plan = reading.today(line)
    if plan:
        say(f"Only the line is written. For today's plan, give {line} as PLAN or --current.")
    outputs.save_line(understood, json_file, xlsx, csv)
