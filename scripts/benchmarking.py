"""What the benchmark scripts share."""

import argparse
import dataclasses
import math
import random
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import malbp
from malbp.io import read_plans
from malbp.problem.plan import Point
from malbp.study.campaign.tables import markdown_table

Section = Callable[[argparse.Namespace], None]
References = list[tuple[malbp.Line, tuple[malbp.Plan, ...]]]


def run_sections(
    description: str | None, sections: Mapping[str, Section], **flags: dict[str, Any]
) -> None:
    """Read the command line, and run the sections that it names: by default, all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the benchmark data folder")
    parser.add_argument("--only", nargs="+", choices=list(sections), default=list(sections))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    seen = "of fresh lines; settings were chosen on 1 to 11 and 20 to 29"
    parser.add_argument("--draw", type=int, default=12, help=seen)
    for flag, settings in flags.items():
        parser.add_argument(f"--{flag}", **settings)
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.exit(2, f"{options.data}: no such folder\n")
    try:
        for name in options.only:
            print(f"\n## {name}\n", flush=True)
            sections[name](options)
    except malbp.InputError as error:
        parser.exit(2, f"{error}\n")


def reference_lines(data: Path, kind: str, folder: str = "lines") -> References:
    """Return the small, medium or large lines, each with its reference plans."""
    references = sorted((data / folder).glob(f"{kind}-*.best.json"))
    if not references:
        raise malbp.InputError(f"it has no {folder}/{kind}-*.best.json", str(data))
    return [(malbp.read(str(path).replace(".best", "")), read_plans(path)) for path in references]


def redrawn(line: malbp.Line, draw: int) -> malbp.Line:
    """Return a fresh line on the same graph: each task takes the times of a task drawn at random.

    The cycle time follows the total work, and is lengthened by up to 4%.
    """
    assert line.cycle_time is not None
    rng = random.Random(f"{line.name} {draw}")
    tasks = [dataclasses.replace(task, times=rng.choice(line.tasks).times) for task in line.tasks]
    fresh = line.replace(name=f"{line.name}-draw{draw}", tasks=tasks)
    cycle_time = line.cycle_time * fresh.work / line.work * rng.uniform(1, 1.04)
    return fresh.replace(cycle_time=max(round(cycle_time), math.ceil(max(fresh.loads.values()))))


def fresh_lines(options: argparse.Namespace, *kinds: str) -> list[malbp.Line]:
    """Return the chosen draw of each line of these kinds, such as large or rules-medium."""
    return [
        redrawn(line, options.draw)
        for kind in kinds
        for line, _ in reference_lines(options.data, kind, "floor" if "-" in kind else "lines")
    ]


def points(line: malbp.Line, plans: Iterable[malbp.Plan]) -> list[Point]:
    return sorted(malbp.evaluate(line, plan).objectives for plan in plans)


def finished(result: malbp.Result) -> malbp.Result:
    """Pass a result on, unless Ctrl-C cut it short."""
    if result.statistics.interrupted:
        sys.exit("interrupted")
    return result


def show(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print rows as they come to standard error, then as a Markdown table."""
    table = []
    for row in rows:
        table.append([str(cell) for cell in row])
        print(*row, file=sys.stderr, flush=True)
    print(markdown_table(header, table, texts=1), flush=True)
