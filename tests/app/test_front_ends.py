"""Each front end names settings in its own way, and in no other's."""

import json
import re
import warnings
import zipfile

import pytest

from malbp import InputError, Plan, read, simulate, solve
from malbp.app.controls import as_control
from malbp.cli.flags import as_flag
from malbp.problem.messages import Option, as_keyword, if_offered, worded
from malbp.report import write_html, write_xlsx
from tests.cli.running import run

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")

FLAG = re.compile(r"(?<![\w-])--[a-z{]")
KEYWORD = re.compile(
    r"\b(?:columns|sheet|edges|decimal|encoding|two_sided|mix|max_workers|cycle_time|cycle_rule"
    r"|drift|working_time|demand|unit|plan|variation|buffers|units)=|malbp\.(?:simulate|evaluate)"
)
# A table, and how the command line, Python and the app each advise on it.
TABLES = [
    ("Task,Time\na,1\n", "--edges FILE", "edges=FILE", "Add precedence from a second file"),
    ("Task,Time\na,1\n", "--max-workers", "max_workers=", "“Crew limit” under Set up"),
    ("Task,Time A,Time B\na,1,2\n", "--mix A=1,B=1", "mix={'A': 1, 'B': 1}", "“Mix”"),
    ("Task;Time\na;1.250\n", "--decimal ,", "decimal=','", "“,” as the decimal mark"),
    (
        "x,4\ny,5\n",
        "--column id=A --column time=B",
        "{'id': 'A', 'time': 'B'}",
        "use “B” as “Time”",
    ),
    (
        "Task,Time,Duration\na,1,2\nb,3,5\n",
        "time=Time+Duration",
        "'Time+Duration'",
        "add up “Time” and",
    ),
    ("Task,Time,After\na,1,\na,2,\n", "--column id=row", "{'id': 'row'}", "number the rows"),
    ("Task,Time,Side\na,1,L\nb,2,R\n", "--two-sided", "two_sided=True", "a two-sided line"),
    ("Task,Time\nPr\xfcfen,1\n", "--encoding", "encoding=", "“Text encoding”"),
    ("Drift,5\n\nTask,Time\na,1\n", "with --drift", "with drift=", "How late a crew may run"),
    ("Cycle time,2 min\n\nTask,Time\na,1\n", "--cycle-time", "cycle_time=", "“Cycle time”"),
]
# It has no precedence, and B overruns a cycle time of 10: the reports advise on both.
OVERRUNNING = "Cycle time,10\nStations,2\n\nTask,Time A,Time B\na,2,7\nb,3,6\nc,9,1\n"


def test_advice_is_left_out_where_its_option_is_missing():
    message = "it is long" + if_offered("; see ", Option("all"), otherwise=", sorry")
    assert worded(message, as_flag) == "it is long; see --all"
    assert worded(message, as_keyword) == worded(message, as_control) == "it is long, sorry"


@pytest.mark.parametrize(("table", "flag", "keyword", "control"), TABLES)
def test_each_front_end_words_the_readers_advice(tmp_path, client, table, flag, keyword, control):
    path, said = tmp_path / "line.csv", []
    path.write_bytes(table.encode("cp1252"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read(path, notify=said.append)
            status = 0
        except InputError as error:
            said.append(str(error))
            status = 2
    in_python = "\n".join([*said, *(str(warning.message) for warning in caught)])
    assert keyword in in_python and not FLAG.search(in_python)
    typed = run("convert", path, status=status).stderr
    assert flag in typed and not KEYWORD.search(typed)
    client.upload("line.csv", path.read_bytes())
    messages = client.ask("table")["messages"]
    buttons = [button for message in messages for button in message["advice"]]
    shown = "\n".join([*(one["text"] for one in messages), *(one["label"] for one in buttons)])
    for button in (button for button in buttons if button["gives"]):
        details = dict(button["command"])
        line = client.do(details.pop("do"), **details)["line"]
        assert f"{line['arcs']} precedence arc" in button["gives"]
        client.do("undo")
    assert control.lower() in shown.lower() and not FLAG.search(shown) and not KEYWORD.search(shown)


def text_of(path):
    """Return what a page or a workbook says, without its markup and scripts."""
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as archive:
            return re.sub("<.*?>", " ", archive.read("xl/sharedStrings.xml").decode())
    text = path.read_text(encoding="utf-8")
    return re.sub(r'(?s)<style.*?</style>|"data:text/javascript.*?(?<!\\)"', "", text)


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "line.csv").write_text(OVERRUNNING)
    return path


def test_the_command_line_writes_flags_everywhere(tmp_path, table):
    files = {kind: tmp_path / f"r.{kind}" for kind in ("json", "html", "xlsx")}
    flags = [word for kind, path in files.items() for word in (f"--{kind}", path)]
    shown = run("solve", table, "--method", "dp", *flags).stdout
    assert "--drift 3" in shown and "--edges FILE" in text_of(files["json"])
    for kind in ("html", "xlsx"):
        assert "--drift 3" in text_of(files[kind]) and "--edges FILE" in text_of(files[kind])
    assert not KEYWORD.search(shown + "".join(map(text_of, files.values())))
    page, saved = tmp_path / "s.html", tmp_path / "s.json"
    options = ["--flow", "pulse", "--buffers", 1, "--html", page, "--json", saved]
    shown = run("simulate", table, files["json"], *options).output
    for said in (shown, text_of(page), text_of(saved)):
        assert "--buffers is ignored" in said and not KEYWORD.search(said)
    options = ["--method", "dp", "--processes", 0, "--html", page, "--json", saved]
    shown = run("sweep", table, "--cycle-time", "10,11", *options).output
    for said in (shown, text_of(page), text_of(saved)):
        assert "--edges FILE" in said and not KEYWORD.search(said)


def test_python_sees_keywords_everywhere(tmp_path, table):
    result = solve(read(table), method="dp")
    write_html(result, page := tmp_path / "r.html")
    write_xlsx(result, book := tmp_path / "r.xlsx")
    for said in (str(result), result._repr_html_(), text_of(page), text_of(book)):
        assert "drift=3" in said and "edges=FILE" in said and not FLAG.search(said)
    simulation = simulate(result.line, Plan([[["a", "b"]], [["c"]]]), flow="pulse", buffers=1)
    assert simulation.warnings[0].startswith("buffers= is ignored")


def test_the_app_names_its_controls_everywhere(tmp_path, table, client):
    client.upload("line.csv", table.read_bytes())
    plan = {"plans": [{"stations": [[["a", "b"]], [["c"]]]}]}
    client.upload("plan.json", json.dumps(plan), kind="today")
    shown = json.dumps(client.ask("overview"), ensure_ascii=False)
    for name in ("plan.html", "plan.xlsx"):
        (path := tmp_path / name).write_bytes(client.ask("export", kind=name))
        assert "How late a crew may run” set to 3" in text_of(path)
        assert "Add precedence from a second file" in text_of(path)
        shown += text_of(path)
    assert not FLAG.search(shown) and not KEYWORD.search(shown)
