"""A table of tasks that also says who does each today."""

import warnings

import pytest

from malbp import InputError, Plan, read
from malbp.io import read_plans
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.saved.line_json import format_of
from malbp.io.tables.options import TableOptions
from tests.io.tables.making import advice, reading, text_file, workbook
from tests.support import simple_line

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")

HEADER = "Task,Time,Station,Operator"


def sheet(folder, text, name="line.csv"):
    return text_file(folder, text.replace(" / ", "\n") + "\n", name)


def both(path):
    """Return the line and the plan, which `read_plans` must find alike with the line or without."""
    line, plan = read_today(path, Overrides(), TableOptions(), needs_plan=True)
    assert read_plans(path, line=line) == read_plans(path) == (plan,)
    return line, plan


def who(plan):
    """Sum a plan up as in `Ana:a,b Ben:c | -:d`."""
    return " | ".join(
        " ".join(f"{name or '-'}:{','.join(ids)}" for name, ids in zip(s.people, s, strict=True))
        for s in plan.station_values
    )


@pytest.mark.parametrize(
    ("cells", "names", "order"),
    [
        ("1,2,3", (), "abc"),
        ("3,1.0,02", (), "bca"),
        ("30,10,20", ("10", "20", "30"), "bca"),
        ("1,2,4", ("1", "2", "4"), "abc"),
        ("ST100,ST20,ST3", ("ST3", "ST20", "ST100"), "cba"),
        ("Trim,Chassis,Final", ("Trim", "Chassis", "Final"), "abc"),
        ("Trim 2,Paint,Trim 1", ("Trim 1", "Paint", "Trim 2"), "cba"),
        ("ST20,st 10,ST-020", ("st 10", "ST20"), "bac"),
    ],
)
def test_station_cells_are_labels(tmp_path, cells, names, order):
    """A number orders them, gaps mean nothing, and plain positions keep the first format."""
    rows = [f"{task},5,{cell}" for task, cell in zip("abc", cells.split(","), strict=True)]
    line, plan = both(sheet(tmp_path, " / ".join(["Task,Time,Station", *rows])))
    assert (line.station_names, "".join(plan.station_by_task())) == (names, order)
    assert (line.stations, format_of(line)) == (len(names) or 3, 3 if names else 1)
    assert not line.has_rules


def test_whole_numbers_are_positions_on_a_line_that_states_its_count(tmp_path):
    """The empty station stays for the evaluator to name; and fewer stations invent no names."""
    path = sheet(tmp_path, "Stations,4 /  / Task,Time,Station / a,5,1 / b,5,2 / c,5,4")
    line = read(path)
    assert (line.stations, line.station_names) == (4, ())
    assert who(read_plans(path, line=line)[0]) == "-:a | -:b |  | -:c"
    path = sheet(tmp_path, "Task,Time,Station / a,5,1 / b,5,2 / c,5,3")
    assert read(path, stations=2).station_names == ()


def test_todays_stations_and_crew_stand_in_unless_given(tmp_path):
    """A note says so. Names follow another count, and stay when it is open."""
    path = sheet(tmp_path, HEADER + " / a,5,ST10,Ana / b,5,ST10,Ben / c,5,ST20,Cem")
    found = reading(path)
    assert (found.line.stations, found.line.max_workers) == (2, 2)
    assert "taken from today's plan: 2 stations (stations=) and at most 2 workers" in found.notes
    given = reading(path, stations=3, max_workers=1)
    assert (given.line.station_names, given.line.max_workers) == (("ST10", "ST20", "New 1"), 1)
    assert "taken from" not in given.notes
    opened = read(path, stations="open")
    assert (opened.stations, opened.station_names) == (None, ("ST10", "ST20"))
    assert who(read_plans(path, line=read(path, stations=1))[0]) == "Ana:a Ben:b | Cem:c"


def test_a_plan_beside_a_line_is_matched_by_its_names(tmp_path):
    """In the line's order, whatever the sheet's; a station that it lacks is named with its cell."""
    line = simple_line({"a": 1, "b": 1}).replace(station_names=["Trim", "Final"], stations=2)
    for cells in ("final,b / TRIM,a", "2,b / 1,a"):
        path = sheet(tmp_path, "Station,Task / " + cells)
        assert read_plans(path, line=line) == (Plan([[["a"]], [["b"]]]),)
    with pytest.raises(InputError, match=r"line 3, column A.*no station 'Paint'.*Trim, Final"):
        read_plans(sheet(tmp_path, "Station,Task / Trim,a / Paint,b"), line=line)


