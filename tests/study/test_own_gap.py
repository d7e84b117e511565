"""One call for the gap of a function or of plans."""

import pytest

from malbp import InputError, Plan, solve
from malbp.study import gap
from tests.study.own_methods import EVEN, LINE, OVERRUN, UNEVEN


@pytest.mark.parametrize("mine", [UNEVEN, [UNEVEN], iter([UNEVEN]), lambda line: UNEVEN])
def test_gap_measures_plans_or_a_plain_function(mine, tmp_path, monkeypatch):
    """UNEVEN has a load_std of 1, where the true front has 0. No file is written."""
    monkeypatch.chdir(tmp_path)
    measured = gap(LINE, mine)
    assert (measured.exact, measured.reference) == (True, ((2, 0, 4),))
    assert measured.fronts == (((2, 1, 4),),)
    assert (measured.summary["workers_gap"], measured.summary["load_std_gap"]) == (0, 1)
    assert "true front, by dp" in str(measured)
    assert not list(tmp_path.iterdir())


def test_gap_gives_a_function_only_what_it_accepts():
    told = []

    def search(line, seed, time_limit, luck):
        told.append((seed, time_limit))
        yield EVEN if seed < luck else UNEVEN

    assert gap(LINE, search, parameters={"luck": 2}).summary["share_found"] == 2 / 5
    assert told == [(seed, 2) for seed in range(5)]


def test_gap_takes_a_result_or_a_methods_name():
    assert gap(LINE, solve(LINE, method="dp")).summary["igd"] == 0
    assert [run["seed"] for run in gap(LINE, "ga-de", seeds=[3], evaluations=300).runs] == [3]


def test_gap_says_when_the_reference_is_not_proved():
    measured = gap(LINE, UNEVEN, reference_time_limit=0)
    assert not measured.exact
    assert "may not be the best there are" in measured._repr_html_()


@pytest.mark.parametrize(
    ("line", "mine", "message"),
    [
        (LINE, [EVEN, OVERRUN], "its plan 2 breaks a rule"),
        (LINE, [[["a"]], [["b", "c"]]], "where a malbp.Plan was expected"),
        (LINE.replace(cycle_time=None), EVEN, "with cycle_time set"),
        (LINE.replace(drift=1), "ga-de", "ga-de is a baseline and cannot honour a drift"),
        (EVEN, LINE, "the Line first"),
    ],
)
def test_gap_refuses_what_it_cannot_measure(line, mine, message):
    with pytest.raises(InputError, match=message):
        gap(line, mine)


@pytest.mark.parametrize("solver", ["milp", "dp"])
def test_gap_compares_times_only_on_the_references_stations(solver):
    """On two stations EVEN beats no front that is proved for one, and has no gap in times."""
    line, shared = LINE.replace(stations=None, max_workers=2), Plan([[["a", "c"], ["b"]]])
    longer = gap(line, EVEN, reference=solver)
    assert (longer.proved_by, longer.summary["stations_gap"]) == (solver, 1)
    assert (longer.summary["load_std_gap"], longer.summary["igd"]) == (None, None)
    both = gap(line, [EVEN, shared], reference=solver).summary
    assert (both["points"], both["stations_gap"], both["load_std_gap"]) == (1, 0, 1)


def test_an_unproved_reference_is_on_the_stations_of_the_best_run():
    line, shared = LINE.replace(stations=None, max_workers=2), Plan([[["a", "c"], ["b"]]])
    measured = gap(line, lambda _, seed: [EVEN, shared][seed], seeds=2, reference_time_limit=0)
    assert (measured.proved_by, measured.reference) == (None, ((2, 1, 1),))
    assert [run["stations_gap"] for run in measured.runs] == [1, 0]
