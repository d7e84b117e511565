import pytest

from malbp import InputError
from tests.io.tables.making import reading, text_file, workbook

DAY = 86400


def times_of(folder, header, cells, **options):
    rows = "".join(f"t{n};{cell};\n" for n, cell in enumerate(cells))
    return reading(text_file(folder, f"Task;{header};Pred\n{rows}"), **options)


def links_of(folder, *cells):
    """Read tasks 1 to 12, then tasks x, y and so on with these predecessors."""
    rows = [["Task", "Time", "Pred"], *([n, 1] for n in range(1, 13))]
    rows += [[name, 1, cell] for name, cell in zip("xyz", cells, strict=False)]
    return reading(workbook(folder, {"S": rows}))


@pytest.mark.parametrize(
    ("header", "cells", "times", "unit"),
    [
        ("Time", ["12,5", "1.234,5", "1 200", "1,250"], [12.5, 1234.5, 1200, 1.25], ""),
        ("Time", ["0.125", "1.250", "1,250", "2E+1", "１２"], [0.125, 1.25, 1250, 20, 12], ""),
        ("Time", ["0:01:16", "1:00:00,5"], [76, 3600.5], "s"),
        ("Time (min)", ["0:01:30", "2", "45 s", "0:30"], [1.5, 2, 0.75, 0.5], "min"),
        ("Time", ["7h30", "1 h 05", "2min30"], [27000, 3900, 150], "s"),
        ("Time", ["0,1 min", "7s", "1 min 30 s", "2分5秒", "1'10''"], [6, 7, 90, 125, 70], "s"),
        ("Time", ["3 min", "4 Min."], [3, 4], "min"),
        ("Time (h:mm)", ["1:30", "0:01"], [5400, 60], "s"),
        ("Time (mm:ss)", ["1:30", "0:01"], [90, 1], "s"),
        ("Time;Unit", ["2;min", "5;sec"], [120, 5], "s"),
    ],
)
def test_times_are_read_as_typed(tmp_path, header, cells, times, unit):
    """Decimal commas, thousands marks, clock times and mixed units all come out in one unit."""
    found = times_of(tmp_path, header, cells)
    assert (list(found.times.values()), found.line.unit, found.warnings) == (times, unit, "")


def test_unclear_decimal_mark_names_the_option(tmp_path):
    """1.250 alone could be either number; --decimal settles it."""
    with pytest.raises(InputError, match=r"line 2, column B.*1\.250 could be.*decimal="):
        times_of(tmp_path, "Time", ["1.250", "7"])
    assert times_of(tmp_path, "Time", ["1.250"], decimal=",").times == {"t0": 1250}
    assert times_of(tmp_path, "Time", ["1.250"], decimal=".").times == {"t0": 1.25}


def test_comma_separated_file_trusts_only_the_point(tmp_path):
    """There 1.125 is a decimal, but a quoted 1,125 could still be either."""
    assert reading(text_file(tmp_path, "Task,Time\na,1.125\n")).times == {"a": 1.125}
    with pytest.raises(InputError, match="decimal="):
        reading(text_file(tmp_path, 'Task,Time\na,"1,125"\n'))


def test_two_part_time_is_warned_of(tmp_path):
    """With no hint in the header, the reading of 1:30 is stated."""
    found = times_of(tmp_path, "Time", ["1:30"])
    assert found.times == {"t0": 90}
    assert "read as m:ss" in found.warnings


@pytest.mark.parametrize(
    "cell", ["", "-", "-3", "nan", "inf", "1e999", "ca. 5", "3-5", "1½", "#REF!", "1,2,3", "5 kg"]
)
def test_bad_time_is_named_with_its_place(tmp_path, cell):
    """Nothing that is not a time becomes one."""
    with pytest.raises(InputError, match=r"line 3.*task t1"):
        times_of(tmp_path, "Time", ["4", cell, "5"])


def test_bare_number_among_units_is_refused(tmp_path):
    """Beside 2 min, a bare 12 could be seconds or minutes."""
    with pytest.raises(InputError, match="12 has no unit"):
        times_of(tmp_path, "Time", ["12", "2 min"])


