"""What the declaration of a feature holds."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from malbp.problem.assumptions import NOTHING, Assumption
from malbp.problem.errors import Fault
from malbp.problem.task import Task

if TYPE_CHECKING:
    from malbp.problem.line import Line


class Shape(Enum):
    """How a file holds a feature's value."""

    SINGLE = auto()  # a number or a text
    WHOLE = auto()
    WHOLES = auto()
    NAMES = auto()
    GROUPS = auto()  # lists of task ids
    NAME_BY_NAME = auto()
    NUMBER_BY_NAME = auto()
    ORDERS = auto()


class Clause(NamedTuple):
    """A part of a rule that could be dropped by itself, in words, and the tasks that it names."""

    key: object
    text: str
    tasks: tuple[str, ...] = ()


class Feature:
    """A field of `Line` or `Task`, which is in use when it differs from its default."""

    key: str  # the field's name, which is also its key in JSON and its role in a table
    label: str  # what messages call it
    family = ""  # and its kind of rule, as the manual names that
    format: int | None = None  # the first file format that holds it; with none, it cannot be saved
    keeps: Assumption = NOTHING  # those that have been checked under it
    shape = Shape.SINGLE
    holds = ""  # what its value is made of, for a message about a file

    def meant_by(self, value: Any) -> "Feature":
        """Return the feature that a value of this field puts in use."""
        return self

    def conflicts(self, line: "Line") -> Iterable[Fault]:
        """Return how the field contradicts the line's others, any of which may be faulty."""
        return ()

    def clauses(self, line: "Line") -> Iterable[Clause]:
        """Return what an explanation may drop, to learn whether it is to blame."""
        return ()

    # A line remembers its features, and takes them along to other processes.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Feature) and (type(self), self.key) == (type(other), other.key)

    def __hash__(self) -> int:
        return hash(self.key)


class LineFeature(Feature):
    def faults(self, value: Any, tasks: Sequence[Task]) -> Iterable[str]:
        return ()

    def keeping(self, value: Any, keys: Collection[object]) -> Any:
        """Return the value with only the clauses that have these keys."""
        return value


class TaskFeature(Feature):
    """As `LineFeature`, with a value for each task."""

    column = ""  # its header in the template

    def faults(self, value: Any) -> Iterable[str]:
        return ()

    def keeping(self, task: Task, keys: Collection[object]) -> Any:
        return getattr(task, self.key)

    def tags(self, value: Any, line: "Line") -> Iterable[str]:
        """Return the headings under which a report lists a task with this value."""
        return ()


class Undeclared(Feature):
    """A field that is not in the table. It keeps no assumption, and has no format."""

    def __init__(self, key: str) -> None:
        self.key, self.label = key, f"the field {key!r}"


def named(noun: str, names: Sequence[object]) -> str:
    """Return "task a" or "tasks a, b, c". None is left out, since each may need mending."""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(str, names))}"
