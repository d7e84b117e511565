"""Runs a plan: to its exact steady state with fixed times, or for long with random ones."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from malbp.evaluation.schedule import Evaluation
from malbp.flow import steady
from malbp.flow.confidence import STUDENT_T, batch_interval
from malbp.flow.movement import Flow, departures, pulses_behind, station_times
from malbp.flow.passage import Floats, Passage, conveyor_passage, free_passage, pulse_passage
from malbp.flow.simulation import Sampling, Simulation, StationFlow
from malbp.flow.trace import cut_trace
from malbp.flow.variation import RandomTimes
from malbp.problem.line import Line
from malbp.problem.plan import Plan


class RunTuning:
    """The lengths of a random run."""

    default_units = 20_000  # at a variation of 0.2, this gives the takt to about 0.1%
    warm_up_share = 0.1  # of the units, run first and not measured
    least_batch = 50  # units; shorter batches depend on each other even on a short line
    batch_fills = 10  # a batch should turn over the units in the line this many times
    held_numbers = 2_000_000  # times in memory at once


@dataclass(frozen=True)
class Run:
    """A timed plan, and how its line moves. `sequence` has the products of `line.expanded`."""

    line: Line
    plan: Plan
    evaluation: Evaluation
    flow: Flow
    buffers: int
    sequence: tuple[str, ...]

    @property
    def stations(self) -> int:
        return len(self.evaluation.stations)

    @property
    def copies(self) -> list[int]:
        return [station.copies for station in self.evaluation.stations]

    @property
    def behind(self) -> list[int]:
        """By station, how many rows of a passage after the first station it has the same unit."""
        return [0] * self.stations if self.flow == "free" else pulses_behind(self.copies)

    @property
    def cycle_time(self) -> float:
        assert self.line.cycle_time is not None
        return self.line.cycle_time

    @property
    def drift(self) -> float:
        return self.line.drift or 0.0

    @cached_property
    def units(self) -> tuple[str, ...]:
        """`sequence` as users name it. Orders of one kind keep the order of their book."""
        if not self.line.orders:
            return self.sequence
        alike: dict[str, deque[str]] = defaultdict(deque)
        for order, kind in zip(self.line.orders, self.line.expanded.sequence, strict=True):
            alike[kind].append(order.id)
        return tuple(alike[kind].popleft() for kind in self.sequence)

    def products(self, rows: int) -> NDArray[np.int64]:
        """Return the number of the product at each station [row, station]."""
        numbers = {product: number for number, product in enumerate(self.line.expanded.products)}
        sequence = np.array([numbers[product] for product in self.sequence])
        return sequence[(np.arange(rows)[:, None] - self.behind) % len(sequence)]


def steady_run(run: Run) -> Simulation:
    """Return the exact steady state with fixed task times."""
    times, sequence = station_times(run.evaluation, run.line.expanded.products), run.sequence
    table, copies = np.array(list(times.values()), dtype=np.float64), run.copies

    def durations(rows: int) -> Floats:
        return table[run.products(rows), np.arange(run.stations)]

    if run.flow == "pulse":
        before, pulses = steady.pulse_round(times, sequence, copies)
        takt = steady.pulse_takt(times, sequence, copies)
        passage, _ = pulse_passage(durations(pulses), before, copies)
    elif run.flow == "free":
        left = steady.free_round(times, sequence, run.buffers, copies)
        takt = steady.free_takt(times, sequence, run.buffers, copies)
        passage = free_passage(durations(len(left) - run.buffers - max(copies)), left, copies)
    else:
        takt = run.cycle_time
        passage, _ = conveyor_passage(durations(len(sequence)), takt, run.drift)
    return _simulation(run, takt, _totals(passage), len(passage.work), passage, None)


def random_run(run: Run, variation: float | None, units: int | None, seed: int) -> Simulation:
    """Return the means of a run of `units` or a few more, which starts from an empty line.

    While buffers still fill, units enter faster than the line's takt and leave more slowly. So the
    takt's interval reaches from the lower limit at one end of the line to the upper at the other.
    """
    mover = _Mover(run, RandomTimes(run.line.expanded, run.evaluation, variation, seed))
    sizes = _batch_sizes(run, units or RunTuning.default_units)
    warm_up = _whole_rounds(run, max(sum(sizes) * RunTuning.warm_up_share, _places(run)))
    for _ in mover.passages(warm_up):
        pass
    totals, batches = np.zeros((5, run.stations)), np.zeros((len(sizes), 3))
    for batch, size in zip(batches, sizes, strict=True):
        for passage in mover.passages(size):
            totals += _totals(passage)
            batch += passage.entry.sum(), passage.exit.sum(), passage.overload.sum()
    entries, exits, overloads = batches.T.tolist()
    takt = (sum(entries) + sum(exits)) / (2 * sum(sizes))
    limits = (*batch_interval(entries, sizes), *batch_interval(exits, sizes))
    if run.flow == "conveyor":
        takt, limits = run.cycle_time, (run.cycle_time,) * 4
    sampling = Sampling(
        variation=variation,
        seed=seed,
        units=sum(sizes),
        warm_up=warm_up,
        takt_interval=(min(limits), max(limits)),
        overload_interval=batch_interval(overloads, sizes),
    )
    return _simulation(run, takt, totals, sum(sizes), passage, sampling)


def trusted_units(run: Run) -> int:
    """Return the fewest units whose batches are long enough for a confidence interval."""
    return min(STUDENT_T) * _long_batch(run)


class _Mover:
    """Moves random units through the line, and remembers where the line stands."""

    def __init__(self, run: Run, times: RandomTimes) -> None:
        self._run, self._times = run, times
        self._left = [[0.0] * run.stations] * (run.buffers + max(run.copies))
        self._ends = [0.0] * max(run.copies)
        self._lags = [0.0] * run.stations
        widest = max(times.most_tasks, run.stations)
        self._most_rows = _whole_rounds(run, RunTuning.held_numbers / widest)

    def passages(self, units: int) -> Iterator[Passage]:
        """Yield the passages of some whole rounds, each of whole rounds too."""
        run = self._run
        for first in range(0, units, self._most_rows):
            durations = self._times.draw(run.products(min(self._most_rows, units - first)))
            if run.flow == "pulse":
                passage, self._ends = pulse_passage(durations, self._ends, run.copies)
            elif run.flow == "free":
                left = departures(durations.tolist(), self._left, run.copies)
                passage = free_passage(durations, left, run.copies)
                self._left = left[-len(self._left) :]
            else:
                passage, self._lags = conveyor_passage(
                    durations, run.cycle_time, run.drift, self._lags
                )
            yield passage


def _places(run: Run) -> int:
    """Return how many units the line holds, or a crew's lag remembers, at most."""
    if run.flow == "conveyor":
        return 1 + math.ceil(min(run.drift / run.cycle_time, RunTuning.default_units))
    if run.flow == "pulse":
        return max(run.copies)
    return sum(run.copies) + run.buffers * (run.stations - 1)


