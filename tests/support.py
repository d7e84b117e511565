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

from malbp import Line, Order, Plan, Task, evaluate
from malbp.evaluation.cycle import held_time
from malbp.problem.plan import Station

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("MALBP_DATA", ROOT.parent / "shared"))
needs_data = pytest.mark.skipif(
    not (DATA / "lines").is_dir(), reason="no benchmark data folder; set MALBP_DATA to one"
)
HEAVY_RULES = ("unattended", "occupies", "limits", "copies")


def benchmark_names(pattern="*"):
    """Return the names of the benchmark lines that match, or none without the data folder."""
    return sorted(p.name.split(".")[0] for p in _folder(pattern).glob(f"{pattern}.best.json"))


def _folder(name):
    if name.startswith(("plant-", "orders-", "aircraft-")):
        return DATA / ("data/aircraft" if name.startswith("aircraft-") else "plant")
    return DATA / ("floor" if name.startswith(("rules-", "drift-")) else "lines")


def benchmark_json(name):
    return json.loads((_folder(name) / f"{name}.json").read_text(encoding="utf-8"))


def benchmark_line(name):
    fields = benchmark_json(name)
    fields.pop("format", None)
    fields["orders"] = [Order(**order) for order in fields.get("orders", ())]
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


def tiny_line(seed, rules=False, most_tasks=6, floor=False, drift=False, heavy=False, book=False):
    """Return a random line small enough to enumerate. Most have plans, and many a trade-off.

    It is built around a hidden plan that keeps every rule, with a cycle time close to what that
    plan needs. About one line in eight gets a little less, and may then have no plan.

    Seeds cover both cycle rules, uneven mixes, a product with no demand, decimal times, times of 0
    in one product or all, crews of 1 to 3, and tasks listed out of order. `rules` adds plant
    rules, `floor` teams, traits and zones, and `drift` makes that the cycle rule. `heavy` adds
    some of `HEAVY_RULES`, or exactly those that it names; copies do not go with `drift`. `book`
    adds options and an order book.
    """
    rng = random.Random(seed)
    count, digits = rng.randint(max(most_tasks - 2, 3), most_tasks), rng.choice([0, 0, 1, 2])
    products = {name: rng.choice([1, 1, 2, 5, 9]) for name in "ABC"[: rng.choice([1, 2, 2, 3, 3])]}
    if len(products) > 1 and rng.random() < 0.1:
        products["A"] = 0
    tasks = _tasks(rng, count, products, digits)
    plan = _hidden_plan(rng, tasks, teams=rng.choice([0, 0.3, 0.5]) * floor)
    if heavy is True:
        heavy = rng.sample(HEAVY_RULES, rng.choice([1, 2, 2, 3, 4]))
        heavy = [rule for rule in heavy if not (drift and rule == "copies")] or ["occupies"]
    if heavy:
        tasks, plan = _with_turns(rng, tasks, plan, heavy)
    crews = [min(len(crew) + rng.choice([0, 1, 1, 1]), 3) for crew in plan.stations]
    line = Line(
        tasks=_with_floor_rules(rng, tasks, plan) if floor else tasks,
        products=products,
        stations=len(crews),
        max_workers=crews if (rules or heavy) and rng.random() < 0.5 else max(crews),
        cycle_rule=rng.choice(["average", "every-product"]),
    )
    line = _with_plant_rules(rng, line, plan) if rules else line
    if heavy and "copies" in heavy:
        line = _with_copies(rng, line, plan)
    if heavy and "limits" in heavy:
        line = _with_limits(rng, line, plan)
    if drift:  # with the level sequence, or any other: it need not have the line's mix
        sequence = rng.choices(list(products), k=rng.choice([0, 0, 0, 3, 5, 8]))
        line = line.replace(drift=rng.choice([0, 0.3, 0.5, 1, 1, 2.5]), sequence=sequence)
    line = with_book(rng, line, rng.choice([1, 4, 12, 30, 30])) if book else line
    stations = evaluate(line.replace(cycle_time=1), plan).stations
    held = max(1, *(held_time(line, station) for station in stations))
    held *= rng.choice([0.85, 1, 1, 1, 1.05, 1.1, 1.15, 1.25])
    cycle_time = math.ceil(held * 10**digits - 1e-9) / 10**digits
    return line.replace(cycle_time=cycle_time, tasks=rng.sample(line.tasks, count))


