"""The paper's ten cases: Scholl's precedence graphs with times redrawn for two products."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from malbp.examples import generate
from malbp.examples.draws import Draws
from malbp.heuristics.baselines.decoder import COLUMNS, decode_rows, new_decoder, upper_keys
from malbp.heuristics.baselines.roshani import station_per_task
from malbp.io import read
from malbp.kernels.arrays import STATION
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.task import Task

# The paper names Jaeschke and Jackson, and gives only the sizes of the others.
GRAPHS = {
    "mertens": 7,
    "bowman8": 8,
    "jaeschke": 9,
    "jackson": 11,
    "mitchell": 21,
    "heskia": 28,
    "kilbrid": 45,
    "warnecke": 58,
    "tonge70": 70,
    "arc111": 111,
}
SMALL = 4  # the first this many are the small cases
EXCEPTIONS = (2, 3)  # Jaeschke and Jackson, where the paper claims no gain over the annealer
TUNING = 8  # the ninth case

# The paper's cycle times and station counts are lost, so these two rules are ours.
CYCLE_FACTOR = 1.5  # times the graph's longest time
SAMPLES = 51  # random chromosomes, whose median station count the case gets


def paper_cases(scholl: Path | None, seed: int = 0) -> list[Line]:
    """Return the ten cases, on generated graphs of the same sizes if no folder is given."""
    graphs = enumerate(_graphs(scholl, seed), 1)
    return [mixed_case(g, f"{n:02}-{name}", seed * len(GRAPHS) + n) for n, (name, g) in graphs]


def origin(scholl: Path | None) -> str:
    """Return a sentence on where the cases' graphs come from."""
    if scholl is None:
        return "No folder of Scholl's graphs was given, so the cases use generated graphs."
    return "The cases use the precedence graphs of A. Scholl (1993), with redrawn times."


def mixed_case(graph: Line, name: str, seed: int) -> Line:
    """Apply the paper's recipe: times from 0 to the graph's longest, a 50/50 mix, crews of 2."""
    draws = Draws(seed)
    longest = math.ceil(max(max(task.times.values()) for task in graph.tasks))
    tasks = [
        Task(task.id, {product: draws.between(0, longest) for product in "AB"}, task.after)
        for task in graph.tasks
    ]
    line = Line(
        name=name,
        tasks=tasks,
        products={"A": 1, "B": 1},
        cycle_time=math.ceil(CYCLE_FACTOR * longest),
        max_workers=2,
    )
    return line.replace(stations=_usual_stations(line, draws))


def _usual_stations(line: Line, draws: Draws) -> int:
    """Return a count that full crews fill in a random order of tasks.

    So the decoder can reach a plan, and the stations are few enough that workers must share them.
    """
    _, arrays = station_per_task(line)
    decoder, keys = new_decoder(arrays, open_ended=True), np.array([upper_keys(arrays)])
    scores, rows, flag = np.zeros((1, COLUMNS)), np.zeros(1, np.int32), np.zeros(1, np.uint8)
    counts = []
    for sample in range(SAMPLES):
        keys[0, : len(line.tasks)] = [draws.share() for _ in line.tasks]
        decode_rows(decoder, keys, scores, rows, sample, flag)
        counts.append(int(decoder.layout[-1, STATION]) + 1)
    return sorted(counts)[SAMPLES // 2]


def _graphs(scholl: Path | None, seed: int) -> Iterator[tuple[str, Line]]:
    if scholl is None:
        for tasks in GRAPHS.values():
            yield f"generated{tasks}", generate(tasks, seed=seed, products=1)
        return
    if not scholl.is_dir():
        raise InputError("this is not a folder of Scholl's graphs", str(scholl))
    files = {path.name.lower(): path for path in scholl.iterdir()}
    if missing := [f"{name.upper()}.IN2" for name in GRAPHS if f"{name}.in2" not in files]:
        raise InputError(f"the folder lacks {', '.join(missing)}", str(scholl))
    for name in GRAPHS:
        yield name, read(files[f"{name}.in2"])
