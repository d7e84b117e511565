"""Compiles kernels with Numba as it comes: no internals are changed or imported.

Numba's own cache is used, but each kernel has a folder named after all that it reaches, and the
files in it are loaded only if they match their seal.
"""

import functools
import inspect
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba import extending

from malbp.kernels.compiler import cache

# Numba's type stubs lack most of what is used here.
_numba: Any = numba
_extending: Any = extending
_SEAL = "seal"
_lock = threading.Lock()  # where Numba caches is a setting of the whole process


def _if_accepted(**options: Any) -> dict[str, Any]:
    """Return undocumented options if Numba still compiles with them, and otherwise none."""
    try:
        _numba.njit("float64(float64[:])", **options)(lambda values: values[0])
    except Exception:
        return {}
    return options


# Without reference counting (_nrt), passing arrays costs nothing, as with the patches.
_OPTIONS = {"nogil": True, "error_model": "numpy", **_if_accepted(_nrt=False)}


def compile_kernel(function: Callable[..., Any]) -> Any:
    # Numba's cache does not notice that the fields of a named tuple have changed.
    by_tuples: dict[tuple[type, ...], _Kernel] = {}

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        tuples = [value for value in (*arguments, *named.values()) if isinstance(value, tuple)]
        if (key := tuple(map(type, tuples))) not in by_tuples:
            with _lock:
                if key not in by_tuples:
                    by_tuples[key] = _Kernel(function, tuple(_tuple_classes(tuples)))
        return by_tuples[key].run(arguments, named)

    # So that one kernel can call another.
    _extending.overload(call, jit_options=_OPTIONS, strict=False)(lambda *_, **__: function)
    return call


def register_helper(function: Callable[..., Any], forceinline: bool) -> None:
    """Narrow whole numbers arrive as int64, as with the patches, so that sums come out the same."""
    options = {**_OPTIONS, "forceinline": forceinline}
    names = list(inspect.signature(function).parameters)

    @functools.cache
    def widening(narrow: tuple[str, ...]) -> Callable[..., Any]:
        compiled = _numba.njit(locals=dict.fromkeys(narrow, _numba.int64), **options)(function)
        return lambda *arguments: compiled(*arguments)

    @_extending.overload(function, jit_options=options, strict=False)
    def choose(*kinds: Any) -> Callable[..., Any]:
        narrow = tuple(name for name, kind in zip(names, kinds, strict=False) if _is_narrow(kind))
        return widening(narrow) if narrow else function


class _Kernel:
    """A compiled function that no fault of its cache can stop."""

    def __init__(self, function: Callable[..., Any], tuples: tuple[type, ...]) -> None:
        self._compiled = self._uncached = _numba.njit(**_OPTIONS)(function)
        self._sealed = 0  # signatures
        with suppress(Exception):
            self._folder = cache.path_for(function, tuples, _own_source())
            _empty_unless_sealed(self._folder)
            self._compiled = _cached_in(self._folder, function)

    def run(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
        if (compiled := self._compiled) is self._uncached:
            return compiled(*arguments, **named)
        try:
            value = compiled(*arguments, **named)
        except OSError:  # no kernel raises this: it comes from the cache, before the kernel starts
            self._compiled = self._uncached
            return self._uncached(*arguments, **named)
        if len(compiled.signatures) != self._sealed:
            self._sealed = len(compiled.signatures)
            with suppress(OSError):
                if not _is_sealed(self._folder):
                    cache.write_checked(self._folder / _SEAL, _contents(self._folder))
        return value


def _cached_in(folder: Path, function: Callable[..., Any]) -> Any:
    usual, _numba.config.CACHE_DIR = _numba.config.CACHE_DIR, str(folder)
    try:
        compiled = _numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        _numba.config.CACHE_DIR = usual
    if not Path(compiled.stats.cache_path).is_relative_to(folder):
        raise OSError("Numba chose another folder, where its cache could go stale")
    return compiled


def _empty_unless_sealed(folder: Path) -> None:
    if folder.exists() and not _is_sealed(folder):
        shutil.rmtree(folder)
    folder.mkdir(exist_ok=True)
    cache.try_writing_in(folder)  # on Windows, Numba's own test of a read-only folder never ends


def _is_sealed(folder: Path) -> bool:
    with suppress(OSError):
        return cache.read_checked(folder / _SEAL) == _contents(folder)
    return False


def _contents(folder: Path) -> bytes:
    files = sorted(path for path in folder.glob("*/**/*") if path.is_file())
    return repr([(path.name, cache.digest(path.read_bytes())) for path in files]).encode()


@functools.cache
def _own_source() -> str:
    return cache.digest(Path(__file__).read_bytes())


def _tuple_classes(values: Any) -> Iterator[type]:
    for value in values:
        if isinstance(value, tuple):
            yield type(value)
            yield from _tuple_classes(value)


def _is_narrow(kind: Any) -> bool:
    return isinstance(kind, _numba.types.Integer) and kind.bitwidth < 64
