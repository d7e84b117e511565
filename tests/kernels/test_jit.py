"""The kernel cache, and compiling in several processes."""

import importlib
import os
import re
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import malbp
from malbp.kernels.compiler import cache, stock
from malbp.kernels.compiler.jit import when_compiling
from malbp.solving.methods import load_method
from tests.support import ROOT

MODULES = {
    "caller": """
from malbp import far
from malbp.callee import Pair, answer
from malbp.kernels.compiler.jit import kernel

@kernel
def call(pair, more=0):
    return answer(pair.first, more) + far.OFFSET
""",
    "callee": """
from typing import NamedTuple
from malbp.far import FACTOR
from malbp.kernels.compiler.jit import inlined

class Pair(NamedTuple):
    first: int; second: int

@inlined
def answer(value, more):
    return FACTOR * value + 1 + more

def unrelated():
    return "this"
""",
    "far": "FACTOR = 10\nOFFSET = 100\n",
}


@pytest.fixture
def call(compiler, tmp_path, monkeypatch):
    """Import the modules afresh after an edit. Returns the answer, and whether it was compiled."""
    monkeypatch.setattr(malbp, "__path__", [*malbp.__path__, str(tmp_path)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)

    def afresh(old="", new=""):
        for name, source in MODULES.items():
            path, text = tmp_path / f"{name}.py", source.replace(old, new)
            if not path.exists() or path.read_text() != text:  # Numba's own cache goes by the date
                path.write_text(text)
        importlib.invalidate_caches()
        caller, compiled = importlib.import_module("malbp.caller"), []
        with when_compiling(lambda: compiled.append(True)):
            answer = caller.call(caller.Pair(2, 3))
        for name in MODULES:
            del sys.modules[f"malbp.{name}"], vars(malbp)[name]
        return answer, bool(compiled)

    assert afresh() == (121, True)
    return afresh


def test_cache_is_reused_until_something_that_the_kernel_reaches_changes(call):
    """Numba's own cache would go on giving 121."""
    assert call() == call('"this"', '"that"  # and a comment') == (121, False)
    assert call("+ 1", "- 1") == (119, True)
    assert call("more=0", "more=5") == (126, True)
    assert call("FACTOR = 10", "FACTOR = 20") == (141, True)
    assert call("OFFSET = 100", "OFFSET = 200") == (221, True)
    assert call("first: int; second: int", "second: int; first: int") == (131, True)


def test_cache_heals_a_damaged_file(call, tmp_path):
    """Empty, cut short, garbage, or with zeros in its middle: it is compiled and saved again."""
    (file,) = tmp_path.rglob("*.nbc")
    good = file.read_bytes()
    for bad in (b"", good[:500], os.urandom(500), good[:300] + bytes(900) + good[1200:]):
        file.write_bytes(bad)
        assert (call(), call()) == ((121, True), (121, False))
    for other in tmp_path.rglob("*.nbi"):
        other.write_bytes(b"not an index")
        assert (call(), call()) == ((121, True), (121, False))


def test_cache_survives_a_full_disk(call, tmp_path, monkeypatch):
    """The kernel runs, and no partial file is left."""

    def fill_up(*_):
        raise OSError(28, "No space left on device")

    def files():
        return {path for path in tmp_path.rglob("*") if path.is_file()}

    before = files()
    monkeypatch.setattr(Path, "replace", fill_up)
    monkeypatch.setattr(os, "replace", fill_up)
    assert call("+ 1", "+ 2") == (122, True)
    assert files() == before


def test_cache_serves_another_process():
    """Nothing in the name of a real kernel's file differs from run to run."""
    script = (
        "from malbp.kernels.compiler.jit import when_compiling\n"
        "from malbp.solving.methods import load_method\n"
        "with when_compiling(lambda: print('compiling')): load_method('auto').warm_up()"
    )
    load_method("auto").warm_up()
    assert subprocess.check_output([sys.executable, "-c", script]) == b""


def test_source_avoids_what_hangs_or_goes_stale():
    """On Windows, tempfile retries a refusal 2**31 times. The cache cannot see an overload."""
    banned = re.compile(r"TemporaryFile|mkstemp|cache=True|numba.* import .*overload")
    files = [f for home in ("malbp", "models", "heuristics") for f in (ROOT / home).rglob("*.py")]
    files.remove(Path(stock.__file__))  # which guards Numba's cache
    assert [file for file in files if banned.search(file.read_text(encoding="utf-8"))] == []


# As on a tight line, there is no first plan to keep.
SCRIPT = """
import time, malbp, malbp.examples, malbp.solving.first_plan
malbp.solving.first_plan.Meanwhile.first_plan = lambda *_: None
try:
    malbp.solve(malbp.examples.example("cab"))
except KeyboardInterrupt:
    {}
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["-m", "malbp", "solve", "example:cab"], 0),
        (["-m", "malbp", "solve", "example:cab", "--cycle-time", "1"], 130),
        (["-c", SCRIPT.format("raise")], -signal.SIGINT),  # which a shell reports as 130
        (["-c", SCRIPT.format("print(flush=True); time.sleep(600)")], None),  # as in a notebook
    ],
    ids=["command", "no plan", "script", "caught"],
)
def test_ctrl_c_in_the_first_compile_leaves_no_process(arguments, status, tmp_path):
    """The signal goes to the parent alone, so it must end the compiling processes itself."""
    psutil = pytest.importorskip("psutil")
    env = os.environ | {"MALBP_CACHE_DIR": str(tmp_path)}
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    command = [sys.executable, *arguments]
    with psutil.Popen(command, env=env, stdout=subprocess.PIPE, preexec_fn=heeding) as process:
        try:
            while not (children := process.children()):
                assert process.poll() is None
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            process.stdout.readline()
            assert not any(child.is_running() for child in children)
            assert status is None or process.wait() == status
        finally:
            if process.poll() is None:
                process.kill()
