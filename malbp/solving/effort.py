"""Sharing one budget among several searches."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from malbp.search.budget import Budget
from malbp.search.method import Method
from malbp.search.session import Session

POLL = 0.01  # seconds
IDLE = Method(search=lambda *_: None)


def idle_session() -> Session:
    """Return a session whose method does nothing, for what quick arguments alone can say."""
    return Session(IDLE, None, Budget(evaluations=0))


def used(budget: Budget) -> float:
    """Return the share of its time or its evaluations that a budget has used, whichever is more."""
    return max(budget.elapsed / budget.seconds, budget.spent / (budget.evaluations or math.inf))


def portion(budget: Budget, share: float, horizon: float) -> AbstractContextManager[Budget]:
    """Lend a share of a whole budget; of `horizon` seconds, if the budget has no end."""
    if budget.evaluations is None:
        return budget.part(share * (horizon if budget.seconds == math.inf else budget.seconds))
    evaluations = min(math.ceil(share * budget.evaluations), budget.evaluations_left)
    return budget.part(share * budget.seconds, int(evaluations))


@contextmanager
def stopping_when(budget: Budget, condition: Callable[[], bool]) -> Iterator[None]:
    """Stop a budget once `condition` holds; but never one that counts evaluations alone.

    The moment would depend on the machine, and such a run must repeat exactly.
    """
    if budget.evaluations is not None and budget.seconds == math.inf:
        yield
        return
    over = threading.Event()

    def watch() -> None:
        while not over.wait(POLL):
            if condition():
                budget.stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def until_found(budget: Budget, found: Callable[[], bool]) -> AbstractContextManager[None]:
    """Stop a search at its first plan, unless it counts evaluations."""
    return stopping_when(budget, lambda: budget.evaluations is None and found())
