"""`malbp example`."""

import click

from malbp.cli import outputs
from malbp.cli.options import EXAMPLE_PREFIX
from malbp.cli.streams import show
from malbp.problem.errors import InputError


@click.command()
@click.argument("name", required=False)
@outputs.json_option
@outputs.xlsx_option
@outputs.csv_option
def example(name: str | None, json_file: str | None, xlsx: str | None, csv: str | None) -> None:
    """List the built-in synthetic lines, or write the one called NAME.

    With no option it goes to standard output, as JSON. Every command that takes a LINE also takes
    example:NAME.
    """
    from malbp import examples

    if name is not None:
        outputs.check_outputs({"--json": json_file, "--xlsx": xlsx, "--csv": csv})
        line = examples.example(name.removeprefix(EXAMPLE_PREFIX))
        outputs.save_line(line, json_file, xlsx, csv)
    elif json_file or xlsx or csv:
        raise InputError(f"name the example to write: {', '.join(examples.EXAMPLES)}")
    else:
        show("".join(f"{known:10}{about}\n" for known, about in examples.EXAMPLES.items()))
        show("\nBalance one:      malbp solve example:frame36\n")
        show("Start your own:   malbp example cab --xlsx line.xlsx\n")
