import pytest

from malbp import InputError
from tests.io.tables.making import reading, text_file, workbook

ROWS = "1;Fit seat;4;\n2;Wire lamp;5;1\n3;Test all;6;1,2\n"
TIMES, AFTER = {"1": 4, "2": 5, "3": 6}, {"2": "1", "3": "1 2"}


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("id;name;time;predecessors", ""),
        ("TASK NO.;TASK DESCRIPTION;TASK TIME (MIN);IMMEDIATE PREDECESSOR(S)", "min"),
        ("taskId;taskName;durationSec;dependsOn", "s"),
        ("taskid;taskname;tasktime;preds", ""),
        ("TaskIDs;Details;t_i;PredecessorIDs", ""),
        ("Work Element;Description;Te (min.);Must be preceded by", "min"),
        ("Task;Description;Performance time in seconds;Tasks that must precede", "s"),
        ("S.No;Activity;Cycle Time (Sec);Precedence", "s"),
        ("#;Operation;SMV;After", ""),
        ("Step;Process;Minutes;Prerequisites", "min"),
        ("Op;Text;Time per unit [s];Previous op", "s"),
        ("Task;Name;Operation time/s;Predecessor task no", "s"),
        ("Task;Name;Time (work minutes);Predecessors", "min"),
        ("工序号;工序名称;作业时间/秒;紧前工序", "s"),
        ("序号;作业内容;标准工时（分钟）;紧前作业", "min"),
        ("任務編號;名稱;時間;前置任務", ""),
        ("Nr.;Arbeitsgang;Bearbeitungszeit [s];Vorgänger", "s"),
        ("Vorgangsnummer;Vorgangsname;Dauer in Min.;Direkte Vorgaenger", "min"),
        ("N°;Tâche;Durée (mn);Antécédents", "min"),
        ("Tâche;Désignation;Temps opératoire;Tâches antérieures", ""),
        ("Tarea;Descripción;Tiempo de la tarea (seg);Tareas precedentes", "s"),
        ("Número de tarea;Nombre de la tarea;Duración;Predecesoras", ""),
        ("Tarefa;Descrição;Tempo padrão (min);Precedências", "min"),
        ("GÖREV NO;GÖREV ADI;SÜRE (SN);ÖNCÜL GÖREVLER", "s"),
        ("Operazione;Descrizione;Durata;Predecessori", ""),
        ("Taak;Omschrijving;Bewerkingstijd;Voorgangers", ""),
        ("Lp.;Nazwa;Czas trwania;Poprzedniki", ""),
        ("№;Операция;Время, с;Предшествующие операции", "s"),
        ("作業番号;作業名;作業時間(秒);先行作業", "s"),
        ("작업번호;작업명;작업시간(초);선행작업", "s"),
        ("No;Elemen Kerja;Waktu Baku (detik);Pendahulu", "s"),
    ],
)
def test_headers_are_known_in_many_languages(tmp_path, header, unit):
    """Each header gives the ids, names, times, unit and arcs, with nothing to warn of."""
    found = reading(text_file(tmp_path, f"{header}\n{ROWS}"))
    assert (found.times, found.after, found.line.unit) == (TIMES, AFTER, unit)
    assert (found.line.tasks[0].name, found.warnings) == ("Fit seat", "")
    assert list(found.line.products) == ["A"]


@pytest.mark.parametrize(
    ("header", "products"),
    [
        ("Time A,Time B", "A,B"),
        ("time_a,time_b", "a,b"),
        ("A,B", "A,B"),
        ("X200 (s),X300 (s)", "X200,X300"),
        ("Model 1,Model 2", "Model 1,Model 2"),
        ("Time Model S (min),Time Model X (min)", "Model S,Model X"),
        ("Standard,Deluxe", "Standard,Deluxe"),
        ("Time Standard,Time Deluxe", "Standard,Deluxe"),
        ("Time Basic,Time Premium", "Basic,Premium"),
        ("Time S,Time L", "S,L"),
        ("S,L", "S,L"),
        ("A型工时,B型工时", "A型,B型"),
        ("t1,t2", "1,2"),
        ("Zeit Kombi [s],Zeit Cabrio [s]", "Kombi,Cabrio"),
    ],
)
def test_products_are_named_by_their_headers(tmp_path, header, products):
    """A blank or a dash skips the task, and statistics and head counts are no products."""
    text = f"Task,{header},Average,Std dev,Workers,After\na,2,3,9,4,1,\nb,,5,9,4,1,a\nc,6,-,9,4,1,b"
    first, second = products.split(",")
    found = reading(text_file(tmp_path, text))
    assert found.times == {"a": {first: 2, second: 3}, "b": {second: 5}, "c": {first: 6}}
    assert "Ignored columns: 'Average', 'Std dev', 'Workers'" in found.notes
    assert "equal demand" in found.notes


