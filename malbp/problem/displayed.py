"""Lets lines and results show themselves, with no knowledge of the reports."""

from collections.abc import Callable
from typing import Any, ClassVar


class Displayed:
    """A notebook shows it as tables.

    `load_display` returns the module that words and lays it out. The package's root sets it.
    """

    load_display: ClassVar[Callable[[], Any]]

    def _repr_html_(self) -> str:
        return Displayed.load_display().html(self)
