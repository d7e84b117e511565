"""Time the MILP on the small benchmark lines, and check it against their true fronts.

The lines are those of DATA/lines and DATA/floor. CP-SAT must prove the fewest workers of each.

Usage: python scripts/bench_milp.py DATA [--lines PATTERN] [--threads N]

Prints a Markdown table. Exits with 1 if an answer is wrong or a speed target is missed.
"""

import argparse
import json
import statistics
import sys
from pathlib import Path

from malbp import Line, ScoredPlan, Status, solve
from malbp.io import read
from malbp.problem.goal import GoalKind

RECOMMENDED_SECONDS = 5
FRONT_SECONDS = 30
TIME_LIMIT = 360
MEDIAN_FRONT_SECONDS = 20
TOLERANCE = 1e-5  # as the reference fronts ask


def reference_plans(path: Path) -> tuple[ScoredPlan, ...]:
    plans = json.loads(path.read_text(encoding="utf-8"))["plans"]
    return tuple(ScoredPlan(p["stations"], p["load_std"], p["cycle_deviation"]) for p in plans)


def timed(
    line: Line, method: str, goal: GoalKind, truth: tuple[ScoredPlan, ...], threads: int
) -> tuple[float, bool]:
    """Return the seconds that a solve took, and whether it proved what the true front says."""
    result = solve(
        line, method=method, goal=goal, time_limit=TIME_LIMIT, threads=threads, explain=False
    )
    if result.statistics.interrupted:
        sys.exit("interrupted")
    truth = truth if goal == "front" else truth[:1]
    status = Status.OPTIMAL if truth else Status.INFEASIBLE
    proved = result.status is status and len(result.plans) == len(truth)
    return result.statistics.seconds, proved and all(
        abs(plan.objectives[n] - reference.objectives[n]) <= TOLERANCE
        for plan, reference in zip(result.plans, truth, strict=True)
        for n in range(1 if goal == "workers" else 3)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the benchmark data folder")
    parser.add_argument("--lines", default="*small-*", help="which lines, as a pattern")
    parser.add_argument("--threads", type=int, default=2, help="for each solve")
    arguments = parser.parse_args()
    folders = [arguments.data / name for name in ("lines", "floor")]
    references = [
        p for folder in folders for p in sorted(folder.glob(f"{arguments.lines}.best.json"))
    ]
    if not references:
        parser.error(f"no line matches {arguments.lines} in {folders[0]} or {folders[1]}")
    print("| line | tasks | points | recommended (s) | front (s) | cpsat (s) | all true |")
    print("|---|---|---|---|---|---|---|")
    recommended, fronts, right = [], [], []
    for path in references:
        name = path.name.removesuffix(".best.json")
        line, truth = read(path.with_name(f"{name}.json")), reference_plans(path)
        first, whole = (
            timed(line, "milp", "recommended", truth, arguments.threads),
            timed(line, "milp", "front", truth, arguments.threads),
        )
        workers = timed(line, "cpsat", "workers", truth, arguments.threads)
        recommended.append(first[0])
        fronts.append(whole[0])
        right.append(first[1] and whole[1] and workers[1])
        cells = (
            name,
            len(line.tasks),
            len(truth),
            *(f"{run[0]:.1f}" for run in (first, whole, workers)),
        )
        print("|", " | ".join(map(str, cells)), "| yes |" if right[-1] else "| NO |", flush=True)
    targets = (
        ("slowest recommended plan", max(recommended), RECOMMENDED_SECONDS),
        ("slowest front", max(fronts), FRONT_SECONDS),
        ("median front", statistics.median(fronts), MEDIAN_FRONT_SECONDS),
    )
    print()
    for what, seconds, target in targets:
        verdict = "met" if seconds <= target else "MISSED"
        print(f"- {what}: {seconds:.1f} s; target of {target} s {verdict}")
    return int(not all(right) or any(seconds > target for _, seconds, target in targets))


if __name__ == "__main__":
    sys.exit(main())
