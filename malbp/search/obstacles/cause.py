"""Why there is no plan: a text, and the tasks that it blames."""

from collections.abc import Sequence
from typing import NamedTuple


class Cause(NamedTuple):
    text: str
    tasks: tuple[str, ...] = ()


def all_of(causes: Sequence[Cause]) -> Cause | None:
    tasks = tuple(dict.fromkeys(task for cause in causes for task in cause.tasks))
    return Cause("; ".join(cause.text for cause in causes), tasks) if causes else None
