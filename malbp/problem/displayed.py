"""Lets lines and results show themselves. This is the one import from a later layer, on demand."""

from typing import Any


class Displayed:
    """A notebook shows it as tables."""

    def _repr_html_(self) -> str:
        return display().html(self)


def display() -> Any:
    """Return the module that words and lays out a line or a result."""
    import malbp.report.notebook.display

    return malbp.report.notebook.display
