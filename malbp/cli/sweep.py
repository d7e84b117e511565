"""`malbp sweep`."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any

import click

from malbp.cli import outputs, values
from malbp.cli.group import NO_PLAN
from malbp.cli.options import Command, Reading, reader_options
from malbp.cli.search_options import Searching, search_options
from malbp.cli.streams import say, show, width
from malbp.cli.values import Parsed
from malbp.problem.result import Result


def _axis(
    flag: str, name: str, parse: Callable[[str], float], about: str
) -> Callable[[Command], Command]:
    return click.option(
        flag,
        name,
        type=Parsed(
            "LIST",
            lambda text: (
                [text]
                if text == values.OPEN and flag == "--stations"
                else values.series(parse, text)
            ),
        ),
        multiple=True,
        callback=lambda _context, _option, lists: list(chain.from_iterable(lists)),
        help=about,
    )


@click.command()
@click.argument("line")
@_axis("--cycle-time", "cycle_times", values.positive, "Cycle times: 48,52,60 or 44:60:4.")
@_axis("--stations", "counts", values.count, "Station counts: 10,12 or 10:14; or open.")
@_axis("--max-workers", "crews", values.count, "Crew limits, each for all stations: 2,3.")
@click.option(
    "--mix",
    "mixes",
    type=Parsed("A=3,B=5", values.mix),
    multiple=True,
    help="Demand by product. Repeat it for each mix.",
)
@reader_options
@click.option(
    "--goal",
    type=click.Choice(("workers", "recommended", "front")),
    default="workers",
    help="For each case; by default only the fewest workers.",
)
@search_options
@click.option("--processes", type=int, metavar="N", help="By default one a core; 0 uses this one.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the cases on this Dask cluster.")
@outputs.json_option
@outputs.csv_option
@outputs.html_option
def sweep(
    line: str,
    cycle_times: Sequence[float],
    counts: Sequence[Any],
    crews: Sequence[int],
    mixes: Sequence[Mapping[str, float]],
    reading: Reading,
    goal: str,
    searching: Searching,
    processes: int | None,
    scheduler: str | None,
    json_file: str | None,
    csv: str | None,
    html: str | None,
) -> None:
    """Balance LINE for every combination of the settings listed.

    A LIST holds values and ranges FROM:TO[:STEP], with commas between. --time-limit is for each
    case, by default 5 s. Ctrl-C ends the sweep, and the cases done are still shown and saved.
    """
    from malbp.report.terminal.progress import sweep_progress
    from malbp.report.terminal.sweep import sweep_text
    from malbp.solving.sweep import sweep as run_sweep

    files = {"--json": json_file, "--csv": csv, "--html": html}
    outputs.check_outputs(files, (line, reading.edges, searching.parameters))
    left_open = values.OPEN in counts
    if left_open and len(counts) > 1:
        raise click.UsageError("--stations takes either counts or open, not both")
    # The reader is given a value of each setting, so that it misses none that the file lacks.
    base = dataclasses.replace(
        reading,
        cycle_time=next(iter(cycle_times), None),
        stations=next(iter(counts), None),
        max_workers=next(iter(crews), None),
        mix=next(iter(mixes), None),
    ).read(line)
    with sweep_progress(say) as (progress, finished):
        results = run_sweep(
            base,
            cycle_times=cycle_times,
            stations=() if left_open else counts,
            max_workers=crews,
            mixes=[Reading(mix=mix).overridden(base, line).products for mix in mixes],
            arguments={**searching.arguments(), "goal": goal},
            processes=processes,
            scheduler=scheduler,
            progress=progress,
            finished=finished,
        )
    try:
        if json_file != outputs.STDOUT:
            show(sweep_text(results, width()))
    finally:
        _save(results, json_file, csv, html)
    if not any(result.plans for result in results):
        raise SystemExit(NO_PLAN)


def _save(results: list[Result], json_file: str | None, csv: str | None, html: str | None) -> None:
    from malbp.io.csv_text import write_csv
    from malbp.io.result_json import result_to_json
    from malbp.report.page.sweep import write_sweep_html
    from malbp.report.terminal.sweep import sweep_row

    rows = [sweep_row(result) for result in results]

    def write_cases(name: str) -> None:
        cases = [row | {"result": result_to_json(r)} for row, r in zip(rows, results, strict=True)]
        outputs.write_json(name, {"format": 1, "cases": cases})

    outputs.write_all(
        (json_file, write_cases),
        (csv, lambda name: write_csv(name, list(rows[0]), [list(row.values()) for row in rows])),
        (html, lambda name: write_sweep_html(results, name)),
    )
