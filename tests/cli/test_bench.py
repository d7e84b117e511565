"""`malbp bench`."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from malbp.cli import main
from malbp.io import write_line
from tests.study.own_methods import LINE

METHOD = """
import os, pathlib, time
from malbp import Plan

def search(line, seed, **_):
    if seed == 2 and pathlib.Path("hang").exists():
        pathlib.Path("hang").write_text(str(os.getpid()))
        time.sleep(600)
    assert not (seed == 1 and pathlib.Path("fail").exists()), "on purpose"
    return Plan([[["a"]], [["b", "c"]]])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    write_line(LINE, "abc.json")
    Path("mine.py").write_text(METHOD)
    write_campaign('["mine:search"]')


def write_campaign(methods, lines='["abc.json"]'):
    settings = "seeds = 3\nevaluations = 300\nreference_time_limit = 0\n"
    Path("c.toml").write_text(f"{settings}lines = {lines}\nmethods = {methods}\n")


def bench(options="--no-plots"):
    arguments = ["bench", "c.toml", "--processes", "0", *options.split()]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_bench_writes_tables_and_plots():
    """A name stays text: it is no path, formula or TeX."""
    pytest.importorskip("matplotlib")
    write_campaign('["ga-de", "mine:search"]', r"[{ file = 'abc.json', name = '=../$\x$|' }]")
    done, out = bench("--out out"), Path("out")
    assert done.exit_code == 0
    assert done.stdout == (out / "summary.md").read_text()
    assert "6 runs made" in done.stderr
    assert len((out / "significance.csv").read_text().splitlines()) > 1
    assert (out / "runs.csv").read_text().splitlines()[1].startswith("'=../")
    plots = {path.name: path.read_bytes()[1:4] for path in (out / "plots").iterdir()}
    assert plots == {"01-x-front.png": b"PNG", "01-x-convergence.png": b"PNG"}


def test_bench_redoes_runs_when_the_users_code_changes_or_on_request():
    """The new code is what runs, though the old is still loaded."""
    bench()
    assert "0 runs made, 3 reused" in bench().stderr
    assert "3 runs made, 0 reused" in bench("--no-plots --fresh").stderr
    Path("mine.py").write_text(METHOD.replace('"a"]], [["b", "c"', '"a", "c"]], [["b"'))
    assert "3 runs made, 0 reused" in bench().stderr
    assert "abc,union,2,1.0,4.0" in Path("c-results/references.csv").read_text()


def test_bench_finishes_but_exits_with_1_if_a_run_fails():
    """A script that calls it must be able to tell."""
    Path("fail").touch()
    done = bench()
    assert done.exit_code == 1
    assert "Failed: search on abc, seed 1: AssertionError: on purpose" in done.stderr
    assert "2/3, 1 failed" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_bench_resumes_after_ctrl_c_or_a_kill(name):
    """Either way its worker goes too, or the pipe that they share would never close."""
    Path("hang").touch()
    code = "import signal; signal.signal(2, signal.default_int_handler)\n"
    code += "from malbp.cli import main; main()"
    command = [sys.executable, "-c", code, "bench", "c.toml", "--processes", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while not Path("hang").read_text():
            assert process.poll() is None
            time.sleep(0.02)
        (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
        said = process.communicate(timeout=120)[1].decode()
    assert "Traceback" not in said
    assert (process.returncode, "resumes" in said) in ((130, True), (-9, False))
    Path("hang").unlink()
    assert "1 run made, 2 reused" in bench().stderr
