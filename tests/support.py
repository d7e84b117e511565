"""Helpers shared by the tests."""

import dataclasses
import importlib.util
import json
import math
import os
import random
from pathlib import Path

import pytest

from malbp import Line, Plan, Task

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("MALBP_DATA", ROOT.parent / "shared"))
needs_data = pytest.mark.skipif(
    not (DATA / "lines").is_dir(), reason="no benchmark data folder; set MALBP_DATA to one"
)


def benchmark_names(pattern="*"):
    """Return the names of the benchmark lines that match, or none without the data folder."""
    return sorted(p.name.split(".")[0] for p in _folder(pattern).glob(f"{pattern}.best.json"))


def _folder(name):
    return DATA / ("floor" if name.startswith(("rules-", "drift-")) else "lines")


def benchmark_json(name):
    return json.loads((_folder(name) / f"{name}.json").read_text(encoding="utf-8"))


def benchmark_line(name):
    fields = benchmark_json(name)
    fields.pop("format", None)
    return Line(**{**fields, "tasks": [Task(**task) for task in fields["tasks"]]})


def independent_judge():
    """Return the data folder's checker, which shares no code with malbp."""
    spec = importlib.util.spec_from_file_location("check_plans", DATA / "check_plans.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def work_bound(line):
    """Return (24): the total load over the cycle time, rounded up."""
    return math.ceil(line.work / (line.cycle_time * (1 + 2e-9)))


def simple_line(times, after=None, **settings):
    """Return a one-product line from times by id, such as {"a": 3}, and predecessors by id."""
    tasks = [Task(i, {"A": t}, list((after or {}).get(i, ()))) for i, t in times.items()]
    return Line(tasks=tasks, products={"A": 1}, **settings)


def tiny_line(seed, rules=False, most_tasks=6, floor=False, drift=False):
    """Return a random line small enough to enumerate; about one in four has no plan.

    Seeds cover both cycle rules, uneven mixes, a product with no demand, decimal times, times of 0
    in one product or all, crews of 1 to 3, and tasks listed out of order. `rules` adds plant
    rules, `floor` teams, traits and zones, and `drift` makes that the cycle rule.
    """
    rng = random.Random(seed)
    count, stations = rng.randint(3, most_tasks), rng.randint(1, 3)
    products = {name: rng.choice([1, 1, 2, 5, 9]) for name in "ABC"[: rng.randint(1, 3)]}
    if len(products) > 1 and rng.random() < 0.1:
        products["A"] = 0
    digits, density = rng.choice([0, 0, 1, 2]), rng.choice([0.15, 0.35, 0.6])
    tasks = []
    for i in range(count):
        skipped = 1.0 if rng.random() < 0.1 else 0.15
        times = {p: round(rng.uniform(1, 9), digits) * (rng.random() >= skipped) for p in products}
        after = [f"t{h}" for h in range(i) if rng.random() < density]
        pinned = rules and rng.random() < 0.2
        allowed = rng.sample(range(1, stations + 1), rng.randint(1, max(stations - 1, 1)))
        tasks.append(Task(f"t{i}", times, after, stations=allowed if pinned else []))
    rng.shuffle(tasks)
    crews = [rng.randint(1, 3) for _ in range(stations)]
    ids = [task.id for task in tasks]
    line = Line(
        tasks=tasks,
        products=products,
        stations=stations,
        max_workers=crews if rules and rng.random() < 0.5 else max(crews),
        cycle_rule=rng.choice(["average", "every-product"]),
        together=[rng.sample(ids, 2) for _ in range(rng.choice([0, 1, 1, 2]) * rules)],
        apart=[rng.sample(ids, 2) for _ in range(rng.choice([0, 1]) * rules * (stations > 1))],
    )
    loads = line.loads.values()
    tight = max(*loads, sum(loads) / (stations + 0.5), 1)
    line = line.replace(cycle_time=round(tight * rng.uniform(1.0, 1.9), digits))
    line = _with_floor_rules(line, rng) if floor else line
    return _with_drift(line, rng) if drift else line


def _with_floor_rules(line, rng):
    """Return a line with some kinds of floor rule or all, and mostly room for a second worker."""
    limits = [max(line.crew_limit(j + 1), rng.choice([1, 2, 2, 3])) for j in range(line.stations)]
    teams, traits, zones = (rng.choice([0, 0.3, 0.3, 0.6]) for _ in range(3))
    values = {"side": ["left", "right"], "trade": ["fitter", "welder", "painter"]}
    tasks = [
        dataclasses.replace(
            task,
            workers=rng.randint(1, max(2, *limits)) if rng.random() < teams else 1,
            needs={trait: rng.choice(values[trait]) for trait in values if rng.random() < traits},
            uses=[thing for thing in ("roof", "hoist", "pit") if rng.random() < zones * 0.7],
        )
        for task in line.tasks
    ]
    by_station = isinstance(line.max_workers, tuple)
    return line.replace(tasks=tasks, max_workers=limits if by_station else max(limits))


def _with_drift(line, rng):
    """Return a line with the level sequence, or any other: it need not have the line's mix."""
    sequence = rng.choices(list(line.products), k=rng.choice([0, 0, 0, 3, 5, 8]))
    share = rng.choice([0, 0.03, 0.05, 0.1, 0.1, 0.25])
    return line.replace(drift=round(share * line.cycle_time, 1), sequence=sequence)


def random_plan(line, seed):
    """Return a plan that keeps precedence but may break any other rule, as today's line might."""
    rng = random.Random(seed)
    order = []
    while len(order) < len(line.tasks):
        ready = [t.id for t in line.tasks if t.id not in order and set(t.after) <= set(order)]
        order.append(rng.choice(ready))
    places = sorted(rng.randrange(line.stations) for _ in order)
    size = max(2, *(task.workers for task in line.tasks))
    crews = [[[] for _ in range(size)] for _ in range(line.stations)]
    for task_id, station in zip(order, places, strict=True):
        for tasks in rng.sample(crews[station], line.task(task_id).workers):
            tasks.append(task_id)
    return Plan([[tasks for tasks in crew if tasks] for crew in crews])
