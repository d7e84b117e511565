"""A user's own method: loading it, and telling whether it has changed."""

import functools
import hashlib
import importlib
import inspect
import pickle
import sys
import types
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from malbp.problem.errors import InputError

GIVEN: tuple[str, ...] = ("seed", "time_limit", "evaluations")


class SourceFunction:
    """A function with the text of its file, so that every worker runs exactly this version."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.__name__, self.source = path, name, path.read_bytes()

    @property
    def __wrapped__(self) -> Callable[..., Any]:  # by this name, `inspect` finds its signature
        return getattr(_module(self.path, self.source), self.__name__)

    def __call__(self, *args: Any, **named: Any) -> Any:
        return self.__wrapped__(*args, **named)


def load(spec: str, folder: Path) -> Callable[..., Any]:
    """Return the function `module:function`, from a file in `folder` or an installed module."""
    module, _, name = spec.partition(":")
    module = module.removesuffix(".py")
    if not all(part.isidentifier() for part in (*module.split("."), name)):
        raise InputError(f"{spec!r} is not module:function, as in my_method:search")
    path = folder.resolve().joinpath(*module.split(".")).with_suffix(".py")
    try:
        if "." not in module and path.is_file():
            shipped = SourceFunction(path, name)
            return shipped if callable(shipped.__wrapped__) else shipped.__wrapped__
        _look_in(folder.resolve())
        return getattr(importlib.import_module(module), name)
    except (Exception, SystemExit) as error:  # the module is the user's, and may raise anything
        raise InputError(f"cannot load {spec}: {type(error).__name__}: {error}") from None


def check(function: Any, parameters: Mapping[str, Any]) -> None:
    """Refuse a function that cannot be called as a campaign will call it."""
    if not callable(function):
        raise InputError(f"a method is a name or a function, not {function!r:.60}")
    if taken := [name for name in GIVEN if name in parameters]:
        raise InputError(f"{taken[0]} is set by the campaign, so it cannot be a parameter")
    try:
        inspect.signature(function).bind(None, **dict.fromkeys(GIVEN), **parameters)
    except (TypeError, ValueError) as error:
        wanted = ", ".join(["line", *GIVEN, *parameters])
        raise InputError(f"your function must accept ({wanted}): {error}") from None


def identity(function: Any) -> str:
    """Return text that changes when a function's file or its bound values do.

    If either cannot be read, the text is new each time, so that no old run is taken for its work.
    """
    try:
        return hashlib.sha256(pickle.dumps(_essence(function))).hexdigest()
    except Exception:
        return uuid.uuid4().hex


def _essence(function: Any) -> Any:
    if isinstance(function, SourceFunction):
        return function.__name__, function.source
    if isinstance(function, functools.partial):
        return _essence(function.func), function.args, function.keywords
    if inspect.ismethod(function):
        return _essence(function.__func__), function.__self__
    if inspect.isfunction(function):
        bound = [cell.cell_contents for cell in function.__closure__ or ()]
        place = function.__qualname__, function.__code__.co_firstlineno, function.__code__.co_code
        defaults = function.__defaults__, function.__kwdefaults__
        return _source(function), place, bound, defaults
    return _source(type(function)), function


def _source(item: Any) -> str:
    return inspect.getsource(sys.modules[item.__module__])


@functools.cache
def _module(path: Path, source: bytes) -> types.ModuleType:
    # Under a name of its own, so that it hides no module, and no older version hides it.
    module = types.ModuleType(f"{path.stem}_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    _look_in(path.parent)
    exec(compile(source, path, "exec"), vars(module))
    return module


def _look_in(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
