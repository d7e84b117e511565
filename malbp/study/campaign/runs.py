"""One run of a campaign: a method on a line with a seed."""

import math
import signal
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from malbp.evaluation.dominance import Front
from malbp.evaluation.evaluator import evaluate
from malbp.parallel.stopping import on_ctrl_c
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan, Point, ScoredPlan
from malbp.problem.result import Result, Settings, Statistics, Status
from malbp.solving.methods import load_method
from malbp.solving.searches import without_search
from malbp.solving.solve import solve
from malbp.study.campaign import own_method
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.study.campaign.reference import leading_stations
from malbp.version import __version__


class RunTuning:
    trace_step = 1.1  # each glimpse kept is this much later than the last: even on a log axis
    overrun_share, overrun_seconds = 0.1, 1.0  # past its limit by both, a run is worth a note


@dataclass(frozen=True)
class Run:
    """All that a process needs to make one run."""

    instance: Instance
    contender: Contender
    seed: int
    time_limit: float | None
    evaluations: int | None
    threads: int

    @property
    def given(self) -> dict[str, Any]:
        """What every method is told, built in or the user's own."""
        return {name: getattr(self, name) for name in own_method.GIVEN}

    @property
    def names(self) -> tuple[str, str, int]:
        """The line, the method and the seed."""
        return self.instance.name, self.contender.name, self.seed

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


def runs_of(campaign: Campaign) -> list[Run]:
    """Return a campaign's runs by line, method and seed."""
    return [
        Run(instance, contender, seed, *campaign.budget(instance, contender), campaign.threads)
        for instance, contender, seed in product(campaign.lines, campaign.methods, campaign.seeds)
    ]


def perform(run: Run) -> Outcome:
    """Make a run in this process."""
    contender, trace = run.contender, _Trace()
    if isinstance(contender.method, str):
        result, cpu_seconds = timed_solve(
            run.instance.line,
            contender.method,
            **run.given,
            threads=run.threads,
            exact=contender.exact,
            parameters=contender.parameters,
            progress=lambda progress: trace.note(progress.seconds, progress.points),
        )
    else:
        started = time.process_time()
        with _passing_ctrl_c_on():
            result = _own(run, contender.method, trace)
        cpu_seconds = time.process_time() - started
    last = Glimpse(result.statistics.seconds, tuple(plan.objectives for plan in result.plans))
    return Outcome(result, cpu_seconds, (*trace, last))


def timed_solve(line: Line, method: str, **arguments: Any) -> tuple[Result, float]:
    """Solve for a study. Return the CPU seconds too, compiling aside, and pass Ctrl-C on."""
    if warm_up := load_method(method).warm_up:
        warm_up()
    started = time.process_time()
    result = solve(line, method=method, explain=False, **arguments)
    if result.statistics.interrupted:  # its plans are not what the budget would give
        raise KeyboardInterrupt
    return result, time.process_time() - started


@contextmanager
def _passing_ctrl_c_on() -> Iterator[None]:
    """A user's method may swallow Ctrl-C, as `solve` does."""
    usual: Any = signal.getsignal(signal.SIGINT)
    pressed = []

    def note(number: int, frame: Any) -> None:
        pressed.append(number)
        usual(number, frame)

    with on_ctrl_c(note) if callable(usual) else nullcontext():
        yield
    if pressed:
        raise KeyboardInterrupt


class _Trace(list[Glimpse]):
    def note(self, seconds: float, points: Iterable[Point]) -> None:
        due = not self or seconds >= RunTuning.trace_step * self[-1].seconds
        if due and (front := tuple(points)) and (not self or front != self[-1].points):
            self.append(Glimpse(seconds, front))


def _own(run: Run, function: Any, trace: _Trace) -> Result:
    """Whatever the user's method claims, only its plans are taken."""
    line, contender, limit = run.instance.line, run.contender, run.time_limit or math.inf
    tolerance = TOLERANCE * (line.cycle_time or 0)
    fronts: dict[int, Front[ScoredPlan]] = {}  # by station count
    started = time.perf_counter()
    try:
        answer = function(line, **run.given, **contender.parameters)
        seconds = time.perf_counter() - started
        for plan in _scored_plans(line, answer):
            front = fronts.setdefault(len(plan.stations), Front(tolerance))
            front.add(plan.objectives, plan)
            if isinstance(answer, Iterator):
                trace.note(seconds := time.perf_counter() - started, (point for point, _ in front))
                if seconds >= limit:
                    break
        if isinstance(answer, Iterator):
            seconds = time.perf_counter() - started
    except SystemExit as error:
        raise RuntimeError(f"it called exit({error.code!r})") from error
    stations = leading_stations(([p for p, _ in front], count) for count, front in fronts.items())
    plans = tuple(plan for _, plan in fronts[stations]) if stations else ()
    late = seconds - limit > max(limit * RunTuning.overrun_share, RunTuning.overrun_seconds)
    return Result(
        line=line,
        status=Status.FEASIBLE if plans else Status.UNKNOWN,
        plans=plans,
        workers_lower_bound=without_search(line, Settings()).workers_lower_bound or 0,
        stations_lower_bound=1 if plans and line.stations is None else None,
        notes=(f"took {seconds:.1f} s, over its limit of {limit:g} s",) if late else (),
        warnings=tuple(line.remarks),
        settings=Settings(method=contender.name, parameters=contender.parameters, **run.given),
        statistics=Statistics(seconds=seconds, versions={"malbp": __version__}),
    )


def _scored_plans(line: Line, answer: Any) -> Iterator[ScoredPlan]:
    plans = answer.plans if isinstance(answer, Result) else answer
    for number, plan in enumerate(plans if isinstance(plans, Iterable) else [plans], 1):
        if not isinstance(plan, Plan):
            raise InputError(f"it gave {plan!r:.60} where a malbp.Plan was expected")
        if not (evaluation := evaluate(line, plan)).valid:
            raise InputError(f"its plan {number} breaks a rule: {evaluation.violations[0].message}")
        yield evaluation.scored(plan)
