"""`simulate`: from a plan to its rate."""

import dataclasses
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.flow.movement import FLOWS, Flow, station_times
from malbp.flow.simulation import SequenceSearch, Simulation
from malbp.problem.assumptions import Assumption, require
from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.sequence import level_sequence
from malbp.simulation import caveats

if TYPE_CHECKING:
    from malbp.io.sequence_file import GivenSequence
    from malbp.simulation.orders import Orders

MAX_BUFFERS = 1_000
MAX_UNITS = 100_000_000
MAX_VARIATION = 3  # a larger number is sooner a percentage than a coefficient of variation


ORDERS_NEED_BEST = Message(
    Option("orders"), " gives the units for ", Option("sequence", "best"), ", and no other sequence"
)
BOOK_HAS_THE_UNITS = Message(
    "an order book gives the units and their launch order: to reorder them use ",
    Option("sequence", "best"),
    ", and for other units ",
    Option("order_book"),
)


def simulate(
    line: Line,
    plan: Plan,
    *,
    flow: Flow,
    buffers: int = 0,
    sequence: "GivenSequence | None" = None,
    orders: "Orders | None" = None,
    variation: float | None = None,
    units: int | None = None,
    seed: int = 0,
    notify: Callable[[str], object] | None = None,
) -> Simulation:
    """Run a plan, which need not keep the cycle time. With fixed task times the result is exact.

    Parameters
    ----------
    flow
        `pulse`: all units move together. `free`: each moves on when it is done and there is room.
        `conveyor`: units come every cycle time, and a crew may run late by the line's `drift`.
    buffers
        The places between neighbouring stations in free flow.
    sequence
        The launch order: products, a file, `level`, or `best`, which searches for the least takt
        (on a conveyor, overload) with fixed times. By default the line's, or else the level one.
        An order book is launched as it is listed, or in the `best` order.
    orders
        The units that `best` puts in order, which it implies: how many, how many by product, a
        list or a file. By default those of the line's sequence, or the fewest that have its mix.
    variation
        Draw each task's time from a gamma distribution with this coefficient of variation. By
        default the tasks' `time_std` is used, if they have any; 0 fixes all times.
    units, seed
        The length of a random run, by default 20,000. The seed also serves the search for `best`.
    notify
        Called with a sentence before a search that may take long. Ctrl-C ends that search.

    Raises
    ------
    InputError
        For a bad argument, a plan that leaves out a task or a turn or whose workers wait in a
        circle, or copies on a conveyor.
    """
    # These bring in NumPy, which `import malbp` does without.
    from malbp.flow import running
    from malbp.io.durations import units_per_hour
    from malbp.io.sequence_file import BEST, launch_sequence

    _check(plan, flow, buffers, variation, units, seed)
    require(line, Assumption.IN_SIMULATOR, "the simulator")
    if flow == "conveyor" and line.copies != 1:
        cause = "copies of a station do not go with a conveyor, on which one crew has every unit; "
        raise InputError(
            Message(cause, "use ", Option("flow", "pulse"), " or ", Option("flow", "free"))
        )
    evaluation = evaluate(line, plan)
    caveats.check_timeable(plan, evaluation)
    warnings = list(caveats.broken_rules(evaluation))
    if buffers and flow != "free":
        buffers = 0
        warnings.append(Message(Option("buffers"), " is ignored: only free flow has buffers."))
    search, best = None, isinstance(sequence, str) and sequence == BEST
    if line.orders and (orders is not None or not (best or sequence is None)):
        raise InputError(BOOK_HAS_THE_UNITS)
    if best or (sequence is None and orders is not None):
        order, search = _best(line, evaluation, flow, buffers, orders, seed, notify)
    elif orders is not None:
        raise InputError(ORDERS_NEED_BEST)
    elif sequence is None:
        order = tuple(line.expanded.sequence) or level_sequence(line.products)
    else:
        order = launch_sequence(sequence, line.products)
    warnings += [*caveats.other_mix(line.expanded, order), *caveats.deviations(line, variation)]
    run = running.Run(line, plan, evaluation, flow, buffers, order)
    if variation or (variation is None and any(any(t.time_std.values()) for t in line.tasks)):
        simulation = running.random_run(run, variation, units, seed)
        assert simulation.sampling is not None
        if simulation.sampling.units < (needed := running.trusted_units(run)):
            advice = Message("give ", Option("units", needed), ".")
            warnings.append("The run is too short to trust its interval: " + advice)
    else:
        simulation = running.steady_run(run)
        if units is not None:
            said = Message(Option("units"), " is ignored: with fixed times the figures are exact.")
            hint = Message(" ", Option("orders"), " sets the length of the best order.")
            warnings.append(said + hint if search else said)
    return dataclasses.replace(
        simulation,
        units_per_hour=units_per_hour(simulation.takt, line.unit),
        search=search,
        warnings=tuple(warnings),
    )


def _check(
    plan: Plan, flow: str, buffers: int, variation: float | None, units: int | None, seed: int
) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"plan must be a malbp.Plan, such as result.recommended, not {plan!r:.60}")
    if flow not in FLOWS:
        raise InputError(f"the flow must be pulse, free or conveyor, not {flow!r}")
    counts = (
        ("buffers", buffers, 0, MAX_BUFFERS),
        ("units", 1 if units is None else units, 1, MAX_UNITS),
    )
    for name, value, least, most in counts:
        if not (is_count(value, least) and value <= most):
            raise InputError(
                f"{name} must be a whole number from {least} to {most:,}, not {value!r}"
            )
    if not is_count(seed, 0):
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}")
    if variation is not None and not (is_amount(variation) and variation <= MAX_VARIATION):
        raise InputError(
            f"variation must be a number from 0 to {MAX_VARIATION}, such as 0.2 for a standard "
            f"deviation of 20% of each task's time, not {variation!r}"
        )


def _best(
    line: Line,
    evaluation: Evaluation,
    flow: Flow,
    buffers: int,
    orders: "Orders | None",
    seed: int,
    notify: Callable[[str], object] | None,
) -> tuple[tuple[str, ...], SequenceSearch]:
    from malbp.simulation.launch_order.launches import Launches
    from malbp.simulation.launch_order.search import best_sequence
    from malbp.simulation.orders import ordered_units

    assert line.cycle_time is not None
    booked = line.expanded.sequence if line.orders else ()
    units = Counter(booked) or ordered_units(line, orders)
    launches = Launches(
        times=station_times(evaluation, units),
        counts=tuple(units.values()),
        flow=flow,
        buffers=buffers,
        cycle_time=line.cycle_time,
        drift=line.drift or 0.0,
        copies=() if line.copies == 1 else tuple(station.copies for station in evaluation.stations),
    )
    return best_sequence(launches, seed, notify or (lambda _: None), booked)
