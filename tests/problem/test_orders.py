"""Options and order books: what they mean, their faults, and their files."""

import json
import pickle

import pytest

from malbp import InputError, Line, Order, Plan, Task, evaluate
from malbp.io.saved.line_json import line_from_json, line_to_json
from malbp.problem.orders.condition import parse_condition
from malbp.problem.orders.remarks import option_warnings
from tests.support import independent_judge, needs_data, random_plan, tiny_line

LINE = Line(
    tasks=[Task("frame", {"A": 4, "B": 6}), Task("hose", {"A": 4, "B": 2}, when="hammer")],
    products={"A": 1, "B": 99},
    orders=[Order("1", ["hammer"]), Order("2"), Order("3", ["hammer", "red"]), Order("4", (), "B")],
    cycle_time=7,
    stations=1,
)
PLAN = Plan([[["frame", "hose"]]])


def with_when(when):
    return LINE.replace(tasks=[LINE.tasks[0], Task("hose", {"A": 1}, when=when)])


@pytest.mark.parametrize(
    ("when", "holds"),
    [
        ("a or b and c", True),
        ("(a or b) and c", False),
        ("not a and b", False),
        ("not (a and b)", True),
        ("not not a", True),
        ("cab=high and not(b)", True),
        ("(" * 900 + "a" + ")" * 900, True),
    ],
    ids=range(7),
)
def test_not_binds_before_and_and_and_before_or(when, holds):
    assert parse_condition(when).holds({"a", "cab=high"}) is holds


@pytest.mark.parametrize(
    ("when", "cause"),
    [
        ("a and", "position 6: expected an option after 'and'"),
        ("a AND b", "position 3: .* small letters"),
        ("high cab", "position 6: .* has no spaces"),
        ("(a or b", "position 1: this bracket is never closed"),
        ("a)", "position 2: this bracket closes none"),
        ("a or ()", "position 7: expected an option"),
        ("print('x')", "position 6: expected 'and' or 'or'"),
        ("a or " * 500, "over the limit of 2,000"),
        (7, "must be text"),
    ],
    ids=range(9),
)
def test_faulty_when_names_its_task_and_position(when, cause):
    with pytest.raises(InputError, match=f"task hose: when .*{cause}"):
        with_when(when)


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ([{"id": 1}, {"id": "1"}], "order 1: this id is repeated"),
        ([{"id": "1", "product": "C"}], "order 1: the product 'C' is unknown"),
        ([{"options": []}], r"orders\[0\]: an order needs text as its id"),
        ([{"id": "1", "options": "hammer"}], r"orders\[0\]: options must be a list"),
        ([{"id": "1", "option": []}], r"orders\[0\]: .*options"),
        (["1"], r"orders\[0\] must be an object"),
        ([{}] * 2001, "2,001 orders, over the limit of 2,000"),
        ([{"id": "1", "options": [*range(501)]}], "501 options, over the limit of 500"),
    ],
)
def test_faulty_book_is_refused(orders, cause):
    with pytest.raises(InputError, match=f"book.json: .*{cause}"):
        line_from_json({**line_to_json(LINE), "orders": orders}, "book.json")


def test_book_replaces_the_demands_and_the_sequence():
    """No task names red, so orders 1 and 3 are of one kind. The mean is (8 + 4 + 8 + 6) / 4."""
    station = evaluate(LINE, PLAN).stations[0]
    assert (station.times, station.average_time) == ({"1": 8, "2": 4, "4": 6}, 6.5)
    assert LINE.expanded.sequence == ("1", "2", "1", "4")
    assert (LINE.shares, LINE.loads["hose"]) == ({"A": 0.75, "B": 0.25}, 2)
    line = LINE.replace(sequence=["A", "A"])
    assert line == LINE and "sequence is ignored" in line.remarks[0]


def test_overrun_names_an_order():
    for rule in ({"cycle_rule": "every-product"}, {"drift": 0.5}):
        assert "order 1" in evaluate(LINE.replace(**rule), PLAN).violations[0].message


def test_option_that_no_order_has_gets_the_nearest_spelling():
    assert option_warnings(LINE) == []
    assert option_warnings(with_when("Hamer")) == [
        "no order has the option 'Hamer', named by task hose; the nearest is 'hammer'"
    ]
    assert "no order book" in option_warnings(LINE.replace(orders=()))[0]


def test_files_keep_the_short_form():
    fields = json.loads(json.dumps(line_to_json(LINE)))
    assert fields["format"] == 3 and fields["tasks"][1]["when"] == "hammer"
    assert fields["orders"][:2] == [{"id": "1", "options": ["hammer"]}, {"id": "2"}]
    assert line_from_json(fields) == LINE == pickle.loads(pickle.dumps(LINE))


@needs_data
def test_every_figure_is_that_of_the_judges_expansion():
    judge = independent_judge()
    for seed in range(40):
        line = tiny_line(seed, book=True, drift=seed % 3 == 0, heavy=seed % 2 == 0, floor=seed > 25)
        fields = judge.expanded(line_to_json(line))
        plain = line_from_json({**fields, "tasks": [{**t, "when": ""} for t in fields["tasks"]]})
        plan = random_plan(line, seed)
        ours, theirs = evaluate(line, plan), evaluate(plain, plan)
        assert ours.objectives == pytest.approx(theirs.objectives)
        assert [v.rule for v in ours.violations] == [v.rule for v in theirs.violations]
        for one, other in zip(ours.stations, theirs.stations, strict=True):
            by_order = [one.times[kind] for kind in line.expanded.sequence]
            assert by_order == pytest.approx([other.times[unit] for unit in plain.sequence])
