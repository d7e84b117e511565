"""The `malbp` command: finds subcommands, and turns errors into messages and exit statuses."""

import importlib
import os
import sys
import warnings
from typing import Any

import click

from malbp.cli.file_names import expand_file_names
from malbp.cli.streams import prepare_streams, say
from malbp.parallel.stopping import still_running
from malbp.problem.errors import InputError, InputWarning, SolverBugError
from malbp.version import __version__

BROKEN_RULE, BAD_INPUT, NO_PLAN, BUG, INTERRUPTED = 1, 2, 3, 4, 130

# Summaries stand here so that `malbp --help` imports no command.
COMMANDS = {
    "app": "Balance, edit and compare plans in the browser.",
    "solve": "Balance a line.",
    "check": "Re-score plans, and name the rules they break.",
    "report": "Show a saved result, or make its page or workbook.",
    "simulate": "Run a plan, for its real rate and its best launch order.",
    "sweep": "Try many cycle times, station counts, crews or mixes.",
    "convert": "Write a line exactly as it was understood.",
    "example": "List the built-in lines, or write one out.",
    "export": "Write the MILP as an LP or MPS file.",
    "gap": "Measure a heuristic against the exact front.",
    "bench": "Run a campaign of lines, methods and seeds.",
}


class _Commands(click.Group):
    def main(self, *args: Any, **named: Any) -> Any:
        prepare_streams()
        named["windows_expand_args"] = False  # `get_command` has only names of files expanded
        try:
            return super().main(*args, **named)
        except SystemExit as leaving:
            if _solver_is_stuck():
                os._exit(int(leaving.code or 0))  # `say` and `show` leave nothing in a buffer
            raise

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command = getattr(importlib.import_module(f"malbp.cli.{cmd_name}"), cmd_name)
        if os.name == "nt":
            expand_file_names(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                _show_input_warnings()
                return super().invoke(ctx)
        except InputError as error:
            say("Error: " + error.message)
            ctx.exit(BAD_INPUT)
        except SolverBugError as error:
            say(f"BUG IN MALBP: {error}")
            say("The evaluator contradicts the search, so nothing from this run can be trusted.")
            say(f"Please report this with the line, the command and the version ({__version__}).")
            ctx.exit(BUG)
        except KeyboardInterrupt:
            say("Interrupted.")
            ctx.exit(INTERRUPTED)


def _solver_is_stuck() -> bool:
    """Whether a normal exit could hang or crash. Never so for a caller that captures our output."""
    return sys.stdout is sys.__stdout__ and still_running()


def _show_input_warnings() -> None:
    """Print warnings about input as plain sentences, without the source line that raised them."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if issubclass(category, InputWarning):
            say("Warning: " + (message.args[0] if isinstance(message, Warning) else message))
        else:
            usual(message, category, *rest, **named)

    warnings.showwarning = show
    warnings.simplefilter("default", InputWarning)


@click.group(
    "malbp",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Try: malbp solve example:frame36 --html report.html",
)
@click.version_option(__version__, message="malbp %(version)s")
def main() -> None:
    """Balance mixed-model, multi-manned assembly lines, with a proof or a gap."""
