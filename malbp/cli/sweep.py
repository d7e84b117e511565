"""`malbp sweep`."""

import dataclasses
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

import click

from malbp.cli import outputs, values
from malbp.cli.flags import as_flag
from malbp.cli.group import NO_PLAN
from malbp.cli.options import Command, Reading, reader_options
from malbp.cli.search_options import Searching, search_options
from malbp.cli.streams import say, width
from malbp.cli.values import Parsed
from malbp.problem.errors import InputError
from malbp.problem.line import share_of
from malbp.problem.messages import message_of, worded_throughout
from malbp.problem.result import Result


def _axis(
    flag: str, name: str, parse: Callable[[str], Sequence[Any]], about: str
) -> Callable[[Command], Command]:
    return click.option(
        flag,
        name,
        type=Parsed("LIST", parse),
        multiple=True,
        callback=lambda _context, _option, lists: list(chain.from_iterable(lists)),
        help=about,
    )


def _counts(text: str) -> Sequence[float | str]:
    return [text] if text == values.OPEN else values.series(values.count, text)


def _drifts(text: str) -> Iterator[float | str]:
    """Parse a list in which a value or a whole range may have a unit, as in 0:20%:5% or 90s."""
    for item in text.split(","):
        if ":" not in item:
            yield values.drift(item)
            continue
        units = set(_UNIT.findall(item))
        if len(units) > 1:
            raise ValueError(f"{item!r} is a range, so it can have only one unit")
        numbers, unit = _UNIT.sub("", item), "".join(units)
        for step in numbers.split(":")[2:]:
            values.positive(step)
        yield from (values.drift(f"{n}{unit}") for n in values.series(values.number, numbers))


_UNIT = re.compile(r"(?<=[\d ])[%a-zA-Z]+(?=\s*(?::|$))")
_times, _crews = partial(values.series, values.positive), partial(values.series, values.count)


@click.command()
@click.argument("line")
@_axis("--cycle-time", "cycle_times", _times, "Cycle times: 48,52,60 or 44:60:4.")
@_axis("--stations", "counts", _counts, "Station counts: 10,12 or 10:14; or open.")
@_axis("--max-workers", "crews", _crews, "Crew limits, each for all stations: 2,3.")
@_axis("--drift", "drifts", lambda text: list(_drifts(text)), "Drifts: 0,2,5 or 0:20%:5%.")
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
    drifts: Sequence[float | str],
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
    from malbp.io.durations import duration, is_share, share_in_percent
    from malbp.report.terminal.progress import sweep_progress
    from malbp.solving.sweep.grid import sweep as run_sweep

    files = {"--json": json_file, "--csv": csv, "--html": html}
    outputs.check_outputs(files, (line, *reading.files, searching.parameters))
    left_open = values.OPEN in counts
    if left_open and len(counts) > 1:
        raise click.UsageError("--stations takes either counts or open, not both")
    # The reader is given a value of each setting, so that it misses none that the file lacks.
    base = dataclasses.replace(
        reading,
        cycle_time=next(iter(cycle_times), None),
        stations=max(counts, default=None),
        max_workers=next(iter(crews), None),
        mix=next(iter(mixes), None),
        drift=0 if drifts else None,
    ).read(line)
    try:
        times = [duration(drift, base.unit) for drift in drifts if not is_share(drift)]
    except ValueError as error:
        raise InputError("--drift: " + message_of(error), line) from None
    percents = [Decimal(str(share_in_percent(str(drift)))) for drift in drifts if is_share(drift)]
    with sweep_progress(say) as (progress, finished):
        results = run_sweep(
            base,
            cycle_times=[share_of(time, base.planned_share) for time in cycle_times],
            stations=() if left_open else counts,
            max_workers=crews,
            mixes=[Reading(mix=mix).overridden(base, line).products for mix in mixes],
            drifts=times,
            drift_shares=[float(percent / 100) for percent in percents],
            arguments={**searching.arguments(), "goal": goal},
            processes=processes,
            scheduler=scheduler,
            progress=progress,
            finished=finished,
        )
    _write(results, json_file, csv, html)
    if not any(result.plans for result in results):
        raise SystemExit(NO_PLAN)


def _write(results: list[Result], json_file: str | None, csv: str | None, html: str | None) -> None:
    from malbp.io.files.csv_text import write_csv
    from malbp.io.saved.result_json import result_to_json
    from malbp.report.page.sweep import write_sweep_html
    from malbp.report.sweep import sweep_row
    from malbp.report.terminal.sweep import sweep_text

    rows = [worded_throughout(sweep_row(result), as_flag) for result in results]

    def write_cases(name: str) -> None:
        cases = [row | {"result": result_to_json(r)} for row, r in zip(rows, results, strict=True)]
        version = max(case["result"]["format"] for case in cases)
        outputs.write_json(name, {"format": version, "cases": cases})

    outputs.write_all(
        outputs.summary(lambda: sweep_text(results, width(), as_flag), json_file),
        (json_file, write_cases),
        (csv, lambda name: write_csv(name, list(rows[0]), [list(row.values()) for row in rows])),
        (html, lambda name: write_sweep_html(results, name, as_flag)),
    )
