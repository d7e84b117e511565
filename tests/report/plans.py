"""Plans and results made without any solver, so that these tests need no compiled code."""

import random

from malbp import Line, Order, Plan, Result, Status, Task, evaluate
from malbp.examples import example
from malbp.problem.splitting import split


def greedy_plan(line, crews, seed=0):
    """Fill stations with the given crews as the paper's decoder does; None if tasks are left."""
    rng, shares = random.Random(seed), line.shares
    keys = {task.id: position + rng.random() * 12 for position, task in enumerate(line.tasks)}
    left, done, stations = sorted(line.tasks, key=lambda task: keys[task.id]), set(), []
    for number, crew in enumerate(crews, 1):
        queues, ends = [[] for _ in range(crew)], {}
        while len(left) > len(crews) - number:
            task = next(task for task in left if done.issuperset(task.after))
            options = [_ends(line, task, queue, ends) for queue in queues]
            worker = min(range(crew), key=lambda k: sum(options[k].values()))
            times = {p: max(end[p] for end in (options[worker], *ends.values())) for p in shares}
            average = sum(shares[p] * time for p, time in times.items())
            if (average if line.cycle_rule == "average" else max(times.values())) > line.cycle_time:
                break
            queues[worker].append(task.id)
            ends[task.id] = options[worker]
            done.add(task.id)
            left.remove(task)
        stations.append([queue for queue in queues if queue])
    return None if left else Plan(stations)


def _ends(line, task, queue, ends):
    awaited = [ends[i] for i in (*queue[-1:], *task.after) if i in ends]
    return {
        p: max((end[p] for end in awaited), default=0) + task.times.get(p, 0) for p in line.products
    }


def scored(line, plan):
    evaluation = evaluate(line, plan)
    assert evaluation.valid, evaluation.violations
    return evaluation.scored(plan)


def result_of(line, *plans, **fields):
    """Return a feasible result with these plans, in this order."""
    fields = {"status": Status.FEASIBLE, "workers_lower_bound": line.stations, **fields}
    return Result(line=line, plans=tuple(scored(line, plan) for plan in plans), **fields)


# Station 1, product B: worker 1 ends 30 at 27.5, but 70 follows 40, which worker 2 ends at 43.
# So 70 runs from 43 to 56, over the cycle time of 52; for A it runs from 34 to 47.
CAB_SLOW = Plan([[["10", "30", "70"], ["20", "40"]], [["50", "60", "80"]]])
CAB_WAITING = Plan([[["10", "30", "60"], ["20", "40"]], [["50"], ["70", "80"]]])
CAB_BEST = Plan([[["10", "30", "60"], ["20", "40"]], [["50", "70", "80"]]])

AWKWARD = ["</script><b id=x>", "=1+1", "安装座椅", "تركيب", "<r>&</r>", "{=A1}", "<!--", "{{ 7 }}"]


def cab_result(**fields):
    """Return a result with two plans of the cab example: 3 workers, then 4 of whom one waits."""
    return result_of(example("cab"), CAB_BEST, CAB_WAITING, **fields)


def awkward_result():
    """Return a result whose ids, names, products and unit all look like markup or formulas."""
    products = {"=A/B": 1, "=a:b": 1, "<i>" + "𠀀" * 30: 2}
    tasks = [Task(text, dict.fromkeys(products, 1), name=text) for text in AWKWARD]
    line = Line(
        tasks=tasks,
        products=products,
        cycle_time=8,
        stations=1,
        together=[AWKWARD[:2]],
        name=AWKWARD[0],
        unit="<u>",
    )
    return result_of(line, Plan([[AWKWARD]]), notes=(AWKWARD[0],))


# Worker 1 fits the seat, and then lifts the panel with another fitter, who waits for 2 minutes.
# The test is the electrician's, and waits for the panel: the one hand-off.
BUS = Line(
    tasks=[
        Task("seat", {"A": 2}, needs={"trade": "fitter", "side": "right"}),
        Task("panel", {"A": 6}, workers=2, needs={"trade": "fitter"}, uses=["<i>hoist", "roof"]),
        Task("wire", {"A": 3}, needs={"trade": "electrician", "side": "left", "permit": "<u>"}),
        Task("test", {"A": 1}, ["panel"]),
    ],
    products={"A": 1},
    cycle_time=10,
    stations=1,
    max_workers=3,
    unit="min",
)
BUS_PLAN = Plan([[["seat", "panel"], ["panel"], ["wire", "test"]]])
BUS_PARTED = Plan([[["seat", "panel"], ["wire", "test"], ["panel"]]])

# With two workers, station 1 takes 6 for A and 13 for B. Launched A, B, the pulses last
# max(6, 9) and max(13, 7): a takt of 11. With three workers, nothing overruns.
UNEVEN = Line(
    tasks=[Task("a", {"A": 3, "B": 7}), Task("b", {"A": 3, "B": 6}), Task("c", {"A": 7, "B": 9})],
    products={"A": 1, "B": 1},
    cycle_time=10,
    stations=2,
    max_workers=2,
    unit="min",
)
OVERRUNNING = Plan([[["a", "b"]], [["c"]]])
FITTING = Plan([[["a"], ["b"]], [["c"]]])


def drift_sweep():
    """Return cases, out of order, in which 4 minutes of drift save a worker and 2 save none."""
    cases = ((4, OVERRUNNING), (0, FITTING), (2, FITTING))
    return [
        result_of(UNEVEN.replace(drift=drift), plan, workers_lower_bound=plan.workers)
        for drift, plan in cases
    ]


# At station 1, worker 2 waits 3 minutes for the hoist, and half of the cure follows. Station 2 is
# built twice: a unit cures there for 4 minutes more, and is then packed in 12.
OVEN = split(
    Line(
        tasks=[
            Task("lift", {"A": 3}, occupies=["hoist"], amounts={"strain": 4, "rack": 2}),
            Task("turn", {"A": 3}, occupies=["hoist"], amounts={"strain": 2, "rack": 1}),
            Task("cure", {"A": 8}, ["lift", "turn"], "Cure", workers=0),
            Task("pack", {"A": 12}, ["cure"], amounts={"strain": 8, "rack": 1}),
        ],
        products={"A": 1},
        cycle_time=10,
        stations=2,
        max_workers=2,
        copies=[1, 2],
        worker_limits={"strain": 5},
        station_limits={"rack": 4},
        unit="min",
    ),
    {"cure": 4},
)
OVEN_PLAN = Plan([[["lift"], ["turn"]], [["pack"]]]).with_turns(
    [["lift", "turn", "cure#1", "cure#2"], ["cure#3", "cure#4"]]
)

# At station 1 the orders take 13, 13, 5 and 8 minutes.
BOOKED = Line(
    tasks=[
        Task("base", {"A": 5}),
        Task("hammer", {"A": 8}, when="hammer"),
        Task("tilt", {"A": 3}, when="tilt"),
        Task("test", {"A": 8}),
    ],
    products={"A": 1},
    orders=[
        Order("h1", ["hammer"]),
        Order("h2", ["hammer"]),
        Order("plain"),
        Order("tilt", ["tilt"]),
    ],
    cycle_time=10,
    stations=2,
    unit="min",
)
BOOKED_PLAN = Plan([[["base", "hammer", "tilt"]], [["test"]]])
