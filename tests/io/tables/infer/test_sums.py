import pytest

from malbp import InputError
from tests.io.tables.making import reading, table, text_file, workbook

HEAD = "ID;Name;Time;Pred"
FIVE = "K1;Seat;14; / K2;Fit;22;K1 / K3;Close;31;K2 / K4;Wire;18; / K5;Test;27;K3,K4"
NAMED = "Seat;14 / Fit;22 / Close;31 / Wire;18 / Test;27"


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{HEAD} / {FIVE} / {total}"
            for total in (
                "ALL;Total;112;",
                "K6;Total;112;",
                "K6;Итого;112;",
                "K6;合計;112;",
                "K6;Toplam süre;112;",
                "K6;Total for the pump;112;",
                "K6;Total;112;4",
                "K6;Total;1.87;",  # in minutes
                "K6;;112;",
                "K99;Pump;112;",
                "X;Yhteensä;112;",
                "END;Pump;112;",
                "Line 1;Pump;112;",
                "0;Pump;112;",
                "ALL;Pump;113;",  # of times that were rounded for show
                ";Pump;112;",
                " / K6;Pump;112;",
                "ALL;Pump;112; / CT;Takt;40; / N;Heads;2.8;",
            )
        ),
        f"{HEAD} / ALL;Pump;112; / {FIVE}",
        f"{HEAD} / K0;Gesamt;112; / {FIVE}",
        f"{HEAD} / K1;Seat;14; / K2;Fit;22;K1 / K3;Close;31;K2 / S1;Body;67; / K4;Wire;18; / "
        "K5;Test;27;K3,K4 / S2;Motor;45; / S;Pump;112;",
        f"{HEAD} / K1;Seat;14; / K2;Fit;22;K1 / Subtotal 1;;36; / K3;Close;31;K2 / K4;Wire;18; / "
        "Subtotal 2;;49; / K5;Test;27;K3,K4 / Subtotal 3;;27;",
        f"{HEAD} / BODY;;67; / K1;Seat;14; / K2;Fit;22;K1 / K3;Close;31;K2 / MOTOR;;45; / "
        "K4;Wire;18; / K5;Test;27;K3,K4",
        f"{HEAD} / ;Body;67; / K1;Seat;14; / K2;Fit;22;K1 / K3;Close;31;K2 / ;Motor;45; / "
        "K4;Wire;18; / K5;Test;27;K3,K4",
        f"{HEAD} / Station 1 / K1;Seat;14; / K2;Fit;22;K1 / K3;Close;31;K2 / Station 2 / "
        "K4;Wire;18; / K5;Test;27;K3,K4",
        f"Task;Time / {NAMED} / Total pump;112",
        f"Task;Time / {NAMED} / PUMP;112",
        "Task;Time / Body;67 / Seat;14 / Fit;22 / Close;31 / Motor;45 / Wire;18 / Test;27",
        "Task;Time / Seat;14 / Fit;22 / Close;31 / Body;67 / Wire;18 / Test;27 / Motor;45",
        "No;Name;Time / 1;Seat;14 / 2;Fit;22 / 3;Close;31 / 4;Body total;67 / 5;Wire;18 / "
        "6;Test;27 / 7;Motor total;45 / 8;Grand total;112",
        "Station;Time / North;14 / North;22 / North;31 / South;18 / South;27 / Total;112",
        "Station;Time / North;14 / North;22 / North;31 / South;18 / South;27 / ;112",
    ],
)
def test_totals_are_no_tasks(tmp_path, text):
    """Whatever it is called and wherever it stands, a sum does not add to the work."""
    found = table(tmp_path, text)
    assert found.figures[:2] == (5, [112])
    assert "Ignored, as they hold no task" in " ".join(found.line.remarks)


