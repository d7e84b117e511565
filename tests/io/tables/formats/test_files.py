import zipfile

import pytest

from malbp import InputError
from tests.io.tables.making import reading, text_file, workbook
from tests.support import DATA, needs_data

HEADER = ["Task", "Time", "Pred"]
TASKS = [HEADER, [1, 4], [2, 5, 1], [3, 6, "1,2"]]
UNLINKED = [row[:2] for row in TASKS]
TIMES, AFTER = {"1": 4, "2": 5, "3": 6}, {"2": "1", "3": "1 2"}


@needs_data
@pytest.mark.parametrize(
    ("name", "tasks", "totals", "arcs"),
    [
        ("aero-engine.csv", 79, [6820], 81),
        ("seat.csv", 34, [1193], 39),
        ("motorcycle.xlsx", 55, [3136], 92),
        ("turkish.xlsx", 30, [324], 32),
        ("two-products.xlsx", 40, [310, 313], 40),
    ],
)
def test_public_tables_read_without_options(name, tasks, totals, arcs):
    """Real tables give their published counts, and no rule that they do not state."""
    line, _, warnings = reading(DATA / "data" / "tables" / name)
    sides = "seems to give each task's side"
    assert [sides in text for text in warnings.splitlines()] == [True] * (name == "motorcycle.xlsx")
    assert len(line.tasks) == tasks
    assert [sum(t.times.get(p, 0) for t in line.tasks) for p in line.products] == totals
    assert sum(len(task.after) for task in line.tasks) == arcs
    assert not line.has_rules


@needs_data
def test_public_table_with_a_loop_is_refused():
    """The one fault is named."""
    with pytest.raises(InputError, match="line 65, column D: task B002: it is its own predecessor"):
        reading(DATA / "data" / "tables" / "aero-engine-self-loop.csv")


@pytest.mark.parametrize(
    "text",
    [
        "Task\tTime\tPred\r\n1\t4\t\r\n2\t5\t1\r\n3\t6\t1,2",
        "Task|Time|Pred\r1|4|\r2|5|1\r3|6|1;2\r",
        "sep=;\nTask;Time;Pred\n1;4;\n2;5;1\n3;6;1,2\n;;\n;;\n",
        "Task,Time,Pred\n1,4\n2,5,1\n3,6,1,2\n",
        "Task Time Pred\n1  4 -\n2  5 1\n3  6 1,2\n",
        "Task, Time, Pred 1, Pred 2\n1, 4, ,\n2, 5, 1,\n3, 6, 1, 2\n",
        "Task list, times, and order\nAuthor: N\n\nTask;Time;Pred\n1;4;\n\n2;5;1\n3;6;1,2\n",
        "Task;Time;Pred\n1;4;\n2;5;1\n3;6;1,2\nTotal;15;\n\nChecked on Monday\n",
        "Task;Time;Pred\n1;4;\n2;5;1\n3;6;1,2\n;15;\nEfficiency;0,8;\n",
        "Task;Time;Pred\nFRAME\n1;4;\n2;5;1\nSubtotal;9\nTask;Time;Pred\nFinal work\n3;6;1,2\n",
        "Task;Name;Time;Pred\n1;Total check;4;\n2;b;5;1\n3;c;6;1,2\n;合计;15;\n",
        "Task;Time;Pred;;Station;Time\n1;4;;;1;9\n2;5;1;;2;6\n3;6;1,2\n",
        "Task;Time;;From;To\n1;4;;1;2\n2;5;;1;3\n3;6;;2;3\n",
        "Task;Time\n1;4\n2;5\n3;6\n\nFrom;To\n1;2\n1;3\n2;3\n",
        "Task;Time;Pred\n1;4;\n2;5;1\n3;6;Tasks 1 and 2\n\nStation;Tasks;Time\n1;1,2;9\n2;3;6\n",
        "Task;Time;Pred\n1;4;\n2;5;1\n3;6;1,2\n\nStation;Load\n1;9\n2;6\n",
        "```csv\nTask;Time;Pred\n1;4;\n2;5;1\n3;6;1,2\n```\n",
    ],
)
def test_text_tables_as_people_save_them(tmp_path, text):
    """Delimiters, titles, totals, headings and side tables do not change the line."""
    found = reading(text_file(tmp_path, text))
    assert (found.times, found.after) == (TIMES, AFTER)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((unicode, "Tür 门") for unicode in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("cp1252", "Tür prüfen, Größe"),
        ("cp1252", "Fixação do pé"),
        ("cp1252", "Contrôle à 90°"),
        ("cp1254", "Kapı montajı ve bağlantı"),
        ("cp1250", "Montaż śrub głównych"),
        ("cp1251", "Установка двери"),
        ("gb18030", "安装车门"),
        ("gb18030", "车门 Tür prüfen 检查"),
        ("gb18030", "零件接收与登记，超声波清洗"),
        ("cp932", "ドアの取り付け"),
        ("cp949", "도어 장착 및 볼트 체결 검사"),
        ("cp950", "安裝車門與檢查"),
    ],
)
def test_encodings_are_recognised(tmp_path, encoding, name):
    """Unicode is read in silence; a code page is a guess, and is announced as one."""
    found = reading(text_file(tmp_path, f"Task;Name;Time;Pred\n1;{name};4;\n", encoding=encoding))
    assert found.line.tasks[0].name == name
    assert ("encoding=" in found.warnings) != encoding.startswith("utf")


