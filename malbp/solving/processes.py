"""A pool of local processes in which a crash costs one job.

`concurrent.futures` gives up on every pending job when one process dies, and cannot stop a job
that is running.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from malbp.problem.errors import InputError

TRIES = 2  # a process may be killed through no fault of its job
POLL = 1.0  # seconds; a dead process's pipe stays open if it left children behind
UNSENDABLE = (
    "a job cannot be sent to another process ({}). Define functions at the top level of a module, "
    "or pass processes=0 to use no other process"
)


class ProcessCrashError(RuntimeError):
    """The process that ran a job died."""


def run_on_processes(
    function: Callable[[Any], Any], jobs: Sequence[Any], count: int
) -> Iterator[tuple[Any, Any]]:
    """Yield each job with its value or exception, from up to `count` processes."""
    waiting = deque((job, 1) for job in jobs)
    busy: dict[_Process, tuple[Any, int]] = {}
    idle: list[_Process] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                task = _packed(function, waiting[0][0])
                process = idle.pop() if idle else _Process()
                busy[process] = waiting.popleft()
                process.give(task)
            wait([process.pipe for process in busy], POLL)
            for process in list(busy):
                if (reply := process.reply()) is None:
                    continue
                (job, tries), (value, reusable) = busy.pop(process), reply
                if reusable:
                    idle.append(process)
                else:
                    process.close()
                if isinstance(value, ProcessCrashError) and tries < TRIES:
                    waiting.appendleft((job, tries + 1))
                else:
                    yield job, value
    finally:
        for process in busy:
            process.close()
        for process in idle:
            process.close(patience=POLL)


class _Process:
    """The parent's end of one process. The child says when it is ready, then answers tasks."""

    def __init__(self) -> None:
        # Not fork: the parent has threads, and solvers and Numba do not survive being forked.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._ready = False
        self._task = b""
        with _ctrl_c_ignored():
            self._process.start()
        theirs.close()

    def give(self, task: bytes) -> None:
        self._task = task
        if self._ready:
            with suppress(OSError):  # it has died, which `reply` will find
                self.pipe.send_bytes(task)

    def reply(self) -> tuple[Any, bool] | None:
        """Return the outcome and whether the process can take more, or None while it works."""
        alive = self._process.is_alive()
        try:
            if not self.pipe.poll():
                return None if alive else self._crash()
            message = self.pipe.recv_bytes()
        except (EOFError, OSError):
            return self._crash()
        if self._ready:
            return pickle.loads(message)
        self._ready = True
        self.give(self._task)
        return None

    def close(self, patience: float = 0.0) -> None:
        """End the process. An idle one leaves by itself, and so releases its semaphores."""
        self.pipe.close()
        self._process.join(patience)
        self._process.kill()
        self._process.join()

    def _crash(self) -> tuple[Exception, bool]:
        self._process.join(POLL)
        code = self._process.exitcode
        if not self._ready and code is not None and code >= 0:
            raise InputError(
                "a worker process could not start. In a script, put the call under "
                '`if __name__ == "__main__":`; or pass processes=0 to use no other process'
            )
        cause = f"signal {-code}" if code and code < 0 else f"exit status {code}"
        return ProcessCrashError(f"its process died, with {cause}"), False


def _packed(function: Callable[[Any], Any], job: Any) -> bytes:
    try:
        return pickle.dumps((function, job))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(UNSENDABLE.format(error)) from None


def _unpacked(task: bytes) -> Any:
    try:
        return pickle.loads(task)
    except (AttributeError, ImportError) as error:  # as with a function from a notebook
        raise InputError(UNSENDABLE.format(error)) from None


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Children inherit this, so that Ctrl-C prints no traceback from one that is still starting."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    multiprocessing.current_process().daemon = False  # so that a job may start processes itself
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"ready")
        while True:
            pipe.send_bytes(_answer(pipe.recv_bytes()))


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _answer(task: bytes) -> bytes:
    try:
        function, job = _unpacked(task)
        value = function(job)
    except Exception as error:
        error.add_note("".join(traceback.format_exception(error)))  # tracebacks do not pickle
        value = error
    sys.stdout.flush()  # this process may end by being killed
    # A solver that overran its time limit is still running, and would slow the next job.
    supervisor = sys.modules.get("malbp.search.supervisor")
    reusable = not (supervisor and supervisor.still_running())
    try:
        reply = pickle.dumps((value, reusable))
        pickle.loads(reply)  # an exception with arguments of its own may fail only here
    except Exception as error:
        fault = value if isinstance(value, Exception) else error
        reply = pickle.dumps((RuntimeError(f"{type(fault).__name__}: {fault}"), reusable))
    return reply
