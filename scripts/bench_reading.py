"""The table reader: its speed beside an earlier release, and its refusal of oversized files."""

import json
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter
from benchmarking import show

from malbp.io.files.csv_text import write_rows
from malbp.problem.limits import MAX_TASKS

ROOT = Path(__file__).parents[1]
# In a process of its own, so that the time includes the reader's imports and word lists.
READ = """
import json, sys, time, malbp
start, outcome = time.process_time(), "read"
try:
    malbp.read(sys.argv[1])
except malbp.InputError as error:
    outcome = str(error).split(": ", 1)[1][:70]
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
print(json.dumps([time.process_time() - start, peak, outcome]))
"""


def timed_read(checkout: Path, path: Path) -> tuple[float, float, str]:
    """Return the processor seconds, the peak memory in MB as Linux counts it, and the outcome."""
    command = [sys.executable, "-P", "-W", "ignore", "-c", READ, str(path)]
    env = {**os.environ, "PYTHONPATH": str(checkout)}
    return tuple(json.loads(subprocess.check_output(command, env=env)))


def clean_tables(folder: Path) -> Iterator[Path]:
    rng = random.Random(0)
    rows: list[list[object]] = [["Task", "Name", "Time A (s)", "Time B (s)", "Predecessors"]]
    for n in range(1, MAX_TASKS + 1):
        before = rng.sample(range(max(n - 30, 1), n), min(n - 1, 2))
        times = (rng.randrange(10, 900) / 10 for _ in "AB")
        rows.append([n, f"Fit part {n}", *times, ", ".join(map(str, before))])
    wider = [[*rows[0], "Part no", "Cost"]]
    wider += [[*row, f"{rng.randrange(10**6)}-A", rng.randrange(900) / 100] for row in rows[1:]]
    for name, table in (("clean", rows), ("two-more-columns", wider)):
        write_rows(folder / f"{name}.csv", table)
        with xlsxwriter.Workbook(folder / f"{name}.xlsx") as book:
            sheet = book.add_worksheet()
            for r, row in enumerate(table):
                sheet.write_row(r, 0, row)
        yield from (folder / f"{name}.{suffix}" for suffix in ("csv", "xlsx"))


def oversized_files(folder: Path) -> Iterator[Path]:
    header = "Task,Time,Predecessors\n"
    products = ",".join(f"Time P{n}" for n in range(1900))
    texts = {
        "tasks.csv": header + "".join(f"{n},1,\n" for n in range(2 * MAX_TASKS)),
        "rows.csv": header + "".join(f"{n},1,\n" for n in range(590_000)),
        "cells.csv": header + ("1," * 1900 + "\n") * 1100,
        "products.csv": f"Task,{products}\n" + "".join(f"{n}{',2' * 1900}\n" for n in range(500)),
        "arcs.csv": header + "".join(f"{n},1,1..{n - 1}\n" for n in range(1, 2000)),
        "bytes.csv": header + "x" * 51_000_000,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
        yield folder / name
    with zipfile.ZipFile(folder / "unpacked.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", " " * 300_000_000)
    yield folder / "unpacked.ods"


def compared(release: Path, folder: Path, runs: int) -> Iterator[tuple[object, ...]]:
    for path in clean_tables(folder):
        turns = [[timed_read(side, path)[0] for side in (release, ROOT)] for _ in range(runs)]
        then, now = map(min, zip(*turns, strict=True))
        yield path.name, f"{then:.2f}", f"{now:.2f}", f"{now / then - 1:+.0%}"


def refused(folder: Path) -> Iterator[tuple[object, ...]]:
    for path in list(oversized_files(folder)):
        seconds, megabytes, outcome = timed_read(ROOT, path)
        yield path.name, f"{seconds:.1f}", f"{megabytes:.0f}", outcome


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--runs", type=int, default=7, help="of which the quickest counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        header = (f"{MAX_TASKS:,} tasks", "seconds then", "now", "change")
        show(header, compared(options.release, Path(name), options.runs))
        show(("oversized", "seconds", "MB", "outcome"), refused(Path(name)))


if __name__ == "__main__":
    main()
