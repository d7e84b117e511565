"""One run of a campaign: a method on a line with a seed."""

import dataclasses
import math
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any, NamedTuple

from malbp.evaluation.dominance import Front
from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan, Point, ScoredPlan
from malbp.problem.result import Progress, Result, Settings, Statistics, Status
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from malbp.solving.methods import load_method
from malbp.solving.solve import solve
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.version import __version__

TRACE_STEP = 1.1  # each glimpse kept is this many times later than the one before
OVERRUN_SHARE, OVERRUN_SECONDS = 0.1, 1.0  # past its limit by both, a run is flagged


@dataclass(frozen=True)
class Run:
    """All that a process needs to make one run."""

    instance: Instance
    contender: Contender
    seed: int
    time_limit: float | None
    evaluations: int | None
    threads: int

    def __str__(self) -> str:
        return f"{self.contender.name} on {self.instance.name}, seed {self.seed}"


class Glimpse(NamedTuple):
    """The front after some seconds of search."""

    seconds: float
    points: tuple[Point, ...]


class Outcome(NamedTuple):
    """A finished run. The trace ends with the final front."""

    result: Result
    cpu_seconds: float
    trace: tuple[Glimpse, ...]


class RunInterruptedError(RuntimeError):
    """The search was cut short by Ctrl-C, so its plans are not what the budget would give."""


def runs_of(campaign: Campaign) -> Iterator[Run]:
    """Yield a campaign's runs by line, method and seed."""
    for instance in campaign.lines:
        for contender in campaign.methods:
            budget = campaign.budget(instance, contender)
            for seed in campaign.seeds:
                yield Run(instance, contender, seed, *budget, campaign.threads)


def perform(run: Run) -> Outcome:
    """Make a run in this process."""
    method, trace = run.contender.method, _Trace()
    if isinstance(method, str) and (warm_up := load_method(method).warm_up):
        warm_up()  # compiling is no part of a run's CPU time
    started = time.process_time()
    with _noting_ctrl_c() as pressed:
        if isinstance(method, str):
            result = _built_in(run, method, trace)
        else:
            result = _own(run, method, trace)
    if result.statistics.interrupted or pressed:
        raise RunInterruptedError("the run was interrupted")
    last = Glimpse(result.statistics.seconds, tuple(plan.objectives for plan in result.plans))
    return Outcome(result, time.process_time() - started, (*trace.glimpses, last))


@contextmanager
def _noting_ctrl_c() -> Iterator[list[int]]:
    """Yield a list that notes each Ctrl-C: a user's method may swallow it, as `solve` does."""
    pressed: list[int] = []
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def note(number: int, frame: FrameType | None) -> None:
        pressed.append(number)
        usual(number, frame)

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)


class _Trace:
    def __init__(self) -> None:
        self.glimpses: list[Glimpse] = []

    def due(self, seconds: float) -> bool:
        return not self.glimpses or seconds >= TRACE_STEP * self.glimpses[-1].seconds

    def note(self, seconds: float, points: tuple[Point, ...]) -> None:
        if points and self.due(seconds) and (not self.glimpses or points != self.glimpses[-1][1]):
            self.glimpses.append(Glimpse(seconds, points))


def _built_in(run: Run, method: str, trace: _Trace) -> Result:
    def watch(progress: Progress) -> None:
        trace.note(progress.seconds, progress.points)

    return solve(
        run.instance.line,
        method=method,
        time_limit=run.time_limit,
        evaluations=run.evaluations,
        seed=run.seed,
        threads=run.threads,
        exact=run.contender.exact,
        parameters=run.contender.parameters,
        explain=False,
        progress=watch,
    )


def _own(run: Run, function: Any, trace: _Trace) -> Result:
    line, limit = run.instance.line, run.time_limit or math.inf
    assert line.cycle_time is not None
    given: dict[str, Any] = {"time_limit": run.time_limit, "evaluations": run.evaluations}
    front: Front[ScoredPlan] = Front(TOLERANCE * line.cycle_time)
    started = time.monotonic()
    try:
        answer = function(line, seed=run.seed, **given, **run.contender.parameters)
        seconds = time.monotonic() - started
        for number, plan in enumerate(_plans(answer), 1):
            checked = _scored(line, plan, number)
            front.add(checked.objectives, checked)
            if isinstance(answer, Iterator):
                if trace.due(seconds := time.monotonic() - started):
                    trace.note(seconds, tuple(point for point, _ in front))
                if seconds >= limit:
                    break
        if isinstance(answer, Iterator):
            seconds = time.monotonic() - started
    except SystemExit as error:
        raise RuntimeError(f"it called exit({error.code!r})") from error
    settings = Settings(
        method=run.contender.name, seed=run.seed, parameters=run.contender.parameters, **given
    )
    result = _unproved(line, tuple(plan for _, plan in front), seconds)
    late = seconds > limit * (1 + OVERRUN_SHARE) and seconds > limit + OVERRUN_SECONDS
    notes = (f"took {seconds:.1f} s, over its limit of {limit:g} s",) if late else ()
    return dataclasses.replace(result, settings=settings, notes=notes)


def _plans(answer: Any) -> Iterator[Plan]:
    if isinstance(answer, Result):
        if answer.statistics.interrupted:
            raise RunInterruptedError("the run was interrupted")
        answer = answer.plans
    plans = [answer] if isinstance(answer, Plan) or not isinstance(answer, Iterable) else answer
    for plan in plans:
        if not isinstance(plan, Plan):
            raise InputError(f"it gave {plan!r:.60} where a malbp.Plan was expected")
        yield plan


def _scored(line: Line, plan: Plan, number: int) -> ScoredPlan:
    evaluation = evaluate(line, plan)
    if not evaluation.valid:
        raise InputError(f"its plan {number} breaks a rule: {evaluation.violations[0].message}")
    return ScoredPlan(plan.stations, evaluation.load_std, evaluation.cycle_deviation)


def _unproved(line: Line, plans: tuple[ScoredPlan, ...], seconds: float) -> Result:
    """Whatever the user's method claims, only its plans are taken."""
    return Result(
        line=line,
        status=Status.FEASIBLE if plans else Status.UNKNOWN,
        plans=plans,
        workers_lower_bound=quick_findings(Problem(line)).bound,
        statistics=Statistics(seconds=seconds, versions={"malbp": __version__}),
    )