@pytest.mark.parametrize(
    "header",
    [
        "Station,Mitarbeiter",
        "Arbeitsplatz,Werker",
        "Poste,Opérateur",
        "Puesto,Operario",
        "Posto,Colaborador",
        "Stazione,Addetto",
        "İstasyon,Çalışan",
        "Werkplek,Medewerker",
        "Stanowisko,Pracownik",
        "Pracoviště,Pracovník",
        "Пост,Исполнитель",
        "工位,人员",
        "ステーション,担当者",
        "작업장,작업자",
        "Stasiun,Pekerja",
        "Current station,Assigned to",
        "Station no,Operator name",
    ],
)
def test_people_are_read_in_every_language(tmp_path, header):
    """Also where the word for a person is the word for a head count."""
    _, plan = both(sheet(tmp_path, f"Task,Time,{header} / a,5,1,Ana / b,6,1,Ben / c,7,2,Cem"))
    assert who(plan) == "Ana:a Ben:b | Cem:c"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,5,1,Zoe / b,6,, / c,7,,Ben / d,8,2,Cem / e,9,,", "Zoe:a,b Ben:c | Cem:d,e"),
        (",,ST1, / a,5,,Ana / b,6,,Ana / ,,ST2, / c,7,,Ben", "Ana:a,b | Ben:c"),
        ("a,5,1,Ana / b,6,1,ANA / c,7,2,ana", "Ana:a,b | Ana:c"),
        ("a,5,1,2 / b,6,1,1.0 / c,7,2,1", "-:b -:a | -:c"),
        ("a,5,１,１ / b,6,1,1", "-:a,b"),
        ("a,5,1,Op 1 / b,6,1,Op 2 / c,7,2,Op 1", "-:a -:b | -:c"),
        ("a,5,1,L / b,6,1,R / c,7,2,L", "-:a -:b | -:c"),
        ("a,5,1,W1 / b,6,1,W2 / c,7,2,W3", "W1:a W2:b | W3:c"),
        ("a,5,1,Ana / b,6,1,Ana + Ben / c,7,1,Ben", "Ana:a,b Ben:b,c"),
        ("a,5,1,Ana / b,6,1,Ana and Ben / c,7,1,Ben", "Ana:a,b Ben:b,c"),
        ('a,5,1,Ana / b,6,1,"Ana, Ben" / c,7,1,Ben', "Ana:a,b Ben:b,c"),
        ("a,5,1,Ana / b,6,1,Ana / b,6,1,Ben / c,7,1,Ben", "Ana:a,b Ben:b,c"),
        ('a,5,1,"Novak, Jan" / b,6,1,"Ortiz, Eva"', "Novak, Jan:a Ortiz, Eva:b"),
        ("a,5,1,Ana / b,6,2,vacant / c,7,3,vacant", "Ana:a | -:b | -:c"),
    ],
)
def test_operator_cells(tmp_path, rows, expected):
    """Blanks carry down, numbers are no names, and a team's task needs its team in any plan."""
    line, plan = both(sheet(tmp_path, f"{HEADER} / {rows}"))
    assert who(plan) == expected
    places = [task for crew in plan.stations for tasks in crew for task in tasks]
    assert {task.id: task.workers for task in line.tasks} == {i: places.count(i) for i in places}
    assert line.task("b").times == {"A": 6}


def test_merged_cells_a_sequence_and_names_beside_numbers(tmp_path):
    """The rows need not be in the order of the work."""
    rows = [
        ["Station", "Operator no", "Operator name", "Seq", "Task", "Time"],
        ["ST10", 1, "Ana", 2, "a", 5],
        [None, None, None, 1, "b", 6],
        [None, 2, "Ben", 1, "c", 7],
        ["ST20", 1, "Cem", 1, "d", 8],
    ]
    _, plan = both(workbook(tmp_path, {"Today": rows}, ["A2:A4", "B2:B3", "C2:C3"]))
    assert who(plan) == "Ana:b,a Ben:c | Cem:d"


