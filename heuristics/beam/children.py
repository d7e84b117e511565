"""Scores the station being filled, and keeps it if it is among the best."""

import math

from malbp.heuristics.beam.dive import (
    CODE,
    DUE,
    MOVES,
    SLACK,
    STAFFED,
    STEPS,
    TUNING,
    VALUE,
    WORK,
    Dive,
    Expansion,
)  # fmt: skip
from malbp.heuristics.beam.level import WORKER_BITS, Level, claim, is_held, worst_score
from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import flip
from malbp.kernels.compiler.jit import inlined, wide
from malbp.kernels.station import Station, deviation_of
from malbp.kernels.verdict import book_verdict


@inlined
def offer(line: LineArrays, expansion: Expansion, depth: int, level: Level, dive: Dive) -> bool:
    """Offer the buckets the station made by the choices before `depth`, if it is a whole one.

    False if it turns out to overrun: an order book is only timed for a station that would be kept.
    """
    parents, children, buckets = level
    counts, work, settings, workers = (
        dive.counts,
        dive.sums[depth, WORK],
        dive.settings,
        expansion.workers,
    )
    if (
        expansion.crew * line.capacity - work * dive.station.pace[0] > expansion.spare
        or counts[depth, STAFFED] < expansion.crew
        or dive.station.split[0] + counts[depth, DUE] > 0
    ):
        return True
    for limit in range(len(dive.amounts_due)):
        if dive.station.amounts[limit] < dive.amounts_due[limit]:
            return True
    value = parents.value[expansion.parent] + dive.sums[depth, VALUE]
    bucket = workers - buckets.fewest
    own_spread, own_deviation, to_come = 0.0, 0.0, 0.0
    unjudged = line.is_averaged
    if dive.seeks_quality:
        own_spread, own_deviation, to_come = _quality(line, expansion, depth, dive)
    for parent in range(expansion.parent, expansion.labels_end):
        spread = parents.spread[parent] + own_spread
        deviation = parents.deviation[parent] + own_deviation
        moves = parents.moves[parent] + counts[depth, MOVES]
        cost = settings.per_spread * spread + settings.per_deviation * deviation + to_come
        cost += settings.per_move * moves - value
        if moves > line.max_moves or cost >= worst_score(children, buckets, bucket):
            continue
        if not _leaves_enough_workers(settings.workers - workers, counts[depth, STEPS], dive):
            return True
        if unjudged:
            if not dive.seeks_quality and is_held(
                children, buckets, workers, counts[depth, CODE], moves
            ):
                continue
            by_book, overrun = book_verdict(line, dive.station, wide(counts[depth, STEPS]), True)
            if overrun > 0:
                return False
            more, unjudged = (by_book - own_deviation) * dive.seeks_quality, False
            own_deviation, deviation = own_deviation + more, deviation + more
            cost += settings.per_deviation * more
            if cost >= worst_score(children, buckets, bucket):
                continue
        node = claim(
            children, buckets, bucket, workers, counts[depth, CODE], spread, deviation, moves, cost
        )
        if node >= 0:
            children.value[node], children.work[node] = value, parents.work[parent] + work
            _write_station(level, parent, node, dive.station, counts[depth, STEPS])
    return True


@inlined
def _write_station(level: Level, parent: int, node: int, station: Station, steps: int) -> None:
    children = level.children
    children.parent[node], children.size[node] = parent, steps
    for word in range(children.done.shape[1]):
        children.done[node, word] = level.parents.done[parent, word]
    for step in range(1, steps + 1):
        if station.step_of[station.task[step]] == step:  # once for a team
            flip(children.done[node], station.task[step])
        children.steps[node, step - 1] = station.task[step] << WORKER_BITS | station.worker[step]


@inlined
def _leaves_enough_workers(rest: int, steps: int, dive: Dive) -> bool:
    for measure in range(1, len(dive.unplaced.left)):  # the first is the load, which `spare` guards
        left = dive.unplaced.left[measure]
        for step in range(1, steps + 1):
            task = dive.station.task[step]
            left -= dive.unplaced.sizes[task, measure] * (dive.station.step_of[task] == step)
        if left > rest + SLACK:
            return False
    return True


@inlined
def _quality(
    line: LineArrays, expansion: Expansion, depth: int, dive: Dive
) -> tuple[float, float, float]:
    """Return the station's spread and deviation, and a guess at the cost of the later ones.

    The guess is what they would cost if each product's remaining work were shared out evenly.
    """
    station, settings, steps = dive.station, dive.settings, dive.counts[depth, STEPS]
    spread = squares = 0.0
    for worker in range(expansion.crew):
        spread += expansion.copies * (station.loads[station.latest[worker]] - dive.mean_load) ** 2
    rest = max(settings.workers - expansion.workers, 1)
    later = len(line.crew_limits) - expansion.station - 1
    work_left = dive.unplaced.left[0] * line.capacity - dive.sums[depth, WORK]
    sharers = float(rest)
    if settings.counts_on_waiting:  # a crew that works in turns takes as long as one worker would
        sharers = max(min(work_left / line.cycle_time, sharers), later, 1)
    for product in range(len(line.shares)):
        left = dive.unplaced.left_times[product]
        for step in range(1, steps + 1):
            manned = station.worker[step] != station.nobody
            left -= line.times[station.task[step], product] * manned
        squares += line.shares[product] * (left / sharers - line.cycle_time) ** 2
    uneven = TUNING.later_spread * rest * (work_left / rest - dive.mean_load) ** 2
    to_come = settings.per_spread * uneven + settings.per_deviation * later * math.sqrt(squares)
    return spread, deviation_of(line, station.spans, steps), to_come if later else 0.0
