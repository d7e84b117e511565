"""Short searches that ask only whether a changed line has a plan."""

import dataclasses
import threading
from typing import Any

from malbp.budget import Budget
from malbp.errors import MethodError
from malbp.line import Line
from malbp.methods import Method, load_method
from malbp.questions.effort import until_found
from malbp.questions.searches import search_for
from malbp.result import Result, Settings, Status
from malbp.session import Session

TRIES = 5  # a probe may take one part in so many of the time for its question
FEWEST_EVALUATIONS, MOST_EVALUATIONS = 2_000, 100_000  # for one probe
_IDLE = Method(search=lambda *_: None, baseline=True)


@dataclasses.dataclass(frozen=True)
class Prober:
    """The method that probes run, by name and with its parameters."""

    name: str
    method: Method
    parameters: Any

    def probe(self, line: Line, settings: Settings, budget: Budget) -> Result:
        """Return a plan within the settings' limits, a proof that there is none, or neither."""
        goal = dataclasses.replace(settings.goal, kind="workers", weights=None)
        evaluations = settings.evaluations and min(
            max(settings.evaluations // TRIES, FEWEST_EVALUATIONS), MOST_EVALUATIONS
        )
        with budget.part(budget.seconds / TRIES, evaluations) as part:
            session = Session(self.method, self.parameters, part)
            return _run(line, dataclasses.replace(settings, goal=goal), session)

    def for_finding(self) -> "Prober":
        """Put the hybrid, if it is ready, in place of an exact method: those find plans slowly.

        A baseline keeps its own remedies, which it can then find again.
        """
        if self.name in ("milp", "cpsat", "dp") and (hybrid := _compiled_hybrid()):
            return Prober("hybrid", hybrid, hybrid.tuned({}))
        return self


def without_search(line: Line, settings: Settings) -> Result:
    """Return what quick arguments and the plans to start from give for a line."""
    return _run(line, settings, Session(_IDLE, None, Budget(evaluations=0)))


def _run(line: Line, settings: Settings, session: Session) -> Result:
    search = search_for(line, settings, session)
    try:
        with until_found(session.budget, lambda: search.has_plan):
            search.run(session.budget)
    except MethodError:  # the change made the line too big for the method
        return Result(line=line, status=Status.UNKNOWN)
    return search.result()


class _NotCompiledError(Exception):
    pass


def _compiled_hybrid() -> Method | None:
    """Return the hybrid if its kernels load from the cache: there is no time to compile them."""
    from malbp.jit import when_compiling

    this_thread = threading.get_ident()

    def refuse(*_: Any) -> None:
        if threading.get_ident() == this_thread:
            raise _NotCompiledError

    try:
        hybrid = load_method("hybrid")
        with when_compiling(refuse):
            if hybrid.warm_up:
                hybrid.warm_up()
    except (_NotCompiledError, ModuleNotFoundError):
        return None
    return hybrid
