"""Start-up, and very large generated lines, timed through the command line. Needs Linux."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarking import show

from malbp.examples import generate
from malbp.io import write_line

SIZES = ((2_260, 3, 60), (10_000, 3, 20), (10_000, 50, 20))  # tasks, products, seconds


def timed(*arguments: str) -> tuple[float, float]:
    """Run malbp, and return its seconds and its peak memory in MB."""
    started = time.monotonic()
    command = [sys.executable, "-m", "malbp", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, _, usage = os.wait4(process.pid, 0)
    return time.monotonic() - started, usage.ru_maxrss / 1024


def start_up() -> Iterator[tuple[str, str]]:
    yield "--help", f"{timed('--help')[0]:.2f}"
    for method in ("auto", "ga-de"):
        for when in ("first run", "later runs"):
            seconds, _ = timed("solve", "example:cab", "--method", method, "--evaluations", "1000")
            yield f"{method}, {when}", f"{seconds:.1f}"


def large_lines(folder: Path) -> Iterator[tuple[object, ...]]:
    line, saved = str(folder / "line.json"), folder / "result.json"
    for tasks, products, limit in SIZES:
        write_line(generate(tasks, products=products, max_workers=3), line)
        seconds, memory = timed("solve", line, "--time-limit", str(limit), "--json", str(saved))
        result = json.loads(saved.read_text(encoding="utf-8"))
        workers = result["plans"][0]["workers"] if result["plans"] else "no plan"
        times = limit, f"{result['statistics']['seconds']:.1f}", f"{seconds:.1f}"
        yield tasks, products, workers, result["workers_lower_bound"], *times, round(memory)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MALBP_CACHE_DIR"] = scratch
        show(("command", "seconds"), start_up())
        header = ("tasks", "products", "workers", "bound", "limit, s", "solve, s", "command, s")
        show((*header, "peak MB"), large_lines(Path(scratch)))
