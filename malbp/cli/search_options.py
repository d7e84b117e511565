"""The options that say what to search for, and how."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import click

from malbp.cli import values
from malbp.cli.options import Command, bundled
from malbp.cli.values import Parsed
from malbp.problem.errors import InputError
from malbp.problem.goal import NAMED_GOALS, Goal
from malbp.solving.methods import METHOD_NAMES


@dataclass(frozen=True, kw_only=True)
class Searching:
    """The method and its budget, as typed."""

    method: str = "auto"
    time_limit: float | None
    evaluations: int | None
    seed: int
    threads: int | None
    no_exact: bool
    parameters: str | None
    assignments: Sequence[tuple[str, str]]

    def arguments(self) -> dict[str, Any]:
        """Return these as arguments of `solve`. `--set` beats the parameter file."""
        tuning = _read_parameters(self.parameters) if self.parameters else {}
        tuning |= {name.replace("-", "_"): _literal(text) for name, text in self.assignments}
        return {
            "method": self.method,
            "time_limit": self.time_limit,
            "evaluations": self.evaluations,
            "seed": self.seed,
            "threads": self.threads,
            "exact": not self.no_exact,
            "parameters": tuning,
        }


_METHOD = click.option(
    "--method",
    type=click.Choice(METHOD_NAMES),
    default="auto",
    help="By default auto: an exact method where that is cheap, otherwise the hybrid.",
)
BUDGET_OPTIONS = (
    click.option(
        "--time-limit",
        type=Parsed("S", values.seconds),
        help="Seconds of search, compiling aside; inf for no limit.",
    ),
    click.option(
        "--evaluations",
        type=Parsed("N", values.count),
        help="A budget of evaluations. With no time limit, a seed then repeats exactly.",
    ),
    click.option("--seed", type=int, default=0, metavar="N", help="By default 0."),
    click.option("--threads", type=Parsed("N", values.count), help="By default, every core."),
    click.option("--no-exact", is_flag=True, help="Keep exact solvers out of auto and hybrid."),
    click.option("--parameters", metavar="FILE", help="A TOML file of the method's parameters."),
    click.option(
        "--set",
        "assignments",
        type=Parsed("NAME=VALUE", values.pair),
        multiple=True,
        help="Set one parameter of the method. May be repeated.",
    ),
)
_GOAL = (
    click.option(
        "--goal",
        "kind",
        type=click.Choice(NAMED_GOALS),
        default="front",
        help="All trade-offs (the default), the recommended plan, only the fewest workers, "
        "those and then the fewest moves from today's plan, or the least change to it: the fewest "
        "tasks that go to another person, for at most --workers.",
    ),
    click.option(
        "--weights",
        type=Parsed("W1,W2,W3", values.weights),
        help="Instead, minimise W1 workers + W2 spread of loads + W3 distance from cycle time.",
    ),
    click.option(
        "--workers",
        type=Parsed("N", values.count),
        help="At most N workers. With no cycle time: find the shortest that N can hold.",
    ),
    click.option(
        "--max-load-std",
        type=Parsed("X", values.number),
        help="An upper limit on the spread of loads.",
    ),
    click.option(
        "--max-cycle-deviation",
        type=Parsed("X", values.number),
        help="An upper limit on the distance from cycle time.",
    ),
)


def search_options(command: Command) -> Command:
    """Add the method and its budget. The command gets them as one `searching`."""
    return bundled(command, "searching", Searching, (_METHOD, *BUDGET_OPTIONS))


def goal_options(command: Command) -> Command:
    """Add the goal and its limits. The command gets them as one `goal`."""
    return bundled(command, "goal", Goal, _GOAL)


def _read_parameters(path: str) -> dict[str, Any]:
    from malbp.io.files.source import read_bytes

    try:
        return tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"this is not TOML in UTF-8: {error}", path) from None


def _literal(text: str) -> bool | float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)
