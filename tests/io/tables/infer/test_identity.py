import pytest

from malbp import InputError
from tests.io.tables.making import advice, reading, table, text_file, workbook

NAMES = "Task name;Time / Set tub;1 / Fit drum;2 / Fit pump;3 / Close top;4"
BY_NAME = {"Fit drum": "Set tub", "Fit pump": "Set tub", "Close top": "Fit drum Fit pump"}
DIAMOND = {"2": "1", "3": "1", "4": "2 3"}


@pytest.mark.parametrize(
    ("header", "paces"),
    [
        ("Operation;Post;Predecessors;SMV;Activity", (1, 0.85, 1)),
        ("Operación;Puesto;Precedencia;Tiempo;Actividad", (100, 85, 110)),
        ("Name;Tunnus;Pred;Time;Job", (7, 7, 8)),
        ("Name;Tunnus;Pred;Time;Part code", (501, 502, 503)),
    ],
)
def test_ids_are_where_the_predecessors_are_found(tmp_path, header, paces):
    """A header that sounds like a task's does not outweigh that."""
    rows = "Fuse peak;CP-A;;3;{} / Join;CP-B;CP-A;9;{} / Set peak;CP-C;CP-A, CP-B;5;{}"
    found = table(tmp_path, f"{header} / {rows.format(*paces)}")
    assert found.after == {"CP-B": "CP-A", "CP-C": "CP-A CP-B"}
    assert found.line.tasks[0].name == "Fuse peak"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Task;Time / Fetch;6 / Tighten;23 / Fetch;8", "Fetch Tighten Fetch"),
        ("Tätigkeit;Station;Zeit / Holen;1;6 / Prüfen;1;23 / Holen;2;8", "Holen Prüfen Holen"),
        ("Task;Activity;Time / Fetch;100;6 / Tighten;85;23 / Fetch;100;8", "Fetch Tighten Fetch"),
        ("Kuvaus;Time / Fetch;6 / Tighten;23 / Fetch;8", "Fetch Tighten Fetch"),
        ("Station;Time / North;6 / North;23 / South;8", ""),
        ("Station;Time (s) / 1;6 / 1;23 / 2;8", ""),
        ("工位;工时 / 1;6 / ;23 / 2;8", ""),
        ("Time / 6 / 23 / 8", ""),
    ],
)
def test_rows_are_numbered_where_nothing_tells_them_apart(tmp_path, text, names):
    """The descriptions become the names."""
    found = table(tmp_path, text)
    assert found.times == {"1": 6, "2": 23, "3": 8}
    assert [task.name for task in found.line.tasks if task.name] == names.split()


def test_repeated_ids(tmp_path):
    """Numbers that start again in each section are replaced; a slip is refused, with options."""
    text = "Area;No;Name;Time / x;1;Cut;1 / x;2;Sew;2 / y;1;Press;3 / y;2;Pack;4"
    assert table(tmp_path, text).times == {"1": 1, "2": 2, "3": 3, "4": 4}
    text = "Task;Time;Pred / 10;1; / 20;2;10 / 20;3;10"
    with pytest.raises(InputError, match="this id is repeated") as error:
        table(tmp_path, text)
    assert table(tmp_path, text, **advice(error.value)[0]).after == {"2": "1", "3": "1"}
    with pytest.raises(InputError, match="several tasks are called 'Fetch'"):
        table(tmp_path, "Task;Time;Pred / Fetch;1; / Fetch;2; / Mark;3;Fetch")


@pytest.mark.parametrize(
    "text",
    [
        "Style;Op No;SMV;Pred / P;1;1; / P;2;2;1 / Q;1;3; / Q;2;4;1 / Q;3;5;2",
        "Nr;Baureihe;Zeit;Vorgänger / 1;P;1; / 1;Q;3; / 2;P;2;1 / 2;Q;4;1 / 3;Q;5;2",
        "Malli;Task;Time;Pred / P;1;1; / ;2;2;1 / Q;1;3; / ;2;4;1 / ;3;5;2",
        "Code;Task;Time;Pred / P;1;1; / P;2;2;1 / Q;1;3; / Q;2;4;1 / Q;3;5;2",
        "Family;No;Name;Time;Pred / P;1;Cut;1; / P;2;Sew;2;1 / Q;1;Cut;3; / Q;2;Sew;4;1 / "
        "Q;3;Hem;5;2",
        "Item;Task;Time;Pred / P;Cut;1; / P;Sew;2;Cut / Q;Cut;3; / Q;Sew;4;Cut / Q;Hem;5;Sew",
    ],
)
def test_product_column_is_found_by_its_pattern(tmp_path, text):
    """Tasks come back under each of its values, whatever it is headed."""
    found = table(tmp_path, text)
    assert (found.figures, list(found.line.products)) == ((3, [3, 12], 2), ["P", "Q"])


