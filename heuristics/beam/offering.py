"""Scores the station being filled, and keeps it if it is among the best."""

import math

from malbp.heuristics.beam.dive import (
    CODE,
    DUE,
    LOAD,
    MOVES,
    PLACED,
    SLACK,
    SPLIT,
    STAFFED,
    TASK,
    VALUE,
    WORK,
    WORKER,
    Dive,
    Opening,
    Taste,
)
from malbp.heuristics.beam.level import WORKER_BITS, Buckets, Nodes, claim, worst_score
from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import flip
from malbp.kernels.jit import inlined


@inlined
def offer(
    line: LineArrays,
    taste: Taste,
    opening: Opening,
    depth: int,
    parents: Nodes,
    children: Nodes,
    buckets: Buckets,
    dive: Dive,
) -> None:
    """Offer the buckets the station made by the choices before `depth`, if it is a whole one."""
    marks, work = dive.marks, dive.sums[depth, WORK]
    if (
        opening.crew * line.capacity - work > opening.spare
        or marks[depth, STAFFED] < opening.crew
        or marks[depth, SPLIT] + marks[depth, DUE] > 0
    ):
        return
    value = parents.value[opening.parent] + dive.sums[depth, VALUE]
    own_spread, own_deviation, to_come = 0.0, 0.0, 0.0
    if taste.per_spread + taste.per_deviation > 0:
        own_spread, own_deviation, to_come = _quality(line, taste, opening, depth, dive)
    for parent in range(opening.parent, opening.twins_end):
        spread = parents.spread[parent] + own_spread
        deviation = parents.deviation[parent] + own_deviation
        moves = parents.moves[parent] + marks[depth, MOVES]
        score = taste.per_spread * spread + taste.per_deviation * deviation + to_come
        score += taste.per_move * moves - value
        if moves > line.max_moves or score >= worst_score(children, buckets, opening.workers):
            continue
        if not _leaves_enough_workers(taste, opening, depth, dive):
            return
        code = marks[depth, CODE]
        node = claim(children, buckets, opening.workers, code, spread, deviation, moves, score)
        if node >= 0:
            children.value[node], children.work[node] = value, parents.work[parent] + work
            _write_station(parents, parent, children, node, depth, dive)


@inlined
def _write_station(
    parents: Nodes, parent: int, children: Nodes, node: int, depth: int, dive: Dive
) -> None:
    marks = dive.marks
    children.parent[node], children.held[node] = parent, marks[depth, PLACED]
    for word in range(children.done.shape[1]):
        children.done[node, word] = parents.done[parent, word]
    for earlier in range(depth):
        task = marks[earlier, TASK]
        if task >= 0:
            flip(children.done[node], task)
            step = task << WORKER_BITS | marks[earlier, WORKER]
            children.steps[node, marks[earlier, PLACED]] = step


@inlined
def _leaves_enough_workers(taste: Taste, opening: Opening, depth: int, dive: Dive) -> bool:
    for measure in range(1, len(dive.left)):  # the first is the load, which `spare` guards
        left = dive.left[measure]
        for earlier in range(depth):
            if dive.marks[earlier, TASK] >= 0:
                left -= taste.sizes[dive.marks[earlier, TASK], measure]
        if left > taste.workers - opening.workers + SLACK:
            return False
    return True


@inlined
def _quality(
    line: LineArrays, taste: Taste, opening: Opening, depth: int, dive: Dive
) -> tuple[float, float, float]:
    """Return the station's spread and deviation, and a guess at the cost of the later ones.

    The guess is what they would cost if each product's remaining work were shared out evenly.
    """
    spread = 0.0
    for worker in range(opening.crew):
        spread += (dive.hands[dive.latest[worker], LOAD] - taste.mean_load) ** 2
    rest = max(taste.workers - opening.workers, 1)
    later = len(line.crew_limits) - opening.station - 1
    work_left = dive.left[0] * line.capacity - dive.sums[depth, WORK]
    sharers = float(rest)
    if taste.counts_on_waiting:  # a crew that works in turns takes as long as one worker would
        sharers = max(min(work_left / line.cycle_time, sharers), later, 1)
    squares, drift = 0.0, 0.0
    for product in range(len(line.shares)):
        squares += line.shares[product] * (dive.spans[depth, product] - line.cycle_time) ** 2
        left = dive.left_times[product]
        for earlier in range(depth):
            if dive.marks[earlier, TASK] >= 0:
                left -= line.times[dive.marks[earlier, TASK], product]
        drift += line.shares[product] * (left / sharers - line.cycle_time) ** 2
    uneven = rest * (work_left / rest - taste.mean_load) ** 2
    to_come = 1.5 * taste.per_spread * uneven + taste.per_deviation * later * math.sqrt(drift)
    return spread, math.sqrt(squares), to_come if later else 0.0
