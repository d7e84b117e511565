"""Fills the next station of each partial plan in many ways, by short depth-first dives.

The worker who is free first takes the next task, or stops for good. Tasks are numbered by
priority. Once a worker has tried a task, it is banned for that worker in the branches that follow,
so that one set of tasks is not met in all its orders.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.arrays import Floats, Ints, LineArrays
from malbp.bits import Words, flip, has, next_member, words_for
from malbp.frontier import Frontier, may_join, move_change, open_station, put_back, take
from malbp.heuristics.beam.level import WORKER_BITS, Buckets, Nodes, claim, worst_score
from malbp.heuristics.rng import Rng, uniform
from malbp.jit import inlined, kernel

STOPS = -1  # in place of a task: the worker takes no more
WORKER, TASK, PLACED, SPLIT, MOVES, DUE, CODE = range(7)  # columns of `Dive.marks`
WORK, VALUE, WASTE, PASSED = range(4)  # columns of `Dive.sums`
_ROUNDING = 1e-9


class Taste(NamedTuple):
    """What a beam looks for, and how hard. Costs are in units of time."""

    workers: int  # at most, in the whole line
    dives: int  # for each partial plan and crew size
    dive_steps: int
    skip: float  # the chance of passing over a task on the way down
    most_load: float  # of a worker with more than one task
    per_spread: float
    per_deviation: float
    per_move: float
    mean_load: float
    values: Floats  # [task]: the reward for having placed it
    sizes: Floats  # [task, measure], from `worker_shares`
    codes: Words  # [task]: random bits
    last_station: Ints  # [task]


class Dive(NamedTuple):
    """The station being filled. A depth is one choice: a task for a worker, or that it stops."""

    marks: NDArray[np.int64]  # [depth, column]
    sums: Floats  # [depth, column]
    spans: Floats  # [depth, product]: station times
    untried: Words  # [depth, word]: the tasks that this depth's worker may yet be offered
    banned: Words  # [depth, word]: those its worker is not offered again
    previous: Ints  # [depth]: the same worker's choice before, or -1
    ends: Floats  # [depth, product]: of the task chosen there
    busy: Floats  # [depth]: that end, mix-weighted; infinite once the worker stops
    loads: Floats  # [depth]: the worker's load with that task
    latest: Ints  # [worker]: the depth of its latest choice
    depth_of: Ints  # [task]
    left: Floats  # [measure]: of the tasks unplaced before this station
    left_times: Floats  # [product]: likewise


def new_dive(line: LineArrays, measures: int, most_tasks: int) -> Dive:
    tasks, products = line.times.shape
    crew = int(line.crew_limits.max())
    depths = most_tasks + crew + 2  # the last row stays empty: it is what index -1 reads
    return Dive(
        marks=np.zeros((depths, 7), dtype=np.int64),
        sums=np.zeros((depths, 4)),
        spans=np.zeros((depths, products)),
        untried=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        banned=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        previous=np.zeros(depths, dtype=np.int32),
        ends=np.zeros((depths, products)),
        busy=np.zeros(depths),
        loads=np.zeros(depths),
        latest=np.zeros(crew, dtype=np.int32),
        depth_of=np.zeros(tasks, dtype=np.int32),
        left=np.zeros(measures),
        left_times=np.zeros(products),
    )


class Opening(NamedTuple):
    """What is fixed while one crew fills one station of one partial plan."""

    station: int
    parent: int
    crew: int
    workers: int  # with this crew
    most_tasks: int
    unplaced: int
    spare: float  # the idle time that the rest of the line can afford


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
    """Offer the buckets the children of every parent. Return the steps taken."""
    steps, later = 0, len(line.crew_limits) - station - 1
    for parent in range(len(parents.cost)):
        unplaced = _open_parent(line, taste, station, parents, parent, frontier, dive)
        steps += len(line.loads) // 6
        rest = taste.workers - parents.workers[parent]
        spare = (rest - dive.left[0] + _ROUNDING) * line.capacity
        most_tasks = min(unplaced - later, children.steps.shape[1])
        for crew in range(1, min(line.crew_limits[station], rest - later, most_tasks) + 1):
            workers = parents.workers[parent] + crew
            if not 0 <= workers - buckets.fewest < len(buckets.heap):
                continue
            opening = Opening(station, parent, crew, workers, most_tasks, unplaced, spare)
            for attempt in range(taste.dives * crew):
                if stop[0]:
                    return steps
                skip = taste.skip if attempt else 0.0
                # Waiting cannot be undone by the end of a dive, so most dives allow little.
                patience = (
                    spare * crew / rest * 4 * uniform(rng) ** 2 if attempt & 3 != 1 else spare
                )
                taken, complete = _dive(
                    line, taste, opening, skip, patience, parents, children, buckets,
                    frontier, dive, rng,
                )  # fmt: skip
                steps += taken
                if complete and (attempt == 0 or taste.skip == 0):
                    break
    return steps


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
    unplaced, moves, due = 0, np.int64(parents.moves[parent]), 0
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
    depth, looks, complete, descending = 0, 0, True, True
    most_looks = 4 * taste.dive_steps
    _begin_depth(opening, 0, frontier, dive)
    while depth >= 0:
        worker = dive.marks[depth, WORKER]
        task = STOPS
        if (
            worker < 0
            or (looks > most_looks and not descending)
            or dive.marks[depth, TASK] == STOPS
        ):
            complete &= looks <= most_looks
            descending = False
            depth -= 1
            if depth >= 0:
                _undo(line, depth, frontier, dive)
            continue
        if dive.marks[depth, PLACED] < opening.most_tasks:
            task = next_member(dive.untried[depth], dive.marks[depth, TASK] + 1 & (1 << 30) - 1)
        looks += 1
        if task == STOPS:
            dive.marks[depth, TASK] = STOPS
            if opening.crew == 1 or not _stop_worker(line, opening, depth, dive):
                continue
        else:
            dive.marks[depth, TASK] = task
            previous = dive.previous[depth]
            if previous >= 0 and (
                dive.busy[previous] + line.loads[task] > line.capacity
                or dive.loads[previous] + line.loads[task] > taste.most_load
            ):
                continue
            if not may_join(line, frontier, task, opening.station):
                continue
            urgent = taste.last_station[task] <= opening.station
            if descending and skip > 0 and not urgent and uniform(rng) < skip:
                continue
            looks += 2
            waited = _time_task(line, task, depth, frontier, dive)
            if waited == math.inf or dive.sums[depth, WASTE] + waited > opening.spare:
                continue
            if waited > 0 and dive.busy[depth] - dive.loads[depth] > patience:
                complete = False
                continue
            looks += 4
            _place(line, taste, opening, task, depth, waited, frontier, dive)
            _offer(line, taste, opening, depth + 1, parents, children, buckets, dive)
        dive.latest[worker] = depth
        depth += 1
        _begin_depth(opening, depth, frontier, dive)
    return looks // 4 + 1, complete


@inlined
def _begin_depth(opening: Opening, depth: int, frontier: Frontier, dive: Dive) -> None:
    """Choose the worker who is free first, or -1 if all have stopped, and list its tasks."""
    chosen, earliest = -1, math.inf
    for worker in range(opening.crew):
        busy = dive.busy[dive.latest[worker]] if dive.latest[worker] >= 0 else -1.0
        if busy < earliest:
            chosen, earliest = worker, busy
    dive.marks[depth, WORKER], dive.marks[depth, TASK] = chosen, (1 << 30) - 1
    if chosen < 0:
        return
    previous = dive.previous[depth] = dive.latest[chosen]
    for word in range(len(frontier.available)):
        dive.banned[depth, word] = dive.banned[previous, word]
        dive.untried[depth, word] = frontier.available[word] & ~dive.banned[previous, word]


@inlined
def _time_task(line: LineArrays, task: int, depth: int, frontier: Frontier, dive: Dive) -> float:
    """Time a task for this depth's worker. Return the wait before it, or infinity if too late."""
    previous = dive.previous[depth]
    for product in range(len(line.shares)):
        dive.ends[depth, product] = dive.ends[previous, product]
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        if frontier.here[line.preds[arc]]:
            before = dive.depth_of[line.preds[arc]]
            for product in range(len(line.shares)):
                dive.ends[depth, product] = max(
                    dive.ends[depth, product], dive.ends[before, product]
                )
    held, waited = 0.0, 0.0
    for product in range(len(line.shares)):
        share = line.shares[product]
        waited += share * (dive.ends[depth, product] - dive.ends[previous, product])
        dive.ends[depth, product] += line.times[task, product]
        span = max(dive.spans[depth, product], dive.ends[depth, product])
        dive.spans[depth + 1, product] = span
        held = max(held, span) if line.every_product else held + share * span
    dive.busy[depth] = dive.busy[previous] + waited + line.loads[task]
    dive.loads[depth] = dive.loads[previous] + line.loads[task]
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
    marks[depth + 1, SPLIT] = marks[depth, SPLIT] + take(line, frontier, task)
    marks[depth + 1, MOVES] = marks[depth, MOVES] + move_change(line, task, station)
    marks[depth + 1, DUE] = marks[depth, DUE] - (taste.last_station[task] <= station)
    marks[depth + 1, CODE] = marks[depth, CODE] ^ taste.codes[task]
    sums[depth + 1, WORK] = sums[depth, WORK] + line.loads[task]
    sums[depth + 1, VALUE] = sums[depth, VALUE] + taste.values[task]
    sums[depth + 1, WASTE] = sums[depth, WASTE] + waited
    # Ban, for this worker, every task offered here before this one.
    for word in range((task >> 6) + 1):
        earlier = -1 if word < task >> 6 else (1 << (task & 63)) - 1
        dive.banned[depth, word] |= dive.untried[depth, word] & earlier