def test_workbook_times_and_formulas(tmp_path):
    """Time formats give seconds, and a formula gives the value that was saved with it."""
    rows = [["Task", "Time (s)", "Pred"], [10.0, (76 / DAY, "h:mm:ss")]]
    rows += [[20, (1.25, "[h]:mm:ss"), 10], [30, (5.5 / DAY, "mm:ss.0")], [40, ("=2*4", 8)]]
    found = reading(workbook(tmp_path, {"S": rows}))
    assert found.times == {"10": 76, "20": 108000, "30": 5.5, "40": 8}


def test_workbook_faults_are_all_listed(tmp_path):
    """Errors, dates, uncalculated formulas, unknown tasks and cycles come in one message."""
    rows = [["Task", "Time A", "Time B", "Pred"], ["a", ("=1/0", "#DIV/0!"), 1, "b"]]
    rows += [["b", 1, ("=B2", ""), "a"], ["c", 1, 1, (45000, "d-mmm")], ["d", 1, 1, "zz"]]
    rows += [["d", 1, 1], [None, 7, 1, "a"]]
    with pytest.raises(InputError) as error:
        reading(workbook(tmp_path, {"S": rows}))
    for part in (
        "cell B2 ('Time A'): task a: this cell shows the error #DIV/0!",
        "cell C3 ('Time B'): task b: this formula has no saved value",
        "cell D4: task c: this is a date",
        "cell D5: task d: its predecessor 'zz' is unknown",
        "row 6: task d: this id is repeated",
        "cell A7: this task has no id",
        "precedence cycle: a -> b -> a",
    ):
        assert part in str(error.value)


@pytest.mark.parametrize(
    "cell",
    [
        *("2,3", "2; 3", "2 3", "2、3", "2，3", "[2, 3]", "['2', '3']", "(2,3)", "{2 3}", "2\n3"),
        *("2 and 3", "2 y 3", "2 & 3", "2/3", "2+3", "2|3", "2-3", "2..3", "2~3", "2 to 3"),
        *("2.0, 3.0", "02,03,", "2FS;3FS", '["2","3"]', "2.3", 2.3, "2和3", "2. 3"),
    ],
)
def test_lists_are_split(tmp_path, cell):
    """Every usual way to write two predecessors gives the same two."""
    assert links_of(tmp_path, cell).after == {"x": "2 3"}


@pytest.mark.parametrize("cell", ["-", "—", 0, "0", "None", "n/a", "[]", "无", "keine", "/"])
def test_words_for_no_task(tmp_path, cell):
    """A dash, a zero or a word for none lists nothing."""
    assert links_of(tmp_path, cell).after == {}


def test_hyphen_is_read_by_the_evidence(tmp_path):
    """3-5 is a range beside comma lists, a list beside 1-2-4, and otherwise refused."""
    ranged = links_of(tmp_path, "3-5", "1,2")
    assert ranged.after["x"] == "3 4 5"
    assert "from 3 to 5" in ranged.warnings
    assert links_of(tmp_path, "3-5", "1-2-4").after == {"x": "3 5", "y": "1 2 4"}
    with pytest.raises(InputError, match=r"cell C14.*write 3;5 or 3\.\.5"):
        links_of(tmp_path, "3-5")


def test_list_that_became_a_number_may_be_unclear(tmp_path):
    """4.1 was typed as 4,1 or as 4,10."""
    with pytest.raises(InputError, match="write 4;1 or 4;10"):
        links_of(tmp_path, 4.1)


@pytest.mark.parametrize("ids", [("1-1", "1-2"), ("1.0", "1.10"), ("0", "007"), ("Op 1", "Op 2")])
def test_ids_stay_as_they_are(tmp_path, ids):
    """An id with a hyphen, a point, a zero or a space is not taken for a list or for none."""
    text = "Task;Time;Pred\n{0};1;\n{1};1;{0}\nz;1;{0}, {1}\n".format(*ids)
    assert reading(text_file(tmp_path, text)).after == {ids[1]: ids[0], "z": " ".join(ids)}


def test_ids_that_became_decimals_are_whole_again(tmp_path):
    """10.0 is the task 10."""
    found = reading(text_file(tmp_path, "Task,Time,Pred\n10.0,1,\n20.0,1,10.0\n"))
    assert found.after == {"20": "10"}