def test_encoding_option_beats_the_guess(tmp_path):
    """A named encoding is used as it is, and an unknown one is refused."""
    path = text_file(tmp_path, "Task;Name;Time;Pred\n1;Tür;4;\n", encoding="cp850")
    assert reading(path, encoding="cp850").line.tasks[0].name == "Tür"
    with pytest.raises(InputError, match="unknown encoding"):
        reading(path, encoding="klingon")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"Task,Time\n", "no tasks follow the header"),
        (b"1,4\n2,5\n", "found no header row"),
        (b'Task,Name,Time\n1,"Bolt,4\n2,Nut,5\n', "line 2: a quote"),
        (b'Task,Name,Time\n1,"Bolt,4\n2,Pipe 3",5\n', "line 2: a quote"),
        (b"Task,Pred,Time\n1,,4\n2,,5\n3,1,2,6\n", "line 4 has 4 cells"),
        ("Task,Name,Time\n1,Tür für Öl,4\n".encode() + b"2,\xfc,5", "line 3 is not utf-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged or cut short"),
        (b"<html><table>", "a web page"),
        (b"PK\x03\x04 and no more", "damaged or cut short"),
        (bytes(range(14)) * 50, "not a text file"),
    ],
)
def test_unreadable_files_say_why(tmp_path, content, message):
    """Each gets one message with the cause, and what to do."""
    path = tmp_path / "line.xls"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        reading(path)


def test_size_limits(tmp_path):
    """Too many tasks, too many bytes and too many unpacked bytes are each refused by name."""
    with pytest.raises(InputError, match="10,001 tasks are more than the limit"):
        reading(text_file(tmp_path, "Task,Time\n" + "".join(f"{n},1\n" for n in range(10_001))))
    with pytest.raises(InputError, match="20,001 rows are more than the limit"):
        reading(text_file(tmp_path, "Task,Time\n" + "1,1\n" * 20_001))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match="limit of 50 MB"):
        reading(tmp_path / "huge.csv")
    path = workbook(tmp_path, {"S": TASKS})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(100_000_000))
    with pytest.raises(InputError, match="unpacks to more than the limit of 100 MB"):
        reading(path)


def test_sheet_is_chosen_or_asked_for(tmp_path):
    """Notes and hidden sheets are passed over; two different task tables need --sheet."""
    other = [HEADER, [9, 1]]
    sheets = {"Notes": [["Task times are from May"]], "Old": other, "New": TASKS}
    path = workbook(tmp_path, sheets, hidden=["Old"])
    assert reading(path).times == TIMES
    assert "Ignored sheets: 'Notes', 'Old' (hidden)" in reading(path).notes
    assert reading(path, sheet="old").times == {"9": 1}
    with pytest.raises(InputError, match="the sheets are 'Notes', 'Old', 'New'"):
        reading(path, sheet="Newer")
    with pytest.raises(InputError, match=r"'Old', 'New' each hold a task table.*sheet='New'"):
        reading(workbook(tmp_path, sheets))


def test_merged_cells_in_the_body(tmp_path):
    """A merged id joins its rows, a merged predecessor serves both, and a banner is no task."""
    rows = [HEADER, ["Zone 1"], [1, 4], [2, 5, 1], [4, 7], [3, 6, 1], [None, None, 2]]
    found = reading(workbook(tmp_path, {"S": rows}, ["A2:C2", "C4:C5", "A6:A7", "B6:B7"]))
    assert (found.times, found.after) == (TIMES | {"4": 7}, AFTER | {"4": "1"})
    with pytest.raises(InputError, match="task 2: its time is merged"):
        reading(workbook(tmp_path, {"S": [HEADER, [1, 4], [2, None, 1]]}, ["B2:B3"]))


