"""What `simulate` returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from malbp.flow.movement import Flow
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan

Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class StationFlow:
    """How one station's time is spent. `busy`, `blocked` and `starved` are shares that add up to 1.

    They are the mean over its copies, and it is busy with unattended tasks too.

    Attributes
    ----------
    mean_time
        What a unit needs here, on average.
    blocked, starved
        Waiting for a station further down the line, and waiting for a unit.
    pacing
        The share of the line's time in which this station's work sets the pace. 0 on a conveyor.
    overload
        Station time a unit that is left to helpers. 0 but on a conveyor.
    """

    mean_time: float
    busy: float
    blocked: float
    starved: float
    pacing: float
    overload: float


class Visit(NamedTuple):
    """One unit at one station, counted from 1: worked on from `start`, then blocked for a while."""

    unit: int
    product: str
    station: int
    start: float
    work: float
    blocked: float
    overload: float


class Trace(NamedTuple):
    """The visits from time 0 to `length`, around the longest visit, which is by unit `slowest`."""

    length: float
    slowest: int
    visits: tuple[Visit, ...]


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """How random task times were drawn, and the 95% confidence intervals that they leave.

    `variation` is the coefficient of variation of every task, or `None` for the tasks' `time_std`.
    `units` were measured, after `warm_up` more that were not.
    """

    variation: float | None
    seed: int
    units: int
    warm_up: int
    takt_interval: Interval
    overload_interval: Interval


@dataclass(frozen=True, kw_only=True)
class SequenceSearch:
    """How good the best launch order is, with fixed task times.

    `found`, `level` and `lower_bound` are values of the `measure`: for the order found, for the
    level order of the same units (or a book's own), and one that no order of them can beat.
    """

    measure: Literal["takt", "overload"]
    found: float
    level: float
    lower_bound: float
    proved: bool
    interrupted: bool = False


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """How a plan runs in the long run, with its launch sequence repeated for ever.

    Attributes
    ----------
    buffers, drift
        The places between neighbours in free flow, and how late a crew may run on a conveyor.
    sequence
        The products in launch order, or with an order book the ids of its orders.
    takt
        The mean time between units.
    units_per_hour
        `None` unless the line's unit is a known unit of time.
    overload
        Station time a unit, over all stations, that a conveyor leaves to helpers.
    trace
        A short stretch of the run, for a chart.
    sampling
        `None` with fixed task times: the figures are then exact.
    search
        Given when the best sequence was asked for.
    warnings
        The rules that the plan breaks, and what was assumed or ignored.
    """

    line: Line
    plan: Plan
    flow: Flow
    buffers: int = 0
    drift: float = 0.0
    sequence: tuple[str, ...]
    takt: float
    units_per_hour: float | None = None
    overload: float
    stations: tuple[StationFlow, ...]
    trace: Trace
    sampling: Sampling | None = None
    search: SequenceSearch | None = None
    warnings: tuple[str, ...] = ()

    @property
    def bottleneck(self) -> int:
        """The station, from 1, that sets the pace for longest.

        On a conveyor it is the one with most overload, or with none the busiest.
        """
        ranks = [(station.overload, station.pacing, station.busy) for station in self.stations]
        return ranks.index(max(ranks)) + 1

    @property
    def is_averaged(self) -> bool:
        """Whether take rates stand in for orders. Real units can then only do worse."""
        return any(task.take_rate < 1 for task in self.line.tasks)

    @property
    def holds_cycle_time(self) -> bool | None:
        """Whether units come at the cycle time or faster, with no work left to helpers.

        `None` if a random run is too short to tell, or take rates have averaged the times.
        """
        assert self.line.cycle_time is not None
        most = self.line.cycle_time * (1 + TOLERANCE)
        low, high = self.sampling.takt_interval if self.sampling else (self.takt, self.takt)
        if low > most or self.overload > 0:
            return False
        return True if high <= most and not self.is_averaged else None

    def __repr__(self) -> str:
        figures = f"takt {self.takt:.6g}, overload {self.overload:.6g}"
        station = self.line.station_name(self.bottleneck)
        return f"<Simulation {self.flow}: {figures}, bottleneck station {station}>"
