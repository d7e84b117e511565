"""Runs a solve in the background, so that Ctrl-C, progress and the time limit always work."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

from malbp.parallel.stopping import THREAD_NAME
from malbp.problem.result import Progress, Result
from malbp.search.session import Session


class SupervisorTuning:
    """In seconds."""

    tick = 0.1  # between looks at the search: progress seems live, and costs nothing
    stop_tick = 0.02  # between requests to stop, since a solver that is starting can miss one
    leeway = 0.1  # how far past the time limit the evaluator may run before the search is cut
    grace = 0.6  # for a stopped search to hand in its last findings


class _AnsweredError(Exception):
    """Ends a warm-up whose other kernels are no longer needed."""


def supervise(
    session: Session,
    work: Callable[[], None],
    progress: Callable[[Progress], object] | None,
    first_plan: Callable[[], Result | None] = lambda: None,
    proved_answer: Callable[[], Result | None] = lambda: None,
) -> bool:
    """Warm the method up, then run `work` on the session's budget. True if interrupted.

    If the warm-up has to compile, `first_plan` is called before it does. Ctrl-C during the warm-up
    is passed on if that gave nothing to return. `proved_answer` is called before each function is
    compiled, and a result from it ends the solve.
    """
    try:
        if session.method.warm_up and _warm_up(session, first_plan, proved_answer, progress):
            return True
    except _AnsweredError:
        return False
    except KeyboardInterrupt:
        if session.first is None:
            raise
        return True
    session.phase = "searching"
    with session.budget:
        try:
            return _watch(session, work, progress)
        except KeyboardInterrupt:
            return True


def _warm_up(
    session: Session,
    first_plan: Callable[[], Result | None],
    proved_answer: Callable[[], Result | None],
    progress: Callable[[Progress], object] | None,
) -> bool:
    jit = sys.modules.get(
        "malbp.kernels.compiler.jit"
    )  # only a method with kernels has imported it

    def announce() -> None:
        if (answer := proved_answer()) is not None:
            session.answer = answer
            raise _AnsweredError
        if session.phase != "compiling":
            session.phase = "compiling"
            session.first = first_plan()
        if session.budget.stopped:
            raise KeyboardInterrupt  # or the compiler would run on behind the user's back

    def work() -> None:
        assert session.method.warm_up
        with jit.when_compiling(announce) if jit else nullcontext():
            session.method.warm_up()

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

    budget, tuning = session.budget, SupervisorTuning
    thread = threading.Thread(target=run, name=THREAD_NAME, daemon=True)
    thread.start()
    try:
        while not done.wait(tuning.tick) and not budget.stopped:
            if progress and (session.findings is not None or session.phase == "compiling"):
                try:
                    progress(_glimpse(session))
                except KeyboardInterrupt:
                    return True
            findings = session.findings
            if findings and findings.takes_longer_to_check(budget.seconds_left + tuning.leeway):
                break
    finally:
        deadline = time.monotonic() + tuning.grace
        while thread.is_alive() and time.monotonic() < deadline:
            if not done.is_set():
                budget.stop()
            thread.join(tuning.stop_tick)
    if errors:
        raise errors[0]
    return False


def _glimpse(session: Session) -> Progress:
    budget, findings = session.budget, session.findings or session.leading or session.findings
    if findings is None:
        return _first_glimpse(session.first) if session.first else Progress(phase=session.phase)
    entries = findings.entries()
    return Progress(
        phase=session.phase,
        seconds=budget.elapsed,
        time_limit=None if budget.seconds == float("inf") else budget.seconds,
        evaluations=budget.spent,
        points=tuple(point for point, _ in entries),
        workers_lower_bound=findings.bound,
        cycle_time=findings.problem.line.cycle_time,
        stations=findings.problem.line.stations,
        best=partial(findings.problem.to_plan, entries[0][1]) if entries else None,
    )


def _first_glimpse(first: Result) -> Progress:
    return Progress(
        phase="compiling",
        points=tuple(plan.objectives for plan in first.plans),
        workers_lower_bound=first.workers_lower_bound,
        cycle_time=first.line.cycle_time,
        stations=first.line.stations,
        best=lambda: first.plans[0],
    )
