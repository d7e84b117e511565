"""`malbp gap`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from malbp.cli import outputs, values
from malbp.cli.group import BROKEN_RULE
from malbp.cli.options import Command, Reading, bundled, line_options
from malbp.cli.search_options import Searching
from malbp.cli.streams import say, show
from malbp.cli.values import Parsed
from malbp.problem.errors import InputError, SolverBugError
from malbp.solving.methods import METHOD_NAMES
from malbp.solving.solve import available_cores

if TYPE_CHECKING:
    from malbp.study.campaign.definition import Campaign, Instance
    from malbp.study.campaign.scores import Record

DEFAULT_METHOD, DEFAULT_SECONDS = "ga-de", 2


@dataclass(frozen=True, kw_only=True)
class Measuring(Searching):
    """The methods to measure, their budget and the reference's, as typed."""

    method: str = ""
    methods: Sequence[str]
    seeds: int
    reference_time_limit: float
    raw: bool

    def campaign(self, instances: Sequence["Instance"]) -> "Campaign":
        from malbp.study.campaign import own_method
        from malbp.study.campaign.definition import Campaign, Contender

        tuning = self.arguments()["parameters"]
        methods = [
            own_method.load(name, Path()) if ":" in name else name
            for name in dict.fromkeys(self.methods or [DEFAULT_METHOD])
        ]
        return Campaign(
            lines=instances,
            methods=[Contender(m, parameters=tuning, exact=not self.no_exact) for m in methods],
            seeds=range(self.seed, self.seed + self.seeds),
            time_limit=self.time_limit or (None if self.evaluations else DEFAULT_SECONDS),
            evaluations=self.evaluations,
            threads=self.threads or available_cores(),
            reference_time_limit=self.reference_time_limit,
            normalise=not self.raw,
        )


_OPTIONS = (
    click.option(
        "--method",
        "methods",
        metavar="NAME",
        multiple=True,
        help=f"{', '.join(METHOD_NAMES)}, or your own as module:function. May be repeated. "
        f"By default {DEFAULT_METHOD}, or none with --result.",
    ),
    click.option("--no-exact", is_flag=True, help="Keep exact solvers out of auto and hybrid."),
    click.option(
        "--seeds",
        type=click.IntRange(1, 100_000),
        default=5,
        metavar="N",
        help="Runs of each method on each line; by default 5.",
    ),
    click.option(
        "--seed", type=click.IntRange(0), default=0, metavar="N", help="The first; by default 0."
    ),
    click.option(
        "--time-limit",
        type=Parsed("S", values.positive),
        help=f"Seconds for each run; by default {DEFAULT_SECONDS}, or none with --evaluations.",
    ),
    click.option(
        "--evaluations",
        type=Parsed("N", values.count),
        help="Evaluations for each run. Without --time-limit, the runs then repeat exactly.",
    ),
    click.option(
        "--reference-time-limit",
        type=Parsed("S", values.number),
        default=60,
        help="Seconds for each line's true front or, failing that, its bounds; by default 60.",
    ),
    click.option("--threads", type=Parsed("N", values.count), help="By default, every core."),
    click.option("--parameters", metavar="FILE", help="A TOML file of the methods' parameters."),
    click.option(
        "--set",
        "assignments",
        type=Parsed("NAME=VALUE", values.pair),
        multiple=True,
        help="Set one parameter of the methods. May be repeated.",
    ),
    click.option("--raw", is_flag=True, help="Give the indicators in raw units, not normalised."),
)


def _measuring_options(command: Command) -> Command:
    return bundled(command, "measuring", Measuring, _OPTIONS)


@click.command()
@click.argument("lines", metavar="LINE...", nargs=-1, required=True)
@line_options
@_measuring_options
@click.option(
    "--result",
    "results",
    metavar="FILE",
    multiple=True,
    help="Score anyone's result file. Give any number for one LINE, or one for each LINE.",
)
@outputs.json_option
@outputs.csv_option
def gap(
    lines: Sequence[str],
    reading: Reading,
    measuring: Measuring,
    results: Sequence[str],
    json_file: str | None,
    csv: str | None,
) -> None:
    """Measure heuristics against each LINE's true front, or its bounds where none is proved.

    The table gives means over the seeds; --csv and --json give every run.

    Exit status: 1 if a plan in a --result file breaks a rule, 2 for bad input, 4 if a plan beats
    a proved optimum, which is a bug in malbp.
    """
    from malbp.report.terminal.progress import status_line
    from malbp.report.terminal.text import inert
    from malbp.study import gaps
    from malbp.study.campaign.outputs import write_table
    from malbp.study.campaign.runs import runs_of

    inputs = (*lines, *results, reading.edges, measuring.parameters)
    outputs.check_outputs({"--json": json_file, "--csv": csv}, inputs)
    campaign = measuring.campaign(_instances(lines, reading))
    given = _rescored(campaign.lines, results)
    runs = list(runs_of(campaign)) if measuring.methods or not results else []
    for contender in campaign.methods:
        if contender.is_hybrid and contender.tuning().exact:
            say(f"Note: {contender.name} uses exact solvers itself; --no-exact leaves them out.")
    with status_line() as replace:
        board = gaps.measure_gaps(
            campaign, runs, given, announce=lambda work: replace(inert(f"Running: {work}"))
        )
    try:
        if json_file != outputs.STDOUT:
            show(gaps.gaps_text(board))
        fields = gaps.gaps_json(board, _settings(campaign, bool(runs)))
        outputs.write_all(
            (json_file, lambda name: outputs.write_json(name, fields)),
            (csv, lambda name: write_table(name, board.rows)),
        )
    finally:
        if board.bugs:
            raise SolverBugError("a proof is false.\n" + "\n".join(board.bugs))
    if any(record.note for record in given):
        raise SystemExit(BROKEN_RULE)


def _instances(paths: Sequence[str], reading: Reading) -> list["Instance"]:
    from malbp.study.campaign.definition import Instance

    if len(set(paths)) < len(paths):
        raise InputError("a LINE is given twice")
    names = [Path(path.removeprefix("example:")).stem for path in paths]
    return [
        Instance(reading.read(path), name=name if names.count(name) == 1 else path)
        for path, name in zip(paths, names, strict=True)
    ]


def _rescored(instances: Sequence["Instance"], paths: Sequence[str]) -> list["Record"]:
    from malbp.cli.audit import audit_file
    from malbp.study.gaps import record_of

    if paths and len(instances) not in (1, len(paths)):
        raise InputError(f"with {len(instances)} lines, give one --result for each, in order")
    records = []
    for instance, path in zip([*instances] * len(paths), paths, strict=False):
        _, audits = audit_file(instance.line, path, say)
        for number, audit in enumerate(audits, 1):
            if audit.faults:
                fate = "is re-scored" if audit.evaluation.valid else "is left out"
                say(f"Warning: {path}: plan {number} {fate}: {audit.faults[0][1]}")
        records.append(record_of(instance, path, [audit.evaluation for audit in audits]))
    return records


def _settings(campaign: "Campaign", searched: bool) -> dict[str, Any]:
    fields = ["reference_time_limit", "normalise", "threads"]
    if not searched:
        return {name: getattr(campaign, name) for name in fields}
    fields += ["time_limit", "evaluations", "seeds"]
    parameters = {c.name: dict(c.parameters) for c in campaign.methods}
    return {name: getattr(campaign, name) for name in fields} | {"parameters": parameters}
