"""Floor rules and drift: true fronts, the large lines, and the published two-sided cases."""

import csv
import math
from argparse import Namespace
from collections.abc import Iterator
from statistics import median

from benchmarking import References, finished, points, reference_lines, run_sections, show

from malbp import Result, Status, read, solve
from malbp.problem.goal import GoalKind
from malbp.problem.plan import Point
from malbp.study.indicators import share_found

SECONDS = 20
KINDS = ("rules", "drift")


def fronts(options: Namespace) -> None:
    """Seconds to prove the true front; for cpsat, its workers."""
    small, medium = (
        [
            pair
            for kind in KINDS
            for pair in reference_lines(options.data, f"{kind}-{size}", "floor")
        ]
        for size in ("small", "medium")
    )
    show(("line", "points", "dp", "auto", "milp", "cpsat"), proof_times(small, medium))


def proof_times(small: References, medium: References) -> Iterator[tuple[object, ...]]:
    """Yield a row for each line. Only dp and auto are given the medium ones."""
    for lines, methods in ((small, 4), (medium, 2)):
        for line, plans in lines:
            front, cells = points(line, plans), []
            for method in ("dp", "auto", "milp", "cpsat")[:methods]:
                goal: GoalKind = "workers" if method == "cpsat" else "front"
                result = solve(line, method=method, goal=goal, time_limit=300, explain=False)
                cells.append(_verdict(result, front))
            yield line.name, len(front), *cells, *"-" * (4 - methods)


def _verdict(result: Result, front: list[Point]) -> str:
    found = [plan.objectives for plan in finished(result).plans]
    if not front:
        right = result.status is Status.INFEASIBLE
    elif result.settings.goal.kind == "workers":
        right = result.status is Status.OPTIMAL and found[0][0] == front[0][0]
    else:
        same = len(found) == len(front) and share_found(found, front, 1e-5) == 1
        right = same and result.status is Status.OPTIMAL
    return f"{result.statistics.seconds:.2f}" if right else f"NOT PROVED ({result.status})"


def large(options: Namespace) -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for kind in KINDS:
            for line, plans in reference_lines(options.data, f"{kind}-large", "floor"):
                results = [
                    finished(solve(line, time_limit=SECONDS, seed=seed, threads=options.threads))
                    for seed in range(options.seeds)
                ]
                workers = [
                    result.plans[0].workers if result.plans else math.inf for result in results
                ]
                bound = median(result.workers_lower_bound or 0 for result in results)
                yield (
                    line.name,
                    plans[0].workers,
                    f"{median(workers):g}",
                    max(workers),
                    f"{bound:g}",
                )

    show(("line", "reference", "workers", "worst seed", "bound"), rows())


def two_sided(options: Namespace) -> None:
    """Each case on its published stations, for the fewest workers."""
    folder = options.data / "data" / "two-sided"
    with (folder / "optima.csv").open(encoding="utf-8") as table:
        cases = list(csv.DictReader(table))

    def rows() -> Iterator[tuple[object, ...]]:
        for problem in dict.fromkeys(case["problem"] for case in cases):
            own, proved, seconds = [case for case in cases if case["problem"] == problem], 0, []
            for case in own:
                cycle_time, stations = float(case["cycle_time"]), int(case["stations"])
                line = read(
                    folder / f"{problem}.csv",
                    two_sided=True,
                    cycle_time=cycle_time,
                    stations=stations,
                )
                result = finished(solve(line, goal="workers", threads=options.threads))
                optimal = result.status is Status.OPTIMAL
                proved += optimal and result.plans[0].workers == int(case["workers"])
                seconds.append(result.statistics.seconds)
            published = sum(float(case["published_seconds"]) for case in own)
            yield (
                problem,
                len(own),
                proved,
                f"{max(seconds):.2f}",
                f"{sum(seconds):.2f}",
                f"{published:.1f}",
            )

    show(("problem", "cases", "proved", "slowest, s", "all, s", "published, s"), rows())


if __name__ == "__main__":
    run_sections(__doc__, {f.__name__: f for f in (fronts, large, two_sided)})
