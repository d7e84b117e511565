"""Jobs and user methods for the tests. Other processes import them from here."""

import os
import signal
import time
from pathlib import Path

from malbp import Plan
from tests.support import simple_line

# Two stations, one worker each: EVEN scores (2, 0, 4), and UNEVEN (2, 1, 4).
LINE = simple_line({"a": 4, "b": 3, "c": 1}, cycle_time=6, stations=2, name="abc")
EVEN, UNEVEN = Plan([[["a"]], [["b", "c"]]]), Plan([[["a", "c"]], [["b"]]])
OVERRUN = Plan([[["a", "b"]], [["c"]]])


def even(line, seed, time_limit, evaluations):
    return EVEN


def uneven(line, **_):
    return [UNEVEN]


def logged(line, seed, log, **_):
    """Note each call, fail on the seeds named in `log`.fail, and stop on those in `log`.stop."""
    for suffix, error in ((".fail", ZeroDivisionError("on purpose")), (".stop", KeyboardInterrupt)):
        if (path := Path(log + suffix)).exists() and str(seed) in path.read_text():
            raise error
    with Path(log).open("a") as calls:
        calls.write(f"{seed}\n")
    return EVEN


def fatal_once(line, seed, marker, **_):
    """Kill the process that first gets seed 1."""
    if seed == 1 and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return []


class AwkwardError(Exception):
    """It pickles, but does not unpickle."""

    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def job(what):
    if what == "crash":
        os._exit(7)
    if what == "raise":
        raise ValueError("no good")
    if what == "awkward":
        raise AwkwardError(1, 2)
    if what == "hang":
        time.sleep(600)
    if isinstance(what, Path) and not what.exists():
        what.touch()
        os._exit(1)
    return os.getpid()
