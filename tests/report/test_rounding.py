"""Figures are short, and an overrun never reads as the cycle time."""

import re

import pytest

from malbp import Line, Plan, Task, evaluate
from malbp.problem.rounding import figure, readable
from malbp.report import wording
from malbp.report.terminal.result import result_text
from tests.report.plans import result_of


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2400 / 11, "218.2"),
        (80 / 3, "26.67"),
        (52.625, "52.625"),
        (0.1 + 0.2, "0.3"),
        (0, "0"),
        (12345678, "12345678"),
        (1e5 / 3, "33333.3"),
    ],
)
def test_a_figure_is_rounded_unless_it_could_have_been_typed(value, text):
    assert figure(value) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ((80 / 3, 25), ["26.67", "25"]),
        ((52.00004, 52), ["52.00004", "52"]),
        ((218.19, 2400 / 11), ["218.19", "218.18"]),  # 218.2 would put them the wrong way round
        ((1 / 3 + 1e-9, 1 / 3), ["0.333333334", "0.333333333"]),
    ],
)
def test_figures_that_are_compared_keep_their_order(values, texts):
    assert readable(*values) == texts


@pytest.mark.parametrize("cycle_time", [52, 2400 / 11, 27000 / 124, 0.3])
@pytest.mark.parametrize("excess", [1e-8, 4e-5, 2e-4])
def test_a_slight_overrun_reads_as_longer_than_the_cycle_time(cycle_time, excess):
    times = {"A": cycle_time * (1 + 2 * excess), "B": cycle_time / 2}
    tasks = [Task("a", times), Task("b", times)]
    line = Line(tasks=tasks, products={"A": 1, "B": 1}, cycle_time=cycle_time, stations=2)
    text = result_text(result_of(line, Plan([[["a"]], [["b"]]])))
    takt, cycle = re.search(r"every ([\d.]+), not every ([\d.]*\d)", text).groups()
    assert float(takt) > float(cycle)
    assert float(wording.time_text(times["A"], line)) != float(figure(cycle_time))
    assert not re.search(r"\+0(\.0+)? |\(0\.0% over", text)


def test_a_cycle_time_from_demand_is_shown_short():
    line = Line(tasks=[Task("a", {"A": 200})], products={"A": 1}, cycle_time=2400 / 11, unit="s")
    text = result_text(result_of(line.replace(stations=1), Plan([[["a"]]])))
    assert "cycle time 218.2 s" in text and not re.search(r"\d\.\d{4}", text)


def test_a_broken_rule_is_told_in_short_figures():
    tasks = [Task("a", {"A": 20, "B": 30}, amounts={"strain": 1 / 3})]
    line = Line(
        tasks=tasks, products={"A": 1, "B": 2}, cycle_time=240 / 11, worker_limits={"strain": 0.3}
    )
    assert [fault.message for fault in evaluate(line, Plan([[["a"]]])).violations] == [
        "station 1: worker 1 has 0.3333 of strain, over the limit of 0.3",
        "station 1 takes 26.67 on average, over the cycle time of 21.82",
    ]
