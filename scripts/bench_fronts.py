"""True fronts: how fast the DP proves them, how far it reaches, and what the heuristic finds."""

from argparse import Namespace
from collections.abc import Iterator
from statistics import median

from benchmarking import finished, points, redrawn, reference_lines, run_sections, show

from malbp import Line, Status, read, solve
from malbp.problem.plan import Point
from malbp.study.indicators import share_found
from paper.cases import mixed_case


def points_found(line: Line, front: list[Point], seconds: float, options: Namespace) -> float:
    found = []
    for seed in range(options.seeds):
        result = solve(line, exact=False, time_limit=seconds, seed=seed, threads=options.threads)
        reached = [plan.objectives for plan in finished(result).plans]
        found.append(round(share_found(reached, front, 1e-5) * len(front)))
    return median(found)


def true_fronts(options: Namespace) -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for kind, seconds in (("small", 2), ("medium", 10)):
            for line, plans in reference_lines(options.data, kind):
                front, exact = (
                    points(line, plans),
                    finished(solve(line, method="dp", explain=False)),
                )
                proved = [plan.objectives for plan in exact.plans]
                if len(proved) != len(front) or (front and share_found(proved, front, 1e-5) < 1):
                    raise SystemExit(f"{line.name}: dp's front differs from the reference")
                found = f"{points_found(line, front, seconds, options):g}" if front else "-"
                yield line.name, len(front), f"{exact.statistics.seconds:.2f}", found

    show(("line", "points", "dp, s", "points found with --no-exact"), rows())


def fresh(options: Namespace) -> None:
    """The medium lines with new times: how many of dp's points the heuristic finds in 10 s."""
    totals = [0.0, 0.0]

    def rows() -> Iterator[tuple[object, ...]]:
        for medium, _ in reference_lines(options.data, "medium"):
            line = redrawn(medium, options.draw)
            exact = finished(solve(line, method="dp", explain=False))
            if exact.status is Status.OPTIMAL:
                front = [plan.objectives for plan in exact.plans]
                found = points_found(line, front, 10, options)
                totals[:] = totals[0] + len(front), totals[1] + found
                yield line.name, len(front), f"{exact.statistics.seconds:.2f}", f"{found:g}"
        yield "all", f"{totals[0]:g}", "", f"{totals[1]:g} ({totals[1] / totals[0]:.1%})"

    show(("line", "points", "dp, s", "points found with --no-exact"), rows())


def reach(options: Namespace) -> None:
    """What dp proves in 60 s on Scholl's graphs, with two products and crews of two."""
    folder = options.data / "data" / "scholl"
    graphs = ("HESKIA", "SAWYER30", "KILBRID", "HAHN", "WARNECKE", "TONGE70", "LUTZ2", "LUTZ3")
    lines = [mixed_case(read(folder / f"{name}.IN2"), name.lower(), 0) for name in graphs]

    def rows() -> Iterator[tuple[object, ...]]:
        for line in lines:
            result = finished(solve(line, method="dp", time_limit=60, explain=False))
            proved = result.proved[-1] if result.proved else "a bound only"
            yield (
                line.name,
                len(line.tasks),
                proved,
                len(result.plans),
                f"{result.statistics.seconds:.1f}",
            )

    show(("line", "tasks", "proved", "points", "seconds"), rows())


if __name__ == "__main__":
    run_sections(__doc__, {"fronts": true_fronts, "fresh": fresh, "reach": reach})
