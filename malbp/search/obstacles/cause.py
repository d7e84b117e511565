"""Why there is no plan: a text, and the tasks that it blames."""

from collections.abc import Sequence
from typing import NamedTuple


class Cause(NamedTuple):
    text: str
    tasks: tuple[str, ...] = ()


def named(noun: str, names: Sequence[object]) -> str:
    """Return "task a" or "tasks a, b, c". None is left out, since each may need mending."""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(str, names))}"


def all_of(causes: Sequence[Cause]) -> Cause | None:
    tasks = tuple(dict.fromkeys(task for cause in causes for task in cause.tasks))
    return Cause("; ".join(cause.text for cause in causes), tasks) if causes else None
