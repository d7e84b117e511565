"""The hybrid on the large lines: against the best known, its rivals, its own parts, and rules."""

import dataclasses
import math
import random
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import mean, median
from typing import Any
from unittest.mock import patch

import numpy as np
from benchmarking import finished, fresh_lines, points, redrawn, reference_lines, run_sections, show

from malbp import Line, Plan, Progress, Result, solve
from malbp.hybrid.tuning import Tuning
from malbp.problem.errors import MethodError
from malbp.problem.plan import Point
from malbp.study.indicators import hypervolume_ratio

SECONDS = 20
# How to leave out each part: by the method's parameters, and by replacing tuning numbers.
PARTS: dict[str, tuple[dict[str, bool], dict[str, object]]] = {
    "evolution": ({"evolution": False}, {}),
    "local_search": ({"local_search": False}, {}),
    "exact": ({"exact": False}, {}),
    "pool": ({}, {"Engine.recombine": 0}),
    "rebuild": ({}, {"Engine.rebuild": 0}),
    "floor": ({}, {"floor": Tuning.plain}),
    "long": ({}, {"long_stations": math.inf}),
}


def runs(
    line: Line, options: Namespace, seconds: float | None = SECONDS, **asked: Any
) -> list[Result]:
    asked = {"method": "hybrid", "threads": options.threads, "explain": False, **asked}
    seeds = range(options.seeds)
    return [finished(solve(line, time_limit=seconds, seed=seed, **asked)) for seed in seeds]


def workers(results: list[Result]) -> float:
    return median(result.plans[0].workers if result.plans else math.inf for result in results)


def ratio(results: list[Result], reference: list[Point]) -> float:
    fronts = ([plan.objectives for plan in result.plans] for result in results)
    return median(hypervolume_ratio(front, reference) for front in fronts)


def cell(results: list[Result], reference: list[Point]) -> str:
    if workers(results) == math.inf:
        return "no plan"
    return f"{workers(results):g} ({ratio(results, reference):.2f})"


def hybrid(options: Namespace) -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for line, plans in reference_lines(options.data, "large"):
            reference, results = points(line, plans), runs(line, options)
            yield (
                line.name,
                reference[0][0],
                f"{workers(results):g}",
                f"{median(result.workers_lower_bound or 0 for result in results):g}",
                f"{reference[0][1]:.2f}",
                f"{median(result.plans[0].load_std for result in results):.2f}",
                f"{ratio(results, reference):.2f}",
                f"{workers(runs(line, options, 2)):g}",
                f"{max(result.statistics.seconds for result in results):.1f}",
            )

    header = ("line", "best known", "workers", "bound", "best known load_std", "load_std")
    show((*header, "hypervolume ratio", "workers in 2 s", "longest run, s"), rows())


def proofs(options: Namespace) -> None:
    """When the default method, given 20 s, proves the fewest workers on known and fresh lines."""

    def rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
        proved = 0
        for line in lines:
            ends = [_until_proved(line, options, seed) for seed in range(options.seeds)]
            count, bound, seconds = map(median, zip(*ends, strict=True))
            proved += seconds < math.inf
            yield line.name, f"{count:g}", f"{bound:g}", f"{seconds:.1f}".replace("inf", "-")
        yield "proved", "", "", proved

    known = [line for line, _ in reference_lines(options.data, "large")]
    for lines in (known, [redrawn(line, options.draw) for line in known]):
        show(("line", "workers", "bound", "seconds"), rows(lines))


def _until_proved(line: Line, options: Namespace, seed: int) -> tuple[float, int, float]:
    """Return the workers, their bound, and the seconds at which the two met, if they did."""
    met = []

    def watch(progress: Progress) -> None:
        if progress.points and progress.points[0][0] == progress.workers_lower_bound:
            met.append(progress.seconds)
            raise KeyboardInterrupt

    asked = {"threads": options.threads, "seed": seed, "explain": False, "progress": watch}
    result = solve(line, time_limit=SECONDS, **asked)
    count, bound = workers([result if met else finished(result)]), result.workers_lower_bound or 0
    return count, bound, min([*met, result.statistics.seconds]) if count == bound else math.inf


