"""`malbp export`."""

import click

from malbp.cli import outputs
from malbp.cli.options import Reading, line_options
from malbp.cli.search_options import goal_options
from malbp.io.files.atomic import atomic_path
from malbp.problem.goal import Goal


@click.command()
@click.argument("line")
@click.argument("file")
@line_options
@goal_options
def export(line: str, file: str, reading: Reading, goal: Goal) -> None:
    """Write the MILP of LINE to FILE, which ends in .lp or .mps, for any other solver."""
    outputs.check_outputs({"export": file}, (line, *reading.files))
    understood = reading.read(line)
    from malbp.models.milp import export as model_file

    model_file.file_format(file)

    def write(name: str) -> None:
        with atomic_path(name) as temporary:
            model_file.export(understood, temporary, goal)

    outputs.write_all((file, write))