def test_product_column_named_by_the_user(tmp_path):
    """A cell may list products, or say all. The options in the warnings work."""
    text = "Task;Time;Model / 1;1;all / 2;2;P / 3;4;P, Q / 4;8;q / 5;16;"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [23, 29]
    text = "ID;Task;Malli;Time / 1;Cut;P;1 / 2;Sew;P;2 / 3;Cut;Q;3 / 4;Sew;Q;4"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [3, 7]
    text = "Osa;Task;Time / P;1;1 / P;2;2 / Q;1;3 / Q;2;4"
    found = table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0])
    assert found.figures == (4, [10], 0)


@pytest.mark.parametrize(
    "text",
    [
        "1\t38\tL / 2\t12\tE / 3\t57\tR",
        "1 38 / 2 12 / 3 57",
        "A,38 / B,12 / C,57",
        "Check time;Fit;38 / Next part;Weld;12 / Test;Wipe;57",
        "Line 4 /  / T1;38 / T2;12 / T3;57 / Total;107",
        "38 / 12 / 57",
    ],
)
def test_table_without_a_header(tmp_path, text):
    """The refusal names the columns by letter, and no row is lost as a header."""
    with pytest.raises(InputError, match="with no header") as error:
        table(tmp_path, text)
    assert table(tmp_path, text, **advice(error.value)[0]).figures == (3, [107], 0)


def test_letters_with_and_without_a_header(tmp_path):
    """A list may run on past its column, and an unknown header is still no task."""
    columns = {"id": "A", "time": "B", "predecessors": "C"}
    assert table(tmp_path, "1,4 / 2,5,1 / 3,6,1,2", columns=columns).figures == (3, [15], 3)
    text = "Tehtävä,Kesto,Edeltäjät / 1,4, / 2,5,1"
    assert table(tmp_path, text, columns=columns).figures == (2, [9], 1)


@pytest.mark.parametrize(
    "text",
    [
        "From,To\n1,2\n1,3\n2,4\n3,4",
        "Start node,End node\n1,2\n1,3\n2,4\n3,4",
        "Source node;Target node\n0;1\n0;2\n1;3\n2;3",
        "Predecessor node,Successor node\n1,2\n1,3\n2,4\n3,4",
        "First node,Second node\n1,2\n1,3\n2,4\n3,4",
        "1 2\n1 3\n2 4\n3 4",
        "1 > 2\n1 > 3\n2 > 4\n3 > 4",
        "0 -> 1 -> 3\n0 -> 2 -> 3",
    ],
)
def test_edges_may_count_the_tasks(tmp_path, text):
    """For a table with names only. That is a guess, so it is told."""
    found = table(tmp_path, NAMES, edges=text_file(tmp_path, text, "arcs.csv"))
    assert found.after == BY_NAME
    assert "counted from" in found.warnings


