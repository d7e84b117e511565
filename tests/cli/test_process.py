"""What shows only in a real process: imports, signals, pipes, encodings and terminals."""

import json
import os
import signal
import subprocess
import sys

import pytest

from malbp import Line, Task
from malbp.io import read_result, write_line
from tests.cli.running import run, start

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")

# The search offers one plan, says so, and then ignores every request to stop.
STUCK = """
import sys, time
import malbp.solving.solve
from malbp.cli import main, outputs
from malbp.io import read_plans
from malbp.search.method import Method

def search(problem, budget, findings, parameters):
    findings.offer_plan(read_plans(sys.argv[-1])[0])
    print("searching", file=sys.stderr, flush=True)
    time.sleep(600)

def save_when_told(terminal, *files, save=outputs.write_all):
    save(terminal)
    sys.stdin.read()
    save(*files)

outputs.write_all = save_when_told
malbp.solving.solve.load_method = lambda _: Method(search=search, time_limit=600)
main(sys.argv[1:-1])
"""


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "--help"], ["sweep", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    """This is what keeps it quick."""
    out, imports = start(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}).communicate()
    loaded = {row.split("|")[-1].strip() for row in imports.decode().splitlines()}
    assert b"Usage: malbp" in out
    assert "click" in loaded
    assert not loaded & {"numpy", "numba", "pyomo", "rich", "jinja2", "openpyxl", "xlsxwriter"}


@posix_only
def test_ctrl_c_saves_the_plans_even_of_a_stuck_solver(tmp_path):
    """The plan is printed and written, and a second Ctrl-C does not spoil that."""
    run("solve", "example:cab", "--method", "dp", "--json", tmp_path / "first.json")
    command = [
        sys.executable,
        "-c",
        STUCK,
        "solve",
        "example:cab",
        "--json",
        "r.json",
        "first.json",
    ]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        assert b"searching\n" in process.stderr  # after the line as it was understood
        process.send_signal(signal.SIGINT)
        text = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.stdin.close()
        text += process.stdout.read()
    assert process.returncode == 0
    assert b"stopped early" in text
    assert len(read_result(tmp_path / "r.json").plans) == 1


@posix_only
def test_terminal_shows_live_progress_until_ctrl_c():
    """Progress goes to the terminal, and standard output still holds only the JSON."""
    ours, theirs = os.openpty()
    flags = ["--method", "ga-de", "--time-limit", "60", "--json", "-"]
    with start("solve", "example:frame36", *flags, stderr=theirs, env={"TERM": "xterm"}) as process:
        os.close(theirs)
        seen = b""
        while b"spread" not in seen.lower():
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(ours)
    assert b"/60 s" in seen
    assert result["statistics"]["interrupted"]
    assert result["plans"]


def test_closed_pipe_loses_no_file(tmp_path):
    """As with `malbp report ... | head -0`: no traceback, and the page is written."""
    run("solve", "example:cab", "--method", "dp", "--json", tmp_path / "r.json")
    reading, writing = os.pipe()
    os.close(reading)
    process = start("report", tmp_path / "r.json", "--html", tmp_path / "r.html", stdout=writing)
    os.close(writing)
    assert process.communicate()[1].decode().strip() == f"Wrote {tmp_path / 'r.html'}"
    assert process.returncode == 0


def test_legacy_encoding_spells_out_what_it_lacks(tmp_path):
    """Text does not crash on a Windows code page, and JSON loses nothing there."""
    line = Line(tasks=[Task("装é", {"A": 1})], products={"A": 1}, cycle_time=2, stations=1)
    write_line(line, tmp_path / "line.json")
    (tmp_path / "plan.json").write_text(json.dumps([[["装é"]]]))
    legacy = {"env": {"PYTHONIOENCODING": "cp1252"}, "cwd": tmp_path}
    assert "\\u88c5é" in start("check", "line.json", "plan.json", **legacy).communicate()[0].decode(
        "cp1252"
    )
    assert (
        json.loads(start("convert", "line.json", **legacy).communicate()[0])["tasks"][0]["id"]
        == "装é"
    )
