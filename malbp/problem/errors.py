"""The errors and warnings that malbp raises on purpose."""

from collections.abc import Iterable
from typing import NamedTuple

from malbp.problem.messages import Advice, Message, advice_in, as_keyword, joined, worded

MOST_FAULTS_SHOWN = 50


class CellAt(NamedTuple):
    """A cell, counted from 0 as the sheet stands. `file` is given only for a second file."""

    sheet: str
    row: int
    column: int
    file: str = ""


class Fault(NamedTuple):
    """One thing wrong with an input.

    `task` is the position of the task at fault, so that a reader can add its row or line. Of a
    precedence circle, `circle` has the ids, first and last alike, and `cells` what states its arcs.
    """

    message: str
    task: int | None = None
    circle: tuple[str, ...] = ()
    cells: tuple[CellAt, ...] = ()


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause of each fault."""

    def __init__(self, faults: str | Iterable[Fault | str], source: str = "") -> None:
        listed = [faults] if isinstance(faults, str) else faults
        self.faults = tuple(Fault(f) if isinstance(f, str) else f for f in listed)
        self.source = source
        super().__init__(self.faults, source)

    @property
    def message(self) -> Message:
        """Every fault, with the options that it names kept as data."""
        prefix = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return Message(prefix, self.faults[0].message)
        rows = [fault.message for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > len(rows):
            rows.append(f"and {len(self.faults) - len(rows)} more")
        return joined("\n  - ", [f"{prefix}{len(self.faults)} faults", *rows])

    @property
    def advice(self) -> list[Advice]:
        """The options with which the file was found to be read."""
        return [advice for fault in self.faults for advice in advice_in(fault.message)]

    def __str__(self) -> str:
        return worded(self.message, as_keyword)


class MethodError(InputError):
    """The chosen method cannot take this line. The message names a method that can."""


class InputWarning(UserWarning):
    """Input that is legal, but suspect or partly unused."""

    @property
    def advice(self) -> list[Advice]:
        """The options that give the other readings of the file."""
        return advice_in(self.args[0])


class SolverBugError(RuntimeError):
    """A method's plan or proof contradicts the evaluator. This is a fault in malbp."""
