"""`solve`: from a line to a checked result."""

import dataclasses
import math
import platform
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from malbp.parallel.cores import MAX_THREADS, available_cores
from malbp.problem.errors import InputError, MethodError
from malbp.problem.frozen import as_tuple
from malbp.problem.goal import REBALANCES, Goal, GoalKind
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option
from malbp.problem.orders.remarks import option_warnings
from malbp.problem.plan import Plan
from malbp.problem.result import Progress, Result, Settings, Statistics, Status
from malbp.search.method import Method, try_the_hybrid
from malbp.solving.methods import (
    HYBRIDS,
    load_method,
    tuned_parameters,
    with_repair,
    with_single_manned,
    with_timetable,
)
from malbp.version import __version__

# The solvers' libraries import this, which Python refuses once the main thread has ended.
with suppress(RuntimeError):
    import concurrent.futures.thread  # noqa: F401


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
    move_window: int | None = None,
    freeze: Iterable[str | int] = (),
    explain: bool = True,
    tighten: bool = False,
    parameters: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Balance a line. Ctrl-C ends the search and returns the plans found so far.

    Parameters
    ----------
    method
        auto, hybrid, ga-de, milp, cpsat, dp, nsga2, demo or sa.
    goal
        The whole front, the recommended plan, any plan with the fewest workers, or a rebalance
        from `current`. `fewest-moves` is the fewest workers, then the fewest tasks that change
        station. `least-change` is the fewest reassignments for at most `workers`: by default
        today's, or the fewest that have a plan if that is more.
    weights
        Instead of a goal, minimise this weighted sum of workers, load_std and cycle_deviation.
    workers, max_load_std, max_cycle_deviation
        Upper limits. For a line with no cycle time, `workers` asks for the shortest one.
    time_limit, evaluations
        Seconds of search, compiling aside, and a budget of evaluations. With neither, the method's
        default time applies, and auto and hybrid end sooner if they stop improving.
        With `evaluations` alone, a seed repeats exactly.
    threads
        By default, every core available.
    exact
        False keeps exact solvers out of auto and hybrid.
    warm_start
        Plans to start from.
    current, max_moves
        Today's plan, valid or not, and how many of its tasks may change station.
    move_window, freeze
        Keep each task within so many stations of today's, and these stations exactly as they are.
        Stations are given by label, or by position from 1.
    explain
        If there is no plan, look for the cause and for the nearest settings that have one.
    tighten
        Re-order each worker's tasks in the first plan, for the shortest station times and then
        the fewest hand-offs. Nothing is then proved about cycle_deviation.
    parameters
        The method's tuning values by name.
    progress
        Called about ten times a second. It may raise `KeyboardInterrupt` to end the search.

    Raises
    ------
    InputError
        For a bad argument, or a line that the method cannot take.
    KeyboardInterrupt
        On Ctrl-C before the search begins, unless a first plan was made while it compiles.
    """
    chosen = load_method(method)
    if goal in REBALANCES and method in HYBRIDS:
        chosen = with_repair(chosen)
    tuned = tuned_parameters(method, chosen, parameters or {}, exact)
    unlimited = time_limit is None and evaluations is None
    settings = Settings(
        method=method,
        goal=Goal(goal, weights, workers, max_load_std, max_cycle_deviation),
        time_limit=chosen.time_limit if unlimited else time_limit,
        evaluations=evaluations,
        seed=seed,
        threads=available_cores() if threads is None else threads,
        parameters=dataclasses.asdict(tuned),
        warm_start=tuple(plan.on(line) for plan in _as_plans(warm_start)),
        current=current and current.on(line),
        max_moves=max_moves,
        move_window=move_window,
        freeze=_frozen_stations(line, freeze),
    )
    _check(line, settings, chosen)
    run = partial(_run, method=chosen, tuned=tuned, explain=explain, until_stalled=unlimited)
    if chosen.search_from and (settings.warm_start or tuned.seeds != "none"):
        from malbp.solving.seeding import Seeding

        seeding = Seeding(chosen, settings)
        result = seeding.credited(run(line, settings, progress, method=seeding.method))
    elif current is None:
        result = run(line, settings, progress)
    else:
        from malbp.solving.questions import warn_of_unknown_tasks
        from malbp.solving.rebalance.from_today import FromToday

        warn_of_unknown_tasks(line, current)
        asked = FromToday(line, settings)
        found = run(asked.line, asked.settings, asked.reporting(progress))
        result = dataclasses.replace(asked.finished(found), settings=settings)
    if tighten:
        from malbp.solving.tighten.plans import tightened

        return tightened(result)
    return result


def _as_plans(start: Result | Plan | Iterable[Plan] | None) -> tuple[Plan, ...]:
    plans = start.plans if isinstance(start, Result) else start or ()
    listed = (plans,) if isinstance(plans, Plan) else tuple(plans)
    if not all(isinstance(plan, Plan) for plan in listed):
        raise InputError("warm_start must be a Result, a Plan or a list of Plans")
    return tuple(Plan(plan.stations).with_people(None) for plan in listed)


def _frozen_stations(line: Line, freeze: Iterable[str | int]) -> tuple[int, ...]:
    stations = as_tuple(freeze, "freeze")
    positions = (at if is_count(at) else line.station_number(at) for at in stations)
    frozen = tuple(sorted({int(position) for position in positions}))
    if frozen and frozen[-1] > (line.stations or frozen[-1]):
        raise InputError(f"station {frozen[-1]} cannot be frozen: the line has {line.stations}")
    return frozen


def check_budget(time_limit: Any, evaluations: Any, threads: Any = 1) -> None:
    """Refuse a budget that no search can have."""
    if time_limit is not None and not (is_amount(time_limit) and time_limit > 0):
        raise InputError(f"time_limit must be a number of seconds above 0, not {time_limit!r}")
    if evaluations is not None and not is_count(evaluations):
        raise InputError(f"evaluations must be a whole number from 1 up, not {evaluations!r}")
    if not is_count(threads) or threads > MAX_THREADS:
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")


def _check(line: Line, settings: Settings, method: Method) -> None:
    limit = None if settings.time_limit == math.inf else settings.time_limit
    check_budget(limit, settings.evaluations, settings.threads)
    for name in ("seed", "max_moves", "move_window"):
        if (value := getattr(settings, name)) is not None and not is_count(value, 0):
            raise InputError(f"{name} must be a whole number from 0 up, not {value!r}")
    goal = settings.goal
    need_today = {
        Option("max_moves"): settings.max_moves is not None,
        Option("move_window"): settings.move_window is not None,
        Option("freeze"): bool(settings.freeze),
        Option("goal", goal.kind): goal.kind in REBALANCES,
    }
    for option in filter(need_today.get, need_today if settings.current is None else ()):
        counted = ", the plan that changes are counted from"
        raise InputError(Message(option, " needs ", Option("current"), counted))
    if goal.kind == "least-change" and goal.limits_quality:
        raise InputError(Message(Option("goal", goal.kind), " takes no limit on balance"))
    if line.cycle_time is None and settings.goal.workers is None:
        given = Message("the line has no cycle time: give ", Option("cycle_time"), ", or ")
        shortest = " to find the shortest that so many workers can hold"
        raise InputError(Message(given, Option("workers"), shortest))
    method.check_line(line, settings.method)
    if method.baseline and (settings.current or (settings.warm_start and not method.search_from)):
        what = "count moves from today's plan" if settings.current else "start from a plan"
        raise MethodError(try_the_hybrid(f"{settings.method} is a baseline and cannot {what}"))


def _run(
    line: Line,
    settings: Settings,
    progress: Callable[[Progress], object] | None,
    method: Method,
    tuned: Any,
    explain: bool,
    until_stalled: bool,
) -> Result:
    # These bring in NumPy, which `import malbp` and the command's help do without.
    from malbp.search.budget import Budget
    from malbp.search.session import Session, least_workers
    from malbp.search.supervisor import supervise
    from malbp.solving.first_plan import Meanwhile
    from malbp.solving.questions import answer

    if settings.method in HYBRIDS:
        method = with_timetable(with_single_manned(method, line, settings), line)
    seconds = settings.time_limit or math.inf
    budget = Budget(seconds, settings.evaluations, settings.seed, settings.threads, until_stalled)
    session = Session(method, tuned, budget)
    meanwhile = Meanwhile(line, settings, method, budget)
    work = partial(answer, line, settings, session, explain)
    interrupted = supervise(session, work, progress, meanwhile.first_plan, meanwhile.proved_answer)
    unknown = Result(line=line, status=Status.UNKNOWN, workers_lower_bound=least_workers(line))
    result = session.result() or unknown
    repeatable = settings.time_limit in (None, math.inf) and not interrupted
    if session.first and result.status is Status.UNKNOWN and not repeatable:
        result = session.first
    spent = Statistics(seconds=budget.elapsed, evaluations=budget.spent)
    if session.findings is None:  # the search never began
        spent = result.statistics
    statistics = dataclasses.replace(spent, interrupted=interrupted, versions=_versions())
    warnings = tuple(dict.fromkeys((*line.remarks, *option_warnings(line), *result.warnings)))
    return dataclasses.replace(result, settings=settings, statistics=statistics, warnings=warnings)


def _versions() -> dict[str, str]:
    from importlib.metadata import version

    used = ("numpy", "numba", "pyomo", "highspy", "ortools", "pymoo")
    loaded = {name: version(name) for name in used if name in sys.modules}
    return {"malbp": __version__, "python": platform.python_version(), **loaded}
