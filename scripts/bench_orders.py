"""Order books and long launch sequences: true fronts, large books, and growth. Needs Linux."""

import dataclasses
import math
import random
import resource
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from typing import Any, NamedTuple

from bench_floor import proof_times
from benchmarking import reference_lines, run_sections, show

from malbp import Line, Order, Progress, read, solve
from malbp.examples import generate
from malbp.problem.limits import MAX_OPTIONS, MAX_ORDERS, MAX_SEQUENCE

LARGE_SECONDS, SEQUENCE_SECONDS = 20, 10
RULES: dict[str, dict[str, Any]] = {
    "average": {},
    "every-product": {"cycle_rule": "every-product"},
    "drift 20%": {"drift_share": 0.2},
}


class Run(NamedTuple):
    workers: float
    bound: int
    first_plan: float  # seconds; progress is reported ten times a second
    megabytes: float  # the peak of the whole process


def fronts(options: Namespace) -> None:
    """Seconds to prove the true front."""
    small = reference_lines(options.data, "orders-small", "plant")
    show(("line", "points", "dp", "auto"), (row[:4] for row in proof_times([], small)))


def large(options: Namespace) -> None:
    """The default goal and method. Cells are medians over the seeds."""

    def rows() -> Iterator[tuple[object, ...]]:
        for line, plans in reference_lines(options.data, "orders-large", "plant"):
            runs = [_run(line, LARGE_SECONDS, options.threads, s) for s in range(options.seeds)]
            workers, bound, _, _ = map(median, zip(*runs, strict=True))
            worst, _, _, memory = map(max, zip(*runs, strict=True))
            cells = plans[0].workers, workers, worst, bound, round(memory)
            yield line.name, *(f"{cell:g}" for cell in cells)

    show(("line", "reference", "workers", "worst seed", "bound", "peak MB"), rows())


def sequences(options: Namespace) -> None:
    """The drift rule on 1,000 launches in random order."""

    def lines() -> Iterator[tuple[str, Line, float]]:
        name = "long-sequence-30-tasks"
        yield name, read(options.data / "faults" / f"{name}.json"), SEQUENCE_SECONDS / 2
        for products in (5, 50):
            line = generate(200, seed=options.draw, products=products, max_workers=3, slack=0.3)
            rng, demands = random.Random(options.draw), list(line.products.values())
            launches = rng.choices(list(line.products), demands, k=MAX_SEQUENCE)
            line = line.replace(drift_share=0.2, sequence=launches)
            yield f"200 tasks, {products} products", line, SEQUENCE_SECONDS
            yield "  with open stations", line.replace(stations=None), SEQUENCE_SECONDS

    def rows() -> Iterator[tuple[object, ...]]:
        for name, line, seconds in lines():
            run = _run(line, seconds, options.threads)
            yield name, run.workers, run.bound, f"{run.first_plan:.1f}", round(run.megabytes)

    show(("line", "workers", "bound", "first plan, s", "peak MB"), rows())


def growth(options: Namespace) -> None:
    """To a first plan of 300 tasks with 500 options, in books whose orders all differ."""

    def rows() -> Iterator[tuple[object, ...]]:
        for name, rule in RULES.items():
            few, many = (
                _run(
                    _book_line(orders, options.draw).replace(**rule), 60, options.threads, stop=True
                )
                for orders in (MAX_ORDERS // 10, MAX_ORDERS)
            )
            seconds = f"{few.first_plan:.1f}", f"{many.first_plan:.1f}"
            yield name, *seconds, round(few.megabytes), round(many.megabytes)

    show(("rule", "200 orders, s", "2,000, s", "200 orders, MB", "2,000, MB"), rows())


def _book_line(orders: int, draw: int) -> Line:
    """Half of the tasks are for some orders only."""
    rng, line = random.Random(draw), generate(300, seed=draw, products=1, max_workers=3)
    rates = {f"option-{number}": rng.uniform(0.05, 0.6) for number in range(MAX_OPTIONS)}
    forms = ("", "", "{}", "({} or {}) and not {}")
    tasks = [
        dataclasses.replace(task, when=rng.choice(forms).format(*rng.sample(list(rates), 3)))
        for task in line.tasks
    ]
    book = [
        Order(str(number), [option for option, rate in rates.items() if rng.random() < rate])
        for number in range(orders)
    ]
    return line.replace(tasks=tasks, orders=book)


def _run(line: Line, seconds: float, threads: int, seed: int = 0, stop: bool = False) -> Run:
    """Solve in a new process, so that the peak memory is this run's. `stop` at the first plan."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return pool.submit(_solved, line, seconds, threads, seed, stop).result()


def _solved(line: Line, seconds: float, threads: int, seed: int, stop: bool) -> Run:
    solve(generate(10), evaluations=1)  # loads the kernels
    started, first = time.perf_counter(), list[float]()

    def watch(progress: Progress) -> None:
        if progress.points and not first:
            first.append(time.perf_counter() - started)
            if stop:
                raise KeyboardInterrupt

    result = solve(line, time_limit=seconds, threads=threads, seed=seed, progress=watch)
    first.append(time.perf_counter() - started if result.plans else math.inf)
    workers = result.plans[0].workers if result.plans else math.inf
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Run(workers, result.workers_lower_bound or 0, first[0], memory)


if __name__ == "__main__":
    run_sections(__doc__, {f.__name__: f for f in (fronts, large, sequences, growth)})
