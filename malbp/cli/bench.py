"""`malbp bench`."""

import itertools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import click

from malbp.cli.flags import as_flag
from malbp.cli.streams import say, show
from malbp.problem.errors import SolverBugError
from malbp.report.wording import count

FAILED_RUNS = 1  # the exit status
MOST_FAILURES_SHOWN = 10  # the rest are in the log
LOG_STEPS = 10  # off a terminal, progress is a line at each tenth


@click.command()
@click.argument("campaign_file", metavar="CAMPAIGN")
@click.option("--out", metavar="FOLDER", help="By default NAME-results, beside NAME.toml.")
@click.option(
    "--processes",
    type=click.IntRange(min=0),
    metavar="N",
    help="Runs at once; by default, as many as the cores allow. 0 starts no other process.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option("--fresh", is_flag=True, help="Make every run again, even those that are saved.")
@click.option("--no-plots", is_flag=True, help="Write only the tables.")
def bench(
    campaign_file: str,
    out: str | None,
    processes: int | None,
    scheduler: str | None,
    fresh: bool,
    no_plots: bool,
) -> None:
    """Run every method on every line with every seed, as listed in CAMPAIGN, a TOML file:

    \b
        lines = ["example:cab", "lines/*.json"]
        methods = ["ga-de", "nsga2", "my_module:my_function"]
        seeds = 10
        evaluations = 20000

    Each run is saved as it ends, and the same command resumes a campaign that was stopped.

    Exit status: 1 if some runs failed, 2 for bad input, 4 if a plan beats a proved optimum, which
    is a bug in malbp.
    """
    from malbp.study.campaign.campaign_file import read_campaign
    from malbp.study.campaign.running import run_campaign

    campaign, path = read_campaign(campaign_file, notify=say), Path(campaign_file)
    folder = Path(out) if out else path.with_name(f"{path.stem}-results")
    sizes = {"line": campaign.lines, "method": campaign.methods, "seed": campaign.seeds}
    say(f"{' x '.join(count(len(items), noun) for noun, items in sizes.items())}, into {folder}")
    failures = itertools.count(1)

    def notify(failure: str) -> None:
        if next(failures) <= MOST_FAILURES_SHOWN:
            say(f"Failed: {failure}")

    try:
        with _progress() as progress:
            result = run_campaign(
                campaign,
                folder,
                processes=processes,
                scheduler=scheduler,
                resume=not fresh,
                plots=not no_plots,
                progress=progress,
                notify=notify,
                spell=as_flag,
            )
    except KeyboardInterrupt:
        again = "The same command" + " without --fresh" * fresh
        say(f"The finished runs are saved in {folder}. {again} resumes.")
        raise
    show(result.tables)
    failed = sum(run["status"] == "failed" for run in result.runs)
    made = len(result.runs) - result.reused - failed
    say(f"{count(made, 'run')} made, {result.reused} reused, {failed} failed. Wrote {folder}")
    if result.failures:
        say(f"All failures are in {folder / 'failures.log'}. The same command tries them again.")
    if result.bugs:
        raise SolverBugError("\n".join(result.bugs))
    if result.failures:
        raise SystemExit(FAILED_RUNS)


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    from malbp.report.terminal.progress import bar, status_line

    started, updates = time.monotonic(), itertools.count()

    def update(done: int, total: int) -> None:
        seconds, made = time.monotonic() - started, next(updates)  # saved jobs took no time today
        left = f", left {timedelta(seconds=int(seconds / made * (total - done)))}" if made else ""
        spent = timedelta(seconds=int(seconds))
        replace(f"{bar(done / total)} {done}/{total} jobs, elapsed {spent}{left}")
        step = done * LOG_STEPS // total > (done - 1) * LOG_STEPS // total
        if step and not (sys.stderr and sys.stderr.isatty()):
            say(f"{done}/{total} jobs done")

    with status_line() as replace:
        yield update
