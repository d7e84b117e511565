"""What a remedy for a line with no plan may change, and the line that then results."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from malbp.problem.line import Line
from malbp.problem.splitting import split

Setting = Literal[
    "cycle_time",
    "stations",
    "workers",
    "max_moves",
    "max_workers",
    "drift",
    "copies",  # a number for each station, which also sets an open station count
    "split",  # the parts, by task
    "worker_limits",  # for these two, by name, only the limits that change
    "station_limits",
]
Value = float | Sequence[int] | Mapping[str, Any]


def remedied_line(line: Line, setting: str, value: Any) -> Line:
    """Return the line that a remedy's plan is for."""
    limits = line.max_workers
    match setting:
        case "cycle_time" | "drift":
            return line.replace(**{setting: value})
        case "stations":  # limits by station say nothing about another count
            widest = max(limits) if isinstance(limits, tuple) else limits
            return line.replace(stations=int(value), max_workers=widest)
        case "max_workers":
            least = int(value)
            raised = [max(n, least) for n in limits] if isinstance(limits, tuple) else least
            return line.replace(max_workers=raised)
        case "copies":
            return line.replace(stations=line.stations or len(value), copies=value)
        case "split":
            return split(line, value)
        case "worker_limits" | "station_limits":
            return line.replace(**{setting: {**getattr(line, setting), **value}})
    return line
