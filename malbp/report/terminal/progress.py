"""One line on standard error that follows a search, and vanishes when it ends."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from rich.console import Console
from rich.live import Live
from rich.text import Text

from malbp.evaluation.evaluator import evaluate
from malbp.problem.line import Line
from malbp.problem.result import Progress
from malbp.problem.rounding import figure
from malbp.report.figures import SPREAD, rate_of
from malbp.report.pace import rate_headline
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.terminal.plan import add_plan, figures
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
def solve_progress(
    line: Line, say: Callable[[str], object], width: int
) -> Iterator[Callable[[Progress], None]]:
    """Yield a `progress` for `solve`.

    On a terminal or not, it has `say` announce compiling, and give the first plan made meanwhile.
    """
    announce, shown = _compile_notice(say), False
    with status_line() as replace:

        def update(progress: Progress) -> None:
            nonlocal shown
            announce(progress)
            if progress.phase == "compiling" and progress.best and not shown:
                shown = True
                say(first_plan_text(line, progress, width))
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


def first_plan_text(line: Line, progress: Progress, width: int) -> str:
    """Return the plan that was made while the search is compiled, in full unless it is long."""
    assert progress.best
    line = line.replace(cycle_time=progress.cycle_time, stations=progress.stations)
    screen, evaluation = Screen(width), evaluate(line, plan := progress.best())
    title = f"A first plan meanwhile, by a simple rule, on {_where(progress)}: "
    title += figures(line, evaluation)
    if plan.workers <= TerminalTuning.first_plan_workers:
        add_plan(screen, line, evaluation, title)
    else:
        screen.text(title)
    if rate := rate_of(line, evaluation):
        screen.text(rate_headline(line, rate))
    screen.text("Ctrl-C stops here and keeps that plan. The search will look for better ones.")
    return str(screen)


def progress_text(progress: Progress) -> str:
    """Return the time used and the best so far."""
    if progress.phase == "compiling" and not progress.points:
        return "Compiling"
    clock = f"{progress.seconds:.0f} s"
    if limit := progress.time_limit:
        clock = f"{bar(progress.seconds / limit)} {progress.seconds:.0f}/{limit:g} s"
    if progress.phase == "compiling":
        clock = "Compiling"
    if progress.phase == "explaining":
        return f"{clock}  no plan: looking for the cause and a remedy"
    parts = ["no plan yet"]
    if progress.points:
        workers, load_std, _ = progress.points[0]
        parts = [count(workers, "worker"), f"{SPREAD.lower()} {load_std:.3g}"]
    if (bound := progress.workers_lower_bound) is not None:
        parts[0] += f" (at least {bound if progress.points else count(bound, 'worker')})"
    return f"{clock}  {_where(progress)}: {', '.join(parts)}  Ctrl-C stops"


def _where(progress: Progress) -> str:
    return f"{count(progress.stations or 0, 'station')} at {figure(progress.cycle_time or 0)}"


def bar(share: float) -> str:
    """Return a bar that is this full."""
    width = TerminalTuning.progress_bar
    return f"[{'#' * min(round(share * width), width):-<{width}}]"
