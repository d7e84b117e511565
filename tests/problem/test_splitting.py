"""An unattended task as a chain of equal parts."""

import pytest

from malbp import InputError, Line, Plan, Task, evaluate
from malbp.problem.splitting import parts_by_whole, split, with_parts

LINE = Line(
    tasks=[
        Task("glue", {"A": 4, "B": 4}),
        Task("cure", {"A": 2.1, "B": 0.9}, ["glue"], workers=0, amounts={"rack": 6}),
        Task("trim", {"A": 3, "B": 3}, ["cure"]),
    ],
    products={"A": 1, "B": 1},
    cycle_time=7,
    stations=2,
)


def test_parts_are_a_chain_of_at_most_a_tenth_of_the_cycle():
    """2.1 is exactly three tenths of 7, which floats would round up to four parts."""
    line = split(LINE, {"cure": None})
    assert parts_by_whole(line) == {"cure": ("cure#1", "cure#2", "cure#3")}
    assert [task.after for task in line.tasks[1:]] == [
        (before,) for before in ("glue", "cure#1", "cure#2", "cure#3")
    ]
    part = line.task("cure#2")
    assert (part.times, part.amounts, part.workers) == ({"A": 0.7, "B": 0.3}, {"rack": 2}, 0)


def test_plan_from_before_the_split_keeps_its_times():
    plan, line = Plan([[["glue"]], [["trim"]]]).with_turns([["cure"], []]), split(LINE, {"cure": 3})
    after = evaluate(line, with_parts(plan, line))
    assert after.valid and after.objectives == pytest.approx(evaluate(LINE, plan).objectives)


def test_groups_bind_every_part():
    ruled = LINE.replace(together=[["glue", "cure"]], apart=[["cure", "trim"]])
    line = split(ruled, {"cure": 2})
    assert line.together == (("glue", "cure#1", "cure#2"),)
    assert line.apart == (("trim", "cure#1"), ("trim", "cure#2"))


def test_one_part_changes_nothing():
    assert split(LINE, {"cure": 1}) == LINE


@pytest.mark.parametrize(
    ("line", "parts", "cause"),
    [
        (LINE, {"glue": 2}, "task glue has a worker"),
        (LINE, {"paint": 2}, "no task 'paint'"),
        (LINE, {"cure": 0}, "whole number from 1 up, not 0"),
        (LINE, {"cure": 10**9}, "over the limit of 10,000"),
        (LINE.replace(cycle_time=None), {"cure": None}, "give the number of parts"),
        (LINE.replace(tasks=[*LINE.tasks, Task("cure#2", {})]), {"cure": 2}, "has a task cure#2"),
    ],
)
def test_what_cannot_be_split_is_refused(line, parts, cause):
    with pytest.raises(InputError, match=cause):
        split(line, parts)
