"""Saves a kernel's machine code as one file, in place of Numba's own cache."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache as remembered
from pathlib import Path
from typing import Any

from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from malbp.kernels.compiler import cache

_runtime: Any = rtsys  # Numba's type stubs lack what is used of it


class KernelCache(caching.NullCache):
    """Stands in for the cache of one Numba function, compiled with `options`."""

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        self._function, self._options = function, options

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Saved code needs Numba's run-time, but not the half second of imports that compiling does.
        _runtime.initialize(target_context)
        with suppress(Exception):
            data = cache.read_checked(self._path(sig, target_context))
            return compiler.CompileResult._rebuild(target_context, *pickle.loads(data))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # addresses would mean nothing to another process
            with suppress(Exception):
                data = serialize.dumps(cres._reduce())
                cache.write_checked(self._path(sig, cres.target_context), data)

    def _path(self, signature: Any, context: Any) -> Path:
        compiling = context.codegen().magic_tuple(), self._options, _patches()
        return cache.path_for(self._function, signature, compiling).with_suffix(".nbc")


@remembered
def _patches() -> list[str]:
    """Return digests of our changes to Numba's compiler, which shape every kernel's code."""
    names = "calls.py", "pipelines.py", "references.py"
    return [cache.digest(Path(__file__).with_name(name).read_bytes()) for name in names]
