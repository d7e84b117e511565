"""Runs a campaign, saving each run as it ends, and picks up where an earlier call stopped."""

import os
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from malbp.parallel.cores import available_cores
from malbp.parallel.executor import run_jobs
from malbp.problem.errors import InputError, InputWarning, SolverBugError
from malbp.problem.messages import Wording, as_keyword, message_of, worded
from malbp.study.campaign.definition import Campaign, Instance
from malbp.study.campaign.outputs import write_outputs
from malbp.study.campaign.reference import Reference, reference_front
from malbp.study.campaign.runs import Outcome, Run, perform, runs_of
from malbp.study.campaign.scores import Record, score
from malbp.study.campaign.store import Store
from malbp.version import __version__


@dataclass(frozen=True, kw_only=True)
class CampaignResult:
    """A campaign's figures. The three tables are the rows of the CSV files of the same names.

    Attributes
    ----------
    reused
        How many runs were found finished in the folder.
    failures
        A sentence for each run that failed. The next call tries those again.
    bugs
        A sentence for each run that contradicts a proof or the evaluator: a fault in malbp.
    tables
        The text of summary.md.
    """

    folder: Path
    runs: Sequence[Mapping[str, Any]]
    summary: Sequence[Mapping[str, Any]]
    significance: Sequence[Mapping[str, Any]]
    reused: int
    failures: tuple[str, ...]
    bugs: tuple[str, ...]
    tables: str

    def __repr__(self) -> str:
        counts = f"{len(self.runs)} runs, {len(self.failures)} failed, {len(self.bugs)} bugs"
        return f"<CampaignResult in {self.folder}: {counts}>"


def run_campaign(
    campaign: Campaign,
    folder: str | os.PathLike[str],
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    resume: bool = True,
    plots: bool = True,
    progress: Callable[[int, int], object] | None = None,
    notify: Callable[[str], object] | None = None,
    spell: Wording = as_keyword,
) -> CampaignResult:
    """Make the runs that `folder` lacks, and write the tables and plots there.

    A run that fails is recorded, and the rest go on. Ctrl-C raises `KeyboardInterrupt`, with
    every finished run saved.

    Parameters
    ----------
    processes
        How many runs at once; by default, the cores over the campaign's threads. 0 makes them in
        this process, as a debugger needs.
    scheduler
        The address of a Dask scheduler, whose workers make the runs instead.
    resume
        False makes every run again.
    progress
        Called with the jobs done and their total, at the start and as each ends. A job is a run,
        or the search for one line's true front.
    notify
        Called with a sentence as soon as a job fails.
    spell
        Words the settings that names and notes mention, by default as keywords.
    """
    for instance in campaign.lines:
        if instance.line.stations is None:
            advice = "a campaign needs a line with stations set; only gap leaves them open"
            raise InputError(advice, instance.name)
    if processes is None and scheduler is None:
        processes = max(available_cores() // campaign.threads, 1)
    campaign = campaign.named_by(spell)
    store, runs = Store(Path(folder), campaign, spell), runs_of(campaign)
    # Seed by seed, so that a campaign cut short has covered every line and method alike.
    jobs: list[Run | Instance] = [*sorted(runs, key=lambda run: run.seed)]
    jobs += campaign.lines if campaign.reference_time_limit else ()
    pending = [job for job in jobs if not (resume and store.load(job))]
    reused, errors = len(store.records), {}
    report = progress or (lambda done, total: None)
    report(len(jobs) - len(pending), len(jobs))
    do = partial(
        _do, __version__, campaign.reference, campaign.reference_time_limit, campaign.threads
    )
    with closing(run_jobs(do, pending, processes=processes, scheduler=scheduler)) as ended:
        for done, (job, value) in enumerate(ended, len(jobs) - len(pending) + 1):
            if isinstance(value, Exception):
                errors[failure := _note_failure(store, job, value)] = value
                if notify:
                    notify(failure)
            else:
                store.save(job, value)
            report(done, len(jobs))
    proved = {
        i.name: store.references.get(i.name) or reference_front(i.line, time_limit=0)
        for i in campaign.lines
    }
    board = score([store.records[run.names] for run in runs], proved, normalise=campaign.normalise)
    failures = tuple(sorted(errors))
    bugs = (*board.bugs, *(f for f in failures if isinstance(errors[f], SolverBugError)))
    log = "".join(f"{f}\n{''.join(traceback.format_exception(errors[f]))}\n" for f in failures)
    tests, tables = write_outputs(store.folder, campaign, board, bugs, log, plots)
    return CampaignResult(
        folder=store.folder,
        runs=board.rows,
        summary=board.summary,
        significance=tests,
        reused=reused,
        failures=failures,
        bugs=bugs,
        tables=tables,
    )


def _do(
    version: str, solver: str | None, seconds: float, threads: int, job: Run | Instance
) -> Outcome | Reference:
    """Make a run, or seek a line's true front for some seconds."""
    if version != __version__:
        raise RuntimeError(f"its worker has malbp {__version__}, not {version}")
    if isinstance(job, Run):
        return perform(job)
    return reference_front(job.line, time_limit=seconds, threads=threads, solver=solver)


def _note_failure(store: Store, job: Run | Instance, error: Exception) -> str:
    ours = type(error).__module__.startswith("malbp.")
    cause = worded(message_of(error), store.spell) if ours else f"{type(error).__name__}: {error}"
    if isinstance(job, Instance):
        warnings.warn(f"{job.name} is measured against the union of its runs", InputWarning, 2)
        return f"the search for the true front of {job.name}: {cause}"
    store.records[job.names] = Record(*job.names, status="failed", note=cause)
    return f"{job}: {cause}"
