"""What the plots draw."""

import pytest

from malbp.study.campaign.reference import reference_front
from malbp.study.campaign.runs import Glimpse
from malbp.study.campaign.scores import Record
from tests.study.own_methods import LINE

plots = pytest.importorskip("malbp.study.campaign.plots")

GOOD, POOR = ((2, 0.0, 4.0), (3, 0.0, 2.0)), ((2, 1.0, 4.0),)
STYLES = dict.fromkeys("xy", ("red", "x", "-"))
REFERENCE = reference_front(LINE, [GOOD], time_limit=0)


def record(*fronts):
    trace = tuple(Glimpse(second, points) for second, points in enumerate(fronts, 1))
    return Record(line="a", method="x", seed=0, status="", points=fronts[-1], trace=trace)


def test_front_figure_draws_the_median_run_by_workers():
    """Two of the three runs are poor, so the lucky one is not shown."""
    runs = {"x": [record(GOOD), record(POOR), record(POOR)]}
    two, three = plots.front_figure("a", runs, REFERENCE, STYLES).axes
    assert [line.get_xydata().tolist() for line in two.lines] == [[[0, 4]], [[1, 4]]]
    assert [line.get_xydata().tolist() for line in three.lines] == [[[0, 2]], []]


def test_convergence_figure_follows_the_trace():
    """The ratio reaches 1 with the last glimpse, and a method with no plan stays at 0."""
    runs = {"x": [record(POOR, GOOD)], "y": [record(())]}
    ratio, _ = plots.convergence_figure("a", runs, REFERENCE, STYLES, True).axes
    found, none = (line.get_xydata().tolist() for line in ratio.lines)
    assert (found[0], found[-2][1], found[-1]) == ([1, 0], 0, [2, 1])
    assert {value for _, value in none} == {0}
