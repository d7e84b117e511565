"""How long a method may run, and how it is told to stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np

SHORTEST = 1e-9  # seconds: a part that is lent no time can still be divided by


class Budget:
    """Time, evaluations, threads and the seed of one search.

    Use it as a context manager: the clock starts on entry, and a timer calls `stop` when the time
    is up. Kernels poll `flag[0]`; solvers register an interrupt with `interrupting`.

    With a number of `evaluations`, a method must repeat exactly for a given seed, whatever the
    thread count, unless it is stopped. With `until_stalled` the limit is only a default, and a
    method may return once it has stopped improving.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        evaluations: int | None = None,
        seed: int = 0,
        threads: int = 1,
        until_stalled: bool = False,
    ) -> None:
        self.seconds = max(seconds, SHORTEST)
        self.evaluations = evaluations
        self.seed = seed
        self.threads = threads
        self.until_stalled = until_stalled
        self.spent = 0
        self.flag = np.zeros(1, dtype=np.uint8)
        self._started = time.monotonic()
        self._interrupts: list[Callable[[], object]] = []
        self._timer: threading.Timer | None = None
        self._lender: Budget | None = None

    def __enter__(self) -> "Budget":
        self._started = time.monotonic()
        if self.seconds <= SHORTEST:
            self.stop()
        elif self.seconds < threading.TIMEOUT_MAX:
            self._timer = threading.Timer(self.seconds, self.stop)
            self._timer.daemon = True
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._timer:
            self._timer.cancel()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return max(self.seconds - self.elapsed, 0.0)

    @property
    def evaluations_left(self) -> float:
        return math.inf if self.evaluations is None else max(self.evaluations - self.spent, 0)

    @property
    def stopped(self) -> bool:
        """Whether the time is up, or somebody called `stop`."""
        return bool(self.flag[0])

    @property
    def exhausted(self) -> bool:
        """Whether the search is stopped or has used up its evaluations."""
        return self.stopped or not self.evaluations_left

    def spend(self, evaluations: int) -> None:
        self.spent += evaluations
        if self._lender:
            self._lender.spend(evaluations)

    def stop(self) -> None:
        """End the search as soon as it can. Safe from any thread, and more than once."""
        self.flag[0] = 1
        for interrupt in list(self._interrupts):
            interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Have `stop` call `interrupt` while the block runs."""
        self._interrupts.append(interrupt)
        try:
            if self.stopped:
                interrupt()
            yield
        finally:
            self._interrupts.remove(interrupt)

    @contextmanager
    def part(
        self, seconds: float = math.inf, evaluations: int | None = None, threads: int | None = None
    ) -> Iterator["Budget"]:
        """Lend part of this budget to a sub-search, which also stops when this one does."""
        until_stalled = self.until_stalled and seconds == math.inf
        seconds = min(seconds, self.seconds_left)
        part = Budget(seconds, evaluations, self.seed, threads or self.threads, until_stalled)
        part._lender = self
        with part, self.interrupting(part.stop):
            yield part

    def remainder(self) -> AbstractContextManager["Budget"]:
        """Lend all that is left, as a budget that can be stopped on its own."""
        left = None if self.evaluations is None else int(self.evaluations_left)
        return self.part(evaluations=left)
