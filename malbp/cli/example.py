"""`malbp example`."""

from functools import partial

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
    example:NAME. The workbook and the CSV file of plant hold today's plan too.
    """
    from malbp import examples
    from malbp.io.tables.plan.writing import write_plant_sheet

    if name is not None:
        outputs.check_outputs({"--json": json_file, "--xlsx": xlsx, "--csv": csv})
        name = name.removeprefix(EXAMPLE_PREFIX)
        line, plan = examples.example(name), examples.example_plan(name)
        if plan is None or not (xlsx or csv):
            outputs.save_line(line, json_file, xlsx, csv)
            return
        write = partial(write_plant_sheet, line, plan)
        outputs.write_all((xlsx, write), (csv, write))
        if json_file:
            outputs.save_line(line, json_file, None, None)
    elif json_file or xlsx or csv:
        raise InputError(f"name the example to write: {', '.join(examples.EXAMPLES)}")
    else:
        show("".join(f"{known:10}{about}\n" for known, about in examples.EXAMPLES.items()))
        show("\nBalance one:      malbp solve example:frame36\n")
        show("Start your own:   malbp example cab --xlsx line.xlsx\n")
        show("A plant's sheet:  malbp example plant --xlsx today.xlsx\n")
