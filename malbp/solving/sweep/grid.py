"""One line under a grid of settings, where neighbouring cases help each other."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from typing import Any, NamedTuple

from malbp.parallel.cores import available_cores
from malbp.parallel.executor import run_jobs
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.goal import Goal
from malbp.problem.limits import is_amount
from malbp.problem.line import Line, share_of
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.result import Progress, Result, Settings, Statistics, Status
from malbp.solving.methods import load_method
from malbp.solving.solve import solve

MOST_CASES = 1000

Cell = tuple[int, ...]  # a case's place along mixes, stations, crew limits, drifts and cycle times


class SweepTuning:
    """A grid of cases."""

    seconds = 5.0  # for a case, when given neither a time limit nor evaluations
    rehearsal_seconds = 0.01  # the run that only checks the arguments and compiles


class _Job(NamedTuple):
    cell: Cell
    line: Line
    arguments: dict[str, Any]


class _Drift(NamedTuple):
    time: float | None = None
    share: float | None = None

    def at(self, cycle_time: float) -> float | None:
        return self.time if self.share is None else share_of(cycle_time, self.share)


def sweep(
    line: Line,
    *,
    cycle_times: Sequence[float] = (),
    stations: Sequence[int] = (),
    max_workers: Sequence[int] = (),
    mixes: Sequence[Mapping[str, float]] = (),
    drifts: Sequence[float] = (),
    drift_shares: Sequence[float] = (),
    arguments: Mapping[str, Any] | None = None,
    processes: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    finished: Callable[[int, int], object] | None = None,
) -> list[Result]:
    """Solve every combination, and return the results with the cycle time rising fastest.

    The grid is solved like a chessboard: the white cells first, then the black ones from the plans
    around them. So the outcome does not depend on how many processes there are. Ctrl-C returns
    what there is so far.

    Parameters
    ----------
    cycle_times, stations, max_workers, mixes
        The values to try. Where there are none, the line's own applies.
    drifts, drift_shares
        Drifts to try under the drift rule: as times, and as shares of each case's cycle time.
    arguments
        For `solve`, in each case. The goal is by default the fewest workers.
    processes, scheduler
        Where cases run; see `run_jobs`.
    progress, finished
        The first hears of compiling; the second, how many of how many cases are done.
    """
    allowances = [_Drift(time=t) for t in drifts] + [_Drift(share=s) for s in drift_shares]
    lines = _grid(line, cycle_times, stations, max_workers, mixes, allowances)
    if scheduler is None and processes is None:
        usable = min(available_cores(), (len(lines) + 1) // 2)
        processes = usable if usable > 1 else 0
    asked = _arguments(arguments or {}, 1 if scheduler else available_cores() // (processes or 1))
    seeded = not load_method(asked.get("method", "auto")).baseline
    results: dict[Cell, Result] = {}
    with suppress(KeyboardInterrupt):
        if scheduler is None:
            _rehearse(next(iter(lines.values())), asked, progress)
        if finished:
            finished(0, len(lines))
        for colour in (0, 1):
            jobs = [
                _Job(cell, case, asked | {"warm_start": _plans_near(cell, results) * seeded})
                for cell, case in lines.items()
                if sum(cell) % 2 == colour
            ]
            with closing(run_jobs(_solve, jobs, processes=processes, scheduler=scheduler)) as runs:
                for job, outcome in runs:
                    results[job.cell] = result = _as_result(job, outcome)
                    if result.statistics.interrupted:
                        raise KeyboardInterrupt
                    if finished:
                        finished(len(results), len(lines))
    for cell in lines.keys() - results.keys():
        results[cell] = _unsolved(lines[cell], asked, "", Statistics(interrupted=True))
    _pool_findings(lines, results)
    return [results[cell] for cell in lines]


def _grid(
    line: Line,
    cycle_times: Sequence[float],
    stations: Sequence[int],
    max_workers: Sequence[int],
    mixes: Sequence[Mapping[str, float]],
    drifts: Sequence[_Drift],
) -> dict[Cell, Line]:
    cycles = sorted(set(cycle_times)) or list(filter(None, [line.cycle_time]))
    if not cycles:
        raise InputError(
            Message("the line has no cycle time: give ", Option("cycle_time", "40:60:5"), ", say")
        )
    if not all(map(is_amount, [*cycles, *(d.share or d.time or 0 for d in drifts)])):
        raise InputError("cycle times and drifts must be numbers from 0 to 1e15")
    if mixes and line.orders:
        raise InputError("the order book sets the mix, so a sweep cannot vary it")
    by_size = {
        tuple(map(drift.at, cycles)): drift
        for drift in drifts or [_Drift(line.drift, line.drift_share)]
    }
    axes: dict[str, Sequence[Any]] = {
        "products": mixes or [line.products],
        "stations": sorted(set(stations)) or [line.stations],
        "max_workers": sorted(set(max_workers)) or [line.max_workers],
        "drift": [by_size[size] for size in sorted(by_size)],
        "cycle_time": cycles,
    }
    if (cases := math.prod(map(len, axes.values()))) > MOST_CASES:
        raise InputError(f"{cases:,} cases are more than the limit of {MOST_CASES:,} for a sweep")
    lines = {}
    for cell in itertools.product(*(range(len(values)) for values in axes.values())):
        case = {name: values[i] for (name, values), i in zip(axes.items(), cell, strict=True)}
        lines[cell] = line.replace(**case | {"drift": case["drift"].at(case["cycle_time"])})
    return lines


def _arguments(given: Mapping[str, Any], threads: int) -> dict[str, Any]:
    asked = {"goal": "workers", "threads": max(threads, 1), "explain": False}
    asked |= {name: value for name, value in given.items() if value is not None}
    return asked if "evaluations" in asked else {"time_limit": SweepTuning.seconds, **asked}


def _rehearse(
    line: Line, asked: dict[str, Any], progress: Callable[[Progress], object] | None
) -> None:
    """Refuse bad arguments and compile once, here, and not in every process."""
    rehearsal: dict[str, Any] = {**asked, "time_limit": SweepTuning.rehearsal_seconds}
    if solve(line, **rehearsal, progress=progress).statistics.interrupted:
        raise KeyboardInterrupt


def _solve(job: _Job) -> Result:
    return solve(job.line, **job.arguments)


def _as_result(job: _Job, outcome: Result | Exception) -> Result:
    if isinstance(outcome, Result):
        return outcome
    if isinstance(outcome, SolverBugError):
        raise outcome
    cause = outcome if isinstance(outcome, InputError) else f"{type(outcome).__name__}: {outcome}"
    return _unsolved(job.line, job.arguments, f"this case failed: {cause}", Statistics())


def _unsolved(line: Line, asked: Mapping[str, Any], reason: str, statistics: Statistics) -> Result:
    from malbp.search.session import least_workers

    return Result(
        line=line,
        status=Status.UNKNOWN,
        workers_lower_bound=least_workers(line),
        reason=reason,
        settings=Settings(method=asked.get("method", "auto"), goal=Goal(asked["goal"])),
        statistics=statistics,
    )


def _neighbours(cell: Cell, results: Mapping[Cell, Result]) -> Iterator[Result]:
    for axis, step in itertools.product(range(len(cell)), (-1, 1)):
        if near := results.get((*cell[:axis], cell[axis] + step, *cell[axis + 1 :])):
            yield near


def _plans_near(cell: Cell, results: Mapping[Cell, Result]) -> tuple[Plan, ...]:
    return tuple(Plan(near.plans[0].stations) for near in _neighbours(cell, results) if near.plans)


def _pool_findings(lines: Mapping[Cell, Line], results: dict[Cell, Result]) -> None:
    """Pass plans on wherever they are valid, and bounds down to less cycle time and less drift.

    The pass that comes last goes up the grid, so more of either never shows more workers.
    """
    from malbp.solving.sweep.pooling import is_easier, with_bound_of, with_plans

    for cell in (*reversed(list(lines)), *lines):
        results[cell] = with_plans(results[cell], lines[cell], _plans_near(cell, results))
        *others, drift, cycle = cell
        for above in ((*others, drift, cycle + 1), (*others, drift + 1, cycle)):
            if above in results and is_easier(results[above], results[cell]):
                results[cell] = with_bound_of(results[cell], results[above])
