"""Campaigns on a real Dask scheduler and workers, all on 127.0.0.1."""

import json
import signal
import socket
import subprocess
import sys
import time

import pytest

from malbp import InputError
from malbp.examples import example
from malbp.parallel.executor import run_jobs
from malbp.study import Campaign, Contender, run_campaign
from tests.study.own_methods import fatal_once, job
from tests.support import ROOT

distributed = pytest.importorskip("distributed")
cluster = pytest.importorskip("malbp.parallel.cluster")

# Even with no dashboard, Dask serves HTTP at the dashboard's address.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TIMES = ("seconds", "cpu_seconds")


@pytest.fixture
def dask_cluster(tmp_path):
    """Yield the address, the scheduler's process and the two workers'."""
    file, started = tmp_path / "scheduler.json", []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=ROOT))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", file)
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert started[0].poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
        yield address, started[0], started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_cluster_gives_local_results_though_a_worker_dies(dask_cluster, tmp_path, monkeypatch):
    """A worker is killed in mid-run, and only the times differ. A lost scheduler is an error."""
    address, scheduler, workers = dask_cluster
    campaign = Campaign(
        lines=[example("cab"), example("pump")],
        methods=["ga-de", Contender(fatal_once, parameters={"marker": str(tmp_path / "killed")})],
        seeds=4,
        evaluations=1000,
        reference_time_limit=600,
    )
    remote = run_campaign(campaign, tmp_path / "remote", scheduler=address, plots=False)
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    local = run_campaign(campaign, tmp_path / "local", processes=1, plots=False)

    def untimed(result):
        return [{k: v for k, v in run.items() if k not in TIMES} for run in result.runs]

    assert not remote.failures
    assert untimed(remote) == untimed(local)
    assert remote.significance == local.significance
    assert sum(run["igd"] is not None and run["reference"] == "exact" for run in remote.runs) == 8

    assert isinstance(dict(run_jobs(job, ["raise"], scheduler=address))["raise"], ValueError)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    ended = run_jobs(job, ["quick", "hang"], scheduler=address)
    assert next(ended)[0] == "quick"
    scheduler.kill()
    with pytest.raises(InputError, match="lost the Dask scheduler"):
        next(ended)


def test_cluster_says_when_no_scheduler_answers(monkeypatch):
    """The port is ours, and nothing listens on it."""
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            list(run_jobs(abs, [1], scheduler=address))
