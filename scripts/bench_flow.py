"""Measure the simulator, the rate lines of a report, and the search for the best launch order.

Usage: python scripts/bench_flow.py DATA [--only simulation rate sequence proof days]
"""

import argparse
import gc
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from benchmarking import reference_lines, run_sections, show

import malbp
from malbp.flow.movement import FLOWS, Flow
from malbp.flow.rate import rate_summary
from malbp.io import read_plans, write_result

Value = TypeVar("Value")
Rows = Iterator[list[object]]

UNITS, SIMULATION_SECONDS = 100_000, 3
FRONT, RATE_SECONDS = 160, 0.1
SEQUENCE_SECONDS, DAY_SECONDS = 5, 10


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    gc.collect()  # or the work may be charged for sweeping up the lines that were read before it
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def simulation(options: argparse.Namespace) -> None:
    """100,000 units of example:frame226 with variation: the whole command, in under 3 s."""
    from malbp.examples import example

    result = malbp.solve(example("frame226"), goal="workers", threads=options.threads)

    def rows(saved: str) -> Rows:
        for flow in FLOWS:
            command = [sys.executable, "-m", "malbp", "simulate", saved, saved, "--flow", flow]
            command += ["--variation", "0.2", "--units", str(UNITS)]
            _, seconds = timed(partial(subprocess.run, command, check=True, capture_output=True))
            yield [flow, f"{seconds:.2f}", verdict(seconds < SIMULATION_SECONDS)]

    with tempfile.TemporaryDirectory() as folder:
        write_result(result, saved := str(Path(folder) / "result.json"))
        show(["Flow", "Seconds", "Target"], rows(saved))


def rate(options: argparse.Namespace) -> None:
    """The rate of each plan of a front of 160, in under 0.1 s."""

    def rows() -> Rows:
        for line, plans in reference_lines(options.data, "large"):
            evaluations = [malbp.evaluate(line, plan) for plan in plans]
            front = (evaluations * FRONT)[:FRONT]
            _, seconds = timed(partial(list, map(partial(rate_summary, line), front)))
            yield [line.name, line.stations, f"{seconds:.3f}", verdict(seconds < RATE_SECONDS)]

    show(["Line", "Stations", "Seconds", "Target"], rows())


def sequence(options: argparse.Namespace) -> None:
    """The best order of 100 units in 5 s, compiling aside, and never worse than the level one."""

    def rows() -> Rows:
        for line, plans in reference_lines(options.data, "large"):
            for total in (100, 500) if len(line.products) > 1 else ():
                # One unit off the mix, so that no shorter round has it.
                orders = {p: round(share * total) for p, share in line.shares.items()}
                first, *_, last = orders
                orders[first] += 1
                orders[last] += total - sum(orders.values())
                for flow in FLOWS:
                    yield [line.name, total, *_best(line, plans[0], flow, orders, total == 100)]

    line, plans = reference_lines(options.data, "large")[0]
    malbp.simulate(line, plans[0], flow="pulse", orders=101)  # compiles, if it must
    show(["Line", "Units", "Flow", "Level", "Best", "Bound", "Seconds", "Target"], rows())


def proof(_: argparse.Namespace) -> None:
    """The proof for 12 units on 12 stations, with more and more different products among them."""

    def rows() -> Rows:
        for count in (3, 6, 12):
            rng, products = random.Random(count), {f"P{p}": 12 // count for p in range(count)}
            times = ({p: rng.uniform(70, 125) for p in products} for _ in range(12))
            tasks = [malbp.Task(str(j), by_product) for j, by_product in enumerate(times)]
            line = malbp.Line(tasks=tasks, products=products, cycle_time=100)
            plan = malbp.Plan([[[task.id]] for task in tasks])
            for flow in FLOWS:
                yield [count, *_best(line, plan, flow, products, timed_target=False)]

    show(["Products", "Flow", "Level", "Best", "Bound", "Seconds", "Target"], rows())


def days(options: argparse.Namespace) -> None:
    """A day's book on a conveyor with 10% drift: in 10 s, no more overload than a plain annealer.

    The annealer's figures are the last column of the table of days in DATA/plant/README.md.
    """
    folder = options.data / "plant"
    table = (folder / "README.md").read_text(encoding="utf-8")
    annealed = dict(re.findall(r"^\| (\S+) \| [\d.]+ \| ([\d.]+) \|$", table, re.MULTILINE))

    def rows() -> Rows:
        for number, (name, target) in enumerate(annealed.items()):
            line = malbp.read(
                folder / f"{name}.json", order_book=folder / f"{name}.day.csv", drift="10%"
            )
            plan = read_plans(folder / f"{name}.best.json")[0]
            best = partial(malbp.simulate, line, plan, flow="conveyor", sequence="best")
            if number == 0:
                malbp.simulate(
                    line.replace(orders=line.orders[:30]), plan, **best.keywords
                )  # compiles
            for seed in range(options.seeds):
                run, seconds = timed(partial(best, seed=seed))
                assert run.search is not None
                met = run.overload <= float(target) and seconds < DAY_SECONDS
                figures = (f"{value:.2f}" for value in (run.search.level, run.overload, seconds))
                yield [name, len(line.orders), seed, target, *figures, verdict(met)]

    show(["Line", "Orders", "Seed", "Annealer", "As booked", "Best", "Seconds", "Target"], rows())


def _best(
    line: malbp.Line, plan: malbp.Plan, flow: Flow, orders: dict[str, int], timed_target: bool
) -> list[object]:
    """A conveyor has a drift of 10%, and its figures are overloads."""
    line = line.replace(drift=0.1 * (line.cycle_time or 0))
    run, seconds = timed(partial(malbp.simulate, line, plan, flow=flow, orders=orders))
    search = run.search
    assert search is not None
    if search.interrupted:
        sys.exit("interrupted")
    met = search.found <= search.level and (seconds < SEQUENCE_SECONDS or not timed_target)
    figures = (f"{value:.5g}" for value in (search.level, search.found, search.lower_bound))
    return [flow, *figures, f"{seconds:.2f}", verdict(met)]


if __name__ == "__main__":
    run_sections(__doc__, {f.__name__: f for f in (simulation, rate, sequence, proof, days)})
