"""Extends partial plans by one worker, who joins the open station or opens the next.

A worker waits only for those who came to the station before. That leaves out some plans, so nothing
is proved here. But each load can be fitted to the cycle on its own, as on a single-manned line.
"""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.level import Level, has_room, holds, take_slot
from malbp.heuristics.single_manned.loads import STEPS, Guidance, Load, add_task, step_back
from malbp.heuristics.single_manned.tasks import Tasks, first_candidate
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import Words, next_member
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.kernels.rng import Rng, uniform
from malbp.search.bounds.prices import SLACK

_MIXER = 0x2545F4914F6CDD1D
_LEAD_STEPS = 3  # for each task of a lead, which is chosen from all that are ready


class Aim(NamedTuple):
    """What one beam looks for. Times are in cycles."""

    crew: int  # at most
    stations: int  # at most
    tails: Floats  # [task]: the least time from its start to the end of the line
    per_seat: float  # the cost of closing a station, for each worker that it lacks
    per_cycle: float  # and of a later end of the line
    lead: float  # the most of a load that is chosen by urgency
    noise: float  # on that
    rng: Rng


class Crews(NamedTuple):
    """By the slots of a `Level`: each partial plan's open station."""

    stations: Ints  # with that one
    crew: Ints
    size: Ints  # its tasks
    tasks: Ints  # [slot, place]: in an order that can be worked
    ends: Floats  # [slot, place]
    value: Floats  # the score, but for `finish`
    finish: Floats  # the earliest end of the line


class Timing(NamedTuple):
    """By task, for the worker being added."""

    release: Floats  # of a task that is ready or chosen
    ends: Floats  # at the open station, and else 0. For a chosen task, its release.
    order: Ints  # [place]: the chosen tasks


def new_crews(width: int, places: int) -> Crews:
    stations, crew, count = np.zeros((3, width), dtype=np.int32)
    tasks, ends = np.zeros((width, places), dtype=np.int32), np.zeros((width, places))
    return Crews(stations, crew, count, tasks, ends, np.zeros(width), np.zeros(width))


class Step(NamedTuple):
    """A partial plan, and where its next worker goes."""

    parent: int
    stations: int
    crew: int  # with that worker
    size: int  # the tasks that the station has already


