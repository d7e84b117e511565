"""The goals fewest-moves and least-change: good plans with tasks displaced, and more demand."""

import random
from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarking import finished, fresh_lines, reference_lines, run_sections, show

from malbp import Line, Plan, Result, Task, read, solve
from malbp.io import read_plans, write_result
from malbp.problem.changes import reassignments, reversals
from malbp.problem.goal import GoalKind

DISPLACED, SECONDS, TODAY, MORE_DEMAND = 8, 10, 288, 1.1
REACHES = ("within precedence", "anywhere", "next door")
GOOD_PLAN_SECONDS, RISE_SECONDS, RISES = 4, 5, (1.05, 1.1)


def within_reach(line: Line, plan: Plan, task: Task, reach: str) -> tuple[int, int]:
    """Return the first and the last station to which a task may be displaced."""
    at, first, last = plan.station_by_task(), 1, len(plan.stations)
    if reach == "next door":
        return max(first, at[task.id] - 1), min(last, at[task.id] + 1)
    if reach == "within precedence":
        first = max([first, *(at[before] for before in task.after)])
        last = min([last, *(at[other.id] for other in line.tasks if task.id in other.after)])
    return first, last


def displaced(line: Line, plan: Plan, reach: str, draws: random.Random) -> Plan:
    """Put some tasks at other stations, at any place in any worker's order."""
    crews = [[list(tasks) for tasks in crew] for crew in plan.stations]
    for task in draws.sample(line.tasks, len(line.tasks)):
        at = Plan(crews).station_by_task()
        first, last = within_reach(line, Plan(crews), task, reach)
        if others := [j for j in range(first, last + 1) if j != at[task.id]]:
            for tasks in crews[at[task.id] - 1]:
                tasks[:] = [other for other in tasks if other != task.id]
            crew = crews[draws.choice(others) - 1]
            for tasks in draws.sample(crew, min(len(crew), task.workers)):
                tasks.insert(draws.randint(0, len(tasks)), task.id)
        if len(Plan(crews).moves_from(plan)) == DISPLACED:
            break
    return Plan([[tasks for tasks in crew if tasks] for crew in crews])


def reassigned(line: Line, plan: Plan, reach: str, draws: random.Random) -> Plan:
    """Give some tasks to another worker within reach, who may be a colleague, at any turn.

    Each is a task for one worker, and not the last that its worker has. So the head count stays,
    and giving them back restores the plan with one reassignment each.
    """
    crews = [[list(tasks) for tasks in crew] for crew in plan.stations]
    left = DISPLACED
    for task in draws.sample(line.tasks, len(line.tasks)):
        first, last = within_reach(line, Plan(crews), task, reach)
        near = [tasks for crew in crews[first - 1 : last] for tasks in crew]
        giver = next(tasks for crew in crews for tasks in crew if task.id in tasks)
        takers = [tasks for tasks in near if tasks is not giver]
        if takers and task.workers == 1 and len(giver) > 1:
            giver.remove(task.id)
            taker = draws.choice(takers)
            taker.insert(draws.randint(0, len(taker)), task.id)
            left -= 1
        if not left:
            break
    return Plan(crews)


def rebalanced(
    line: Line,
    current: Plan,
    seed: int,
    options: Namespace,
    goal: GoalKind = "fewest-moves",
    seconds: float = SECONDS,
) -> Result:
    budget = {"evaluations": options.evaluations, "threads": options.threads, "seed": seed}
    limit = None if options.evaluations else seconds
    return finished(solve(line, goal=goal, current=current, time_limit=limit, **budget))


def cell(result: Result) -> str:
    rows = (f"{r.plan.workers}: {r.moves} ({r.moves_lower_bound})" for r in result.rebalances)
    return ", ".join(rows) or "no plan"


def repairs(options: Namespace, kind: str = "large", folder: str = "lines") -> None:
    """A run meets the target if it has a plan with no more workers and no more moves."""

    def rows() -> Iterator[tuple[object, ...]]:
        for line, (best, *_) in reference_lines(options.data, kind, folder):
            for seed in range(options.seeds):
                reach = REACHES[seed % len(REACHES)]
                current = displaced(line, best, reach, random.Random(seed))
                result = rebalanced(line, current, seed, options)
                met = any(
                    row.plan.workers <= best.workers and row.moves <= DISPLACED
                    for row in result.rebalances
                )
                seconds = f"{result.statistics.seconds:.1f}"
                yield line.name, reach, best.workers, cell(result), seconds, "yes" if met else "NO"

    show(("line", "displaced", "best known", "workers: moves (bound)", "seconds", "met"), rows())


