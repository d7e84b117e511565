"""This checkout beside an earlier release, in turns, on the large lines."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarking import points, reference_lines, run_sections, show

from malbp.study.indicators import hypervolume_ratio

SECONDS = 10
EVALUATIONS = 100_000
HYBRID_STEPS = 6e7  # a few seconds' worth: one evaluation is a step for each task


def runs(options: Namespace, name: str, *flags: object) -> list[list[dict[str, Any]]]:
    """Return the results of the release and of this checkout, one for each seed."""
    path = options.data.resolve() / "lines" / f"{name}.json"
    command = ["-m", "malbp", "solve", str(path), "--json", "-", *map(str, flags)]
    results: list[list[dict[str, Any]]] = [[], []]
    with tempfile.TemporaryDirectory() as elsewhere:  # so that neither imports the working folder
        for seed in range(options.seeds):
            for own, python in zip(results, (options.release, sys.executable), strict=True):
                call = [str(python), *command, "--seed", str(seed)]
                own.append(
                    json.loads(subprocess.run(call, cwd=elsewhere, capture_output=True).stdout)
                )
    return results


def quality(options: Namespace) -> None:
    """Hypervolumes are ratios to that of the best-known plans."""
    table: list[list[float]] = []

    def rows() -> Iterator[tuple[object, ...]]:
        for line, plans in reference_lines(options.data, "large"):
            sides = runs(options, line.name, "--time-limit", SECONDS, "--threads", options.threads)
            fronts = [[_front(result) for result in side] for side in sides]
            workers = [median(front[0][0] for front in side) for side in fronts]
            best = points(line, plans)
            old, new = (median(hypervolume_ratio(front, best) for front in side) for side in fronts)
            table.append([*workers, new / old if old else 1.0])
            yield line.name, *workers, f"{old:.2f}", f"{new:.2f}", f"{table[-1][2]:.3f}"
        before, now, ratios = zip(*table, strict=True)
        yield "sum, or median", sum(before), sum(now), "", "", f"{median(ratios):.3f}"

    show(("line", "workers then", "now", "hypervolume then", "now", "ratio"), rows())


def speed(options: Namespace) -> None:
    """Evaluations a second on one thread: the best of the seeds, as noise only ever slows a run."""

    def rates(name: str, evaluations: int, *flags: str) -> list[str]:
        sides = runs(options, name, "--evaluations", evaluations, "--threads", 1, *flags)
        old, new = (max(map(_rate, side)) for side in sides)
        return [f"{old:,.0f}", f"{new:,.0f}", f"{new / old:.2f}"]

    def rows() -> Iterator[tuple[object, ...]]:
        for line, _ in reference_lines(options.data, "large"):
            hybrid = rates(line.name, int(HYBRID_STEPS / len(line.tasks)), "--no-exact")
            yield line.name, *rates(line.name, EVALUATIONS, "--method", "ga-de"), *hybrid

    show(("line", "ga-de then", "now", "ratio", "hybrid then", "now", "ratio"), rows())


def _front(result: dict[str, Any]) -> list[tuple[int, float, float]]:
    return [(p["workers"], p["load_std"], p["cycle_deviation"]) for p in result["plans"]]


def _rate(result: dict[str, Any]) -> float:
    return float(result["statistics"]["evaluations"] / result["statistics"]["seconds"])


if __name__ == "__main__":
    release = {"type": Path, "required": True, "help": "a Python that has the release installed"}
    run_sections(__doc__, {"quality": quality, "speed": speed}, release=release)
