"""A rebalance with every kind of change, made without a solver."""

from dataclasses import replace

from malbp import Line, Plan, Task
from malbp.problem.goal import Goal
from malbp.problem.result import Rebalance, Settings
from tests.report.plans import result_of, scored

PART = {"Part": "=1+1", "Tool": "<b id=x>hoist"}
TIMES = {"a": 20, "b": 15, "c": 10, "d": 10, "e": 10, "f": 10, "g": 10, "new": 5}
LINE = Line(
    tasks=[Task(i, {"A": time}, info=PART if i == "b" else {}) for i, time in TIMES.items()],
    products={"A": 1},
    cycle_time=30,
    stations=3,
    max_workers=3,
    station_names=["ST10", "=Trim", "<i id=x>"],
    unit="min",
)
TODAY = Plan([[["a", "b"], ["c"]], [["d", "e"]], [["f", "old"], ["g"]]]).with_people(
    [["Ana", "Ben"], ["Cem"], ["=A*", "Eva"]]
)
# Ana gives b to Ben, Cem swaps two tasks, and Eva is freed.
PLAN = Plan([[["a"], ["c", "b"]], [["e", "d"]], [["f", "g", "new"]]]).with_people(
    [["Ana", "Ben"], ["Cem"], ["=A*"]]
)
# With a sixth person, only b changes hands.
LARGER = Plan([[["a"], ["c"], ["b"]], [["d", "e"]], [["f", "new"], ["g"]]]).with_people(
    [["Ana", "Ben", None], ["Cem"], ["=A*", "Eva"]]
)


def least_change(line=LINE, today=TODAY, plan=PLAN, others=(LARGER,), asked=None, **fields):
    rows = [
        Rebalance(plan=scored(line, own), moves=0, moves_lower_bound=0, reassignments_lower_bound=1)
        for own in (plan, *others)
    ]
    settings = replace(Settings(goal=Goal("least-change"), current=today), **asked or {})
    fields = {"head_count": today.workers, "reassignments_lower_bound": 1, **fields}
    return result_of(line, plan, settings=settings, rebalances=tuple(rows), **fields)