def floor(options: Namespace) -> None:
    repairs(options, "*-large", "floor")


def demand(options: Namespace) -> None:
    """Today's plan is the recommended one for 8 stations with crews of 2."""

    def rows() -> Iterator[tuple[object, ...]]:
        path = options.data / "data" / "tables" / "motorcycle.xlsx"
        line = read(path, cycle_time=TODAY, stations=8, max_workers=2)
        faster = line.replace(cycle_time=TODAY / MORE_DEMAND)
        for seed in range(options.seeds):
            today = solve(line, goal="recommended", evaluations=500_000, seed=seed).plans[0]
            free = solve(faster, goal="recommended", evaluations=500_000, current=today).plans[0]
            result = rebalanced(faster, today, seed, options)
            yield (
                seed,
                today.workers,
                f"{free.workers}: {len(free.moves_from(today))}",
                cell(result),
            )

    show(("seed", "workers today", "recommended", "fewest-moves (bound)"), rows())


def good_plans(options: Namespace, *kinds: str) -> Iterator[tuple[Line, Plan]]:
    """Yield fresh lines, each with the plan that a short solve recommends, if it finds one."""
    for line in fresh_lines(options, *kinds):
        saved = options.plans and options.plans / f"{line.name}.json"
        if saved and saved.exists():
            yield line, read_plans(saved)[0]
            continue
        budget = {"time_limit": GOOD_PLAN_SECONDS, "threads": options.threads}
        result = finished(solve(line, goal="recommended", explain=False, **budget))
        if not result.plans:
            print(f"{line.name} is left out, as no plan was found for it", flush=True)
            continue
        if saved:
            saved.parent.mkdir(parents=True, exist_ok=True)
            write_result(result, saved)
        yield line, result.plans[0]


CHANGES = ("workers", "reassignments (bound)", "reversed tasks", "status", "seconds")


def changes_of(today: Plan, result: Result) -> tuple[object, ...]:
    ending = result.status.value, f"{result.statistics.seconds:.1f}"
    if not result.plans:
        return "-", "-", "-", *ending
    plan = result.plans[0]
    changed = f"{reassignments(today, plan)} ({result.reassignments_lower_bound})"
    return plan.workers, changed, len(reversals(today, plan)), *ending


def changes(options: Namespace) -> None:
    """A run meets the target with no more workers, and no more reassignments than displaced."""

    def rows() -> Iterator[tuple[object, ...]]:
        plans = good_plans(options, "large", "rules-large", "drift-large")
        for number, (line, good) in enumerate(plans):
            for seed in range(options.seeds):
                reach = REACHES[(number + seed) % len(REACHES)]
                today = reassigned(line, good, reach, random.Random(seed))
                result = rebalanced(line, today, seed, options, "least-change")
                met = any(
                    plan.workers <= good.workers and reassignments(today, plan) <= DISPLACED
                    for plan in result.plans
                )
                cells = changes_of(today, result)
                yield line.name, reach, good.workers, *cells, "yes" if met else "NO"

    show(("line", "displaced", "workers today", *CHANGES, "met"), rows())


def rise(options: Namespace) -> None:
    """Where that gives no plan, a second run has room for one more worker at each station."""

    def rows() -> Iterator[tuple[object, ...]]:
        for line, today in good_plans(options, "large"):
            assert line.cycle_time and line.stations
            limits = [line.crew_limit(j + 1) for j in range(line.stations)]
            for factor, seed in product(RISES, range(options.seeds)):
                faster = line.replace(cycle_time=line.cycle_time / factor)
                for room in (0, 1):
                    roomy = faster.replace(max_workers=[limit + room for limit in limits])
                    result = rebalanced(roomy, today, seed, options, "least-change", RISE_SECONDS)
                    if result.plans:
                        break
                cells = changes_of(today, result)
                yield line.name, f"{factor - 1:.0%}", room, today.workers, *cells

    show(("line", "more demand", "crew limit raised by", "workers today", *CHANGES), rows())


if __name__ == "__main__":
    run_sections(
        __doc__,
        {"repairs": repairs, "floor": floor, "demand": demand, "changes": changes, "rise": rise},
        evaluations={"type": int, "help": f"a budget that repeats, instead of {SECONDS} seconds"},
        plans={"type": Path, "help": "a folder that keeps the good plans of fresh lines"},
    )
