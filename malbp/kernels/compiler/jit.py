"""Compiles kernels with Numba."""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from malbp.kernels.compiler.cache import KernelCache, cache_folder
from malbp.kernels.compiler.calls import call_compiled
from malbp.kernels.compiler.pipelines import HelperCompiler, KernelCompiler
from malbp.kernels.compiler.references import pass_by_reference

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's type stubs lack the options used here.
_njit: Any = numba.njit
_config: Any = numba.config
# Widens a whole number in a kernel, so that a variable keeps one type.
wide = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)  # an index that needs no test for being negative
# Without reference counting (_nrt), passing arrays costs nothing; a kernel then cannot allocate.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# Our loops run over two or three products or arcs: unrolled, they only take longer.
_NO_UNROLLING, _ANY_UNROLLING = "-unroll-max-count=1", f"-unroll-max-count={2**32 - 1}"
# Its pipe closes when the parent ends, however that happens. The pipe must not stay standard input:
# on Windows, loading a DLL such as NumPy's waits for any read of that to end.
_COMPILER = """import gc, os, threading
gc.disable()
parent = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
threading.Thread(target=lambda: (os.read(parent, 1), os._exit(1)), daemon=True).start()
{}
os._exit(0)"""
_CALL = "from {0.__module__} import {0.__name__}; {0.__name__}()"
_compilers: list[Popen[bytes]] = []
_starting = threading.RLock()  # a process exists a moment before it is in that list


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that the caller allocates."""
    compiled = _njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if compiled is not function:  # as it is with NUMBA_DISABLE_JIT
        pass_by_reference(function)
        compiled._cache = KernelCache(function, (_OPTIONS, _NO_UNROLLING))
        compiled.compile = _compiler_settings()(compiled.compile)
    return compiled


def helper(function: Function) -> Function:
    """Have kernels compile a function that they call. Called from Python, it runs as Python."""
    return _callable_by_kernels(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Like `helper`, for inner loops: merged into its caller, so that no arguments are copied."""
    vars(function)["inlined"] = True  # for the cache to see
    return _callable_by_kernels(function, forceinline=True)


def _callable_by_kernels(function: Function, forceinline: bool) -> Function:
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": forceinline}
    call_compiled(function, _njit(pipeline_class=HelperCompiler, **options)(function))
    return function


@contextmanager
def when_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever this thread compiles, which loading from the cache does not."""
    thread = threading.current_thread()

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            if threading.current_thread() is thread:
                announce()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def warm_up_together(first: Callable[[], None], *others: Callable[[], None]) -> None:
    """Call module-level functions that compile kernels, or load them from the cache.

    Numba compiles one function at a time in a process. So if the first has to compile, the others
    start in other processes, which leave their kernels in the cache. Should that fail, they are
    simply compiled here. The first should take longest.
    """
    # One for each other core: in a shared process, imports and helpers are paid for once.
    processes = min(len(others), max(_config.NUMBA_DEFAULT_NUM_THREADS - 1, 1))
    waiting = ["\n".join(map(_CALL.format, others[i::processes])) for i in range(processes)]

    def start_others() -> None:
        while waiting and cache_folder():
            # -P keeps the user's own files in the working folder from shadowing any module.
            command = [sys.executable, "-P", "-c", _COMPILER.format(waiting.pop())]
            with _starting, suppress(OSError):
                _compilers.append(Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL))

    try:
        with when_compiling(start_others):
            first()
        for process in list(_compilers):
            process.wait()
    finally:
        stop_compiling()
    for warm_up in others:
        warm_up()


def stop_compiling() -> None:
    """End the processes of `warm_up_together`. Safe from any thread."""
    with _starting, suppress(IndexError):
        while True:
            with _compilers.pop() as process:
                process.kill()


@contextmanager
def _compiler_settings() -> Iterator[None]:
    with global_compiler_lock:  # these are the whole process's, and users have kernels too
        collecting = gc.isenabled()
        gc.disable()  # Numba makes millions of objects, and keeps most of them
        llvm.set_option("", _NO_UNROLLING)
        try:
            yield
        finally:
            llvm.set_option("", _ANY_UNROLLING)
            if collecting:
                gc.enable()
