"""One line on standard error that follows a search, and vanishes when it ends."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from rich.console import Console
from rich.live import Live
from rich.text import Text

from malbp.problem.result import Progress
from malbp.report.figures import SPREAD
from malbp.report.terminal.layout import TerminalTuning
from malbp.report.wording import count

COMPILING = (
    "Compiling the search for this machine. This happens once, takes under a minute, "
    "and does not count against the time limit."
)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that replaces the line. Off a terminal, it does nothing."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    live = Live(
        console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
    )

    def replace(text: str) -> None:
        live.start()
        # With no room for the echo of ^C the line would wrap, and could not be cleared.
        live.update(Text(text[: live.console.width - 3]), refresh=True)

    try:
        yield replace
    finally:
        live.stop()


@contextmanager
def solve_progress(say: Callable[[str], object]) -> Iterator[Callable[[Progress], None]]:
    """Yield a `progress` for `solve`. It has `say` announce compiling, on a terminal or not."""
    announce = _compile_notice(say)
    with status_line() as replace:

        def update(progress: Progress) -> None:
            announce(progress)
            replace(progress_text(progress))

        replace("Starting")
        yield update


@contextmanager
def sweep_progress(
    say: Callable[[str], object],
) -> Iterator[tuple[Callable[[Progress], None], Callable[[int, int], None]]]:
    """Yield a `progress` and a `finished` for `sweep`."""
    with status_line() as replace:
        yield (
            _compile_notice(say),
            lambda done, cases: replace(f"{bar(done / cases)} {done}/{cases} cases  Ctrl-C stops"),
        )


def _compile_notice(say: Callable[[str], object]) -> Callable[[Progress], None]:
    say_once = cache(say)

    def announce(progress: Progress) -> None:
        if progress.phase == "compiling":
            say_once(COMPILING)

    return announce


def progress_text(progress: Progress) -> str:
    """Return the time used and the best so far."""
    if progress.phase == "compiling":
        return "Compiling"
    clock = f"{progress.seconds:.0f} s"
    if limit := progress.time_limit:
        clock = f"{bar(progress.seconds / limit)} {progress.seconds:.0f}/{limit:g} s"
    if progress.phase == "explaining":
        return f"{clock}  no plan: looking for the cause and a remedy"
    parts = ["no plan yet"]
    if progress.points:
        workers, load_std, _ = progress.points[0]
        parts = [count(workers, "worker"), f"{SPREAD.lower()} {load_std:.3g}"]
    if (bound := progress.workers_lower_bound) is not None:
        parts[0] += f" (at least {bound if progress.points else count(bound, 'worker')})"
    where = f"{count(progress.stations or 0, 'station')} at {progress.cycle_time:.6g}"
    return f"{clock}  {where}: {', '.join(parts)}  Ctrl-C stops"


def bar(share: float) -> str:
    """Return a bar that is this full."""
    width = TerminalTuning.progress_bar
    return f"[{'#' * min(round(share * width), width):-<{width}}]"
