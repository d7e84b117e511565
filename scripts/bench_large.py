"""The hybrid on the large lines: against the best known, its rivals, its own parts, and rules."""

import dataclasses
import math
import random
from argparse import Namespace
from collections.abc import Iterator
from statistics import median
from typing import Any

from benchmarking import finished, points, redrawn, reference_lines, run_sections, show

from malbp import Line, Plan, Progress, Result, solve
from malbp.problem.errors import MethodError
from malbp.problem.plan import Point
from malbp.study.indicators import hypervolume_ratio

SECONDS, ABLATION_SECONDS = 20, 10
PARTS = ("evolution", "exact", "local_search")


def runs(line: Line, options: Namespace, seconds: float = SECONDS, **asked: Any) -> list[Result]:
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
    """Each part is left out in turn, in runs of 10 s, on the known lines and on fresh ones."""
    known = reference_lines(options.data, "large")
    header = ("line", "workers", *(f"without {part}" for part in options.parts))
    show(header, _ablated(options, [(line, points(line, plans)) for line, plans in known]))
    show(header, _ablated(options, [(redrawn(line, options.draw), []) for line, _ in known]))


def _ablated(options: Namespace, lines: list[tuple[Line, list[Point]]]) -> Iterator[list[str]]:
    """Cells are the workers without a part, and the whole method's hypervolume over that."""
    table = []
    for line, best in lines:
        settings = ({}, *({part: False} for part in options.parts))
        sides = [runs(line, options, ABLATION_SECONDS, parameters=own) for own in settings]
        fronts = ([plan.objectives for plan in result.plans] for side in sides for result in side)
        if best := best or min(filter(None, fronts), default=[]):
            whole, *others = (ratio(side, best) for side in sides)
            gains = [whole / other if other else math.inf for other in others]
            table.append([*map(workers, sides), *gains])
            cells = (
                f"{workers(s):g} ({gain:.2f})" for s, gain in zip(sides[1:], gains, strict=True)
            )
            yield [line.name, f"{workers(sides[0]):g}", *cells]
    first, *columns = zip(*table, strict=True)
    cells = (
        f"{sum(own):g} ({median(gains):.3f}; better on {sum(gain > 1 for gain in gains)})"
        for own, gains in zip(columns, columns[len(options.parts) :], strict=False)
    )
    yield ["all", f"{sum(first):g}", *cells]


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
    parts = {"nargs": "+", "choices": PARTS, "default": PARTS, "help": "for the ablation"}
    sections = {f.__name__: f for f in (hybrid, proofs, rivals, ablation, rules)}
    run_sections(__doc__, sections, parts=parts)
