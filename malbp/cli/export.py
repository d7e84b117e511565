"""`malbp export`."""

import click

from malbp.cli import outputs
from malbp.cli.options import Reading, line_options
from malbp.cli.search_options import goal_options
from malbp.goal import Goal


@click.command()
@click.argument("line")
@click.argument("file")
@line_options
@goal_options
def export(line: str, file: str, reading: Reading, goal: Goal) -> None:
    """Write the MILP of LINE to FILE, which ends in .lp or .mps, for any other solver."""
    outputs.check_outputs({"export": file}, (line, reading.edges))
    understood = reading.read(line)
    from malbp.models.milp.export import export as write_model

    outputs.write_all((file, lambda name: write_model(understood, name, goal)))
