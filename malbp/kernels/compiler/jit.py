"""Compiles kernels with Numba: patched on the versions that were checked, else as it comes."""

import importlib
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from subprocess import Popen
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending

from malbp.kernels.compiler.cache import cache_folder
from malbp.parallel.children import start_python
from malbp.parallel.cores import available_cores
from malbp.problem.errors import InputWarning

Function = TypeVar("Function", bound=Callable[..., Any])

# docs/architecture.md says how to add one.
CHECKED_NUMBA = ("0.61", "0.62", "0.63", "0.64", "0.65", "0.66", "0.67", "0.68")

# Numba's type stubs lack what is used of these.
_config: Any = numba.config
_extending: Any = extending
# Widens a whole number in a kernel, so that a variable keeps one type.
wide = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)  # an index that needs no test for being negative
_CALL = "from {0.__module__} import {0.__name__}; {0.__name__}()"
_compilers: list[Popen[bytes]] = []
_starting = threading.RLock()  # a process exists a moment before it is in that list


def _chosen_compiler() -> Any:
    """Return the module that has `compile_kernel` and `register_helper` for this Numba."""
    series, _, patch = numba.__version__.rpartition(".")
    checked = series in CHECKED_NUMBA and patch.isdigit()
    asked = {"1": True, "0": False}.get(os.environ.get("MALBP_PATCH_NUMBA", ""))
    if asked is None and not checked:
        warnings.warn(
            f"malbp is not tuned for Numba {numba.__version__}, so it compiles and searches several"
            f" times more slowly. Update malbp, or install Numba {CHECKED_NUMBA[-1]}",
            InputWarning,
            stacklevel=1,
        )
    patched = checked if asked is None else asked
    return importlib.import_module(f"{__package__}.{'patched.decorators' if patched else 'stock'}")


_compiler = _chosen_compiler()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that the caller allocates."""
    return function if _config.DISABLE_JIT else _compiler.compile_kernel(function)


def helper(function: Function) -> Function:
    """Have kernels compile a function that they call. Called from Python, it runs as Python."""
    _compiler.register_helper(function, forceinline=False)
    return function


def inlined(function: Function) -> Function:
    """Like `helper`, for inner loops: merged into its caller, so that no arguments are copied."""
    vars(function)["inlined"] = True  # for the cache to see
    _compiler.register_helper(function, forceinline=True)
    return function


@_extending.intrinsic
def trailing_zeros(_typing: Any, word: Any) -> Any:
    """In a kernel, return the place of the lowest set bit of a word, or its width if it is 0."""

    def count(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        false = context.get_constant(numba.types.boolean, False)
        return builder.cttz(arguments[0], false)

    return word(word), count


@contextmanager
def when_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever this thread compiles, which loading from the cache does not."""
    thread = threading.current_thread()
    # Only Numba's developer manual documents its events. Without them, compiling is silent.
    event: Any = sys.modules.get("numba.core.event")
    if not hasattr(event, "install_listener"):
        yield
        return

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if threading.current_thread() is thread:
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def warm_up_together(*parts: Callable[[], None]) -> None:
    """Call module-level functions that compile kernels, or load them from the cache.

    Numba compiles one function at a time in a process. So once a part has to compile, the later
    ones are dealt out to this process and others, which leave their kernels in the cache. Should
    that fail, they are simply compiled here. Long parts should come first.
    """
    left, dealt = list(parts), list[Callable[[], None]]()

    def deal() -> None:
        if dealt or not cache_folder():
            return
        # One for each other core: in a shared process, imports and helpers are paid for once.
        others = min(len(left), max(available_cores() - 1, 1))
        for hand in [left[i :: others + 1] for i in range(others)]:
            dealt.extend(hand)
            with _starting, suppress(OSError):
                _compilers.append(start_python("\n".join(map(_CALL.format, hand))))

    try:
        with when_compiling(deal):
            while left:
                if (part := left.pop(0)) not in dealt:
                    part()
        for process in list(_compilers):
            process.wait()
    finally:
        stop_compiling()
    for part in dealt:
        part()


def stop_compiling() -> None:
    """End the processes of `warm_up_together`. Safe from any thread."""
    with _starting, suppress(IndexError):
        while True:
            with _compilers.pop() as process:
                process.kill()
