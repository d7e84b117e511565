"""A task."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from malbp.problem.errors import InputError
from malbp.problem.frozen import FrozenNumbers, as_tuple


@dataclass(frozen=True)
class Task:
    """One piece of work for one worker.

    Parameters
    ----------
    id
        Text that is unique in the line.
    times
        Time by product, in the line's unit. A product left out takes 0.
    after
        Ids of the tasks that must end before this one starts.
    name
        A description for reports.
    stations
        The stations allowed, counted from 1. Empty allows all.
    """

    id: str
    times: Mapping[str, float]
    after: Sequence[str] = ()
    name: str = ""
    stations: Sequence[int] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.times, Mapping):
            raise InputError(f"task {self.id}: times must map each product to a time")
        object.__setattr__(self, "times", FrozenNumbers(self.times))
        for field in ("after", "stations"):
            listed = as_tuple(getattr(self, field), f"task {self.id}: {field}")
            object.__setattr__(self, field, tuple(dict.fromkeys(listed)))
