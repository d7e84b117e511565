"""Helpers shared by the tests."""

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
    return sorted(p.name.split(".")[0] for p in (DATA / "lines").glob(f"{pattern}.best.json"))


def benchmark_json(name):
    return json.loads((DATA / "lines" / f"{name}.json").read_text(encoding="utf-8"))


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
    return math.ceil(sum(line.loads.values()) / (line.cycle_time * (1 + 2e-9)))


def simple_line(times, after=None, **settings):
    """Return a one-product line from times by id, such as {"a": 3}, and predecessors by id."""
    tasks = [Task(i, {"A": t}, list((after or {}).get(i, ()))) for i, t in times.items()]
    return Line(tasks=tasks, products={"A": 1}, **settings)


def tiny_line(seed, rules=False, most_tasks=6):
    """Return a random line small enough to enumerate; about one in four has no plan.

    Seeds cover both cycle rules, uneven mixes, a product with no demand, decimal times, times of 0
    in one product or all, crews of 1 to 3, and tasks listed out of order.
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
    return line.replace(cycle_time=round(tight * rng.uniform(1.0, 1.9), digits))


def random_plan(line, seed):
    """Return a plan that keeps precedence but may break any other rule, as today's line might."""
    rng = random.Random(seed)
    order = []
    while len(order) < len(line.tasks):
        ready = [t.id for t in line.tasks if t.id not in order and set(t.after) <= set(order)]
        order.append(rng.choice(ready))
    places = sorted(rng.randrange(line.stations) for _ in order)
    crews = [[[], []] for _ in range(line.stations)]
    for task_id, station in zip(order, places, strict=True):
        rng.choice(crews[station]).append(task_id)
    return Plan([[tasks for tasks in crew if tasks] for crew in crews])
