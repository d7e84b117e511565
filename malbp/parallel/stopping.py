"""Ctrl-C, which only the main thread hears, and solvers that are slow to obey it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

THREAD_NAME = "malbp-solve"


def still_running() -> bool:
    """Whether a stopped solver is still busy in native code, where a normal exit may hang."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())


@contextmanager
def on_ctrl_c(handler: Any) -> Iterator[None]:
    """Set the handler of Ctrl-C for a while, if this is the thread that hears it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
