"""`solve`: from a line to a checked result."""

import dataclasses
import math
import os
import platform
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from malbp.problem.errors import InputError, MethodError
from malbp.problem.goal import Goal, GoalKind
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Progress, Result, Settings, Statistics, Status
from malbp.search.method import Method
from malbp.solving.methods import load_method
from malbp.version import __version__

MAX_THREADS = 256


def solve(
    line: Line,
    *,
    method: str = "auto",
    goal: GoalKind = "front",
    weights: Sequence[float] | None = None,
    workers: int | None = None,
    max_load_std: float | None = None,
    max_cycle_deviation: float | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    exact: bool = True,
    warm_start: Result | Plan | Iterable[Plan] | None = None,
    current: Plan | None = None,
    max_moves: int | None = None,
    explain: bool = True,
    parameters: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Balance a line. Ctrl-C ends the search and returns the plans found so far.

    Parameters
    ----------
    method
        auto, hybrid, ga-de, milp, cpsat, dp, nsga2, demo or sa.
    goal
        The whole front, the recommended plan, or any plan with the fewest workers.
    weights
        Instead of a goal, minimise this weighted sum of workers, load_std and cycle_deviation.
    workers, max_load_std, max_cycle_deviation
        Upper limits. For a line with no cycle time, `workers` asks for the shortest one.
    time_limit, evaluations
        Seconds of search, compiling aside, and a budget of evaluations. With neither, the method's
        default time applies. With `evaluations` alone, a seed repeats exactly.
    threads
        By default, every core available.
    exact
        False keeps exact solvers out of auto and hybrid.
    warm_start
        Plans to start from.
    current, max_moves
        Today's plan, valid or not, and how many of its tasks may change station.
    explain
        If there is no plan, look for the cause and for the nearest settings that have one.
    parameters
        The method's tuning values by name.
    progress
        Called about ten times a second. It may raise `KeyboardInterrupt` to end the search.

    Raises
    ------
    InputError
        For a bad argument, or a line that the method cannot take.
    """
    chosen = load_method(method)
    values = dict(parameters or {})
    if not exact and not chosen.baseline:
        if method not in ("auto", "hybrid"):
            raise MethodError(f"{method} is an exact method, so it cannot run with --no-exact")
        values["exact"] = False
    tuned = chosen.tuned(values)
    settings = Settings(
        method=method,
        goal=Goal(goal, weights, workers, max_load_std, max_cycle_deviation),
        time_limit=chosen.time_limit if time_limit is None and evaluations is None else time_limit,
        evaluations=evaluations,
        seed=seed,
        threads=available_cores() if threads is None else threads,
        parameters=dataclasses.asdict(tuned),
        warm_start=_as_plans(warm_start),
        current=current,
        max_moves=max_moves,
    )
    _check(line, settings, chosen)
    return _run(line, settings, chosen, tuned, explain, progress)


def available_cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _as_plans(start: Result | Plan | Iterable[Plan] | None) -> tuple[Plan, ...]:
    plans = start.plans if isinstance(start, Result) else start or ()
    listed = (plans,) if isinstance(plans, Plan) else tuple(plans)
    if not all(isinstance(plan, Plan) for plan in listed):
        raise InputError("warm_start must be a Result, a Plan or a list of Plans")
    return tuple(Plan(plan.stations) for plan in listed)


def _check(line: Line, settings: Settings, method: Method) -> None:
    limit = settings.time_limit
    if limit is not None and limit != math.inf and not (is_amount(limit) and limit > 0):
        raise InputError(f"the time limit must be a number of seconds above 0, not {limit!r}")
    for name, least in (("evaluations", 1), ("seed", 0), ("threads", 1), ("max_moves", 0)):
        value = getattr(settings, name)
        if value is not None and not is_count(value, least):
            raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
    if settings.threads > MAX_THREADS:
        raise InputError(f"threads must be at most {MAX_THREADS}, not {settings.threads}")
    if settings.max_moves is not None and settings.current is None:
        raise InputError("--max-moves needs --current, the plan that moves are counted from")
    if line.cycle_time is None and settings.goal.workers is None:
        raise InputError(
            "the line has no cycle time: give --cycle-time, "
            "or --workers N to find the shortest that N workers can hold"
        )
    if method.baseline and (line.has_rules or settings.current or settings.warm_start):
        what = "honour plant rules" if line.has_rules else "start from a plan"
        raise MethodError(f"{settings.method} is a baseline and cannot {what}; use --method hybrid")


def _run(
    line: Line,
    settings: Settings,
    method: Method,
    tuned: Any,
    explain: bool,
    progress: Callable[[Progress], object] | None,
) -> Result:
    # These bring in NumPy, which `import malbp` and `malbp --help` do without.
    from malbp.search.budget import Budget
    from malbp.search.session import Session, to_result
    from malbp.search.supervisor import supervise
    from malbp.solving.questions import answer

    seconds = settings.time_limit or math.inf
    budget = Budget(seconds, settings.evaluations, settings.seed, settings.threads)
    session = Session(method, tuned, budget)
    interrupted = supervise(session, lambda: answer(line, settings, session, explain), progress)
    if session.answer is not None:
        result = session.answer() if callable(session.answer) else session.answer
    elif session.findings is not None:
        result = to_result(session.findings)
    else:
        result = Result(line=line, status=Status.UNKNOWN, workers_lower_bound=line.stations or 1)
    statistics = Statistics(
        seconds=0.0 if session.findings is None else budget.elapsed,
        evaluations=budget.spent,
        interrupted=interrupted,
        versions=_versions(),
    )
    return dataclasses.replace(result, settings=settings, statistics=statistics)


def _versions() -> dict[str, str]:
    from importlib.metadata import version

    used = ("numpy", "numba", "pyomo", "highspy", "ortools", "pymoo")
    loaded = {name: version(name) for name in used if name in sys.modules}
    return {"malbp": __version__, "python": platform.python_version(), **loaded}
