"""Compiles kernels with Numba, and keeps their machine code between runs.

Numba's own cache goes stale when a callee in another file changes, and raises when no folder is
writable. So a kernel is cached in a folder named after the source of all that its module imports.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's type stubs lack the options and settings used here.
_njit: Any = numba.njit
_jitable: Any = register_jitable
_config: Any = numba.config
# Widens a whole number in a kernel, so that a helper is compiled for one type, not for each.
wide = cast(Callable[[Any], int], np.int64)
# Without reference counting (_nrt), passing arrays costs nothing; a kernel then cannot allocate.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that the caller allocates."""
    folder = cache_folder(function.__module__)
    previous = _config.CACHE_DIR
    _config.CACHE_DIR = str(folder)  # read only now, so users' own kernels are not affected
    try:
        compiled = _njit(cache=folder is not None, **_OPTIONS)(function)
    finally:
        _config.CACHE_DIR = previous
    compiled.compile = _without_unrolling()(compiled.compile)
    return compiled


@contextmanager
def _without_unrolling() -> Iterator[None]:
    """Our loops run over two or three products or arcs: unrolled, they only take longer."""
    with global_compiler_lock:
        llvm.set_option("", "-unroll-max-count=1")
        try:
            yield
        finally:
            llvm.set_option("", f"-unroll-max-count={2**32 - 1}")


def helper(function: Function) -> Function:
    """Have kernels compile a function that they call. Called from Python, it runs as Python."""
    return _jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Like `helper`, for inner loops: merged into its caller, so that no arguments are copied."""
    return _jitable(forceinline=True, **_OPTIONS)(function)


@cache
def cache_folder(module: str) -> Path | None:
    """Return a writable folder for this version of a module's kernels, if there is one."""
    chosen = os.environ.get("MALBP_CACHE_DIR") or _config.CACHE_DIR
    roots = [Path(chosen)] if chosen else []
    roots += [
        platformdirs.user_cache_path("malbp", False),
        Path(__file__).parents[1] / "__pycache__",
    ]
    name = f"kernels-{_digest(module)}"
    for root in roots:
        try:
            (root / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
        except OSError:
            continue
        return root / name
    return None


@contextmanager
def when_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever Numba starts to compile, which loading from the cache does not."""

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            announce()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def warm_up_together(first: Callable[[], None], *others: Callable[[], None]) -> None:
    """Call module-level functions that compile kernels, or load them from the cache.

    Numba compiles one function at a time in a process. So if the first has to compile, each of the
    others starts in a process of its own, which leaves its kernels in the cache. Should that fail,
    they are simply compiled here.
    """
    waiting, processes = list(others), []

    def start_others() -> None:
        while waiting:
            module, name = waiting[-1].__module__, waiting.pop().__name__
            # -P keeps the user's own files in the working folder from shadowing any module.
            command = [sys.executable, "-P", "-c", f"from {module} import {name}; {name}()"]
            if cache_folder(module):
                with suppress(OSError):
                    processes.append(Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL))

    with when_compiling(start_others):
        first()
    for process in processes:
        process.wait()
    for warm_up in others:
        warm_up()


@cache
def _digest(module: str) -> str:
    """Hash a loaded module's source, and in turn that of each malbp module it imports."""
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    digest = hashlib.sha256(source)
    for imported in re.findall(rb"^from (malbp\.[\w.]+) import", source, re.MULTILINE):
        digest.update(_digest(imported.decode()).encode())
    return digest.hexdigest()[:16]