@pytest.mark.parametrize(
    "rows",
    [
        [["From", "To"], [1, 2], [1, 3], [2, 3]],
        [["Successor", "Predecessor"], [2, 1], [3, 1], [3, 2]],
        [["Before", "After"], [1, 2], [1, 3], [2, 3]],
        [["Task", "Predecessors"], [1, "-"], [2, 1], [3, "1, 2"]],
        [["pred_id", "succ_id"], [1, 2], [1, 3], [2, 3]],
        [["from_task_id", "to_task_id"], [1, 2], [1, 3], [2, 3]],
        [[1, 2], [1, 3], [2, 3]],
        [["Task 1", "Task 2"], [1, 2], [1, 3], [2, 3]],
        [["arcs"], ["1;2"], ["(1, 3)"], ["2 -> 3"]],
        [["", 1, 2, 3], [1, 0, 1, 1], [2, 0, 0, 1], [3, 0, 0, 0]],
        [["", 1, 2, 3], [1, "", "", ""], [2, "x", "", ""], [3, "x", "x", ""]],
    ],
)
def test_edge_lists(tmp_path, rows):
    """Arcs are found on another sheet, or in the file that --edges names."""
    assert reading(workbook(tmp_path, {"S": UNLINKED, "Precedence": rows})).after == AFTER
    edges = text_file(tmp_path, "\n".join("\t".join(map(str, row)) for row in rows), "e.csv")
    assert reading(workbook(tmp_path, {"S": UNLINKED}), edges=edges).after == AFTER


def test_edge_list_faults_and_rivals(tmp_path):
    """An unknown task is named with its row, and two edge lists need --edges."""
    edges = [["From", "To"], [1, 2]]
    with pytest.raises(InputError, match="sheet 'E', row 3: task '9' is unknown"):
        reading(workbook(tmp_path, {"S": UNLINKED, "E": [*edges, [2, 9]]}))
    path = workbook(tmp_path, {"S": UNLINKED, "E": edges, "F": [*edges, [2, 3]]})
    with pytest.raises(InputError, match="edges='F'"):
        reading(path)
    assert reading(path, edges="F").after == {"2": "1", "3": "2"}


@pytest.mark.parametrize(
    "sheets",
    [
        {"S": [["Task", "A", "B"], [1, 2, 3]], "M": [["Model", "Demand"], ["B", 70], ["A", 30]]},
        {"S": [["Task", "A", "B"], [1, 2, 3], ["Demand", 30, 70]]},
        {"S": [["Mix", "30%", "70%"], ["Task", "A", "B"], [1, 2, 3]]},
        {"S": [["Task", "A (30%)", "B (70%)"], [1, 2, 3]]},
    ],
)
def test_demand_is_found(tmp_path, sheets):
    """A file that states the demand is not balanced for an equal mix."""
    found = reading(workbook(tmp_path, sheets))
    assert (found.line.products, found.times) == ({"A": 30, "B": 70}, {"1": {"A": 2, "B": 3}})


def test_settings_above_the_table_are_used_and_named(tmp_path):
    """A labelled cycle time is converted to the table's unit, and an option overrides it."""
    path = text_file(tmp_path, "Takt time (min),1.5\nStations,2.4\n\nTask,Time (s)\n1,40\n")
    found = reading(path)
    assert (found.line.cycle_time, found.line.stations) == (90, None)
    assert "Takt time 1.5 (line 1, column B)" in found.notes
    assert "Ignored line 2, column B: Stations" in found.notes
    assert reading(path, cycle_time=50).line.cycle_time == 50


@pytest.mark.parametrize(
    "text",
    [
        "Task," + ",".join(f"P{n}" for n in range(1900)) + ("\na" + ",7" * 1900) * 3,
        "Task,Model,Time" + "".join(f"\n{task},P{n},7" for n in range(1900) for task in "ab"),
    ],
    ids=["columns", "rows"],
)
def test_too_many_products_are_refused(tmp_path, text):
    """Before they are compared with each other."""
    with pytest.raises(InputError, match="1,900 products are more than the limit of 50"):
        reading(text_file(tmp_path, text))


@pytest.mark.parametrize(("arcs", "limit"), [(700_000, "600,000 lines"), (2_600_000, "10 MB")])
def test_benchmark_file_that_no_line_needs_is_refused(tmp_path, arcs, limit):
    """Before it is split into lines."""
    with pytest.raises(InputError, match=f"limit of {limit}"):
        reading(text_file(tmp_path, "2\n1\n1\n" + "1,2\n" * arcs, "line.in2"))