def test_predecessors_may_count_the_tasks(tmp_path):
    """As project planners export them. A number past the last task is no count."""
    text = "Task name;Time;Pred / Set tub;1; / Fit drum;2;1 / Fit pump;3;1 / Close top;4;2,3"
    assert table(tmp_path, text).after == BY_NAME
    with pytest.raises(InputError, match="task '1' is unknown"):
        table(tmp_path, NAMES, edges=text_file(tmp_path, "From,To\n1,2\n1,9\n", "arcs.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "1 -> 2\n1 -> 3\n2 -> 4\n3 -> 4\n",
        "1  →  2\r\n1\t→\t3\r\n\r\n2, 3 → 4\r\n",
        "Order of work\n# from May\n1 --> 2 --> 4\n1 => 3; 3 => 4",
        '"1 -> 2, 3"\n2 -> 4\n3 -> 4',
        "digraph{1->2;1->3;2->4;3->4}",
        'strict digraph "a -> b" {\n rankdir=LR; node [shape=box]\n 1 [label="x -> y; [z]"]\n'
        ' "1" -> {2 3} [color=red] // 4 -> 1\n /* 4 -> 2\n */ subgraph s { 2 -> 4 }\n 3 ->\n 4\n}',
        "flowchart LR\n 1[Set tub] --> 2 & 3\n 2 -->|then| 4\n 3 --> 4\n",
        "4\n1,2\n1,3\n2,4\n3,4\n-1,-1\n",
    ],
)
def test_arrows_in_a_text_file(tmp_path, text):
    """Bare, or in the notation of Graphviz or Mermaid."""
    edges = text_file(tmp_path, text, "arcs.dot")
    assert table(tmp_path, "Task;Time / 1;1 / 2;2 / 3;3 / 4;4", edges=edges).after == DIAMOND


def test_arrows_between_names_and_in_a_sheet(tmp_path):
    """A name may hold spaces, and an unknown one is reported with its line."""
    text = 'Set tub -> Fit drum -> Close top\n"Set tub" -> "Fit pump" -> "Close top"\n'
    assert table(tmp_path, NAMES, edges=text_file(tmp_path, text, "a.txt")).after == BY_NAME
    with pytest.raises(InputError, match=r"a\.txt, line 3: task 'Rinse' is unknown"):
        table(tmp_path, NAMES, edges=text_file(tmp_path, text + "Close top -> Rinse", "a.txt"))
    tasks = [["Task", "Time"], *([n, n] for n in range(1, 5))]
    arcs = [[1, "->", 2], ["1 -> 3 -> 4"], [2, "→", 4]]
    assert reading(workbook(tmp_path, {"S": tasks, "Arcs": arcs})).after == {**DIAMOND, "4": "3 2"}


@pytest.mark.parametrize(
    "text",
    [
        "Task;Time;1;2;3;4 / 1;1;0;1;1;0 / 2;2;0;0;0;1 / 3;3;0;0;0;1 / 4;4;0;0;0;0",
        "Task;1;2;3;4;Time / 1;;;;;1 / 2;x;;;;2 / 3;x;;;;3 / 4;;x;x;;4 / Total;2;1;1;0;10",
        "Task;Time;;2;3;4 / 1;1;;X;X; / 2;2;;-;;X / 3;3;;;-;X / 4;4;;;;-",
        "Task;Time;T1;T2;T3;T4 / 1;1;1;1;1;0 / 2;2;-1;1;0;1 / 3;3;-1;0;1;1 / 4;4;0;-1;-1;1",
        "Task;Time;Predecessors;;; / ;;1;2;3;4 / 1;1;;;; / 2;2;1;;; / 3;3;1;;; / 4;4;;1;1;",
        ";;Vorgänger;;; / Nr;Zeit;1;2;3;4 / 1;1;;;; / 2;2;1;;; / 3;3;1;;; / 4;4;;1;1;",
        "Task;Time / 1;1 / 2;2 / 3;3 / 4;4 /  / ;1;2;3;4 / 1;0;1;1;0 / "
        "2;0;0;0;1 / 3;0;0;0;1 / 4;0;0;0;0",
        "Task;Time;;Task;1;2;3;4 / 1;1;;1;0;1;1;0 / 2;2;;2;0;0;0;1 / 3;3;;3;0;0;0;1 / "
        "4;4;;4;0;0;0;0",
    ],
)
def test_matrix_in_the_task_table(tmp_path, text):
    """Its columns are headed by the ids, and are no products."""
    rows = [row.split(";") for row in text.split(" / ")]
    for found in (table(tmp_path, text), reading(workbook(tmp_path, {"S": rows}))):
        assert (found.figures[1], found.after) == ([10], DIAMOND)


def test_products_named_like_tasks_are_no_matrix(tmp_path):
    """Their cells are times."""
    assert table(tmp_path, "Task;A;B;C / A;1;2;3 / B;1;1;4 / C;5;1;1").figures == (3, [7, 4, 8], 0)
