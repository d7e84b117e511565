"""`malbp gap`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from malbp.cli import outputs, values
from malbp.cli.audit import audit_file
from malbp.cli.flags import as_flag
from malbp.cli.group import BROKEN_RULE
from malbp.cli.options import Reading, bundled, line_options
from malbp.cli.search_options import BUDGET_OPTIONS, Searching
from malbp.cli.streams import say
from malbp.cli.values import Parsed
from malbp.parallel.cores import available_cores
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.limits import MAX_NUMBER
from malbp.problem.messages import worded_throughout
from malbp.report.terminal.progress import status_line
from malbp.solving.methods import HYBRIDS, METHOD_NAMES
from malbp.study import Campaign, Contender, gaps
from malbp.study.campaign import own_method
from malbp.study.campaign.definition import Instance
from malbp.study.campaign.outputs import write_table
from malbp.study.campaign.reference import PROVERS
from malbp.study.campaign.scores import Record
from malbp.study.gaps import GapTuning, record_of

DEFAULT_METHOD = "ga-de"


@click.command()
@click.argument("lines", metavar="LINE...", nargs=-1, required=True)
@line_options
@click.option(
    "--method",
    "methods",
    metavar="NAME",
    multiple=True,
    help=f"{', '.join(METHOD_NAMES)}, or your own as module:function. May be repeated. "
    f"By default {DEFAULT_METHOD}, or none with --result.",
)
@partial(bundled, argument="searching", bundle=Searching, options=BUDGET_OPTIONS)
@click.option(
    "--seeds",
    type=click.IntRange(1, 100_000),
    default=GapTuning.seeds,
    show_default=True,
    metavar="N",
    help=f"Runs on each line, from --seed up; each gets {GapTuning.seconds} s by default.",
)
@click.option(
    "--reference",
    type=click.Choice(PROVERS),
    help="The one solver that is to prove each true front. By default dp, and then milp.",
)
@click.option(
    "--reference-time-limit",
    type=Parsed("S", values.number),
    default=GapTuning.reference_seconds,
    show_default=True,
    help="Seconds for each line's true front or, failing that, its bounds.",
)
@click.option("--raw", is_flag=True, help="Give the indicators in raw units, not normalised.")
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
    methods: Sequence[str],
    searching: Searching,
    seeds: int,
    reference: str | None,
    reference_time_limit: float,
    raw: bool,
    results: Sequence[str],
    json_file: str | None,
    csv: str | None,
) -> None:
    """Measure heuristics against each LINE's true front, or its bounds where none is proved.

    The table gives means over the seeds; --csv and --json give every run. With the stations
    open, runs are compared by workers, then stations, and then by their fronts.

    Exit status: 1 if a plan in a --result file breaks a rule, 2 for bad input, 4 if a plan beats
    a proved optimum, which is a bug in malbp.
    """

    inputs = (*lines, *results, *reading.files, searching.parameters)
    outputs.check_outputs({"--json": json_file, "--csv": csv}, inputs)
    tuning = searching.arguments()["parameters"]
    names = dict.fromkeys(methods or [DEFAULT_METHOD])
    loaded = [own_method.load(name, Path()) if ":" in name else name for name in names]
    seconds = searching.time_limit or (None if searching.evaluations else GapTuning.seconds)
    campaign = Campaign(
        lines=_instances(lines, reading),
        methods=[Contender(m, parameters=tuning, exact=not searching.no_exact) for m in loaded],
        seeds=range(searching.seed, searching.seed + seeds),
        time_limit=seconds and min(seconds, MAX_NUMBER),  # inf cannot be saved
        evaluations=searching.evaluations,
        threads=searching.threads or available_cores(),
        reference=reference,
        reference_time_limit=reference_time_limit,
        normalise=not raw,
    ).named_by(as_flag)
    given = _rescored(campaign.lines, results)
    searched = bool(methods or not results)
    for contender in campaign.methods:
        if contender.method in HYBRIDS and contender.tuning().exact:
            say(f"Note: {contender.name} uses exact solvers itself; --no-exact leaves them out.")
    with status_line() as replace:
        board = gaps.measure_gaps(campaign, replace, given, search=searched)
    try:
        fields = gaps.gaps_json(board, campaign, searched)
        outputs.write_all(
            outputs.summary(lambda: gaps.gaps_text(board, campaign), json_file),
            (json_file, lambda name: outputs.write_json(name, fields)),
            (csv, lambda name: write_table(name, worded_throughout(board.rows, as_flag))),
        )
    finally:
        if board.bugs:
            raise SolverBugError("a proof is false.\n" + "\n".join(board.bugs))
    if any(record.note for record in given):
        raise SystemExit(BROKEN_RULE)


def _instances(paths: Sequence[str], reading: Reading) -> list[Instance]:

    if len(set(paths)) < len(paths):
        raise InputError("a LINE is given twice")
    names = [Path(path.removeprefix("example:")).stem for path in paths]
    return [
        Instance(reading.read(path), name=name if names.count(name) == 1 else path)
        for path, name in zip(paths, names, strict=True)
    ]


def _rescored(instances: Sequence[Instance], paths: Sequence[str]) -> list[Record]:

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