@kernel
def add_worker(
    tasks: Tasks,
    aim: Aim,
    guidance: Guidance,
    load: Load,
    timing: Timing,
    parents: Level,
    before: Crews,
    order: Words,
    children: Level,
    after: Crews,
    later: int,
    stop: np.ndarray,
) -> None:
    """Fill `children` with plans whose other tasks may fit `later` workers."""
    for turn in range(2 * len(order)):
        parent, opens = order[turn // 2], turn % 2
        crew = wide(before.crew[parent])
        if stop[0] or (not opens and crew == aim.crew):
            continue
        count = wide(before.size[parent]) * (1 - opens)
        step = Step(parent, before.stations[parent] + opens, crew * (1 - opens) + 1, count)
        if (aim.stations - step.stations + 1) * aim.crew - step.crew < later:
            continue
        _start(tasks, step, load, timing, parents, before)
        load.score[0] = before.value[parent] - opens * aim.per_seat * (aim.crew - crew)
        for _ in range(guidance.per_plan // guidance.per_first):
            depth = stacked = _take_urgent_tasks(tasks, aim, guidance, load, timing)
            listed = wide(0)
            while depth >= 0:
                load.tally[STEPS] += 1
                fresh = stacked == load.tried_from[depth]
                task = _next_fitting(tasks, load, timing, load.untried, depth)
                if task >= 0 and listed < guidance.per_first:
                    load.tried[stacked] = task
                    stacked += 1
                    _add(tasks, guidance, load, timing, depth, task)
                    depth += 1
                    load.tried_from[depth] = stacked
                    continue
                if task < 0 and fresh and depth > 0:
                    listed += 1
                    score = load.score[depth] - aim.per_cycle * before.finish[parent]
                    if (
                        parents.left[parent, 0] - load.filled[depth, 0] <= later + SLACK
                        and has_room(children, score)
                        and _next_fitting(tasks, load, timing, load.ready, depth) < 0
                    ):
                        _offer(
                            tasks, aim, step, load, timing, depth, parents, before, children, after
                        )
                depth, stacked = step_back(tasks, load, depth, stacked)
                if depth >= 0:
                    timing.ends[load.chosen[depth]] = 0.0
        for place in range(count):
            timing.ends[before.tasks[parent, place]] = 0.0


@inlined
def _start(
    tasks: Tasks, step: Step, load: Load, timing: Timing, parents: Level, before: Crews
) -> None:
    for word in range(len(load.done)):
        load.done[word] = parents.done[step.parent, word]
        load.ready[word] = load.untried[word] = parents.ready[step.parent, word]
    for place in range(step.size):
        timing.ends[before.tasks[step.parent, place]] = before.ends[step.parent, place]
    task = next_member(load.ready, 0)
    while task >= 0:
        timing.release[task] = _awaited(tasks, timing, task)
        task = next_member(load.ready, task + 1)


@inlined
def _take_urgent_tasks(
    tasks: Tasks, aim: Aim, guidance: Guidance, load: Load, timing: Timing
) -> int:
    """Begin a load with tasks that have much behind them, and return how many they are.

    The rest of it is listed by size, which fills a cycle well but neglects the chains.
    """
    depth, lead = wide(0), aim.lead * uniform(aim.rng)
    while load.filled[depth, 0] < lead:
        best, highest = wide(-1), -np.inf
        task = next_member(load.ready, first_candidate(tasks, 1 - load.filled[depth, 0]))
        while task >= 0:
            urgency = aim.tails[task] + aim.noise * uniform(aim.rng)
            if urgency > highest and _fits(tasks, load, timing, depth, task):
                best, highest = task, urgency
            task = next_member(load.ready, task + 1)
        if best < 0:
            break
        load.tried[depth] = best
        _add(tasks, guidance, load, timing, depth, best)
        depth += 1
        load.tried_from[depth] = depth
    load.tally[STEPS] += _LEAD_STEPS * depth
    return depth


@inlined
def _awaited(tasks: Tasks, timing: Timing, task: int) -> float:
    latest = 0.0
    for arc in range(tasks.pred_start[task], tasks.pred_start[task + 1]):
        latest = max(latest, timing.ends[tasks.preds[arc]])
    return latest


@inlined
def _add(
    tasks: Tasks, guidance: Guidance, load: Load, timing: Timing, depth: int, task: int
) -> None:
    add_task(tasks, guidance, load, depth, task)
    timing.ends[task] = timing.release[task]
    for arc in range(tasks.succ_start[task], tasks.succ_start[task + 1]):
        follower = wide(tasks.succs[arc])
        timing.release[follower] = _awaited(tasks, timing, follower)


@inlined
def _next_fitting(tasks: Tasks, load: Load, timing: Timing, among: Words, depth: int) -> int:
    task = next_member(among, first_candidate(tasks, 1 - load.filled[depth, 0]))
    while task >= 0 and not _fits(tasks, load, timing, depth, task):
        task = next_member(among, task + 1)
    return task


@inlined
def _fits(tasks: Tasks, load: Load, timing: Timing, depth: int, task: int) -> bool:
    """One worker's tasks fit just if, from each release on, there is time for all that wait."""
    if tasks.sizes[task, 0] > 1 - load.filled[depth, 0]:
        return False
    release = timing.release[task]
    if release == 0:
        return True
    for place in range(depth, -1, -1):
        moment = release if place == depth else timing.release[load.chosen[place]]
        if 0 < moment <= release:
            end = moment + tasks.sizes[task, 0]
            for other in range(depth):
                waits = timing.release[load.chosen[other]] >= moment
                end += waits * tasks.sizes[load.chosen[other], 0]
            if end > 1:
                return False
    return True


@inlined
def _put_in_order(tasks: Tasks, aim: Aim, load: Load, timing: Timing, depth: int) -> None:
    """Never wait needlessly, and of the tasks that can start take the one with the longest tail."""
    for place in range(depth):
        timing.ends[load.chosen[place]] = np.inf
    free = 0.0
    for place in range(depth):
        best, start = wide(-1), np.inf
        for other in range(depth):
            task = wide(load.chosen[other])
            if timing.ends[task] == np.inf:
                soonest = max(free, _awaited(tasks, timing, task))
                if soonest < start or (soonest == start and aim.tails[task] > aim.tails[best]):
                    best, start = task, soonest
        timing.order[place] = best
        free = timing.ends[best] = start + tasks.sizes[best, 0]
    load.tally[STEPS] += depth


@inlined
def _earliest_finish(tasks: Tasks, aim: Aim, step: Step, load: Load, timing: Timing) -> float:
    finish, task = 0.0, next_member(load.ready, 0)
    while task >= 0:
        start = _awaited(tasks, timing, task)
        if step.crew == aim.crew or start + tasks.sizes[task, 0] > 1:
            start = 1.0
        finish = max(finish, step.stations - 1 + start + aim.tails[task])
        task = next_member(load.ready, task + 1)
    return finish


@inlined
def _offer(
    tasks: Tasks,
    aim: Aim,
    step: Step,
    load: Load,
    timing: Timing,
    depth: int,
    parents: Level,
    before: Crews,
    children: Level,
    after: Crews,
) -> None:
    """Keep the load's plan if it is new, may end in time, and is among the best."""
    parent = step.parent
    key = parents.key[parent] ^ _code(aim, before.stations[parent], before.crew[parent])
    key ^= _code(aim, step.stations, step.crew)
    for place in range(depth):
        key ^= load.keys[load.chosen[place]]
    if holds(children, key, load.done):
        return
    _put_in_order(tasks, aim, load, timing, depth)
    finish = max(_earliest_finish(tasks, aim, step, load, timing), before.finish[parent])
    score = load.score[depth] - aim.per_cycle * finish
    if finish <= aim.stations + SLACK and has_room(children, score):
        slot = take_slot(children, key, score)
        children.parent[slot] = parent
        children.left[slot, 0] = parents.left[parent, 0] - load.filled[depth, 0]
        for word in range(len(load.done)):
            children.done[slot, word] = load.done[word]
            children.ready[slot, word] = load.ready[word]
        after.stations[slot], after.crew[slot] = step.stations, step.crew
        after.value[slot], after.finish[slot] = load.score[depth], finish
        after.size[slot] = step.size + depth
        for place in range(step.size + depth):
            is_new = place >= step.size
            task = timing.order[place - step.size] if is_new else before.tasks[parent, place]
            after.tasks[slot, place], after.ends[slot, place] = task, timing.ends[task]
    for place in range(depth):
        timing.ends[load.chosen[place]] = timing.release[load.chosen[place]]


@inlined
def _code(aim: Aim, stations: int, crew: int) -> int:
    return (stations * (aim.crew + 1) + crew) * _MIXER
