"""`malbp convert`."""

import click

from malbp.cli import outputs
from malbp.cli.options import Reading, line_options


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
    outputs.check_outputs(files, (line, reading.edges))
    outputs.save_line(reading.read(line), json_file, xlsx, csv)
