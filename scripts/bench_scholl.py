"""Scholl's cases of one product: against the optima for one worker a station, and with crews.

Each case gets one thread, and `--threads` cases run at a time.
"""

import csv
import random
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarking import finished, run_sections

from malbp import Progress, Result, Status, read, solve
from malbp.parallel.executor import run_jobs

Case = dict[str, str]
CREWS = ("2", "4")


def attempt(
    case: Case, cycle_time: int | None, stations: int, seconds: float, **more: Any
) -> Result:
    line = read(case["path"], cycle_time=cycle_time, stations=stations, max_workers=1)
    return solve(line, goal="workers", time_limit=seconds, threads=1, explain=False, **more)


def at_optimum(case: Case) -> Result:
    return finished(attempt(case, int(case["cycle_time"]), int(case["stations_ub"]), 10))


def one_short(case: Case) -> Result:
    return finished(attempt(case, int(case["cycle_time"]), int(case["stations_ub"]) - 1, 2))


def shortest(case: Case) -> Result:
    """Stop once the published optimum is reached: no valid plan could improve on it."""

    def stop_at_optimum(progress: Progress) -> None:
        if progress.points and (progress.cycle_time or 0) <= int(case["cycle_time_lb"]):
            raise KeyboardInterrupt

    stations = int(case["stations"])
    return attempt(case, None, stations, 10, workers=stations, progress=stop_at_optimum)


def with_crews(case: Case) -> Result:
    line = read(case["path"], cycle_time=int(case["cycle_time"]), max_workers=int(case["crew"]))
    return finished(solve(line, goal="workers", time_limit=10, threads=1, explain=False))


def results(
    options: Namespace,
    table: str,
    job: Callable[[Case], Result],
    proved_only: bool,
    crews: Sequence[str] = ("1",),
) -> list[tuple[Case, Result]]:
    folder: Path = options.data / "data" / "scholl"
    with (folder / table).open(encoding="utf-8", newline="") as file:
        cases = [case for case in csv.DictReader(file) if case["proven"] == "1" or not proved_only]
    cases = [{**case, "path": str(folder / f"{case['graph']}.IN2")} for case in cases]
    cases = [{"crew": crew, **case} for case in cases for crew in crews]
    if options.sample:
        cases = random.Random(options.draw).sample(cases, min(options.sample, len(cases)))
    done = []
    for case, outcome in run_jobs(job, cases, processes=options.threads):
        if isinstance(outcome, Exception):
            raise outcome
        done.append((case, outcome))
        print(
            *list(case.values())[:6], outcome, outcome.line.cycle_time, file=sys.stderr, flush=True
        )
    return done


def stations(options: Namespace) -> None:
    done = results(options, "salbp1_optima.csv", at_optimum, False)
    found = [result for _, result in done if result.plans]
    print(f"plan found at the published station count: {len(found)} of {len(done)}")
    print(f"mean seconds to find it: {mean(result.statistics.seconds for result in found):.2f}")
    print(f"called infeasible: {sum(result.status is Status.INFEASIBLE for _, result in done)}")
    print("missed:", *(f"{c['graph']}/{c['cycle_time']}" for c, result in done if not result.plans))


def too_few(options: Namespace) -> None:
    done = [result for _, result in results(options, "salbp1_optima.csv", one_short, True)]
    print(f"plans with a station fewer than the optimum: {sum(bool(r.plans) for r in done)}")
    proved = sum(result.status is Status.INFEASIBLE for result in done)
    print(f"proved infeasible in 2 s: {proved} of {len(done)}")


def cycle_times(options: Namespace) -> None:
    done = results(options, "salbp2_optima.csv", shortest, True)
    gaps = [(r.line.cycle_time or float("inf")) / int(c["cycle_time_lb"]) - 1 for c, r in done]
    print(f"published optimum matched: {gaps.count(0)} of {len(done)}")
    print(f"largest excess: {max(gaps):.2%}; below a published bound: {sum(g < 0 for g in gaps)}")
    false = sum((r.cycle_time_lower_bound or 0) > int(c["cycle_time_ub"]) for c, r in done)
    print(f"our bound above a published plan: {false}")


def multi_manned(options: Namespace) -> None:
    """Open stations and crews of 2 and 4: the fewest workers, then the fewest stations."""
    done = results(options, "salbp1_optima.csv", with_crews, False, CREWS)
    proved = sum(result.status is Status.OPTIMAL for _, result in done)
    print(f"proved in workers and stations: {proved} of {len(done)}")
    print(f"proved in workers: {sum('workers' in result.proved for _, result in done)}")
    more = [result.plans[0].workers - int(case["stations_ub"]) for case, result in done]
    print(f"more workers than with crews of 1: {sum(n > 0 for n in more)}")
    print(f"fewer: {sum(n < 0 for n in more)}")
    used = sum(len(result.plans[0].stations) for _, result in done)
    bound = sum(result.stations_lower_bound or 0 for _, result in done)
    print(f"stations: {used}, against bounds of {bound} ({used / bound - 1:.1%} over)")
    for case, result in done:
        if result.status is not Status.OPTIMAL:
            plan = result.plans[0]
            print(
                f"open: {case['graph']} at {case['cycle_time']}, crews of {case['crew']}:",
                f"{plan.workers} workers (bound {result.workers_lower_bound}),",
                f"{len(plan.stations)} stations (bound {result.stations_lower_bound})",
            )


if __name__ == "__main__":
    sections = {f.__name__: f for f in (stations, too_few, cycle_times, multi_manned)}
    sample = {"type": int, "help": "run only so many cases, drawn with the seed --draw"}
    run_sections(__doc__, sections, sample=sample)
