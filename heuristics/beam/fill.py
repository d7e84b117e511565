"""Fills the next station of each partial plan in many ways, by short depth-first dives.

The worker who is free first takes the next task, lets a colleague go ahead, or stops for good.
Tasks are numbered by priority. Once a worker has tried a task, it is banned for that worker in the
branches that follow, so that one set of tasks is not met in all its orders.
"""

import math

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.beam.dive import (
    BUSY,
    CODE,
    DUE,
    JOBS,
    LOAD,
    MOVES,
    PLACED,
    SLACK,
    SPLIT,
    STAFFED,
    STOPS,
    TASK,
    TURN,
    UNTRIED,
    VALUE,
    WASTE,
    WORK,
    WORKER,
    YIELDS,
    Dive,
    Opening,
    Taste,
)
from malbp.heuristics.beam.level import Buckets, Nodes
from malbp.heuristics.beam.offering import offer
from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import has, next_member
from malbp.kernels.jit import inlined, kernel, wide
from malbp.kernels.ready import Frontier, may_join, move_change, open_station, put_back, take
from malbp.kernels.rng import Rng, uniform

LOOKS_PER_STEP = 4  # looking at a task is far cheaper than placing it


@kernel
def fill_station(
    line: LineArrays,
    taste: Taste,
    station: int,
    parents: Nodes,
    children: Nodes,
    buckets: Buckets,
    frontier: Frontier,
    dive: Dive,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> int:
    """Offer the buckets every parent's children, and return the steps taken. Twins are adjacent."""
    steps, later = 0, len(line.crew_limits) - station - 1
    twins_end = wide(0)
    while twins_end < len(parents.score):
        parent, twins_end = twins_end, _end_of_twins(parents, twins_end)
        unplaced = _open_parent(line, taste, station, parents, parent, frontier, dive)
        steps += len(line.loads) // 6
        rest = taste.workers - parents.workers[parent]
        spare = (rest - dive.left[0] + SLACK) * line.capacity
        most_tasks = min(unplaced - later, children.steps.shape[1])
        for crew in range(1, min(line.crew_limits[station], rest - later, most_tasks) + 1):
            workers = parents.workers[parent] + crew
            opening = Opening(station, parent, twins_end, crew, workers, most_tasks, spare)
            for attempt in range(taste.dives * min(crew, 5)):
                if stop[0]:
                    return steps
                skip = taste.skip if attempt else 0.0
                # The end of a dive cannot undo early waiting, so most dives allow little.
                patience = spare * crew / rest * 4 * uniform(rng) ** 2
                if taste.patient or attempt % 4 == 1:
                    patience = math.inf
                taken, complete = _dive(
                    line, taste, opening, skip, patience, parents, children, buckets,
                    frontier, dive, rng,
                )  # fmt: skip
                steps += taken
                if complete and attempt == 0:
                    break
    return steps


@inlined
def _end_of_twins(parents: Nodes, first: int) -> int:
    end = first + 1
    while (
        end < len(parents.code)
        and parents.code[end] == parents.code[first]
        and parents.workers[end] == parents.workers[first]
    ):
        end += 1
    return end


@inlined
def _open_parent(
    line: LineArrays,
    taste: Taste,
    station: int,
    parents: Nodes,
    parent: int,
    frontier: Frontier,
    dive: Dive,
) -> int:
    """Prepare depth 0, and return how many tasks are unplaced."""
    done = parents.done[parent]
    open_station(line, frontier, done)
    for measure in range(len(dive.left)):
        dive.left[measure] = 0.0
    for product in range(len(line.shares)):
        dive.left_times[product] = 0.0
    unplaced, moves, due = 0, 0, 0
    for task in range(len(line.loads)):
        if not has(done, task):
            unplaced += 1
            moves += line.home[task] == station
            due += taste.last_station[task] <= station
            for measure in range(len(dive.left)):
                dive.left[measure] += taste.sizes[task, measure]
            for product in range(len(line.shares)):
                dive.left_times[product] += line.times[task, product]
    dive.marks[0, MOVES], dive.marks[0, DUE] = moves, due
    dive.marks[0, CODE] = parents.code[parent]
    return unplaced


@inlined
def _dive(
    line: LineArrays,
    taste: Taste,
    opening: Opening,
    skip: float,
    patience: float,
    parents: Nodes,
    children: Nodes,
    buckets: Buckets,
    frontier: Frontier,
    dive: Dive,
    rng: Rng,
) -> tuple[int, bool]:
    """Search depth first for a while. Return the steps taken, and whether nothing was missed."""
    for worker in range(opening.crew):
        dive.latest[worker] = -1
    depth, looks, complete, descending = wide(0), 0, True, True
    most_looks = LOOKS_PER_STEP * taste.dive_steps
    _begin_depth(taste, opening, depth, frontier, dive)
    while depth >= 0:
        if dive.marks[depth, TASK] == STOPS or (looks > most_looks and not descending):
            complete &= looks <= most_looks
            descending = False
            depth -= 1
            if depth >= 0:
                _undo(line, depth, frontier, dive)
            continue
        looks += 1
        task = dive.marks[depth, TASK] = _next_choice(opening, depth, patience, dive)
        if task >= 0:
            if dive.hands[dive.previous[depth], BUSY] + line.loads[task] > line.capacity:
                continue
            if not may_join(line, frontier, task, opening.station):
                continue
            urgent = taste.last_station[task] <= opening.station
            if descending and skip > 0 and not urgent and uniform(rng) < skip:
                continue
            looks += 2
            waited = _time_task(line, task, depth, frontier, dive)
            if dive.sums[depth, WASTE] + waited > opening.spare:
                continue
            if waited > 0 and dive.hands[depth, BUSY] - dive.hands[depth, LOAD] > patience:
                complete = False
                continue
            looks += 3 + opening.twins_end - opening.parent
            _place(line, taste, opening, task, depth, waited, frontier, dive)
        elif opening.crew == 1 or not _stand_back(line, opening, depth, dive):
            continue
        dive.latest[dive.marks[depth, WORKER]] = depth
        depth += 1
        if task >= 0:
            offer(line, taste, opening, depth, parents, children, buckets, dive)
        _begin_depth(taste, opening, depth, frontier, dive)
    return looks // LOOKS_PER_STEP + 1, complete


@inlined
def _begin_depth(
    taste: Taste, opening: Opening, depth: int, frontier: Frontier, dive: Dive
) -> None:
    """Choose the worker whose turn it is, unless all have stopped, and list its tasks."""
    chosen, earliest = 0, math.inf
    for worker in range(opening.crew):
        turn = dive.hands[dive.latest[worker], TURN] if dive.latest[worker] >= 0 else -1.0
        if turn < earliest:
            chosen, earliest = worker, turn
    dive.marks[depth, WORKER] = chosen
    dive.marks[depth, TASK] = UNTRIED if earliest < math.inf else STOPS
    previous = dive.previous[depth] = dive.latest[chosen]
    bans = 0 if taste.every_order and opening.crew > 1 else -1
    for word in range(len(frontier.available)):
        dive.banned[depth, word] = dive.banned[previous, word] & bans
        dive.untried[depth, word] = frontier.available[word] & ~dive.banned[depth, word]


@inlined
def _next_choice(opening: Opening, depth: int, patience: float, dive: Dive) -> int:
    last = dive.marks[depth, TASK]
    if last == YIELDS or dive.marks[depth, PLACED] == opening.most_tasks:
        return STOPS
    task = next_member(dive.untried[depth], last + 1)
    if task >= 0:
        return task
    just_placed = depth > 0 and dive.marks[depth - 1, TASK] >= 0
    return YIELDS if patience == math.inf and just_placed else STOPS


@inlined
def _time_task(line: LineArrays, task: int, depth: int, frontier: Frontier, dive: Dive) -> float:
    """Time a task for this depth's worker. Return the wait before it, or infinity if too late."""
    previous, ends, hands = dive.previous[depth], dive.ends, dive.hands
    for product in range(len(line.shares)):
        ends[depth, product] = ends[previous, product]
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        if frontier.here[line.preds[arc]]:
            before = dive.depth_of[line.preds[arc]]
            for product in range(len(line.shares)):
                ends[depth, product] = max(ends[depth, product], ends[before, product])
    held, waited = 0.0, 0.0
    for product in range(len(line.shares)):
        share = line.shares[product]
        waited += share * (ends[depth, product] - ends[previous, product])
        ends[depth, product] += line.times[task, product]
        span = max(dive.spans[depth, product], ends[depth, product])
        dive.spans[depth + 1, product] = span
        held = max(held, span) if line.every_product else held + share * span
    hands[depth, BUSY] = hands[depth, TURN] = hands[previous, BUSY] + waited + line.loads[task]
    hands[depth, LOAD] = hands[previous, LOAD] + line.loads[task]
    hands[depth, JOBS] = hands[previous, JOBS] + 1
    return waited if held <= line.capacity else math.inf


@inlined
def _place(
    line: LineArrays,
    taste: Taste,
    opening: Opening,
    task: int,
    depth: int,
    waited: float,
    frontier: Frontier,
    dive: Dive,
) -> None:
    marks, sums, station = dive.marks, dive.sums, opening.station
    dive.depth_of[task] = depth
    marks[depth + 1, PLACED] = marks[depth, PLACED] + 1
    marks[depth + 1, STAFFED] = marks[depth, STAFFED] + (dive.hands[depth, JOBS] == 1)
    marks[depth + 1, SPLIT] = marks[depth, SPLIT] + take(line, frontier, task)
    marks[depth + 1, MOVES] = marks[depth, MOVES] + move_change(line, task, station)
    marks[depth + 1, DUE] = marks[depth, DUE] - (taste.last_station[task] <= station)
    marks[depth + 1, CODE] = marks[depth, CODE] ^ taste.codes[task]
    sums[depth + 1, WORK] = sums[depth, WORK] + line.loads[task]
    sums[depth + 1, VALUE] = sums[depth, VALUE] + taste.values[task]
    sums[depth + 1, WASTE] = sums[depth, WASTE] + waited
    for word in range((task >> 6) + 1):  # ban the tasks that were offered before this one
        earlier = -1 if word < task >> 6 else (1 << (task & 63)) - 1
        dive.banned[depth, word] |= dive.untried[depth, word] & earlier


@inlined
def _stand_back(line: LineArrays, opening: Opening, depth: int, dive: Dive) -> bool:
    """Have this depth's worker yield to the next in turn, or stop. False if it cannot."""
    previous, hands = dive.previous[depth], dive.hands
    waste, turn = dive.sums[depth, WASTE], math.inf
    if dive.marks[depth, TASK] == STOPS:
        waste += line.capacity - hands[previous, BUSY]
        if hands[previous, JOBS] == 0 or waste > opening.spare:
            return False
    else:
        for worker in range(opening.crew):
            if worker != dive.marks[depth, WORKER]:
                turn = min(turn, hands[dive.latest[worker], TURN] + SLACK * line.capacity)
        if turn == math.inf:
            return False
    for column in range(PLACED, CODE + 1):
        dive.marks[depth + 1, column] = dive.marks[depth, column]
    for column in range(WASTE):
        dive.sums[depth + 1, column] = dive.sums[depth, column]
    for column in range(TURN):
        hands[depth, column] = hands[previous, column]
    for product in range(len(line.shares)):
        dive.spans[depth + 1, product] = dive.spans[depth, product]
        dive.ends[depth, product] = dive.ends[previous, product]
    for word in range(dive.banned.shape[1]):
        dive.banned[depth, word] |= dive.untried[depth, word]
    dive.sums[depth + 1, WASTE], hands[depth, TURN] = waste, turn
    return True


@inlined
def _undo(line: LineArrays, depth: int, frontier: Frontier, dive: Dive) -> None:
    dive.latest[dive.marks[depth, WORKER]] = dive.previous[depth]
    if dive.marks[depth, TASK] >= 0:
        put_back(line, frontier, dive.marks[depth, TASK])
