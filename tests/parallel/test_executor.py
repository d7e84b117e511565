"""Jobs on local processes."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest

from malbp import InputError, extras
from malbp.parallel.executor import run_jobs
from malbp.parallel.processes import ProcessCrashError
from tests.study.own_methods import job


def test_run_jobs_survives_errors_and_crashes(tmp_path):
    """Each job gets its own outcome, and one that crashes only once gets its value."""
    flaky = tmp_path / "crashed"
    jobs = ["first", "crash", "raise", "awkward", flaky, "last"]
    ended = dict(run_jobs(job, jobs, processes=2))
    assert isinstance(ended["crash"], ProcessCrashError)
    assert "EXIT(7)" in str(ended["crash"])
    assert isinstance(ended["raise"], ValueError)
    assert "1 and 2" in str(ended["awkward"])
    assert all(type(ended[j]) is int and ended[j] != os.getpid() for j in ("first", flaky, "last"))


def test_run_jobs_leaves_no_process_after_ctrl_c():
    """A job that is still running is killed, not waited for."""
    before = multiprocessing.active_children()
    ended = run_jobs(job, ["hang", "quick"], processes=2)
    assert next(ended)[0] == "quick"
    with pytest.raises(KeyboardInterrupt):
        ended.throw(KeyboardInterrupt)
    assert multiprocessing.active_children() == before


def test_run_jobs_can_stay_in_this_process():
    """With 0 processes nothing needs to pickle."""
    ended = dict(run_jobs(lambda x: 1 / x, [0, 2], processes=0))
    assert isinstance(ended[0], ZeroDivisionError)
    assert ended[2] == 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "pass processes=0"),
        ({"processes": -1}, "from 0 up"),
        ({"processes": 1, "scheduler": "tcp://127.0.0.1:1"}, "either"),
    ],
)
def test_run_jobs_refuses_what_cannot_run(options, message):
    """The message says what to do instead."""
    with pytest.raises(InputError, match=message):
        list(run_jobs(id, [threading.Lock()], **options))


def test_run_jobs_takes_a_lambda_from_a_script_without_a_main_guard(tmp_path):
    """As from a notebook. The job starts a process of its own."""
    script = tmp_path / "script.py"
    script.write_text(
        "from malbp.parallel.executor import run_jobs\n"
        "print(*run_jobs(lambda x: dict(run_jobs(abs, [x])), [-2]))\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True).strip() == "(-2, {-2: 2})"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_run_jobs_replaces_a_process_that_is_killed_between_jobs():
    """No job is to blame, so none fails."""
    ended = run_jobs(job, ["first", "second"], processes=1)
    _, first = next(ended)
    os.kill(first, signal.SIGKILL)
    [(_, second)] = ended
    assert type(second) is int and second != first


def test_run_jobs_outgrows_a_low_limit_on_open_files():
    """macOS starts with 256, which a few dozen processes would use up."""
    pytest.importorskip("resource")
    script = (
        "import resource as r\nfrom malbp.parallel.executor import run_jobs\n"
        "r.setrlimit(r.RLIMIT_NOFILE, (24, r.getrlimit(r.RLIMIT_NOFILE)[1]))\n"
        "print(sum(value for _, value in run_jobs(abs, [-1] * 4, processes=4)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "4"


def test_run_jobs_names_the_extra_that_a_scheduler_needs(monkeypatch):
    """No connection is tried without Dask."""
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="install the cluster extra"):
        list(run_jobs(abs, [1], scheduler="tcp://127.0.0.1:1"))
