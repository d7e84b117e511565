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

SIZES = ((2_260, 3, 20), (10_000, 3, 20), (10_000, 50, 20))  # tasks, products, seconds


def timed(*arguments: str) -> tuple[float, float]:
    """Run malbp, and return its seconds and its peak memory in MB."""
    started = time.monotonic()
    command = [sys.executable, "-m", "malbp", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, _, usage = os.wait4(process.pid, 0)
    return time.monotonic() - started, usage.ru_maxrss / 1024


def start_up() -> Iterator[tuple[str, ...]]:
    """Each first run has an empty cache of its own. The search itself is cut short."""
    for example, method in (("frame226", "auto"), ("frame226", "ga-de")):
        command = [sys.executable, "-m", "malbp", "solve", f"example:{example}", "--method", method]
        with tempfile.TemporaryDirectory() as cache:
            runs = [_watched([*command, "--evaluations", "1000"], cache) for _ in range(2)]
        (shown, first), (_, later) = runs
        yield example, method, shown, first, later


def _watched(command: list[str], cache: str) -> tuple[str, str]:
    """Return the seconds until a first plan is shown, if one is, and until the end."""
    started, shown, env = time.monotonic(), "", os.environ | {"MALBP_CACHE_DIR": cache}
    with subprocess.Popen(
        command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as run:
        for message in run.stderr or ():
            if message.startswith(b"A first plan"):
                shown = f"{time.monotonic() - started:.1f}"
    return shown, f"{time.monotonic() - started:.1f}"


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
        print(f"--help takes {timed('--help')[0]:.2f} s\n")
        show(("example", "method", "first plan, s", "first run, s", "later runs, s"), start_up())
        timed("solve", "example:cab")  # so that compiling is not timed below
        header = ("tasks", "products", "workers", "bound", "limit, s", "solve, s", "command, s")
        show((*header, "peak MB"), large_lines(Path(scratch)))
