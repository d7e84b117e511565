"""Runs independent jobs on local processes or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from malbp.extras import require
from malbp.parallel.cores import available_cores
from malbp.problem.errors import InputError
from malbp.problem.limits import is_count
from malbp.problem.messages import Message, Option

Job = TypeVar("Job")
Value = TypeVar("Value")


def run_jobs(
    function: Callable[[Job], Value],
    jobs: Iterable[Job],
    *,
    processes: int | None = None,
    scheduler: str | None = None,
) -> Generator[tuple[Job, Value | Exception], None, None]:
    """Yield each job as it ends, with `function(job)` or the exception that it raised.

    A job whose process dies is tried again, and then yields an exception. Ctrl-C, or closing the
    generator, abandons the jobs that are left and leaves no local process behind.

    Parameters
    ----------
    processes
        How many local processes to start; by default one per core. 0 runs the jobs in this one.
    scheduler
        The address of a Dask scheduler, whose workers run the jobs instead.

    Raises
    ------
    InputError
        If a job cannot be pickled, Dask is missing, or the scheduler is or goes out of reach.
    """
    if processes is not None and not is_count(processes, 0):
        raise InputError(f"processes must be a whole number from 0 up, not {processes!r}")
    if scheduler is not None and processes is not None:
        either = Message("give either ", Option("processes"), " or ", Option("scheduler"))
        raise InputError(either + ": a cluster has its own workers")
    if not (listed := list(jobs)):
        return
    if scheduler is not None:
        require("cluster", Message(Option("scheduler")), "distributed")
        from malbp.parallel.cluster import run_on_cluster

        yield from run_on_cluster(function, listed, scheduler)
    elif processes == 0:
        for job in listed:
            try:
                value: Value | Exception = function(job)
            except Exception as error:
                value = error
            yield job, value
    else:
        from malbp.parallel.processes import run_on_processes

        yield from run_on_processes(function, listed, processes or available_cores())
