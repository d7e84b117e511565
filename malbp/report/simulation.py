"""A simulation in plain words, for the terminal and the page alike."""

from collections import Counter

from malbp.flow.simulation import Interval, SequenceSearch, Simulation
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option
from malbp.report import wording
from malbp.report.facts import Fact
from malbp.report.figures import overruns
from malbp.report.pace import AVERAGES, GIVE_A_BOOK
from malbp.report.wording import count, duration

_MOST_EXTRA_DECIMALS = 6  # to tell two close figures apart


def verdict(simulation: Simulation) -> str:
    """Return the rate, and whether it is the cycle time's."""
    line, takt, holds = simulation.line, simulation.takt, simulation.holds_cycle_time
    cycle_time = line.cycle_time or 1
    hourly = simulation.units_per_hour
    rate = f"One unit every {_time(takt, line, cycle_time)}"
    rate += f", or {wording.significant(hourly)} an hour" if hourly else ""
    cycle = f"the cycle time of {wording.cycle_time(line)}"
    if simulation.is_averaged:
        best = _time(takt, line, cycle_time)
        return f"{AVERAGES}, so the takt is unknown: at best {best}. " + GIVE_A_BOOK
    if simulation.overload:
        left = _time(simulation.overload, line, 0)
        return f"{rate}, but only with helpers: the crews leave {left} a unit undone."
    if holds is None:
        return f"{rate}. The run is too short to tell whether that holds {cycle}."
    if holds and simulation.flow == "pulse":
        visits = simulation.trace.visits
        longest = max((v.work / line.copies_at(v.station) for v in visits), default=0.0)
        if overruns(line, longest):
            return f"{rate}: the plan holds {cycle} on average, but some pulses take longer."
    if holds:
        return f"{rate}: the plan holds {cycle}."
    return f"{rate}: {wording.percent_over(takt, line)} over {cycle}."


def details(simulation: Simulation) -> list[Fact]:
    """Return what the figures assume, and what sets them."""
    facts = [("Flow", _flow(simulation)), ("Task times", _task_times(simulation))]
    if simulation.line.orders:
        facts += [("Launch order", "As booked, repeated.")] * (not simulation.search)
    elif len(simulation.line.products) > 1:
        facts.append(("Launch order", launch_order(simulation)))
    if simulation.search:
        facts.append(("Best order", search_sentence(simulation, simulation.search)))
    if simulation.sampling:
        facts.append(("Confidence", _confidence(simulation)))
    return [*facts, ("Bottleneck", _bottleneck(simulation))]


def station_table(simulation: Simulation) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of the table of stations."""
    line, conveyor = simulation.line, simulation.flow == "conveyor"
    rows, copied = [], line.copies != 1
    for number, station in enumerate(simulation.stations, 1):
        shares = (f"{share:.1%}" for share in (station.busy, station.blocked, station.starved))
        last = wording.time_text(station.overload, line) if conveyor else f"{station.pacing:.1%}"
        mean = wording.time_text(station.mean_time, line)
        copies = [str(line.copies_at(number))] * copied
        rows.append([line.station_name(number), *copies, mean, *shares, last])
    last = "Overload" if conveyor else "Sets the pace"
    return ["Station", *["Copies"] * copied, "Mean time", "Busy", "Blocked", "Starved", last], rows


def launch_order(simulation: Simulation) -> str:
    sequence = simulation.sequence
    order = wording.launch_order(simulation.line, sequence)
    return f"{wording.sentence(order)[:-1]} ({count(len(sequence), 'unit')}), repeated."


def search_sentence(simulation: Simulation, search: SequenceSearch) -> str:
    """Return what is proved about the best order, and what it gains on the level one."""
    line, units = simulation.line, Counter(simulation.sequence)
    which = wording.listed([f"{units[p]} {p}" for p in line.products if units[p]])
    usual = "The level order"
    if line.orders:
        which, usual = count(len(line.orders), "order"), "The book's own order"
    fixed = " with fixed task times" * (simulation.sampling is not None)
    level = f"{usual} is as good."
    if search.found < search.level:
        level = f"{usual} gives {_time(search.level, line, search.found)}."
    found = f"{search.measure.capitalize()} {_time(search.found, line, search.level)}{fixed}"
    if search.proved:
        return f"{found}, proved the least for a round of {which}. {level}"
    stopped = " before the search was stopped" * search.interrupted
    bound = _time(search.lower_bound, line, search.found)
    return (
        f"{found}, the least found{stopped} for a round of {which}; none is below {bound}. {level}"
    )


def _flow(simulation: Simulation) -> str:
    if simulation.flow == "pulse" and simulation.line.copies != 1:
        return (
            "Pulse: all units move together, but stay at a station a pulse for each of its copies."
        )
    if simulation.flow == "pulse":
        return "Pulse: all units move together, when the slowest station is done."
    if simulation.flow == "free":
        places = count(simulation.buffers, "buffer place") if simulation.buffers else "no buffers"
        return f"Free, with {places} between stations."
    if not simulation.drift:
        return Message("Conveyor, on which no crew may run late (see ", Option("drift"), ").")
    return f"Conveyor, on which a crew may run {duration(simulation.drift, simulation.line)} late."


def _task_times(simulation: Simulation) -> str:
    if (sampling := simulation.sampling) is None:
        caveat = Message("Times that vary usually do worse (see ", Option("variation"), ").")
        return "Fixed, so the figures are exact. " + caveat
    spread = "each task's standard deviation"
    if sampling.variation is not None:
        spread = f"a standard deviation of {100 * sampling.variation:.4g}% of each"
    return (
        f"Random, with {spread}; {count(sampling.units, 'unit')} after "
        f"{sampling.warm_up:,} to warm up, seed {sampling.seed}."
    )


def _confidence(simulation: Simulation) -> str:
    line, sampling = simulation.line, simulation.sampling
    assert sampling is not None
    if simulation.flow != "conveyor":
        return f"The takt is {_interval(sampling.takt_interval, line)}, with 95% confidence."
    if not simulation.overload:
        return "No overload came up in this run, though a rare one may in a longer."
    return f"The overload is {_interval(sampling.overload_interval, line)}, with 95% confidence."


def _bottleneck(simulation: Simulation) -> str:
    number = simulation.bottleneck
    station = simulation.stations[number - 1]
    name = wording.station(simulation.line, number)
    name = name[0].upper() + name[1:]
    if station.overload:
        return f"{name} leaves {station.overload / simulation.overload:.0%} of the overload."
    if station.pacing:
        return f"{name} sets the pace {station.pacing:.0%} of the time."
    return f"None holds up the line. {name} is the busiest, at {station.busy:.1%}."


def _interval(interval: Interval, line: Line) -> str:
    low, high = interval
    return f"between {_number(low, line, high)} and {_time(high, line, low)}"


def _time(time: float, line: Line, other: float) -> str:
    return f"{_number(time, line, other)} {line.unit}".strip()


def _number(time: float, line: Line, other: float) -> str:
    """Round a time as reports do, or more finely if it would then look like `other`."""
    usual = wording.decimals(line.cycle_time or 1)
    for decimals in range(usual, usual + _MOST_EXTRA_DECIMALS):
        if round(time, decimals) != round(other, decimals):
            return f"{time:.{decimals}f}"
    return f"{time:.{usual}f}"
