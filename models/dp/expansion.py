"""The DP's step: from a set of finished tasks, every load that the next station can take."""

import math

from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import Words, flip, has, next_member
from malbp.kernels.jit import inlined, kernel, wide
from malbp.kernels.ready import Frontier, may_join, move_change, open_station, put_back, take
from malbp.models.dp.arcs import Arc, add_arc
from malbp.models.dp.schedules import Bench, Meter, must_stop
from malbp.models.dp.stage import SLACK, Stage, Trail
from malbp.models.dp.storage import (
    NEXT,
    NONE,
    WORKERS,
    Store,
)


@kernel
def expand_states(
    line: LineArrays,
    stage: Stage,
    first: int,
    end: int,
    states: Store,
    loads: Store,
    frontier: Frontier,
    trail: Trail,
    bench: Bench,
    meter: Meter,
) -> int:
    """Expand the states `first` to `end - 1`, and return the first one not finished.

    Expanding a state again does no harm, so the caller can grow a full store and call again.
    """
    for state in range(first, end):
        unfinished = _open_state(line, stage, states.keys[state], frontier, trail)
        spare = stage.workers - _fewest_workers(states, state)
        later = len(line.crew_limits) - stage.station - 1
        largest = min(line.crew_limits[stage.station], spare - later)
        meter.steps_left[0] -= len(line.loads) // 4
        depth, task = 0, -1
        while depth >= 0:
            if must_stop(meter):
                return state
            task = _next_task(line, stage, task, depth, largest, frontier, trail)
            if task < 0 or unfinished - depth <= later:
                depth -= 1
                if depth >= 0:
                    task = wide(bench.tasks[depth])
                    put_back(line, frontier, task)
                    flip(trail.reached, task)
                    flip(trail.load, task)
                    if stage.last_station[task] <= stage.station:
                        task = len(line.loads)  # no load can leave this task out
                continue
            bench.tasks[depth] = task
            _add_task(line, stage, task, depth, frontier, trail)
            depth += 1
            least, most = _crew_range(stage, depth, spare, trail)
            if trail.split_groups[depth] or trail.due[depth]:
                continue
            for crew in range(least, min(most, largest, depth) + 1):
                arc = Arc(state, depth, unfinished - depth, crew)
                if not add_arc(line, stage, arc, states, loads, frontier, trail, bench, meter):
                    return state
    return end


@inlined
def _open_state(
    line: LineArrays, stage: Stage, done: Words, frontier: Frontier, trail: Trail
) -> int:
    """Start an empty load, and return how many tasks are unfinished."""
    open_station(line, frontier, done)
    for word in range(len(done)):
        trail.reached[word], trail.load[word] = done[word], 0
    trail.reached[-1] = stage.station + 1
    for measure in range(len(trail.left)):
        trail.left[measure] = 0.0
    unfinished, trail.moves[0], trail.due[0] = 0, 0, 0
    for task in range(len(line.loads)):
        if not has(done, task):
            unfinished += 1
            trail.due[0] += stage.last_station[task] <= stage.station
            trail.moves[0] += line.home[task] == stage.station
            for measure in range(len(trail.left)):
                trail.left[measure] += stage.sizes[task, measure]
    return unfinished


@inlined
def _fewest_workers(states: Store, state: int) -> int:
    fewest = 1 << 30
    for column in range(states.heads.shape[1]):
        label = states.heads[state, column]
        while label != NONE:
            fewest = min(fewest, states.links[label, WORKERS])
            label = states.links[label, NEXT]
    return fewest


@inlined
def _next_task(
    line: LineArrays,
    stage: Stage,
    task: int,
    depth: int,
    largest: int,
    frontier: Frontier,
    trail: Trail,
) -> int:
    """Return the first task after `task` that can join the load, or -1."""
    while True:
        task = next_member(frontier.available, task + 1)
        if task < 0:
            return -1
        if (
            trail.sizes[depth, 0] + stage.sizes[task, 0] <= largest + SLACK
            and may_join(line, frontier, task, stage.station)
            and _chain_fits(line, task, depth, frontier, trail)
        ):
            return task
        if stage.last_station[task] <= stage.station:
            return -1


@inlined
def _chain_fits(line: LineArrays, task: int, depth: int, frontier: Frontier, trail: Trail) -> bool:
    held = 0.0
    for product in range(len(line.shares)):
        start = 0.0
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            if frontier.here[line.preds[arc]]:
                start = max(start, trail.chain_ends[line.preds[arc], product])
        trail.chain_ends[task, product] = start + line.times[task, product]
        longest = max(trail.chains[depth, product], trail.chain_ends[task, product])
        trail.chains[depth + 1, product] = longest
        held = max(held, longest) if line.every_product else held + line.shares[product] * longest
    return held <= line.capacity


@inlined
def _add_task(
    line: LineArrays, stage: Stage, task: int, depth: int, frontier: Frontier, trail: Trail
) -> None:
    trail.split_groups[depth + 1] = trail.split_groups[depth] + take(line, frontier, task)
    trail.moves[depth + 1] = trail.moves[depth] + move_change(line, task, stage.station)
    trail.due[depth + 1] = trail.due[depth] - (stage.last_station[task] <= stage.station)
    trail.work[depth + 1] = trail.work[depth] + line.loads[task]
    flip(trail.reached, task)
    flip(trail.load, task)
    for measure in range(len(trail.left)):
        trail.sizes[depth + 1, measure] = trail.sizes[depth, measure] + stage.sizes[task, measure]
    for product in range(len(line.shares)):
        trail.times[depth + 1, product] = trail.times[depth, product] + line.times[task, product]


@inlined
def _crew_range(stage: Stage, depth: int, spare: int, trail: Trail) -> tuple[int, int]:
    """Return the smallest crew that might do the load, and the largest that the rest can spare."""
    taken, left = 0.0, trail.left[0] - trail.sizes[depth, 0] + stage.later_idle
    for measure in range(len(trail.left)):
        taken = max(taken, trail.sizes[depth, measure])
        left = max(left, trail.left[measure] - trail.sizes[depth, measure])
    return max(math.ceil(taken - SLACK), 1), spare - math.ceil(left - SLACK)