@inlined
def _stop_worker(line: LineArrays, opening: Opening, depth: int, dive: Dive) -> bool:
    """Let this depth's worker take no more, if it has a task and the idle time is affordable."""
    previous = dive.previous[depth]
    waste = dive.sums[depth, WASTE] + line.capacity - dive.busy[previous]
    if previous < 0 or waste > opening.spare:
        return False
    for column in range(PLACED, CODE + 1):
        dive.marks[depth + 1, column] = dive.marks[depth, column]
    for column in range(WASTE):
        dive.sums[depth + 1, column] = dive.sums[depth, column]
    for product in range(len(line.shares)):
        dive.spans[depth + 1, product] = dive.spans[depth, product]
    dive.sums[depth + 1, WASTE] = waste
    dive.busy[depth], dive.loads[depth] = math.inf, dive.loads[previous]
    return True


@inlined
def _undo(line: LineArrays, depth: int, frontier: Frontier, dive: Dive) -> None:
    dive.latest[dive.marks[depth, WORKER]] = dive.previous[depth]
    if dive.marks[depth, TASK] != STOPS:
        put_back(line, frontier, dive.marks[depth, TASK])


@inlined
def _offer(
    line: LineArrays,
    taste: Taste,
    opening: Opening,
    depth: int,
    parents: Nodes,
    children: Nodes,
    buckets: Buckets,
    dive: Dive,
) -> None:
    """Keep the station as it now is, if it is a whole one and among the best."""
    marks, parent = dive.marks, opening.parent
    work = dive.sums[depth, WORK]
    if (
        opening.crew * line.capacity - work > opening.spare
        or marks[depth, PLACED] < opening.crew
        or marks[depth, SPLIT] + marks[depth, DUE] > 0
        or marks[depth, MOVES] > line.max_moves
    ):
        return
    cost = parents.cost[parent] - dive.sums[depth, VALUE]
    score = cost + taste.per_move * marks[depth, MOVES]
    if taste.per_spread + taste.per_deviation > 0:
        own, to_come = _quality(line, taste, opening, depth, dive)
        cost += own
        score += own + to_come
    if score >= worst_score(children, buckets, opening.workers):
        return
    for measure in range(1, len(dive.left)):
        left = dive.left[measure]
        for earlier in range(depth):
            if marks[earlier, TASK] != STOPS:
                left -= taste.sizes[marks[earlier, TASK], measure]
        if left > taste.workers - opening.workers + _ROUNDING:
            return
    node = claim(children, buckets, opening.workers, marks[depth, CODE], score)
    if node < 0:
        return
    children.cost[node], children.work[node] = cost, parents.work[parent] + work
    children.moves[node], children.parent[node] = marks[depth, MOVES], parent
    children.count[node] = marks[depth, PLACED]
    for word in range(children.done.shape[1]):
        children.done[node, word] = parents.done[parent, word]
    for earlier in range(depth):
        task = marks[earlier, TASK]
        if task != STOPS:
            flip(children.done[node], task)
            step = task << WORKER_BITS | marks[earlier, WORKER]
            children.steps[node, marks[earlier, PLACED]] = step


