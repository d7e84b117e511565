"""The options of every command that takes a LINE."""

import dataclasses
import functools
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

import click

from malbp.cli import values
from malbp.cli.streams import say
from malbp.cli.values import Parsed
from malbp.problem.errors import InputError
from malbp.problem.line import CYCLE_RULES, CycleRule, Line
from malbp.problem.plan import Plan

if TYPE_CHECKING:
    from malbp.io.draft import Draft
    from malbp.io.overrides import Overrides
    from malbp.io.today import Today

EXAMPLE_PREFIX = "example:"


Command = Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read a LINE: settings that override the file, and answers for the table reader."""

    cycle_time: float | str | None = None
    stations: int | Literal["open"] | None = None
    max_workers: int | Sequence[int] | None = None
    mix: Mapping[str, float] | None = None
    cycle_rule: CycleRule | None = None
    drift: float | str | None = None
    sequence: str | None = None
    two_sided: bool = False
    demand: float | Mapping[str, float] | None = None
    working_time: float | str | None = None
    unit: str | None = None
    target: float | None = None
    precedence: Literal["rows"] | None = None
    move_window: int | None = None
    freeze: Sequence[str] = ()
    copies: int | Sequence[int] | Mapping[str, int] | None = None
    worker_limits: Mapping[str, float] | None = None
    station_limits: Mapping[str, float | Sequence[float]] | None = None
    split: Mapping[str, int | None] | None = None
    order_book: str | None = None
    sheet: str | None = None
    columns: Sequence[tuple[str, str]] = ()
    encoding: str | None = None
    edges: str | None = None
    decimal: str | None = None

    @property
    def files(self) -> tuple[str | None, ...]:
        """The inputs that it names, which no output may replace."""
        return self.edges, self.order_book

    def read(self, path: str | os.PathLike[str]) -> Line:
        """Read a file or `example:NAME`, and say on standard error what was used and ignored."""
        return self.today(path).line

    def with_plan(self, path: str | os.PathLike[str]) -> tuple[Line, Plan]:
        """Like `read`, with the plan that the file must hold."""
        from malbp.io.today import NO_PLAN

        line, plan = self.today(path, needs_plan=True)
        if plan is None:
            raise InputError(NO_PLAN, os.fspath(path))
        return line, plan

    def today(
        self, path: str | os.PathLike[str], *, needs_plan: bool = False, ties: bool = True
    ) -> "Today":
        """Like `read`, with the file's plan if it has one. See `Overrides.today`."""
        from malbp.io.reading import read_today
        from malbp.io.tables.options import TableOptions

        if os.fspath(path).startswith(EXAMPLE_PREFIX):
            return self._overrides().today(self._example(os.fspath(path)), say, ties=ties)
        headers: dict[str, list[str]] = {}
        for role, header in self.columns:
            headers.setdefault(role, []).append(header)
        options = TableOptions(self.sheet, headers or None, self.encoding, self.edges, self.decimal)
        return read_today(path, self._overrides(), options, say, needs_plan=needs_plan, ties=ties)

    def overridden(self, line: Line, source: str) -> Line:
        """Return a line with these settings in place of its own, as if read from a file."""
        return self._overrides().applied_to(line, source, say)

    def _overrides(self) -> "Overrides":
        from malbp.io.overrides import Overrides

        return Overrides(**{k: v for k, v in vars(self).items() if k in Overrides.__annotations__})

    def _example(self, source: str) -> "Draft":
        from malbp.examples import example, example_plan
        from malbp.io.overrides import draft_of

        if self.sheet or self.columns or self.encoding or self.edges or self.decimal:
            raise InputError(
                "--sheet, --column, --encoding, --edges and --decimal are for files", source
            )
        name = source.removeprefix(EXAMPLE_PREFIX)
        return draft_of(example(name), source, example_plan(name))


def _entries(
    flag: str, name: str, metavar: str, parse: Callable[[str], tuple[str, Any]], about: str
) -> Callable[[Command], Command]:
    """Return an option that is repeated for each entry of a mapping."""

    def gather(_: click.Context, option: click.Parameter, pairs: Any) -> dict[str, Any] | None:
        if twice := [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]:
            raise click.BadParameter(f"{twice[0]} is given twice", param=option)
        return dict(pairs) or None

    kind = Parsed(metavar, parse)
    return click.option(flag, name, type=kind, multiple=True, callback=gather, help=about)


