"""Runs a solve in the background, so that Ctrl-C, progress and the time limit always work."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext

from malbp.problem.result import Progress
from malbp.search.session import Session

THREAD_NAME = "malbp-solve"
TICK = 0.1  # seconds between looks at the search
STOP_TICK = 0.02  # and between requests to stop
LEEWAY = 0.1  # how far past the time limit the evaluator may run before the search is cut short
GRACE = 0.6  # how long a stopped search gets to hand in its last findings


def supervise(
    session: Session, work: Callable[[], None], progress: Callable[[Progress], object] | None
) -> bool:
    """Warm the method up, then run `work` on the session's budget. True if interrupted.

    Ctrl-C during the warm-up is passed on: no search has begun, so there is nothing to return.
    """
    if session.method.warm_up and _warm_up(session, session.method.warm_up, progress):
        return True
    session.phase = "searching"
    with session.budget:
        try:
            return _watch(session, work, progress)
        except KeyboardInterrupt:
            return True


def still_running() -> bool:
    """Whether a stopped solver is still busy in native code, where a normal exit may hang."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())


def _warm_up(
    session: Session, warm_up: Callable[[], None], progress: Callable[[Progress], object] | None
) -> bool:
    jit = sys.modules.get("malbp.kernels.jit")  # only a method with kernels has imported it

    def announce() -> None:
        session.phase = "compiling"
        if session.budget.stopped:
            raise KeyboardInterrupt  # or the compiler would run on behind the user's back

    def work() -> None:
        with jit.when_compiling(announce) if jit else nullcontext():
            warm_up()

    with session.budget.interrupting(jit.stop_compiling) if jit else nullcontext():
        return _watch(session, work, progress)


def _watch(
    session: Session, work: Callable[[], None], progress: Callable[[Progress], object] | None
) -> bool:
    """Run `work` on a thread until it ends or is stopped. True if `progress` interrupted it."""
    done = threading.Event()
    errors: list[BaseException] = []

    def run() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    budget = session.budget
    thread = threading.Thread(target=run, name=THREAD_NAME, daemon=True)
    thread.start()
    try:
        while not done.wait(TICK) and not budget.stopped:
            if progress and (session.findings is not None or session.phase == "compiling"):
                try:
                    progress(_glimpse(session))
                except KeyboardInterrupt:
                    return True
            if session.findings and budget.seconds_left + LEEWAY < session.findings.checking_time():
                break
    finally:
        deadline = time.monotonic() + GRACE
        while thread.is_alive() and time.monotonic() < deadline:
            if not done.is_set():
                budget.stop()  # repeated, because a solver that is just starting can miss it
            thread.join(STOP_TICK)
    if errors:
        raise errors[0]
    return False


def _glimpse(session: Session) -> Progress:
    budget, findings = session.budget, session.findings
    if findings is None:
        return Progress(phase=session.phase)
    return Progress(
        phase=session.phase,
        seconds=budget.elapsed,
        time_limit=None if budget.seconds == float("inf") else budget.seconds,
        evaluations=budget.spent,
        points=tuple(point for point, _ in findings.entries()),
        workers_lower_bound=findings.bound,
        cycle_time=findings.problem.line.cycle_time,
        stations=findings.problem.line.stations,
    )
