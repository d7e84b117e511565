"""Helpers shared by the tests."""

import dataclasses
import importlib.util
import json
import math
import os
import random
from itertools import combinations
from pathlib import Path

import pytest

from malbp import Line, Plan, Task, evaluate
from malbp.evaluation.cycle import held_time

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
    """Return a random line small enough to enumerate. Most have plans, and many a trade-off.

    It is built around a hidden plan that keeps every rule, with a cycle time close to what that
    plan needs. About one line in eight gets a little less, and may then have no plan.

    Seeds cover both cycle rules, uneven mixes, a product with no demand, decimal times, times of 0
    in one product or all, crews of 1 to 3, and tasks listed out of order. `rules` adds plant
    rules, `floor` teams, traits and zones, and `drift` makes that the cycle rule.
    """
    rng = random.Random(seed)
    count, digits = rng.randint(max(most_tasks - 2, 3), most_tasks), rng.choice([0, 0, 1, 2])
    products = {name: rng.choice([1, 1, 2, 5, 9]) for name in "ABC"[: rng.choice([1, 2, 2, 3, 3])]}
    if len(products) > 1 and rng.random() < 0.1:
        products["A"] = 0
    tasks = _tasks(rng, count, products, digits)
    plan = _hidden_plan(rng, tasks, teams=rng.choice([0, 0.3, 0.5]) * floor)
    crews = [min(len(crew) + rng.choice([0, 1, 1, 1]), 3) for crew in plan.stations]
    line = Line(
        tasks=_with_floor_rules(rng, tasks, plan) if floor else tasks,
        products=products,
        stations=len(crews),
        max_workers=crews if rules and rng.random() < 0.5 else max(crews),
        cycle_rule=rng.choice(["average", "every-product"]),
    )
    line = _with_plant_rules(rng, line, plan) if rules else line
    if drift:  # with the level sequence, or any other: it need not have the line's mix
        sequence = rng.choices(list(products), k=rng.choice([0, 0, 0, 3, 5, 8]))
        line = line.replace(drift=rng.choice([0, 0.3, 0.5, 1, 1, 2.5]), sequence=sequence)
    stations = evaluate(line.replace(cycle_time=1), plan).stations
    held = max(1, *(held_time(line, station) for station in stations))
    held *= rng.choice([0.85, 1, 1, 1, 1.05, 1.1, 1.15, 1.25])
    cycle_time = math.ceil(held * 10**digits - 1e-9) / 10**digits
    return line.replace(cycle_time=cycle_time, tasks=rng.sample(line.tasks, count))


def _tasks(rng, count, products, digits):
    density, tasks = rng.choice([0.15, 0.3, 0.5]), []
    for i in range(count):
        skipped = 1.0 if rng.random() < 0.06 else 0.12
        times = {p: round(rng.uniform(1, 9), digits) * (rng.random() >= skipped) for p in products}
        tasks.append(Task(f"t{i}", times, [f"t{h}" for h in range(i) if rng.random() < density]))
    return tasks


def _hidden_plan(rng, tasks, teams):
    """Cut the tasks, which come in precedence order, into stations of about equal size."""
    count = min(rng.choice([1, 2, 2, 2, 3]), max(len(tasks) // 2, 1))
    stations = []
    for j in range(count):
        crew = [[] for _ in range(rng.choice([2, 2, 3] if teams else [1, 1, 1, 2]))]
        for task in tasks[j * len(tasks) // count : (j + 1) * len(tasks) // count]:
            size = rng.randint(2, len(crew)) if rng.random() < teams else 1
            for worker in rng.sample(crew, size):
                worker.append(task.id)
        stations.append([worker for worker in crew if worker])
    return Plan(stations)


def _with_floor_rules(rng, tasks, plan):
    """Return the tasks with the plan's teams, and with some traits and zones that it keeps."""
    named, used = (rng.choice([0, 0.4, 0.4, 0.8]) for _ in range(2))
    values = {"side": ["left", "right"], "trade": ["fitter", "welder", "painter"]}
    teams = {task.id: [] for task in tasks}
    for crew in plan.stations:
        owners = {thing: rng.choice(crew) for thing in ("roof", "hoist", "pit")}
        for worker in crew:
            traits = {(trait, rng.choice(values[trait])) for trait in values}
            for task_id in worker:
                teams[task_id].append((traits, {t for t in owners if owners[t] is worker}))
    ruled = []
    for task in tasks:
        traits, things = zip(*teams[task.id], strict=True)
        needs = dict(pair for pair in sorted(set.intersection(*traits)) if rng.random() < named)
        uses = [thing for thing in sorted(set.union(*things)) if rng.random() < used * 0.7]
        ruled.append(dataclasses.replace(task, workers=len(traits), needs=needs, uses=uses))
    return ruled


def _with_plant_rules(rng, line, plan):
    at = plan.station_by_task()
    pairs = rng.sample(list(combinations(at, 2)), math.comb(len(at), 2))
    tasks = [
        dataclasses.replace(task, stations=[at[task.id], rng.randint(1, line.stations)])
        if rng.random() < 0.25
        else task
        for task in line.tasks
    ]
    together = [(a, b) for a, b in pairs if at[a] == at[b]][: rng.choice([0, 1, 1, 2])]
    apart = [(a, b) for a, b in pairs if at[a] != at[b]][: rng.choice([0, 1, 1])]
    return line.replace(tasks=tasks, together=together, apart=apart)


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
