"""Against published bounds: Otto's lines, with the stations open and one worker at each.

Each line gets one thread, and `--threads` lines run at a time.
"""

import csv
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarking import finished, run_sections, show

from malbp import Result, read, solve
from malbp.parallel.executor import run_jobs


class Case(NamedTuple):
    path: Path
    published_bound: int
    published_best: int
    seconds: float


def attempt(case: Case) -> Result:
    line = read(case.path, max_workers=1).replace(stations=None)
    return finished(solve(line, goal="workers", time_limit=case.seconds, threads=1))


def cases(options: Namespace, tasks: int) -> list[Case]:
    folder: Path = options.data / "data" / "otto"
    with (folder / "best.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if f"n={tasks}_" in row["file"]]
    return [
        Case(folder / row["file"], int(row["stations_lb"]), int(row["stations_ub"]), options.time)
        for row in rows[options.first :: options.every]
    ]


def compare(tasks: int, options: Namespace) -> None:
    done: list[tuple[Case, int, int]] = []

    def rows() -> Iterator[tuple[object, ...]]:
        for case, result in run_jobs(attempt, cases(options, tasks), processes=options.threads):
            if isinstance(result, Exception):
                raise result
            stations, bound = len(result.plans[0].stations), result.workers_lower_bound or 0
            done.append((case, stations, bound))
            number, seconds = case.path.stem.split("_")[-1], f"{result.statistics.seconds:.1f}"
            yield number, stations, bound, case.published_best, case.published_bound, seconds

    show(("line", "stations", "bound", "published", "published bound", "seconds"), rows())
    print(f"\nproved: {sum(stations == bound for _, stations, bound in done)} of {len(done)}")
    print(f"stations in all: {sum(stations for _, stations, _ in done)}", end=" ")
    print(f"(published: {sum(case.published_best for case, _, _ in done)})")
    print(f"above the published plan: {sum(found > c.published_best for c, found, _ in done)}")
    print(f"below the published bound: {sum(found < c.published_bound for c, found, _ in done)}")
    print(f"our bound above a published plan: {sum(b > c.published_best for c, _, b in done)}")


if __name__ == "__main__":
    run_sections(
        __doc__,
        {str(tasks): partial(compare, tasks) for tasks in (100, 1000)},
        every={"type": int, "default": 1, "help": "take every n-th line"},
        first={"type": int, "default": 0, "help": "skip this many lines first"},
        time={"type": float, "default": 10.0, "help": "seconds for each line"},
    )
