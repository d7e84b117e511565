"""The plant's own words, through a plan's workbook and back."""

import pytest

from malbp import Line, Plan, Result, ScoredPlan, Status, Task, evaluate, read
from malbp.io import read_plans
from malbp.report import write_xlsx

AWKWARD = ["7", "007", "Op 1", "Novak, Jan", "A + B", "vacant", "Total", "n/a", "=1", "st 10"]
AWKWARD += ["ST10", '"x"', " a", "a\nb", "#2", "1.5", "Station", "Worker", "-", "Al and Bo", "L"]


@pytest.mark.parametrize("step", [1, -1])
def test_any_label_name_or_cell_is_read_back(tmp_path, step):
    """Each text serves as a station, a person, a header and a cell, beside a post with no name."""
    texts = AWKWARD[::step]
    tasks = [
        Task(f"{kind}{n}", {"A": 5}, stations=[n + 1], info={text: text})
        for n, text in enumerate(texts)
        for kind in "ab"
    ]
    line = Line(
        tasks=tasks,
        products={"A": 1},
        cycle_time=9,
        planned_share=0.9,
        stations=len(texts),
        station_names=texts,
        max_workers=2,
    )
    plan = Plan([[[f"a{n}"], [f"b{n}"]] for n in range(len(texts))])
    plan = plan.with_people([[text, None][::step] for text in texts])
    scored = ScoredPlan(plan.stations, *evaluate(line, plan).objectives[1:])
    write_xlsx(Result(line=line, status=Status.FEASIBLE, plans=(scored,)), tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx") == line
    assert read_plans(tmp_path / "plan.xlsx", line=line) == (plan,)
