"""Unattended tasks, turns, limits and copies: true fronts, large lines, aircraft, and the cost."""

import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench_floor import proof_times
from bench_release import run
from benchmarking import References, finished, reference_lines, run_sections, show

from malbp import InputError, solve

LARGE_SECONDS, AIRCRAFT_SECONDS = 20, 10
COMPARED_STEPS = 2e7  # a second or two: an evaluation is a step for each task


def fronts(options: Namespace) -> None:
    """Seconds to prove the true front; for cpsat, its workers."""
    small, medium = (
        reference_lines(options.data, f"plant-{s}", "plant") for s in ("small", "medium")
    )
    show(("line", "points", "dp", "auto", "milp", "cpsat"), proof_times(small, medium))


def large(options: Namespace) -> None:
    _workers(options, reference_lines(options.data, "plant-large", "plant"), LARGE_SECONDS)


def aircraft(options: Namespace) -> None:
    _workers(options, reference_lines(options.data, "aircraft", "data/aircraft"), AIRCRAFT_SECONDS)


def _workers(options: Namespace, lines: References, seconds: float) -> None:
    """The default goal and method. Cells are medians over the seeds."""

    def rows() -> Iterator[tuple[object, ...]]:
        table = []
        for line, plans in lines:
            results = [
                finished(solve(line, time_limit=seconds, seed=seed, threads=options.threads))
                for seed in range(options.seeds)
            ]
            workers = [result.plans[0].workers if result.plans else math.inf for result in results]
            bound = median(result.workers_lower_bound or 0 for result in results)
            table.append((plans[0].on(line).workers, median(workers), max(workers), bound))
            yield line.name, *(f"{cell:g}" for cell in table[-1])
        yield "all", *(f"{sum(column):g}" for column in zip(*table, strict=True))

    show(("line", "reference", "workers", "worst seed", "bound"), rows())


def other_lines(options: Namespace) -> None:
    """Lines without these rules, beside a checkout that lacks them, at equal evaluations.

    Each takes its least seconds over the repeats of one seed, as noise only slows a run.
    """
    if options.base is None:
        raise InputError("this section needs --base, a checkout to compare with")
    kinds = ("large", "lines"), ("rules-large", "floor"), ("drift-large", "floor")
    checkouts = options.base.resolve(), Path(__file__).resolve().parent.parent

    def rows() -> Iterator[tuple[object, ...]]:
        ratios = []
        for line, _ in (pair for kind in kinds for pair in reference_lines(options.data, *kind)):
            evaluations = round(COMPARED_STEPS / len(line.tasks))
            flags = "--no-exact", "--evaluations", evaluations, "--threads", 1
            repeats = [
                [run(sys.executable, line, 0, *flags, checkout=folder) for folder in checkouts]
                for _ in range(options.seeds)
            ]
            old, new = (min(r[side]["statistics"]["seconds"] for r in repeats) for side in (0, 1))
            ratios.append(new / old)
            same = "yes" if repeats[0][0]["plans"] == repeats[0][1]["plans"] else "no"
            yield line.name, f"{old:.2f}", f"{new:.2f}", f"{new / old:.3f}", same
        yield "median", "", "", f"{median(ratios):.3f}", ""

    show(("line", "base, s", "now, s", "ratio", "same plans"), rows())


if __name__ == "__main__":
    sections = {f.__name__: f for f in (fronts, large, aircraft, other_lines)}
    run_sections(__doc__, sections, base={"type": Path, "help": "a checkout without these rules"})
