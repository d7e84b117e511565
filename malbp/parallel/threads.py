"""A pool of threads that works once the main thread has ended, unlike `ThreadPoolExecutor`."""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

Value = TypeVar("Value")


class Threads:
    """Up to `most` threads, started as they are needed."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._threads: list[Thread] = []
        self._calls: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()

    def submit(self, call: Callable[[], Value]) -> Future[Value]:
        future: Future[Value] = Future()
        self._calls.put((future, call))
        if len(self._threads) < self._most:
            self._threads.append(Thread(target=self._work, name="malbp-search", daemon=True))
            self._threads[-1].start()
        return future

    def close(self) -> None:
        """Wait for all that was submitted."""
        for _ in self._threads:
            self._calls.put(None)
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        for future, call in iter(self._calls.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call())
                except BaseException as error:
                    future.set_exception(error)