@pytest.mark.parametrize(
    ("text", "totals"),
    [
        ("Task;A;B / 1;1,5;2 / 2;2,25;3 / 3;4;- / Z;7,8;5", [7.75, 5]),
        ("Task;A;B / 1;1;2 / 2;2;3 / 3;4;4 / ALL;;9", [7, 9]),
        ("Task;Time / 1;0:00:40 / 2;0:00:50 / 3;0:01:00 / Z;0:02:30", [150]),
        (
            "Model;Task;Time / P;1;1 / P;2;2 / P;3;4 / P;ALL;7 / Q;1;2 / Q;2;3 / Q;3;4 / Q;ALL;9",
            [7, 9],
        ),
    ],
)
def test_totals_of_several_products(tmp_path, text, totals):
    """A total may be rounded, fill only some columns, or follow each product's rows."""
    assert table(tmp_path, text).figures[:2] == (3, totals)


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        (f"{HEAD} / {FIVE} / K6;Cure;112;K5", False),
        (f"{HEAD} / K0;Soak;112; / {FIVE},K0", False),
        (f"{HEAD} / {FIVE} / QC;Total inspection;112;K5", False),
        (f"{HEAD} / {FIVE} / K6;Cure;112;", True),
        (f"{HEAD} / {FIVE} / ALL;Cure;100;", False),
        ("Task;Time / 1;4 / 2;5 / 3;9", False),
        ("Task;Time / Fit;4 / Total torque;6 / Wipe;3", False),
        ("Task;Time / 1;2 / 2;3 / 3;5 / 4;10 / 5;7", False),
        ("Task;Time / 1;2 / 2;1 / 3;1 / 4;2 / 5;1 / 6;1 / 7;2 / 8;1 / 9;1", False),
        ("Task;Time;Pred / 1;9; / 2;4;1 / 3;5;1 / 4;15;3 / 5;7;4 / 6;2;4 / 7;6;6", False),
        ("Task;Time;Pred / 10;5; / 10.1;5;10 / 20;7;10.1 / 30;2;20", False),
        ("Task;Time;Pred / 10;3; / 10.1;5;10 / 10.2;4;10 / 20;7;10.1 / 30;2;20", False),
        ("Task;Time / A1;4 / A2;5 / A3;9 / A4;3 / B1;21 / B2;6", False),
        (f"Task;Time / {NAMED} / Cure;112", True),
    ],
)
def test_task_that_equals_a_sum_stays(tmp_path, text, warned):
    """Links, or an id and a name like the others', outweigh the coincidence. Doubt is told."""
    found = table(tmp_path, text)
    assert len(found.line.tasks) == text.count(" / ")
    assert ("may be a sum" in found.warnings) == warned


@pytest.mark.parametrize(
    ("ids", "sums"),
    [
        ("1 1.1 1.2 2 2.1 2.2 2.3", (37, 48)),
        ("1.0 1.1 1.2 2.0 2.1 2.2 2.3", (37, 48)),
        ("1. 1.1. 1.2. 2. 2.1. 2.2. 2.3.", (37, 48)),
        ("A A1 A2 B B1 B2 B3", (37, 48)),
        ("10 10a 10b 20 20a 20b 20c", (37, 48)),
        ("P1 P1-1 P1-2 P2 P2-1 P2-2 P2-3", (37, 48)),
        ("100 110 120 200 210 220 230", (37, 48)),
        ("Case 1 2 Drawers 3 4 5", (37, 48)),
        ("Case 1 2 Drawers 3 4 5", ("", "")),
        ("1 1.1 1.2 2 2.1 2.2 2.3", ("", "")),
        ("1 1.1 1.2 2 2.1 2.2 2.3", (37, 55)),  # gone stale
        ("1 1.1 1.2 2 2.1 2.2 2.3", (22, 40)),  # the span of tasks that overlap
    ],
)
def test_groups_hand_their_precedence_to_their_tasks(tmp_path, ids, sums):
    """The second group follows the first, so each of its tasks follows each of the first's."""
    ids = ids.split()
    times, links = (sums[0], 15, 22, sums[1], 19, 21, 8), ("", "", ids[1], ids[0], "", "", "")
    rows = (";".join(map(str, row)) for row in zip(ids, times, links, strict=True))
    found = table(tmp_path, "Vorgang;Dauer;Vorgänger / " + " / ".join(rows))
    assert found.figures == (5, [85], 7)
    assert found.after[ids[6]] == f"{ids[1]} {ids[2]}"


