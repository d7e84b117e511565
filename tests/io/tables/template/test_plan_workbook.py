"""The plant's own words, through a plan's workbook and back."""

import os
from dataclasses import replace
from itertools import islice

import pytest

from malbp import Line, Plan, Result, ScoredPlan, Status, Task, evaluate, read
from malbp.io import read_plans, write_line
from malbp.report import write_xlsx
from tests.brute_force import valid_plans
from tests.io.tables.making import reading
from tests.support import tiny_line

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


@pytest.mark.filterwarnings("ignore::malbp.InputWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("MALBP_TINY_LINES", "6"))))
def test_heavy_rules_and_books_are_read_back(tmp_path, seed):
    """Through both templates, and with a plan and its turns through the plan's workbook."""
    line = tiny_line(seed, rules=True, most_tasks=4, floor=seed % 2, heavy=True, book=seed % 3 == 0)
    line = line.replace(tasks=[replace(t, take_rate=1 if t.when else 1 / 3) for t in line.tasks])
    for name in ("line.csv", "line.xlsx"):
        write_line(line, tmp_path / name)
        assert read(tmp_path / name) == line
    for plan in islice(valid_plans(line), 1):
        result = Result(
            line=line, status=Status.FEASIBLE, plans=(evaluate(line, plan).scored(plan),)
        )
        write_xlsx(result, tmp_path / "plan.xlsx")
        found = reading(tmp_path / "plan.xlsx")
        assert found.line == line and "Ignored" not in found.notes
        assert read_plans(tmp_path / "plan.xlsx", line=line) == (Plan(plan.stations),)
