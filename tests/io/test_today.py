"""The options for a sheet with little precedence, and the reserve."""

import pytest

from malbp import InputError, read
from malbp.io import write_line
from tests.io.tables.making import reading, table, text_file

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")

SHEET = """Task,Time,After,Station,Operator
a,5,,ST10,Ana
b,5,,ST20,Ben
c,5,,ST20,Ben
d,5,,ST30,Cem
e,5,,ST30,Dov
"""


@pytest.fixture
def sheet(tmp_path):
    return text_file(tmp_path, SHEET)


def test_few_arcs_get_one_warning_that_names_the_options(sheet, tmp_path):
    """Any of the options ends it. Without a column of arcs, it is still one warning."""
    bare = text_file(tmp_path, SHEET.replace("After,", "").replace(",,", ","), "bare.csv")
    for path in (sheet, bare):
        (warning,) = reading(path).warnings.splitlines()
        assert "the solver may reorder anything" in warning
        assert "precedence='rows', move_window=1 or freeze=STATIONS" in warning
        for option in ({"precedence": "rows"}, {"move_window": 1}, {"freeze": ["ST10"]}):
            assert not reading(path, **option).warnings


def test_precedence_rows_follows_each_worker_or_else_the_rows(sheet, tmp_path):
    """The chain runs on from Ana to Ben, who work alone, and not into the crew of two."""
    assert reading(sheet, precedence="rows").after == {"b": "a", "c": "b"}
    found = table(tmp_path, "Task,Time / a,1 / c,1 / b,1", precedence="rows")
    assert (found.after, found.warnings) == ({"c": "a", "b": "c"}, "")


def test_a_circle_with_the_sheets_own_arcs_is_named(tmp_path):
    """It says which arcs are whose."""
    path = text_file(tmp_path, SHEET.replace("a,5,,", "a,5,c,"))
    message = "today's order puts a before b, b before c, but the file's precedence puts c before a"
    with pytest.raises(InputError, match=message):
        read(path, precedence="rows")


def test_a_window_and_frozen_stations_become_allowed_stations(sheet, tmp_path):
    """They need a plan, and a station that it has."""
    line = read(sheet, move_window=1, freeze=["st10"])
    assert [task.stations for task in line.tasks[:3]] == [(1,), (2, 3), (2, 3)]
    with pytest.raises(InputError, match="freeze=: there is no station 'ST15'"):
        read(sheet, freeze=["ST15"])
    with pytest.raises(InputError, match="move_window= needs today's plan"):
        table(tmp_path, "Task,Time / a,1", move_window=1)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_target_cuts_the_full_cycle_time_once(sheet, tmp_path, suffix):
    """However often it is given, and whatever gives the cycle time later."""
    line = read(sheet, cycle_time=60, target="90%", unit="s")
    assert (line.cycle_time, line.planned_share, line.full_cycle_time) == (54, 0.9, 60)
    write_line(line, saved := tmp_path / f"saved.{suffix}")
    assert read(saved) == read(saved, target=0.9) == line
    assert read(saved, target="80%").cycle_time == 48
    assert read(saved, target=1) == read(sheet, cycle_time=60, unit="s")
    assert read(saved, cycle_time=50).cycle_time == 45
    assert read(saved, demand=90, working_time="1h").cycle_time == 36


def test_a_target_with_a_drift_or_an_open_cycle_time(sheet):
    """A drift's share is of the time that is planned to. With none, the target is only recorded."""
    assert read(sheet, cycle_time=60, target=0.9, drift="10%").drift == 5.4
    line = read(sheet, target="90%")
    assert (line.cycle_time, line.planned_share) == (None, 0.9)


@pytest.mark.parametrize("target", [0, 90, "110%", "most", float("nan"), True])
def test_a_target_is_a_share(sheet, target):
    """90 is not taken for 90%."""
    with pytest.raises(InputError, match=r"target=: .* is not a share"):
        read(sheet, cycle_time=60, target=target)
