"""Runs a campaign, saving each run as it ends, and picks up where an earlier call stopped."""

import os
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from malbp.problem.errors import InputWarning, SolverBugError
from malbp.solving.executor import run_jobs
from malbp.solving.solve import available_cores
from malbp.study.campaign.definition import Campaign, Instance
from malbp.study.campaign.outputs import write_outputs
from malbp.study.campaign.reference import Reference, reference_front
from malbp.study.campaign.runs import Outcome, Run, RunInterruptedError, perform, runs_of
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
) -> CampaignResult:
    """Make the runs that `folder` lacks, and write the tables and plots there.

    A run that fails is recorded, and the rest go on. Ctrl-C raises `KeyboardInterrupt`, with
    every finished run saved.

    Parameters
    ----------
    processes
        How many runs at once; by default, the cores over the campaign's threads. 0 makes them in
        this process, as a notebook's or a debugger's functions need.
    scheduler
        The address of a Dask scheduler, whose workers make the runs instead.
    resume
        False makes every run again.
    progress
        Called with the jobs done and their total, at the start and as each ends. A job is a run,
        or the search for one line's true front.
    notify
        Called with a sentence as soon as a job fails.
    """
    if processes is None and scheduler is None:
        processes = max(available_cores() // campaign.threads, 1)
    work = _Work(campaign, Store(Path(folder), campaign))
    jobs = work.pending(resume)
    reused, total = len(work.records), work.total
    report = progress or (lambda done, total: None)
    report(total - len(jobs), total)
    with closing(run_jobs(_do, jobs, processes=processes, scheduler=scheduler)) as ended:
        for done, (job, value) in enumerate(ended, total - len(jobs) + 1):
            if isinstance(value, RunInterruptedError) and processes == 0:
                raise KeyboardInterrupt  # `solve` caught the Ctrl-C that was meant for us
            work.take(job.task, value)
            if notify and isinstance(value, Exception):
                notify(_failure(job.task, value))
            report(done, total)
    return work.finish(reused, plots)


class _Proving(NamedTuple):
    instance: Instance
    time_limit: float
    threads: int

    def __str__(self) -> str:
        return f"the search for the true front of {self.instance.name}"


class _Job(NamedTuple):
    task: Run | _Proving
    version: str


def _do(job: _Job) -> Outcome | Reference:
    task = job.task
    if job.version != __version__:
        raise RuntimeError(f"its worker has malbp {__version__}, not {job.version}")
    if isinstance(task, Run):
        return perform(task)
    return reference_front(task.instance.line, time_limit=task.time_limit, threads=task.threads)


class _Work:
    """What is done and what is left."""

    def __init__(self, campaign: Campaign, store: Store) -> None:
        self.campaign, self.store = campaign, store
        self.runs = list(runs_of(campaign))
        self.total = len(self.runs) + len(campaign.lines) * bool(campaign.reference_time_limit)
        self.records: dict[tuple[str, str, int], Record] = {}
        self.references: dict[str, Reference] = {}
        self.errors: dict[str, Exception] = {}

    def pending(self, resume: bool) -> list[_Job]:
        tasks: list[Run | _Proving] = []
        # Seed by seed, so that a campaign cut short has covered every line and method alike.
        for run in sorted(self.runs, key=lambda run: run.seed):
            if resume and (record := self.store.load_run(run)):
                self.records[_place(run)] = record
            else:
                tasks.append(run)
        limit = self.campaign.reference_time_limit
        for instance in self.campaign.lines if limit else ():
            if resume and (reference := self.store.load_reference(instance, limit)):
                self.references[instance.name] = reference
            else:
                tasks.append(_Proving(instance, limit, self.campaign.threads))
        return [_Job(task, __version__) for task in tasks]

    def take(self, task: Run | _Proving, value: Any) -> None:
        name = task.instance.name
        if isinstance(value, Exception):
            self.errors[_failure(task, value)] = value
        if isinstance(task, Run) and isinstance(value, Exception):
            self.records[_place(task)] = Record(
                line=name,
                method=task.contender.name,
                seed=task.seed,
                status="failed",
                note=_cause(value),
            )
        elif isinstance(task, Run):
            self.records[_place(task)] = self.store.save_run(task, value)
        elif isinstance(value, Exception):
            warnings.warn(f"{name} is measured against the union of its runs", InputWarning, 2)
        else:
            self.store.save_reference(task.instance, task.time_limit, value)
            self.references[name] = value

    def finish(self, reused: int, plots: bool) -> CampaignResult:
        campaign, folder = self.campaign, self.store.folder
        proved = {
            i.name: self.references.get(i.name) or reference_front(i.line, time_limit=0)
            for i in campaign.lines
        }
        records = [self.records[_place(run)] for run in self.runs]
        board = score(records, proved, normalise=campaign.normalise)
        failures = dict(sorted(self.errors.items()))
        bugs = (*board.bugs, *(f for f, e in failures.items() if isinstance(e, SolverBugError)))
        log = "".join(
            f"{f}\n{''.join(traceback.format_exception(e))}\n" for f, e in failures.items()
        )
        tests, tables = write_outputs(folder, campaign, board, bugs, log, plots)
        return CampaignResult(
            folder=folder,
            runs=board.rows,
            summary=board.summary,
            significance=tests,
            reused=reused,
            failures=tuple(failures),
            bugs=bugs,
            tables=tables,
        )


def _place(run: Run) -> tuple[str, str, int]:
    return run.instance.name, run.contender.name, run.seed


def _failure(task: Run | _Proving, error: Exception) -> str:
    return f"{task}: {_cause(error)}"


def _cause(error: Exception) -> str:
    ours = type(error).__module__.startswith("malbp.")
    return str(error) if ours else f"{type(error).__name__}: {error}"
