"""Checks for the optional dependencies."""

from importlib.util import find_spec

from malbp.problem.errors import InputError


def require(extra: str, purpose: str, *modules: str) -> None:
    """Raise an `InputError` that names the extra to install, unless the modules are there."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(
            purpose + f" needs {' and '.join(missing)}: install the {extra} extra, "
            f"with `pip install '.[{extra}]'` in malbp's source folder"
        )