@pytest.mark.parametrize(
    "header",
    [
        "Observed time,Standard time,Normal time",
        "Min time,Avg time,Max time",
        "Time min,Time avg,Time max",
        "Machine time,Time,Setup time",
        "Start time,Duration,End time",
        "Trial 1,Average,Trial 2",
        "Time variance,Time,Cumulative time",
        "t_std,t_avg,t_max",
        "Std time,Mean time,Variance",
        "Avg time,Std time,Normal time",
        "Time std,Time,Robot time",
    ],
)
def test_time_column_is_picked_among_others(tmp_path, header):
    """The standard or plain time wins over observations, extremes and other kinds of time."""
    found = reading(text_file(tmp_path, f"Task,{header},Pred\na,7,2,8,\nb,7,3,9,a\n"))
    assert found.times == {"a": 2, "b": 3}


@pytest.mark.parametrize(
    "header", ["Time A,Time A std,Time B,Time B std", "Time A,Max time A,Time B,Max time B"]
)
def test_each_products_statistics_are_no_products(tmp_path, header):
    """A deviation or an extreme for each product does not double the products."""
    found = reading(text_file(tmp_path, f"Task,{header},Pred\na,2,9,3,9,\n"))
    assert found.times == {"a": {"A": 2, "B": 3}}


def test_tasks_may_be_called_like_labels(tmp_path):
    """Mix and Total are tasks when others refer to them."""
    text = "Task,Time,Pred\nMix,3,\nTotal,2,\nPaint,2,Mix; Total\n"
    assert reading(text_file(tmp_path, text)).after == {"Paint": "Mix Total"}


def test_rival_time_columns_name_the_option(tmp_path):
    """Two columns that could each be the time are refused, until one is chosen."""
    path = text_file(tmp_path, "Task,Time,Duration,Pred\na,1,2,\nb,3,4,a\n")
    with pytest.raises(InputError, match=r"line 1: .*'Time', 'Duration'.*columns="):
        reading(path)
    assert reading(path, columns={"time": "duration"}).times == {"a": 2, "b": 4}
    assert reading(path, columns={"time": "B"}).times == {"a": 1, "b": 3}


def test_unknown_headers_can_be_named(tmp_path):
    """A table in an unknown language is refused with advice, which works."""
    path = text_file(tmp_path, "Linja 1\nTehtävä,Kesto,Edeltäjät\na,1,\nb,3,a\nc,2,b\n")
    with pytest.raises(InputError, match=r"'Tehtävä'.*'id': 'Tehtävä'"):
        reading(path)
    columns = {"id": "Tehtävä", "time": "Kesto"}
    with pytest.raises(InputError, match="'Edeltäjät' seems to list tasks"):
        reading(path, columns=columns)
    found = reading(path, columns=columns | {"predecessors": "Edeltäjät"})
    assert found.after == {"b": "a", "c": "b"}
    assert "no precedence" in reading(path, columns=columns | {"ignore": "Edeltäjät"}).warnings


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"time": "Kesto"}, "no such column among 'Task'"), ({"tme": "Time"}, "no role 'tme'")],
)
def test_column_option_is_checked(tmp_path, columns, message):
    """A header or role that does not exist is refused, not passed over."""
    with pytest.raises(InputError, match=message):
        reading(text_file(tmp_path, "Task,Time\na,1\n"), columns=columns)


