"""Keeps compiled kernels between runs.

Numba's own cache goes stale when a callee in another file changes, raises on a damaged file or a
full disk, and can hang on Windows in a read-only folder. Here each kernel is one file, named after
all the code and constants that it reaches. Any fault costs a compilation, and nothing more.
"""

import hashlib
import inspect
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

# Numba's type stubs lack what is used of these.
_config: Any = numba.config
_runtime: Any = rtsys
_TupleType: Any = numba.types.BaseTuple


class KernelCache(caching.NullCache):
    """Stands in for the cache of one Numba function, compiled with `options`."""

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        self._function, self._options = function, options

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Saved code needs Numba's run-time, but not the half second of imports that compiling does.
        _runtime.initialize(target_context)
        with suppress(Exception):
            checksum, _, data = self._path(sig, target_context).read_bytes().partition(b"\n")
            if checksum == _digest(data).encode():  # damaged machine code would crash the process
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(data))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # addresses would mean nothing to another process
            with suppress(Exception):
                data = serialize.dumps(cres._reduce())
                _write(self._path(sig, cres.target_context), _digest(data).encode() + b"\n" + data)

    def _path(self, signature: Any, context: Any) -> Path:
        if (folder := cache_folder()) is None:
            raise OSError("no folder is writable")
        tools = (sys.version, numba.__version__, np.__version__, context.codegen().magic_tuple())
        options = (self._options, _config.BOUNDSCHECK, int(_config.OPT), _own_compiler())
        key = [tools, options, *_describe((self._function, *signature), (), set())]
        return folder / f"{self._function.__name__}-{_digest(repr(key).encode())}.nbc"


@cache
def cache_folder() -> Path | None:
    """Return the first writable folder for kernels, if there is one."""
    chosen = os.environ.get("MALBP_CACHE_DIR") or _config.CACHE_DIR
    usual = platformdirs.user_cache_path("malbp", False), Path(__file__).with_name("__pycache__")
    for root in filter(None, (chosen, *usual)):
        with suppress(OSError):
            (folder := Path(root, "kernels")).mkdir(parents=True, exist_ok=True)
            (probe := folder / uuid.uuid4().hex).touch()
            probe.unlink()
            return folder
    return None


@cache
def _own_compiler() -> list[str]:
    """Return digests of our changes to Numba's compiler, which shape every kernel's code."""
    names = "calls.py", "pipelines.py", "references.py"
    return [_digest(Path(__file__).with_name(name).read_bytes()) for name in names]


def _describe(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """Yield all that Numba bakes in for a value, of which the code at hand may read `names`."""
    value = inspect.unwrap(value) if callable(value) else value
    parts: list[Any] = []
    if isinstance(value, FunctionType) and value.__module__.startswith("malbp."):
        yield value.__module__, value.__qualname__, vars(value)
        if value not in seen:
            seen.add(value)
            names = _names(value.__code__)
            parts = [value.__code__, value.__defaults__, sys.modules[value.__module__]]
            parts += [cell.cell_contents for cell in value.__closure__ or ()]
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        parts = list(value.co_consts)
    elif isinstance(value, ModuleType) and (value, names) not in seen:
        seen.add((value, names))
        parts = [value.__name__, *(vars(value)[name] for name in names if name in vars(value))]
    elif isinstance(value, type):
        yield value, [getattr(value, a, 0) for a in ("_fields", "_field_defaults", "__members__")]
    elif isinstance(value, tuple | _TupleType):
        yield len(value)
        parts = [getattr(value, "instance_class", type(value)), *value]
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tolist()
    else:
        yield getattr(value, "__name__", value)
    for part in parts:
        yield from _describe(part, names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    nested = (_names(inner) for inner in code.co_consts if isinstance(inner, CodeType))
    return sum(nested, code.co_names)


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=16).hexdigest()


def _write(path: Path, data: bytes) -> None:
    temporary = path.with_name(uuid.uuid4().hex)
    try:
        temporary.write_bytes(data)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
