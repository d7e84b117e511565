"""Jobs on local processes, each in a loky executor of its own.

In one shared executor a crash would cost every pending job, and Windows could not wait on more
than 60 processes.
"""

import multiprocessing
import os
import pickle
import re
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from malbp.parallel.stopping import on_ctrl_c, still_running
from malbp.problem.errors import InputError


class PoolTuning:
    tries = 2  # a process may be killed through no fault of its job
    poll = 0.5  # seconds; on Windows, Ctrl-C does not end a wait
    open_files = 16  # for each process, with room to spare: macOS allows only 256 unless asked


class ProcessCrashError(RuntimeError):
    """The process that ran a job died."""


def run_on_processes(
    function: Callable[[Any], Any], jobs: Sequence[Any], count: int
) -> Iterator[tuple[Any, Any]]:
    """Yield each job with its value or exception, from up to `count` processes."""
    _allow_open_files(count * PoolTuning.open_files)
    waiting = deque((job, 1) for job in jobs)
    busy: dict[Future[Any], tuple[Any, Any, int]] = {}
    idle: list[Any] = []
    theirs, ours = multiprocessing.Pipe(duplex=False)
    new_pool = partial(ProcessPoolExecutor, 1, initializer=_begin, initargs=[theirs])
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                pool = idle.pop() if idle else new_pool()
                # A new process inherits this, so Ctrl-C prints no traceback while it starts.
                with suppress(BrokenProcessPool), on_ctrl_c(signal.SIG_IGN):  # broken while idle
                    future = pool.submit(_answer, function, waiting[0][0])
                    busy[future] = pool, *waiting.popleft()
            for future in wait(busy, PoolTuning.poll, FIRST_COMPLETED).done:
                value, reusable = _outcome(future)
                pool, job, tries = busy.pop(future)
                idle.append(pool) if reusable else pool.shutdown(kill_workers=True)
                if isinstance(value, ProcessCrashError) and tries < PoolTuning.tries:
                    waiting.appendleft((job, tries + 1))
                else:
                    yield job, value
    finally:
        for pool in (*idle, *(pool for pool, _, _ in busy.values())):
            pool.shutdown(kill_workers=pool not in idle)
        ours.close()


def _outcome(future: Future[Any]) -> tuple[Any, bool]:
    try:
        return future.result()
    except pickle.PicklingError:
        raise InputError("a job cannot be sent to another process: pass processes=0") from None
    except BrokenProcessPool as error:
        code = re.search(r"\{(.+)\}", str(error))
        cause = f", with {code[1]}" if code else f": {error}"
        return ProcessCrashError(f"its process died{cause}"), False
    except Exception as error:
        return error, True


def _allow_open_files(more: int) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such limit
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < allowed < 2 * more:
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed + more, most))


def _begin(parent: Connection) -> None:
    def die_with_parent() -> None:
        with suppress(EOFError, OSError):
            parent.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    threading.Thread(target=die_with_parent, daemon=True).start()


def _answer(function: Callable[[Any], Any], job: Any) -> tuple[Any, bool]:
    """Also say if the process is free: a solver that overran its limit would slow the next job."""
    try:
        return function(job), not still_running()
    except Exception as error:
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:  # as with an exception that has arguments of its own
            raise RuntimeError(f"{type(error).__name__}: {error}") from error
        raise
    finally:
        print(end="", flush=True)  # this process may end by being killed