def with_book(rng, line, orders, options="abcde", share=0.7):
    """Return the line with a random `when` on a share of its tasks, and a book of random orders."""
    forms = ["{}", "{}", "not {}", "{} and {}", "{} or not {}", "not ({} or {}) and {}"]
    tasks = [
        dataclasses.replace(task, when=rng.choice(forms).format(*rng.sample(options, 3)))
        if rng.random() < share
        else task
        for task in line.tasks
    ]
    rates, products = {name: rng.uniform(0.1, 0.9) for name in options}, ["", *line.products]
    book = [
        Order(f"o{n}", [name for name in rates if rng.random() < rates[name]], rng.choice(products))
        for n in range(orders)
    ]
    return line.replace(tasks=tasks, orders=book, sequence=())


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
    for crew in filter(None, plan.stations):
        owners = {thing: rng.choice(crew) for thing in ("roof", "hoist", "pit")}
        for worker in crew:
            traits = {(trait, rng.choice(values[trait])) for trait in values}
            for task_id in worker:
                teams[task_id].append((traits, {t for t in owners if owners[t] is worker}))
    ruled = []
    for task in tasks:
        if not task.workers:
            ruled.append(task)
            continue
        traits, things = zip(*teams[task.id], strict=True)
        needs = dict(pair for pair in sorted(set.intersection(*traits)) if rng.random() < named)
        uses = [thing for thing in sorted(set.union(*things)) if rng.random() < used * 0.7]
        ruled.append(dataclasses.replace(task, workers=len(traits), needs=needs, uses=uses))
    return ruled


def _with_turns(rng, tasks, plan, rules):
    """Return the tasks and the plan with some left unattended, and some that take turns."""
    unattended, taken = [], rng.choice([0.3, 0.6]) * ("occupies" in rules)
    if "unattended" in rules:
        unattended = rng.sample(tasks, rng.randint(1, len(tasks) // 2))
    ruled = {
        task.id: dataclasses.replace(
            task,
            workers=int(task not in unattended),
            occupies=[thing for thing in ("hoist", "rig") if rng.random() < taken],
        )
        for task in tasks
    }
    stations = []
    for old in plan.station_values:
        crew = filter(None, ([i for i in ids if ruled[i].workers] for ids in old))
        turns = [i for i, task in ruled.items() if i in old.tasks and task.takes_a_turn]
        stations.append(Station(list(crew), turns=turns))
    return list(ruled.values()), Plan(stations)


def _with_copies(rng, line, plan):
    """Build some stations several times, and mostly give them longer tasks to match."""
    copies = [rng.choice([1, 1, 1, 2]) for _ in plan.stations]
    copies[rng.randrange(len(copies))] = rng.choice([2, 2, 2, 3])
    at, tasks = plan.station_by_task(), []
    for task in line.tasks:
        factor = copies[at[task.id] - 1] if rng.random() < 0.7 else 1
        times = {product: round(time * factor, 2) for product, time in task.times.items()}
        tasks.append(dataclasses.replace(task, times=times))
    return line.replace(tasks=tasks, copies=copies)


def _with_limits(rng, line, plan):
    """Draw amounts, with limits that the plan keeps with little or nothing to spare."""
    sizes, spare = [0, 0.1, 0.2, 1, 1, 2, 3.5], rng.choice([1, 1, 1.2, 1.5])
    tasks = [
        dataclasses.replace(task, amounts={name: rng.choice(sizes) for name in ("strain", "rack")})
        for task in line.tasks
    ]
    line = line.replace(tasks=tasks)
    stations = evaluate(line.replace(cycle_time=1), plan).stations
    racks = [round(station.amounts["rack"] * spare, 6) for station in stations]
    strain = max(worker.amounts["strain"] for station in stations for worker in station.workers)
    limits = {
        "worker_limits": {"strain": math.ceil(strain * spare * 100 - 1e-6) / 100},
        "station_limits": {"rack": rng.choice([racks, max(racks)])},
    }
    return line.replace(**dict(rng.sample(sorted(limits.items()), rng.choice([1, 2, 2]))))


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
    turns = [[] for _ in crews]
    for task_id, station in zip(order, places, strict=True):
        turns[station] += [task_id] * line.task(task_id).takes_a_turn
    return Plan([[tasks for tasks in crew if tasks] for crew in crews]).with_turns(turns)
