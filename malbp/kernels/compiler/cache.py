"""Keeps compiled kernels between runs.

Numba's own cache goes stale when a callee in another file changes, raises on a damaged file or a
full disk, and can hang on Windows in a read-only folder. Here a kernel is saved under a name made
of all the code and constants that it reaches. Any fault costs a compilation, and nothing more.
"""

import hashlib
import inspect
import os
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs

from malbp.parallel.held_files import discard, patiently

# Numba's type stubs lack what is used of these.
_config: Any = numba.config
_TupleType: Any = numba.types.BaseTuple


@cache
def cache_folder() -> Path | None:
    """Return the first writable folder for kernels, if there is one."""
    chosen = os.environ.get("MALBP_CACHE_DIR") or _config.CACHE_DIR
    usual = platformdirs.user_cache_path("malbp", False), Path(__file__).with_name("__pycache__")
    for root in filter(None, (chosen, *usual)):
        with suppress(OSError):
            (folder := Path(root, "kernels")).mkdir(parents=True, exist_ok=True)
            try_writing_in(folder)
            return folder
    return None


def try_writing_in(folder: Path) -> None:
    (probe := folder / uuid.uuid4().hex).touch()
    discard(probe)


def path_for(function: Callable[..., Any], types: Iterable[Any], compiling: object) -> Path:
    """Return where a kernel is kept, given its arguments' types and how it is compiled."""
    if (folder := cache_folder()) is None:
        raise OSError("no folder is writable")
    tools = (sys.version, numba.__version__, np.__version__, _config.BOUNDSCHECK, int(_config.OPT))
    key = [tools, compiling, *_describe((function, *types), (), set())]
    return folder / f"{function.__name__}-{digest(repr(key).encode())}"


def read_checked(path: Path) -> bytes:
    """Return what `write_checked` wrote, or raise: damaged machine code would crash the process."""
    checksum, _, data = patiently(path.read_bytes).partition(b"\n")
    if checksum != digest(data).encode():
        raise OSError(f"{path} is damaged")
    return data


def write_checked(path: Path, data: bytes) -> None:
    temporary = path.with_name(uuid.uuid4().hex)
    try:
        temporary.write_bytes(digest(data).encode() + b"\n" + data)
        patiently(lambda: temporary.replace(path))
    finally:
        discard(temporary)


def digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=16).hexdigest()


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