@pytest.mark.parametrize(
    ("header", "outline"),
    [("WBS", "1 1.1 1.1.1 1.1.2 1.2 2"), ("Outline Level", "1 2 3 3 2 1")],
)
def test_outline_of_a_project_planner(tmp_path, header, outline):
    """Groups nest, and the ids merely count the rows."""
    times, links = (12, 7, 3, 4, 5, 6), ("", "", "", 3, 2, 1)
    rows = zip(range(1, 7), outline.split(), times, links, strict=True)
    found = reading(workbook(tmp_path, {"S": [["ID", header, "Duration", "Predecessors"], *rows]}))
    assert found.times == {"3": 3, "4": 4, "5": 5, "6": 6}
    assert found.after == {"4": "3", "5": "3 4", "6": "3 4 5"}


def test_edge_list_may_name_groups(tmp_path):
    """A group with one task counts among others, and a sum may stand under its tasks."""
    edges = text_file(tmp_path, "1 -> 2\n", "arcs.txt")
    found = table(tmp_path, "WBS;A;B / 1.1;1;2 / 1.2;3; / 1;4;2 / 2.1;5;5 / 2;5;5", edges=edges)
    assert (found.figures, found.after) == ((3, [9, 7], 2), {"2.1": "1.1 1.2"})


@pytest.mark.parametrize(
    ("header", "slot"),
    [
        ("Name", lambda n: [n]),
        ("Name", lambda n: [n, None, 0]),
        ("Name", lambda n: [n, "-", "-", "-"]),
        ("Name", lambda n: [n, None, ("=E9*60", 0)]),
        ("Name", lambda n: [n, None, ("=E9/F9", "#DIV/0!")]),
        ("Name", lambda n: [("=X9", 0), ("=Y9", 0), ("=Z9", 0), ("=W9", 0)]),
        ("Name", lambda n: [None, None, 0]),
        ("Kuvaus", lambda n: [n, None, ("=E9*60", 0)]),
    ],
)
def test_unused_slots_of_a_form_are_passed_over(tmp_path, header, slot):
    """They may be numbered, or show the 0 of a formula."""
    rows = [["No", header, "Time", "Pred"], [1, "Place tray", 12], [2, "Weld tabs", 36, 1]]
    rows += [[3, "Scan code", 0], slot(4), slot(5)]
    assert reading(workbook(tmp_path, {"S": rows})).times == {"1": 12, "2": 36, "3": 0}


def test_slots_without_descriptions(tmp_path):
    """They count only at the end, and a task with a name or a link is no slot."""
    found = table(tmp_path, "No;A;B / 1;4;5 / 2;6; / 3;; / 4;0;0")
    assert found.figures == (2, [10, 5], 0)
    assert "from line 4 on" in found.warnings
    for text in (
        "No;Time / 1;4 / 2;6 / 3;",
        "No;Time / 1;4 / 2; / 3; / 4;5",
        "No;Time;Pred / 1;4; / 2;6;1 / 3;;2",
        "No;Name;Time / 1;Place;4 / 2;Weld;6 / 3;Scan; / 4;;",
    ):
        with pytest.raises(InputError, match="task 3: it has no time"):
            table(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "No;Time A;Time B / 1;; / 2;;",
        "Nr;Bezeichnung;Zeit / 1;;0 / 2;;0 / Summe;;0",
        "序号;工序名称;工时 / 1;装门;- / 2;检查;",
        "Task;Model A;Model B / 1;; / 2;;",
        "Task;Model A;Model B / 1;0;0 / 2;0;0 / 3;0;0",
    ],
)
def test_form_with_no_work_is_refused(tmp_path, text):
    """One message, rather than a line of nothing."""
    with pytest.raises(InputError, match="time") as error:
        table(tmp_path, text)
    assert len(error.value.faults) == 1