def test_a_data_frame_is_a_line_and_a_plan():
    """Its numbers are floats where a cell is empty."""
    pandas = pytest.importorskip("pandas")
    columns = {"Task": [*"abc"], "Time": [5, 6, 7], "Station": [10, None, 20], "Bin": [1, None, 2]}
    frame = pandas.DataFrame(columns | {"Operator": ["Ana", None, "Ben"]})
    line = read(frame)
    assert (line.station_names, line.task("a").info) == (("10", "20"), {"Bin": "1"})
    assert who(read_plans(frame, line=line)[0]) == "Ana:a,b | Ben:c"


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("c,7,,Ana", "column C: task c: it has no station"),
        ("c,7,tbd,Ana", "column C: task c: 'tbd' is not one station"),
        ("c,7,NaN,Ana", "column C: task c: 'NaN' is not one station"),
        ("c,7,1;2,Ana", "column C: task c: '1;2' is not one station"),
        ("c,7,1-2,Ana", "column C: task c: '1-2' is not one station"),
        ("c,7,1,", "column D: task c: it has no worker"),
        ("c,7,1,#REF!", "column D: task c: .*#REF!"),
    ],
)
def test_a_plan_that_cannot_be_read_is_never_dropped_in_silence(tmp_path, row, fault):
    """The line alone comes with a warning; whatever needs the plan gets one error."""
    path = sheet(tmp_path, f"{HEADER} / a,5,1,Ana / b,6,1,Ana / {row}")
    with pytest.warns(match="today's plan cannot be read.*line 4, " + fault):
        assert read(path).stations is None
    for attempt in (read_plans, lambda path: read(path, precedence="rows")):
        with warnings.catch_warnings(action="error"), pytest.raises(InputError, match=fault):
            attempt(path)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Task,Time,Station,Mitarbeiter / a,5,1,1 / b,6,1,2", "one worker a station"),
        (HEADER + " / a,5,ST1L,Ana / b,6,ST1R,Ben", "two sides of one"),
        (HEADER + " / a,5,10,Ana / b,6,100,Ana / c,6,10,Ana", "'100' was read as a station"),
        (HEADER + " / a,5,1,Ana / b,6,2,Ben / c,6,about 2,Ben", "'about 2' was read as a station"),
        (HEADER + " / a,5,1,Novak / b,6,1,Novák", "read as different people"),
        (HEADER + " / a,5,1,Ana/Ben / b,6,1,Ben", "read as a team"),
        (HEADER + " / a,5,Trim x,Ana / b,6,Trim,Ben", "'Trim x' was read as a station"),
        (HEADER + " / a,5,1,Ana/Ben / b,6,2,Cem", "one person's name"),
        (HEADER + " / a,5,1,7 / b,6,2,7 / c,6,3,8 / d,6,4,9", "number 7 at several stations"),
    ],
)
def test_a_doubtful_plan_gets_a_warning(tmp_path, text, warning):
    """Each of these has a second reading."""
    assert warning in reading(sheet(tmp_path, text)).warnings
    with pytest.warns(match=warning):
        read_plans(sheet(tmp_path, text))


def test_a_column_that_may_not_be_todays_is_read_only_when_named(tmp_path):
    """The note gives the option."""
    path = sheet(tmp_path, "Task,Time,Proposed station / a,5,10 / b,6,20")
    found = reading(path)
    assert found.line.stations is None
    assert read(path, **advice(found.notes)[-1]).station_names == ("10", "20")


def test_allowed_stations_are_given_by_label(tmp_path):
    """ST30 is the third station and not the thirtieth."""
    text = "Task,Time,Station,Allowed stations / a,5,ST10,ST10-ST20 / b,6,ST20, / c,7,ST30,"
    line = read(sheet(tmp_path, text + "st30; 1"))
    assert [task.stations for task in line.tasks] == [(1, 2), (), (3, 1)]
    with pytest.raises(InputError, match=r"line 4, column D: task c: there is no station 'ST25'"):
        read(sheet(tmp_path, text + "ST25"))


def test_a_name_is_spelt_as_most_cells_spell_it(tmp_path):
    """A slip in the first cell must not be printed on every work sheet."""
    line, plan = both(sheet(tmp_path, HEADER + " / a,1,trim.,ANA / b,1,Trim,Ana / c,1,Trim,Ana"))
    assert (line.station_names, who(plan)) == (("Trim",), "Ana:a,b,c")


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        (("Trim,Ana", "Trim,Ana (new)"), "'Ana', 'Ana (new)' in 'Operator': read as different"),
        (("Trim,Bernd", "Trim,Brend"), "'Bernd', 'Brend' in 'Operator': read as different"),
        (("Chassis,Al", "Chasis,Bo"), "'Chassis' and 'Chasis' in 'Station' were read as two"),
    ],
)
def test_near_spellings_in_a_plan_are_warned_of(tmp_path, cells, warning):
    """Each would add a head or a station to today's line."""
    rows = [f"{task},1,{cell}" for task, cell in zip("ab", cells, strict=True)]
    assert warning in reading(sheet(tmp_path, " / ".join([HEADER, *rows]))).warnings
