"""The evaluator's cycle rules. Drift is judged by the lag itself, and not by the methods' rows."""

from collections.abc import Iterator, Mapping, Sequence

from malbp.evaluation.schedule import StationSchedule, Violation
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.rounding import readable


def held_time(line: Line, station: StationSchedule) -> float:
    """Return the least cycle time at which a station passes the line's cycle rule."""
    if line.cycle_rule == "every-product":
        return max(station.times.values()) / station.copies
    if line.cycle_rule == "average":
        return station.average_time / station.copies
    drift, share = line.drift or 0, line.drift_share or 0
    sequence = line.expanded.sequence
    held = max(station.average_time, _sequence_mean(sequence, station.times))
    while True:
        lag, run = worst_lag(sequence, station.times, held)
        # Just enough for this run.
        longer = held + (lag - drift - share * held) / (max(len(run), 1) + share)
        if longer <= held:
            return held
        held = longer


def worst_lag(
    sequence: Sequence[str], times: Mapping[str, float], cycle_time: float
) -> tuple[float, Sequence[str]]:
    """Return how late a crew gets in two rounds of a sequence, and the launches that cause it."""
    launches = [*sequence, *sequence]
    lag = worst = 0.0
    first, run = 0, slice(0)
    for number, product in enumerate(launches, 1):
        lag += times[product] - cycle_time
        if lag <= 0:
            lag, first = 0.0, number
        elif lag > worst:
            worst, run = lag, slice(first, number)
    return worst, launches[run]


def cycle_violations(
    line: Line, cycle_time: float, stations: Sequence[StationSchedule]
) -> Iterator[Violation]:
    """Yield each station that breaks the line's cycle rule."""
    line = line.expanded
    for number, station in enumerate(stations, 1):
        fault = _overrun(line, cycle_time, station) or lateness(line, cycle_time, station.times)
        if fault:
            yield Violation(
                "cycle-time", f"station {line.station_name(number)} {fault}", station=number
            )


def _overrun(line: Line, cycle_time: float, station: StationSchedule) -> str:
    held, what = station.average_time, "on average"
    if line.cycle_rule == "every-product":
        slowest = max(station.times, key=station.times.__getitem__)
        held, what = station.times[slowest], f"for {line.product_noun} {slowest}"
    most = cycle_time * (1 + TOLERANCE) * station.copies
    if line.drift is not None and held <= most:
        held, what = _sequence_mean(line.sequence, station.times), "on average over the sequence"
    if held <= most:
        return ""
    allowed = f"{station.copies} cycles" if station.copies > 1 else "the cycle time"
    taken, cycle = readable(held, cycle_time * station.copies)[0], readable(held, cycle_time)[1]
    return f"takes {taken} {what}, over {allowed} of {cycle}"


def lateness(line: Line, cycle_time: float, times: Mapping[str, float]) -> str:
    """Say how a crew with these times by product runs later than the drift allows, if it does."""
    line = line.expanded
    if line.drift is None:
        return ""
    lag, run = worst_lag(line.sequence, times, cycle_time)
    if lag <= line.drift + cycle_time * TOLERANCE:
        return ""
    cause = f"{line.product_noun} {run[0]}" if len(run) == 1 else f"{len(run)} launches in a row"
    late, drift = readable(lag, line.drift)
    return f"runs {late} late after {cause}, over the drift of {drift}"


def _sequence_mean(sequence: Sequence[str], times: Mapping[str, float]) -> float:
    return sum(times[product] for product in sequence) / len(sequence)
