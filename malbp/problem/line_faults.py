"""What makes the settings and the rules of a line valid."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from malbp.problem.errors import Fault
from malbp.problem.features.table import FEATURES, OF_LINES
from malbp.problem.limits import MAX_CREW, MAX_NUMBER, MAX_STATIONS, is_amount, is_count

if TYPE_CHECKING:
    from malbp.problem.line import Line


def feature_faults(line: "Line") -> Iterator[Fault]:
    for key, feature in OF_LINES.items():
        yield from map(Fault, feature.faults(getattr(line, key), line.tasks))
    for declared in FEATURES:
        yield from declared.conflicts(line)


def setting_faults(line: "Line") -> Iterator[Fault]:
    cycle_time = line.cycle_time
    if cycle_time is not None and not (is_amount(cycle_time) and cycle_time >= 1 / MAX_NUMBER):
        yield Fault(f"cycle_time must be a number above 0 and up to 1e15, not {cycle_time!r}")
    if line.stations is not None and not (
        is_count(line.stations) and line.stations <= MAX_STATIONS
    ):
        yield Fault(
            f"stations must be a whole number from 1 to {MAX_STATIONS:,}, not {line.stations!r}"
        )
    limits = line.max_workers if isinstance(line.max_workers, tuple) else (line.max_workers,)
    least = int(all(limit == 0 for limit in limits))  # some station must have room for a worker
    for limit in limits[: 1 if least else None]:
        if not (is_count(limit, least) and limit <= MAX_CREW):
            lowest = 1 if least or len(limits) == 1 else 0
            wanted = f"a whole number from {lowest} to {MAX_CREW}"
            yield Fault(f"max_workers must be {wanted}, not {limit!r}")
    if isinstance(line.max_workers, tuple) and len(limits) != line.stations:
        yield Fault(f"max_workers lists {len(limits)} limits for {line.stations} stations")
    if (named := len(line.station_names)) and line.stations not in (None, named):
        yield Fault(f"station_names lists {named} names for {line.stations} stations")
    yield from line.cycle.faults()
    for name in ("name", "unit"):
        if not isinstance(getattr(line, name), str):
            yield Fault(f"{name} must be text, not {getattr(line, name)!r}")
    if not all(isinstance(remark, str) for remark in line.remarks):
        yield Fault("remarks must be a list of texts")
