"""Jobs on local processes."""

import multiprocessing
import os
import subprocess
import sys

import pytest

from malbp import InputError
from malbp.solving import extras
from malbp.solving.executor import run_jobs
from malbp.solving.processes import ProcessCrashError
from tests.study.own_methods import job


def test_run_jobs_survives_errors_and_crashes(tmp_path):
    """Each job gets its own outcome, and one that crashes only once gets its value."""
    flaky = tmp_path / "crashed"
    jobs = ["first", "crash", "raise", "awkward", flaky, "last"]
    ended = dict(run_jobs(job, jobs, processes=2))
    assert isinstance(ended["crash"], ProcessCrashError)
    assert "exit status 7" in str(ended["crash"])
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
        ({}, "top level of a module"),
        ({"processes": -1}, "from 0 up"),
        ({"processes": 1, "scheduler": "tcp://127.0.0.1:1"}, "either"),
    ],
)
def test_run_jobs_refuses_what_cannot_run(options, message):
    """The message says what to do instead."""
    with pytest.raises(InputError, match=message):
        list(run_jobs(lambda x: x, [1], **options))


def test_run_jobs_explains_a_script_without_a_main_guard(tmp_path):
    """Such a script would fail every job with no hint why."""
    script = tmp_path / "script.py"
    script.write_text("from malbp.solving.executor import run_jobs\nlist(run_jobs(abs, [1]))\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert "a worker process could not start" in done.stderr.splitlines()[-1]


def test_run_jobs_names_the_extra_that_a_scheduler_needs(monkeypatch):
    """No connection is tried without Dask."""
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="install the cluster extra"):
        list(run_jobs(abs, [1], scheduler="tcp://127.0.0.1:1"))