@pytest.mark.parametrize(
    "text",
    [
        "No.,Task ID,Time,Pred\n1,T7,4,\n2,T9,5,T7\n",
        "No.,Task ID,Time,Pred\n1,T7,4,\n2,T9,5,1\n",
        "No.,Task,Time,Pred\n1,T7,4,\n2,T9,5,T7\n",
        ",Task,Time,Pred\n0,T7,4,\n1,T9,5,T7\n",
        "Part number,Code,Time,Pred\n55,T7,4,\n55,T9,5,T7\n",
        'ID,Name,Time,Pred\nT7,"Fit seat, left",4,\nT9,Test,5,"fit seat, left"\n',
        "ID,Name,Time,Pred IDs,Pred names\nT7,Fit seat,4,,\nT9,Test,5,T7,Fit seat\n",
        "Task,Time,Pred,No. of predecessors\nT7,4,,0\nT9,5,T7,1\n",
        "Task,Time,Pred\nT7,4,\nT9,5,7\n",
        "Task,Time,Pred\nT7,4,\nT9,5,Task 7\n",
        "Task,Time,Successors\nT7,4,T9\nT9,5,none\n",
        "Task,T7,T9,Total\nTime,4,5,9\nPredecessors,-,T7,\n",
    ],
)
def test_ids_and_links_are_found(tmp_path, text):
    """Row numbers and names stand beside the ids, and the links may refer to any of them."""
    found = reading(text_file(tmp_path, text))
    assert (found.times, found.after) == ({"T7": 4, "T9": 5}, {"T9": "T7"})


@pytest.mark.parametrize(
    ("text", "merged"),
    [
        ("Task,Time (s),,Pred\n,A,B,\n", ()),
        ("Task,Time (s),,Pred\n,A,B,\n", ("A1:A2", "B1:C1", "D1:D2")),
        (",Time (s),,\nTask,A,B,Pred\n", ()),
        (",Time (s),,\nTask,A,B,Pred\n", ("B1:C1",)),
        ("Task times of line 4\n\nTask,A,B,Pred\n,[s],[s],\n", ("A1:D1",)),
        ("Task,Time A,Time B,Pred\n-,sec,sec,-\n", ()),
    ],
)
def test_header_may_take_two_rows(tmp_path, text, merged):
    """A group's name above the products, or a unit below them, is part of the header."""
    text += "a,2,3,\nb,4,5,a\n"
    rows = [row.split(",") for row in text.splitlines()]
    for path in (text_file(tmp_path, text), workbook(tmp_path, {"S": rows}, merged)):
        found = reading(path)
        assert found.times == {"a": {"A": 2, "B": 3}, "b": {"A": 4, "B": 5}}
        assert (found.line.unit, found.after) == ("s", {"b": "a"})


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time,Model A,Model B\na,2,x,x\nb,4,x,\nc,5,,x\n",
        "Task,Time,Model A,Model B\na,2,1,1\nb,4,1,0\nc,5,0,1\n",
        "Task,Model,Time\na,Model A,2\na,Model B,2\nb,Model A,4\nc,Model B,5\n",
    ],
)
def test_products_may_be_ticks_or_rows(tmp_path, text):
    """One time column serves several products through ticks, or a row for each product."""
    found = reading(text_file(tmp_path, text), mix={"a": 1, "B": 3})
    expected = {"a": {"Model A": 2, "Model B": 2}, "b": {"Model A": 4}, "c": {"Model B": 5}}
    assert (found.times, found.line.products) == (expected, {"Model A": 1, "Model B": 3})


def test_station_column_is_no_rule_unless_asked(tmp_path):
    """Today's placement is noted and ignored; an option or the word `allowed` makes it a rule."""
    path = text_file(tmp_path, "Task,Time,Pred,Station\na,1,,ST01\nb,2,a,ST02-03\n")
    found = reading(path)
    assert not found.line.has_rules
    assert "columns={'stations': 'Station', 'current_station': 'Station'}" in found.notes
    tied = reading(path, columns={"stations": "Station"}).line
    assert [task.stations for task in tied.tasks] == [(1,), (2, 3)]
    path = text_file(tmp_path, "Task,Time,Pred,Allowed stations\na,1,,\nb,2,a,1;3\n")
    assert [task.stations for task in reading(path).line.tasks] == [(), (1, 3)]


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("No. of operators", "more than one worker on task b"),
        ("人数", "more than one worker on task b"),
        ("Qty", "above 1 for task b"),
        ("Model", "every task counts for every unit"),
        ("Side", "'Side' is ignored"),
    ],
)
def test_unmodelled_columns_are_warned_of(tmp_path, header, warning):
    """A column that asks for what malbp does not model is never dropped in silence."""
    found = reading(text_file(tmp_path, f"Task,Time,Pred,{header}\na,3,,1\nb,4,a,2\n"))
    assert warning in found.warnings
    assert found.times == {"a": 3, "b": 4}