_OVERRIDES = (
    click.option(
        "--cycle-time",
        type=Parsed("T", values.open_or(values.positive_duration)),
        help="Such as 288, 4.8min or 4:48; open, with --workers, finds the shortest.",
    ),
    click.option(
        "--demand",
        type=Parsed("N", values.demand),
        help="In place of a cycle time: units to build, in all or as in A=30,B=50.",
    ),
    click.option(
        "--working-time",
        type=Parsed("T", values.positive_duration),
        help="The time in which to build --demand, such as 7.5h or 450min.",
    ),
    click.option(
        "--stations",
        type=Parsed("N", values.open_or(values.count)),
        help="The number of stations; open finds the fewest workers, then stations.",
    ),
    click.option(
        "--max-workers",
        type=Parsed("N", values.crew_limits),
        help="The most workers at a station, or one limit per station, as in 2,3,2.",
    ),
    click.option("--mix", type=Parsed("A=3,B=5", values.mix), help="Demand by product."),
    click.option(
        "--drift",
        type=Parsed("T", values.drift),
        help="How late a crew may run, such as 5 or 10%. Implies --cycle-rule drift.",
    ),
)
_READER = (
    click.option(
        "--cycle-rule",
        type=click.Choice(CYCLE_RULES),
        help="What must fit the cycle: a station's average, every product, or see --drift.",
    ),
    click.option("--sequence", metavar="A,B,A|level|FILE", help="The launch order of products."),
    click.option("--two-sided", is_flag=True, help="One worker on each side of a station."),
    click.option(
        "--copies",
        type=Parsed("1,2,1", values.copies),
        help="How many times each station is built; or some stations only, as in ST30=2.",
    ),
    _entries(
        "--worker-limit",
        "worker_limits",
        "NAME=X",
        values.limit,
        "The most of an amount for a worker, as in strain=80. May be repeated.",
    ),
    _entries(
        "--station-limit",
        "station_limits",
        "NAME=X",
        values.limit_by_station,
        "The most for a station, or for each, as in rack=6,6,9. May be repeated.",
    ),
    _entries(
        "--split",
        "split",
        "ID[=N]",
        values.parts,
        "Let an unattended task go on as the unit moves: in N parts, by default of a tenth of the "
        "cycle each. May be repeated.",
    ),
    click.option(
        "--order-book",
        metavar="FILE|drawn",
        help="A table of the orders and their options, or a book drawn from the take rates.",
    ),
    click.option(
        "--target",
        type=Parsed("90%", values.target),
        help="Plan to this share of the cycle time, and keep the rest as a reserve.",
    ),
    click.option(
        "--precedence",
        type=click.Choice(["rows"]),
        help="Each task follows its worker's previous one today; with no plan, the row above.",
    ),
    click.option(
        "--move-window",
        type=click.IntRange(0),
        metavar="K",
        help="Keep each task within K stations of today's.",
    ),
    click.option(
        "--freeze",
        type=Parsed("ST10,ST30", values.labels),
        multiple=True,
        callback=lambda _context, _option, lists: tuple(chain.from_iterable(lists)),
        help="Leave these stations as they are today.",
    ),
    click.option("--unit", metavar="s|min|h", help="Of the task times, if the file has none."),
    click.option("--sheet", metavar="NAME", help="The workbook sheet that holds the tasks."),
    click.option(
        "--column",
        "columns",
        type=Parsed("ROLE=HEADER", values.pair),
        multiple=True,
        help="A column's role, such as id, time, predecessors or ignore; an unknown role gets the "
        "list. May be repeated.",
    ),
    click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1252."),
    click.option("--edges", metavar="FILE", help="A second file, or a sheet, of precedence pairs."),
    click.option("--decimal", metavar=".|,", help="The decimal mark of numbers in a table."),
)


def line_options(command: Command) -> Command:
    """Add the overrides and the reader's options. The command gets them as one `reading`."""
    return bundled(command, "reading", Reading, (*_OVERRIDES, *_READER))


def reader_options(command: Command) -> Command:
    """Like `line_options`, for a command that has its own way to override the line's settings."""
    return bundled(command, "reading", Reading, _READER)


def bundled(
    command: Command, argument: str, bundle: type, options: Sequence[Callable[[Command], Command]]
) -> Command:
    """Add options to a command, and pass their values as one dataclass."""
    names = [field.name for field in dataclasses.fields(bundle)]

    @functools.wraps(command)
    def gather(*args: Any, **given: Any) -> Any:
        fields = {name: given.pop(name) for name in names if name in given}
        return command(*args, **given, **{argument: bundle(**fields)})

    decorated: Command = gather
    for option in reversed(options):
        decorated = option(decorated)
    return decorated
