"""Compiles kernels and helpers with all the patches of this folder."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.compiler_lock import global_compiler_lock

from malbp.kernels.compiler.patched.calls import call_compiled
from malbp.kernels.compiler.patched.pipelines import HelperCompiler, KernelCompiler
from malbp.kernels.compiler.patched.references import pass_by_reference
from malbp.kernels.compiler.patched.saving import KernelCache

_njit: Any = numba.njit  # Numba's type stubs lack the options used here
# Without reference counting (_nrt), passing arrays costs nothing; a kernel then cannot allocate.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# Our loops run over two or three products or arcs: unrolled, they only take longer.
_NO_UNROLLING, _ANY_UNROLLING = "-unroll-max-count=1", f"-unroll-max-count={2**32 - 1}"


def compile_kernel(function: Callable[..., Any]) -> Any:
    compiled = _njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
    pass_by_reference(function)
    compiled._cache = KernelCache(function, (_OPTIONS, _NO_UNROLLING))
    compiled.compile = _compiler_settings()(compiled.compile)
    return compiled


def register_helper(function: Callable[..., Any], forceinline: bool) -> None:
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": forceinline}
    call_compiled(function, _njit(pipeline_class=HelperCompiler, **options)(function))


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