def _long_batch(run: Run) -> int:
    return _whole_rounds(run, max(RunTuning.least_batch, RunTuning.batch_fills * _places(run)))


def _whole_rounds(run: Run, units: float) -> int:
    return math.ceil(units / len(run.sequence)) * len(run.sequence)


def _batch_sizes(run: Run, units: int) -> Sequence[int]:
    """Split a run into as many long batches as it holds, each of whole rounds."""
    count = max((n for n in STUDENT_T if n * _long_batch(run) <= units), default=min(STUDENT_T))
    rounds = max(math.ceil(units / len(run.sequence)), count)
    ends = [rounds * batch // count * len(run.sequence) for batch in range(count + 1)]
    return [end - start for start, end in pairwise(ends)]


def _totals(passage: Passage) -> Floats:
    spent = (passage.work, passage.blocked, passage.starved, passage.overload)
    return np.array([*(times.sum(axis=0) for times in spent), passage.pacing])


def _simulation(
    run: Run, takt: float, totals: Floats, units: int, shown: Passage, sampling: Sampling | None
) -> Simulation:
    paced = float(totals[-1].sum()) or 1.0
    stations = []
    for work, blocked, starved, overload, pacing in totals.T.tolist():
        spent = work + blocked + starved
        stations.append(
            StationFlow(
                mean_time=(work + overload) / units,
                busy=work / spent if spent else 0.0,
                blocked=blocked / spent if spent else 0.0,
                starved=starved / spent if spent else 1.0,
                pacing=pacing / paced,
                overload=overload / units,
            )
        )
    return Simulation(
        line=run.line,
        plan=Plan(run.plan.stations).on(run.line),
        flow=run.flow,
        buffers=run.buffers,
        drift=run.drift if run.flow == "conveyor" else 0.0,
        sequence=run.units,
        takt=takt,
        overload=math.fsum(station.overload for station in stations),
        stations=tuple(stations),
        trace=cut_trace(shown, run.units, run.behind, run.copies, repeats=sampling is None),
        sampling=sampling,
    )
