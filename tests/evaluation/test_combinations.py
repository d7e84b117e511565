"""The heaviest combination of options at a station."""

from itertools import combinations

import pytest

from malbp import Line, Order, Plan, Task, evaluate
from malbp.evaluation import combinations as module
from malbp.evaluation.combinations import heaviest_combinations
from tests.support import random_plan, tiny_line

TASKS = {"cab=high": 5, "cab=low": 4, "hammer": 3, "not hammer": 1}
LINE = Line(
    tasks=[Task(when, {"A": time}, when=when) for when, time in TASKS.items()],
    products={"A": 1},
    orders=[Order("1", ["cab=low", "hammer"]), Order("2", ["cab=high"])],
    cycle_time=10,
)
PLAN = Plan([[list(TASKS)]])


@pytest.mark.parametrize(
    ("more", "heaviest"),
    [
        ([], (("cab=high", "hammer"), 8, None)),
        (["hammer", "red", "cab=high"], (("cab=high", "hammer"), 8, "3")),
        (["cab=high", "cab=low"], (("cab=high", "cab=low", "hammer"), 12, None)),
    ],
)
def test_values_of_one_thing_are_combined_only_if_the_book_does(more, heaviest):
    line = LINE.replace(orders=[*LINE.orders, Order("3", more)])
    (found,) = heaviest_combinations(line, PLAN)
    assert (found.options, found.time, found.order) == heaviest and found.exact


def test_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(module, "MOST_TIMINGS", 0)
    (found,) = heaviest_combinations(LINE, PLAN)
    assert (found.time, found.order, found.at_most, found.exact) == (7, "1", 13, False)


def test_it_is_the_slowest_unit_of_a_book_that_has_every_combination():
    for seed in range(20):
        line = tiny_line(seed, book=True, heavy=seed % 2 == 0, floor=seed % 3 == 0)
        sets = [options for size in range(6) for options in combinations("abcde", size)]
        every = [Order(f"{p}{options}", options, p) for p in line.products for options in sets]
        plan = random_plan(line, seed)
        stations = evaluate(line.replace(orders=every), plan).stations
        slowest = [max(station.times.values()) for station in stations]
        assert [found.time for found in heaviest_combinations(line, plan)] == pytest.approx(slowest)
