"""What an exchange of two bundles would cost, guessed without moving or timing anything."""

import math
from typing import NamedTuple

from malbp.heuristics.anneal.bundles import ROWS, Bundles
from malbp.heuristics.anneal.moves import WORKERS, Objective, station_cost
from malbp.heuristics.anneal.solution import Solution, Trial
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.compiler.jit import inlined, unsigned, wide
from malbp.kernels.station import rows_overrun


class Pair(NamedTuple):
    """The two stations of a move, which may be the same, and what holds for all its exchanges."""

    source: int
    target: int
    first: int  # the row at which the target's bundles start
    cost: float  # of the stations as they are
    expected_gain: float  # the most of that which an exchange is likely to save
    hiring: float  # the cost of one more worker at the target, with no load yet
    dropping: float  # and of one fewer at the source
    waits: bool  # whether waiting might bring any station time up to the cycle time


@inlined
def new_pair(
    line: LineArrays,
    plan: Solution,
    objective: Objective,
    totals: Floats,
    source: int,
    target: int,
    waits: bool,
) -> Pair:
    hiring = _staffing_cost(objective, totals, wide(line.copies[target]))
    dropping = _staffing_cost(objective, totals, -wide(line.copies[source]))
    cost, expected_gain = 0.0, -min(hiring, dropping, 0.0)
    for side in range(1 + (source != target)):
        station = unsigned(target if side else source)
        deviation, overrun = plan.deviation[station], plan.overrun[station]
        cost += station_cost(plan, objective, station, deviation, overrun)
        expected_gain += station_cost(
            plan, objective, station, (1 if waits else TUNING.deviation_gain) * deviation, overrun
        )
    return Pair(
        source,
        target,
        0 if source == target else ROWS,
        cost,
        expected_gain,
        hiring,
        dropping,
        waits,
    )


@inlined
def likely_returns(
    line: LineArrays,
    plan: Solution,
    bundles: Bundles,
    objective: Objective,
    pair: Pair,
    sent: int,
    end: int,
    limit: float,
) -> int:
    """Return a bit for each of the target's bundles that loads alone do not rule out."""
    load, kept, likely = bundles.load[sent], bundles.kept[sent], wide(0)
    penalty, other_penalty = plan.penalty[pair.source], plan.penalty[pair.target]
    pace, other_pace = plan.pace[pair.source], plan.pace[pair.target]
    room, other_room = line.capacity - kept, line.capacity - load * other_pace
    for place in range(end - pair.first):
        row = unsigned(pair.first + place)
        back, other_kept = bundles.load[row], bundles.kept[row]
        cost = _spread_cost(objective, load, back, other_kept - kept, other_pace - pace)
        over, other_over = back * pace - room, other_kept - other_room
        cost += (
            penalty * (over + abs(over)) / 2 + other_penalty * (other_over + abs(other_over)) / 2
        )
        likely |= wide(cost <= limit + pair.expected_gain) << place
    return likely


@inlined
def _spread_cost(
    objective: Objective, sent: float, returned: float, more_kept: float, more_pace: float
) -> float:
    """Return what an exchange of loads costs, given how the taker differs from the giver."""
    gap = more_kept + (sent + returned) * (more_pace / 2)
    return 2 * objective.per_spread * (sent - returned) * gap


@inlined
def crew_cost(
    plan: Solution, bundles: Bundles, objective: Objective, pair: Pair, sent: int, returned: int
) -> float:
    """Return the change in the costs of spread and staffing; infinity if nothing would change."""
    giver, taker = bundles.worker[sent], bundles.worker[returned]
    given, taken = bundles.size[sent], bundles.size[returned]
    if given + taken == 0 or (pair.source == pair.target and giver == taker):
        return math.inf
    more_kept = bundles.kept[returned] - bundles.kept[sent]
    more_pace = plan.pace[unsigned(pair.target)] - plan.pace[unsigned(pair.source)]
    cost = _spread_cost(objective, bundles.load[sent], bundles.load[returned], more_kept, more_pace)
    bare = plan.tasks_of[unsigned(pair.source), giver] == given
    other_bare = plan.tasks_of[unsigned(pair.target), taker] == taken
    if bare and other_bare and pair.source == pair.target:
        return math.inf
    if given * taken == 0 and bare != other_bare:
        cost += pair.dropping if (given if bare else taken) else pair.hiring
    return cost


@inlined
def stations_cost(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    bundles: Bundles,
    objective: Objective,
    pair: Pair,
    sent: int,
    returned: int,
    limit: float,
) -> float:
    """Guess the stations' costs with no waiting, or as much as before. Give up above `limit`."""
    cost, within = 0.0, pair.source == pair.target
    for side in range(2 - within):
        station = unsigned(pair.target if side else pair.source)
        out, back = (returned, sent) if side else (sent, returned)
        unhindered = delayed = overlong = 0.0
        for product in range(len(line.shares)):
            shift, span = bundles.times[out, product] - bundles.times[back, product], 0.0
            for worker in range(line.crew_limits[station]):
                sign = (within & (worker == bundles.worker[back])) - (worker == bundles.worker[out])
                span = max(span, plan.sums[station, worker, product] + sign * shift)
            span *= plan.pace[station]
            trial.spans[0, product], early = span, line.cycle_time - span
            unhindered += line.shares[product] * early**2
            overlong += line.shares[product] * min(early, 0.0) ** 2
            delayed += line.shares[product] * (early - plan.delay[station, product]) ** 2
        deviation = math.sqrt(overlong if pair.waits else min(unhindered, delayed))
        overrun = rows_overrun(line, trial.spans, 0)
        cost += station_cost(plan, objective, station, deviation, overrun)
        if cost > limit:
            break
    return cost


@inlined
def _staffing_cost(objective: Objective, totals: Floats, change: int) -> float:
    workers = totals[WORKERS]
    if change > 0 and workers + change > objective.most_workers:
        return math.inf
    astray = abs(workers + change - objective.workers) - abs(workers - objective.workers)
    return objective.per_worker * astray + change * objective.per_spread * objective.mean_load**2