def rivals(options: Namespace) -> None:
    def row(line: Line, reference: list[Point]) -> Iterator[str]:
        yield line.name
        for method in ("ga-de", "cpsat"):
            try:
                yield cell(runs(line, options, method=method), reference)
            except MethodError:
                yield "too big"

    lines = reference_lines(options.data, "large")
    show(
        ("line", "ga-de", "cpsat"), (list(row(line, points(line, plans))) for line, plans in lines)
    )


def ablation(options: Namespace) -> None:
    """Each part is left out in turn, on fresh lines. Runs get the same steps, so they repeat."""
    lines = fresh_lines(options, *options.kinds)
    whole = [_without(None, line, options) for line in lines]

    def row(part: str) -> tuple[object, ...]:
        sides = zip(whole, (_without(part, line, options) for line in lines), strict=True)
        pairs = [(one, other) for one, other in sides if workers(one) < math.inf]
        more = sum(workers(other) - workers(one) for one, other in pairs)
        ratios = [ratio(other, _best(one)) / ratio(one, _best(one)) for one, other in pairs]
        matched = [_matched(one, other) for one, other in pairs]
        worse = f"{sum(own < 1 for own in ratios)} of {len(ratios)}"
        return part, f"{more:+g}", f"{median(ratios):.3f}", worse, f"{mean(matched):.0%}"

    header = ("without", "workers", "hypervolume", "smaller on", "plans matched")
    show(header, map(row, options.parts))


def _without(part: str | None, line: Line, options: Namespace) -> list[Result]:
    parameters, numbers = PARTS[part] if part else ({}, {})
    with ExitStack() as replaced:
        for name, value in numbers.items():
            replaced.enter_context(patch(f"malbp.hybrid.tuning.Tuning.{name}", value))
        parameters = {"exact": not options.no_exact, **parameters}
        evaluations = round(options.steps / len(line.tasks))
        return runs(line, options, None, evaluations=evaluations, parameters=parameters)


def _best(results: list[Result]) -> list[Point]:
    return min([plan.objectives for plan in result.plans] for result in results if result.plans)


def _matched(results: list[Result], others: list[Result]) -> float:
    """Return the share of the best result's plans that the others match or beat, on average."""
    wanted = np.array(_best(results)) * (1 + 1e-9)
    fronts = (np.reshape([plan.objectives for plan in other.plans], (-1, 1, 3)) for other in others)
    return mean(float((front <= wanted).all(axis=2).any(axis=0).mean()) for front in fronts)


def with_rules(line: Line, plan: Plan) -> Line:
    """Pin a tenth of the tasks, and add ten groups of each kind, all of which the plan keeps."""
    rng, at = random.Random(line.name), plan.station_by_task()
    stations = [[task_id for tasks in crew for task_id in tasks] for crew in plan.stations]
    shared = [ids for ids in stations if len(ids) > 1]
    pinned = set(rng.sample(sorted(at), round(len(at) / 10)))
    return line.replace(
        tasks=[
            dataclasses.replace(task, stations=[at[task.id]]) if task.id in pinned else task
            for task in line.tasks
        ],
        together=[
            rng.sample(ids, rng.randint(2, min(3, len(ids)))) for ids in rng.choices(shared, k=10)
        ],
        apart=[
            [rng.choice(ids) for ids in rng.sample(stations, rng.randint(2, 3))] for _ in range(10)
        ],
    )


def rules(options: Namespace) -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for line, plans in reference_lines(options.data, "large"):
            results = runs(with_rules(line, plans[0]), options)
            bound = median(result.workers_lower_bound or 0 for result in results)
            yield line.name, plans[0].workers, f"{workers(results):g}", f"{bound:g}"

    show(("line", "hidden plan", "workers", "bound"), rows())


if __name__ == "__main__":
    flags: dict[str, dict[str, Any]] = {
        "parts": {"nargs": "+", "choices": PARTS, "default": list(PARTS), "help": "to leave out"},
        "kinds": {"nargs": "+", "default": ["large"], "help": "of line, for the ablation"},
        "steps": {"type": float, "default": 6e7, "help": "for each run of the ablation"},
        "no-exact": {"action": "store_true", "help": "in all runs of the ablation"},
    }
    sections = {f.__name__: f for f in (hybrid, proofs, rivals, ablation, rules)}
    run_sections(__doc__, sections, **flags)
