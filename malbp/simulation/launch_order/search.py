"""Finds the best launch order: with a proof for a few units, and with a bound for more."""

import dataclasses
import math
from collections.abc import Callable, Sequence

from malbp.flow.simulation import SequenceSearch
from malbp.problem.sequence import spread_evenly
from malbp.simulation.launch_order.bounds import quick_bound, window_bound
from malbp.simulation.launch_order.exact import prove
from malbp.simulation.launch_order.incumbent import Incumbent
from malbp.simulation.launch_order.launches import Launches
from malbp.simulation.launch_order.trials import try_all, try_swaps

PROVED_UNITS = 12  # so many are always proved, however long that takes, but for a line with copies


class SearchTuning:
    """How much is tried. All are amounts of work and none is a time, so that a seed repeats."""

    quick_proof = 100_000_000  # orders times units times places: about a second with no pruning
    unit_work = 6_000_000  # steps of one unit through one place: a second for 100 units
    fewest_units, most_units = 30, 400  # that the work is counted for
    short_round_share = 0.3  # of the work, for the shortest round with the same mix
    # With copies, each order is costed in plain Python: steps for each place, and for each order.
    plain_step, trial_places = 400, 20
    most_trial_work = 600_000_000  # a few seconds


def best_sequence(
    launches: Launches, seed: int, notify: Callable[[str], object], booked: Sequence[str] = ()
) -> tuple[tuple[str, ...], SequenceSearch]:
    """Return the best order found, which is the `booked` or the level one unless another is better.

    Ctrl-C ends the search, and returns the best order so far.
    """
    best = _start(launches, booked)
    level, interrupted = best.cost, False
    try:
        units = min(max(launches.units, SearchTuning.fewest_units), SearchTuning.most_units)
        _improve(best, units * SearchTuning.unit_work, seed, notify)
        if not (best.proved or launches.copies):
            best.bound_by(window_bound(launches, best.order))
    except KeyboardInterrupt:
        interrupted = True
    search = SequenceSearch(
        measure="overload" if launches.flow == "conveyor" else "takt",
        found=best.cost / launches.units,
        level=level / launches.units,
        lower_bound=(best.cost if best.proved else best.lower_bound) / launches.units,
        proved=best.proved,
        interrupted=interrupted,
    )
    return launches.named(best.order), search


def _start(launches: Launches, booked: Sequence[str] = ()) -> Incumbent:
    numbers = {product: number for number, product in enumerate(launches.times)}
    order = booked or spread_evenly(dict(zip(numbers, launches.counts, strict=True)))
    return Incumbent(launches, [numbers[product] for product in order])


def _improve(best: Incumbent, work: int, seed: int, notify: Callable[[str], object]) -> None:
    launches = best.launches
    best.bound_by(quick_bound(launches))
    if best.proved:
        return
    orders = math.factorial(launches.units - 1) * min(launches.counts)
    orders //= math.prod(map(math.factorial, launches.counts))
    quick = orders * launches.units * launches.table.shape[1] <= SearchTuning.quick_proof
    places = (launches.units + launches.buffers) * len(launches.copies) + SearchTuning.trial_places
    trials = min(work, SearchTuning.most_trial_work) // (SearchTuning.plain_step * places)
    if launches.copies:
        if orders <= trials and launches.units <= 2 * PROVED_UNITS:
            try_all(best)
            return
    elif launches.units <= PROVED_UNITS or (quick and launches.units <= 2 * PROVED_UNITS):
        if not quick:
            notify(f"Proving the best of {orders:,} orders; Ctrl-C takes the best so far.")
        prove(best)
        return
    # Where products differ at the same stations, batches can beat any mixed order.
    best.offer(sorted(best.order))
    if (rounds := math.gcd(*launches.counts)) > 1:
        counts = tuple(count // rounds for count in launches.counts)
        short = _start(dataclasses.replace(launches, counts=counts))
        _improve(short, int(work * SearchTuning.short_round_share), seed, notify)
        best.offer(short.order * rounds)
    if not best.proved and launches.copies:
        try_swaps(best, trials, seed)
    elif not best.proved:
        # This brings in Numba, which a few units do without.
        from malbp.simulation.launch_order.annealing import anneal

        anneal(best, work, seed)
