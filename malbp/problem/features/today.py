"""The plant's own words, and its reserve. None of them bears on which plans are valid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from malbp.problem.assumptions import EVERYTHING
from malbp.problem.features.feature import LineFeature, Shape, TaskFeature
from malbp.problem.limits import is_amount, is_name
from malbp.problem.task import Task


class StationNames(LineFeature):
    key, label = "station_names", "station names"
    format, shape, holds = 3, Shape.NAMES, "a station's name"
    keeps = EVERYTHING

    def faults(self, value: Sequence[str], tasks: Sequence[Task]) -> Iterator[str]:
        if wrong := [name for name in value if not is_name(name)]:
            yield f"station_names: a station needs text as its name, not {wrong[0]!r}"
        else:
            repeated = (name for name, count in Counter(value).items() if count > 1)
            yield from (f"station_names: two stations are named {name!r}" for name in repeated)


class Info(TaskFeature):
    key, label = "info", "a task's other cells"
    format, shape, holds = 3, Shape.NAME_BY_NAME, 'a text by header, such as {"Part": "138-2408"}'
    keeps = EVERYTHING

    def faults(self, value: Mapping[str, str]) -> Iterator[str]:
        for header, text in value.items():
            if not (is_name(header) and isinstance(text, str)):
                yield f"info must give a header and its cell as text, not {header!r}: {text!r}"


class PlannedShare(LineFeature):
    """The line's cycle time is already cut down by it, so only reports read it."""

    key, label, format = "planned_share", "a reserve on the cycle time", 3
    keeps = EVERYTHING

    def faults(self, value: float, tasks: Sequence[Task]) -> Iterator[str]:
        if not (is_amount(value) and 0 < value <= 1):
            yield f"planned_share must be above 0 and up to 1, not {value!r}"


TODAY = (StationNames(), Info(), PlannedShare())


def names_for(names: Sequence[str], stations: int) -> tuple[str, ...]:
    """Return the names for another number of stations. Those added come at the line's end."""
    spare = (f"New {number}" for number in range(1, stations + 1))
    return tuple(dict.fromkeys([*names, *spare]))[:stations] if names else ()
