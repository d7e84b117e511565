"""A task."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from malbp.problem.errors import InputError
from malbp.problem.frozen import FrozenMap, as_tuple

_MAPPINGS = {
    "times": "each product to a time",
    "needs": "each trait to a value",
    "info": "each header to a text",
    "time_std": "each product to a standard deviation",
    "amounts": "each name to a number",
}


@dataclass(frozen=True)
class Task:
    """One piece of work for one worker, for a team, or for nobody.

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
        The stations allowed, counted from 1 or by the line's `station_names`. Empty allows all.
    workers
        How many workers of one station do it together. Its time is load for each of them.
        With 0 it is unattended: a machine runs, or glue cures.
    needs
        The traits that each of its workers must have, such as `{"trade": "fitter"}`. A worker has
        one value of a trait.
    uses
        Zones or tools. At a station, one worker is on all the tasks that use the same one.
    time_std
        The standard deviation of its time, by product. Only the simulator reads it.
    info
        Its other cells as text by header, such as a part number or a tool. No search reads them.
    occupies
        Zones or tools that are taken in turn. At a station, two tasks that occupy the same one
        never overlap, whoever does them.
    amounts
        Quantities that add up, such as `{"strain": 12}`, for the line's limits to cap.
    when
        The orders that need it, such as `"hammer and not (tilt or cab=high)"`. For any other it
        takes no time. Empty means all, and so does any `when` on a line with no order book.
    take_rate
        The share of units that need it, where `times` are averages over all units.
    """

    id: str
    times: Mapping[str, float]
    after: Sequence[str] = ()
    name: str = ""
    stations: Sequence[int] = ()
    workers: int = 1
    needs: Mapping[str, str] = field(default_factory=dict)
    uses: Sequence[str] = ()
    time_std: Mapping[str, float] = field(default_factory=dict)
    info: Mapping[str, str] = field(default_factory=dict)
    occupies: Sequence[str] = ()
    amounts: Mapping[str, float] = field(default_factory=dict)
    when: str = ""
    take_rate: float = 1

    def __post_init__(self) -> None:
        for name, what in _MAPPINGS.items():
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"task {self.id}: {name} must map {what}")
            if not isinstance(getattr(self, name), FrozenMap):
                object.__setattr__(self, name, FrozenMap(getattr(self, name)))
        if isinstance(self.when, str) and self.when.isspace():
            object.__setattr__(self, "when", "")
        for name in ("after", "stations", "uses", "occupies"):
            listed = as_tuple(getattr(self, name), f"task {self.id}: {name}")
            try:
                object.__setattr__(self, name, tuple(dict.fromkeys(listed)))
            except TypeError:
                raise InputError(f"task {self.id}: {name} must be a flat list") from None

    @property
    def takes_a_turn(self) -> bool:
        """Whether a plan lists it in its station's turns."""
        return not self.workers or bool(self.occupies)
