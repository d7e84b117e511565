"""A plan in which two workers share a lift. One id would be a faulty formula, or HTML."""

from malbp import Line, Plan, Result, ScoredPlan, Status, Task, evaluate

ODD = r"$\x$<b>"
LINE = Line(
    tasks=[
        Task(ODD, {"A": 4, "B": 2}, needs={"side": "left"}),
        Task("b", {"A": 2, "B": 2}),
        Task("lift", {"A": 3, "B": 3}, [ODD, "b"], workers=2),
        Task("d", {"A": 2}, ["lift"]),
        Task("e", {"A": 5, "B": 9}, ["d", "b"]),
    ],
    products={"A": 1, "B": 1},
    cycle_time=10,
    stations=2,
    max_workers=2,
    unit=ODD,
)
PLAN = Plan([[[ODD, "lift"], ["b", "lift", "d"]], [["e"]]])
SCORED = ScoredPlan(PLAN.stations, *evaluate(LINE, PLAN).objectives[1:])
RESULT = Result(line=LINE, status=Status.FEASIBLE, plans=(SCORED,), workers_lower_bound=2)
