"""This checkout beside an earlier release, in turns, on the large lines."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarking import fresh_lines, reference_lines, run_sections, show

from malbp import Line
from malbp.io import write_line
from malbp.problem.plan import Point
from malbp.study.indicators import hypervolume_ratio

GAP_SECONDS = 20
GA_DE_STEPS = 2e7  # a second or two: an evaluation is a step for each task


def run(
    python: object, line: Line, seed: int, *flags: object, checkout: Path | None = None
) -> dict[str, Any]:
    env = {**os.environ, "PYTHONPATH": str(checkout)} if checkout else None
    with tempfile.TemporaryDirectory() as elsewhere:  # so that neither imports the working folder
        write_line(line, Path(elsewhere, "line.json"))
        command = [python, "-m", "malbp", "solve", "line.json", "--json", "-", "--seed", seed]
        done = subprocess.run(
            list(map(str, [*command, *flags])), cwd=elsewhere, env=env, capture_output=True
        )
    return dict(json.loads(done.stdout))


def quality(options: Namespace) -> None:
    """The release for `--then` seconds, and this checkout for `--now`, on fresh large lines."""
    header = ("line", "workers then", "now", "bound now", "hypervolume now over then")
    show(header, _compared(options, fresh_lines(options, "large", "rules-large", "drift-large")))


def _compared(options: Namespace, lines: list[Line]) -> Iterator[tuple[object, ...]]:
    """Cells are medians over the seeds. The best front of all sets the hypervolume's corner."""
    table = []
    for line in lines:
        sides: list[list[dict[str, Any]]] = [[], []]
        for seed in range(options.seeds):
            turns = (options.release, options.then), (sys.executable, options.now)
            for side, (python, seconds) in zip(sides, turns, strict=True):
                flags = "--time-limit", seconds, "--threads", options.threads
                side.append(run(python, line, seed, *flags))
        fronts = [[_front(result) for result in side] for side in sides]
        then, now = (median(f[0][0] if f else math.inf for f in side) for side in fronts)
        if then == math.inf:
            yield line.name, "no plan", "no plan" if now == then else f"{now:g}", "", ""
            continue
        best = min(front for side in fronts for front in side if front)
        old, new = (median(hypervolume_ratio(front, best) for front in side) for side in fronts)
        bound = median(result["workers_lower_bound"] or 0 for result in sides[1])
        table.append((then, now, bound == now, new / old if old else math.inf))
        yield line.name, f"{then:g}", f"{now:g}", f"{bound:g}", f"{table[-1][-1]:.2f}"
    *sums, ratios = zip(*table, strict=True)
    then, now, proved = map(sum, sums)
    yield "all", f"{then:g}", f"{now:g}", f"{proved:g} proved", f"median {median(ratios):.3f}"


def gaps(options: Namespace) -> None:
    """Workers and bounds after 20 s each, on fresh large lines with floor rules or drift."""

    def rows() -> Iterator[tuple[object, ...]]:
        totals, flags = [0.0, 0.0], ("--time-limit", GAP_SECONDS, "--threads", options.threads)
        for line in fresh_lines(options, "rules-large", "drift-large"):
            cells = []
            for side, python in enumerate((options.release, sys.executable)):
                results = [run(python, line, seed, *flags) for seed in range(options.seeds)]
                if not all(result["plans"] for result in results):
                    cells += ["no plan", ""]
                    continue
                workers = median(result["plans"][0]["workers"] for result in results)
                bound = median(result["workers_lower_bound"] for result in results)
                totals[side] += workers - bound
                cells += [f"{workers:g}", f"{bound:g}"]
            yield line.name, *cells
        yield "gaps in all", f"{totals[0]:g}", "", f"{totals[1]:g}", ""

    show(("line", "workers then", "bound then", "workers now", "bound now"), rows())


def first_run(options: Namespace) -> None:
    """Seconds from start to exit with an empty cache, for a search of 2 s."""

    def seconds(python: object, line: object, goal: str) -> float:
        command = [python, "-m", "malbp", "solve", line, "--goal", goal, "--time-limit", 2]
        with tempfile.TemporaryDirectory() as cache:
            env, started = os.environ | {"MALBP_CACHE_DIR": cache}, time.monotonic()
            subprocess.run(
                [*map(str, command)], cwd=cache, env=env, capture_output=True, check=True
            )
            return time.monotonic() - started

    def rows() -> Iterator[tuple[object, ...]]:
        frame, tight = "example:frame226", options.data.resolve() / "lines/large-03-tonge70.json"
        for line, goal in ((frame, "workers"), (tight, "workers"), (frame, "front")):
            sides = options.release, sys.executable
            times = [
                [seconds(python, line, goal) for python in sides] for _ in range(options.seeds)
            ]
            then, now = map(median, zip(*times, strict=True))
            yield Path(line).stem, goal, f"{then:.1f}", f"{now:.1f}", f"{now / then:.2f}"

    show(("line", "goal", "then", "now", "ratio"), rows())


def speed(options: Namespace) -> None:
    """ga-de's evaluations a second on one thread: the best of the seeds, as noise only slows it."""

    def rows() -> Iterator[tuple[object, ...]]:
        ratios = []
        for line, _ in reference_lines(options.data, "large"):
            evaluations = round(GA_DE_STEPS / len(line.tasks))
            flags = "--method", "ga-de", "--evaluations", evaluations, "--threads", 1
            rates = [
                [
                    _rate(run(python, line, seed, *flags))
                    for python in (options.release, sys.executable)
                ]
                for seed in range(options.seeds)
            ]
            old, new = map(max, zip(*rates, strict=True))
            ratios.append(new / old)
            yield line.name, f"{old:,.0f}", f"{new:,.0f}", f"{new / old:.2f}"
        yield "median", "", "", f"{median(ratios):.2f}"

    show(("line", "ga-de then", "now", "ratio"), rows())


def _front(result: dict[str, Any]) -> list[Point]:
    return [(p["workers"], p["load_std"], p["cycle_deviation"]) for p in result["plans"]]


def _rate(result: dict[str, Any]) -> float:
    return float(result["statistics"]["evaluations"] / result["statistics"]["seconds"])


if __name__ == "__main__":
    release = {"type": Path, "required": True, "help": "a Python that has the release installed"}
    seconds = {"type": float, "default": 5, "help": "seconds for each run"}
    sections = {f.__name__: f for f in (quality, gaps, first_run, speed)}
    run_sections(__doc__, sections, release=release, then=seconds, now=seconds)