@inlined
def _quality(
    line: LineArrays, taste: Taste, opening: Opening, depth: int, dive: Dive
) -> tuple[float, float]:
    """Return the station's weighted spread and deviation, and a guess at those of the rest."""
    spread = 0.0
    for worker in range(opening.crew):
        latest = depth - 1 if worker == dive.marks[depth - 1, WORKER] else dive.latest[worker]
        spread += (dive.loads[latest] - taste.mean_load) ** 2
    rest = max(taste.workers - opening.workers, 1)
    squares, drift = 0.0, 0.0
    for product in range(len(line.shares)):
        squares += line.shares[product] * (dive.spans[depth, product] - line.cycle_time) ** 2
        left = dive.left_times[product]
        for earlier in range(depth):
            if dive.marks[earlier, TASK] != STOPS:
                left -= line.times[dive.marks[earlier, TASK], product]
        drift += line.shares[product] * (left / rest - line.cycle_time) ** 2
    left = dive.left[0] * line.capacity - dive.sums[depth, WORK]
    uneven = rest * (left / rest - taste.mean_load) ** 2
    later = len(line.crew_limits) - opening.station - 1
    own = taste.per_spread * spread + taste.per_deviation * math.sqrt(squares)
    to_come = 2 * taste.per_spread * uneven + taste.per_deviation * later * math.sqrt(drift)
    return own, to_come if later else 0.0
