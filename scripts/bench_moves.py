"""The goal fewest-moves: best plans with a few tasks displaced, and a rise in demand."""

import random
from argparse import Namespace
from collections.abc import Iterator

from benchmarking import finished, reference_lines, run_sections, show

from malbp import Line, Plan, Result, read, solve

DISPLACED, SECONDS, TODAY, MORE_DEMAND = 8, 10, 288, 1.1
REACHES = ("within precedence", "anywhere", "next door")


def displaced(line: Line, plan: Plan, reach: str, draws: random.Random) -> Plan:
    """Put some tasks at other stations, at any place in any worker's order."""
    crews = [[list(tasks) for tasks in crew] for crew in plan.stations]
    for task in draws.sample(line.tasks, len(line.tasks)):
        at = Plan(crews).station_by_task()
        first, last = 1, len(crews)
        if reach == "next door":
            first, last = max(first, at[task.id] - 1), min(last, at[task.id] + 1)
        elif reach == "within precedence":
            first = max([first, *(at[before] for before in task.after)])
            last = min([last, *(at[other.id] for other in line.tasks if task.id in other.after)])
        if others := [j for j in range(first, last + 1) if j != at[task.id]]:
            for tasks in crews[at[task.id] - 1]:
                tasks[:] = [other for other in tasks if other != task.id]
            crew = crews[draws.choice(others) - 1]
            for tasks in draws.sample(crew, min(len(crew), task.workers)):
                tasks.insert(draws.randint(0, len(tasks)), task.id)
        if len(Plan(crews).moves_from(plan)) == DISPLACED:
            break
    return Plan([[tasks for tasks in crew if tasks] for crew in crews])


def rebalanced(line: Line, current: Plan, seed: int, options: Namespace) -> Result:
    budget = {"evaluations": options.evaluations, "threads": options.threads, "seed": seed}
    limit = None if options.evaluations else SECONDS
    return finished(solve(line, goal="fewest-moves", current=current, time_limit=limit, **budget))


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


if __name__ == "__main__":
    run_sections(
        __doc__,
        {"repairs": repairs, "floor": floor, "demand": demand},
        evaluations={"type": int, "help": f"a budget that repeats, instead of {SECONDS} seconds"},
    )
