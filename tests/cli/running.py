"""Runs the command line, in this process or in one of its own."""

import os
import subprocess
import sys

from click.testing import CliRunner

from malbp.cli import main

MALBP = [sys.executable, "-m", "malbp"]
QUICK = ["--method", "ga-de", "--evaluations", "2000"]


def run(*arguments, status=0):
    """Run a command here, and assert its exit status. An exception is never an exit status."""
    outcome = CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def start(*arguments, env=None, **streams):
    """Start a command in a process of its own, by default with both outputs piped."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen([*MALBP, *map(str, arguments)], env=os.environ | (env or {}), **streams)
