import pytest

from malbp import InputError
from tests.io.tables.making import advice, reading, table, workbook
from tests.support import DATA, needs_data

SIDED = [{"side": "left"}, {"side": "right"}, {}]


def with_column(folder, header, cells, **options):
    text = "Task;Time;Pred;{} / a;3;;{} / b;4;a;{} / c;5;b;{}"
    return table(folder, text.format(header, *cells.split(";")), **options)


@pytest.mark.parametrize(
    "header",
    [
        *("Workers needed", "requiredPeople", "No. of operators required", "Team size"),
        *("Benötigte Mitarbeiter", "Personnes nécessaires", "所需人数", "Gerekli işçi sayısı"),
    ],
)
def test_team_is_read_where_the_header_is_certain(tmp_path, header):
    """Its time counts for each worker."""
    found = with_column(tmp_path, header, "1;3;")
    assert [task.workers for task in found.line.tasks] == [1, 3, 1]
    assert ("total work 20" in found.notes, found.warnings) == (True, "")


@pytest.mark.parametrize(
    "header", ["Manpower", "Manpower required", "MOD", "Operators", "Ops", "Henkilöt", "人数"]
)
def test_head_count_that_may_be_a_result_is_only_warned_of(tmp_path, header):
    """The option that the warning names applies it."""
    found = with_column(tmp_path, header, "1;2;1")
    assert not found.line.has_floor_rules
    asked = with_column(tmp_path, header, "1;2;1", **advice(found.warnings)[0])
    assert ([task.workers for task in asked.line.tasks], asked.warnings) == ([1, 2, 1], "")


def test_head_count_of_a_sewing_bulletin_is_no_team(tmp_path):
    """It is the SMV over the pitch."""
    found = table(tmp_path, "Op No;SMV;Operators required / 1;0.3;1 / 2;0.9;2")
    assert not found.line.has_floor_rules
    assert "fractions" in with_column(tmp_path, "Workers needed", "0.6;1.4;1").warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Side", "L;R;E"),
        ("Work side", "Left;right;"),
        ("Seite", "links;rechts;egal"),
        ("Côté", "G;D;-"),
        ("Lado", "E;D;"),
        ("Lado", "I;D;"),
        ("方位", "左;右;任意"),
    ],
)
def test_side_is_read_where_header_and_cells_agree(tmp_path, header, cells):
    """Only --two-sided also limits a side to one worker."""
    tasks = with_column(tmp_path, header, cells).line.tasks
    assert ([task.needs for task in tasks], tasks[0].uses) == (SIDED, ())


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Direction", "L;R;E"), ("Puoli", "LH;RH;"), ("Yön", "sol;sağ;"), ("Side", "L;R;B")],
)
def test_other_columns_of_sides_are_warned_of(tmp_path, header, cells):
    """Both of the options that the warning names apply them."""
    found = with_column(tmp_path, header, cells)
    assert (found.line.has_floor_rules, "two_sided=True" in found.warnings) == (False, True)
    for options in (*advice(found.warnings), {"two_sided": True}):
        tasks = with_column(tmp_path, header, cells, **options).line.tasks
        assert [task.needs for task in tasks] == SIDED
    assert [task.uses for task in tasks] == [("left",), ("right",), ()]


@pytest.mark.parametrize(
    ("header", "needs", "uses"),
    [
        ("Machine", {}, ("Press",)),
        ("Zone", {}, ("Press",)),
        ("Werkzeug", {}, ("Press",)),
        ("Trade", {"trade": "Press"}, ()),
        ("Skill", {"skill": "Press"}, ()),
        ("Side", {"side": "Press"}, ()),
    ],
)
def test_tools_and_trades_are_applied_when_asked(tmp_path, header, needs, uses):
    """Letter case does not make two things of one."""
    found = with_column(tmp_path, header, "Press;press;none")
    assert not found.line.has_floor_rules
    tasks = with_column(
        tmp_path, header, "Press;press;none", **advice(found.warnings)[0]
    ).line.tasks
    assert [(task.needs, task.uses) for task in tasks] == [(needs, uses), (needs, uses), ({}, ())]


def test_sides_among_other_places_are_warned_of(tmp_path):
    """Left and right in a column of unknown meaning are not dropped in silence."""
    found = with_column(tmp_path, "Location", "Left;Right;Front")
    assert advice(found.warnings) == [{"columns": {"needs": "Location"}}]


def test_column_may_have_two_roles_and_a_role_two_columns(tmp_path):
    """A cell of `uses` may be a list."""
    columns = {"needs": ["Dir", "Trade"], "uses": ["Dir", "Tools"]}
    text = "Task;Time;Dir;Trade;Tools / a;3;L;fitter;hoist, jig / b;4;E;;"
    first, second = table(tmp_path, text, columns=columns).line.tasks
    assert first.needs == {"side": "left", "trade": "fitter"}
    assert (first.uses, second.needs, second.uses) == (("left", "hoist", "jig"), {}, ())


@pytest.mark.parametrize(
    ("role", "cell", "cause"),
    [
        ("workers", "1.5", "not a whole number of workers"),
        ("workers", "Ann", "not a whole number of workers"),
        ("needs", "fitter, welder", "a worker has only one"),
        ("time_std", "-1", "negative"),
    ],
)
def test_bad_rule_is_named_with_its_place(tmp_path, role, cell, cause):
    """Nothing is rounded or dropped."""
    with pytest.raises(InputError, match=f"line 3, column D.*task b: .*{cause}"):
        with_column(tmp_path, "X", f";{cell};", columns={role: "X"})


def test_standard_deviations_are_read_when_asked(tmp_path):
    """They are matched to the products, and converted like the times."""
    text = "Task;Time (min);SD (s) / a;3;30 / b;4;"
    found = table(tmp_path, text)
    assert not found.line.tasks[0].time_std
    tasks = table(tmp_path, text, **advice(found.notes)[0]).line.tasks
    assert [task.time_std for task in tasks] == [{"A": 0.5}, {}]
    text = "Task;Time A;Time B;SD B;SD A;Variance / a;3;5;2;1;9 / b;4;;;0.5;4"
    tasks = table(tmp_path, text, columns={"time_std": ["SD B", "SD A"]}).line.tasks
    assert [task.time_std for task in tasks] == [{"A": 1, "B": 2}, {"A": 0.5}]
    tasks = table(tmp_path, text, columns={"time_std": "Variance"}).line.tasks
    assert [task.time_std for task in tasks] == [{"A": 3, "B": 3}, {"A": 2}]


def test_option_for_one_column_leaves_the_rest_as_it_was(tmp_path):
    """A second table stays apart, and a header that a shell would mangle is named by its letter."""
    rows = [["Task", "Time", 'Tool\n"$5"', None, "From", "To"], ["a", 1, "jig", None, "a", "b"]]
    path = workbook(tmp_path, {"S": [*rows, ["b", 2, "saw"]]})
    assert advice(reading(path).warnings) == [{"columns": {r: "C"}} for r in ("uses", "occupies")]
    found = reading(path, columns={"uses": "C"})
    assert (found.after, found.line.tasks[1].uses) == ({"b": "a"}, ("saw",))


@needs_data
@pytest.mark.parametrize("size", [9, 12, 16, 24, 65, 148, 205])
def test_published_two_sided_lines(size):
    """Each has its tasks, and both sides."""
    found = reading(DATA / "data" / "two-sided" / f"P{size}.csv", two_sided=True)
    assert (len(found.line.tasks), found.line.max_workers, found.warnings) == (size, 2, "")
    assert {task.uses for task in found.line.tasks} == {(), ("left",), ("right",)}
