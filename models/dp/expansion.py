"""The DP's step: from a set of finished tasks, every load that the next station can take."""

import math

from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.bits import Words, flip, next_member
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.kernels.floor_rules import count_task, suits
from malbp.kernels.station import fits, place, remove, time_task
from malbp.kernels.station_rules import join, may_join, move_change
from malbp.kernels.unplaced import open_station, put_back, take
from malbp.models.dp.allowance import must_stop
from malbp.models.dp.arcs import Arc, add_arc
from malbp.models.dp.dominance import is_dominated
from malbp.models.dp.schedules import Workspace
from malbp.models.dp.stage import SLACK, TUNING, Load, Stage
from malbp.models.dp.storage import Store, fewest_workers
from malbp.models.dp.waiting import largest_crew


@kernel
def expand_states(
    line: LineArrays,
    stage: Stage,
    first: int,
    end: int,
    states: Store,
    loads: Store,
    load: Load,
    space: Workspace,
) -> int:
    """Expand the states `first` to `end - 1`, and return the first one not finished.

    Expanding a state again does no harm, so the caller can grow a full store and call again.
    """
    later = len(line.crew_limits) - stage.station - 1
    for number in range(first, end):
        state = 0 if stage.listing else number
        unfinished = _open_state(line, stage, states.keys[state], load)
        spare = stage.workers - fewest_workers(states, state)
        largest = largest_crew(line, stage, states.keys[state], spare, load)
        space.meter.steps_left[0] -= len(line.loads) // TUNING.opened_a_step
        if largest < 0:
            continue
        if stage.drops and is_dominated(line, stage, states, state, load, space.meter):
            continue
        steps, task, going = wide(0), wide(-1), True
        while True:
            going &= not must_stop(space.meter)
            task = _next_task(line, stage, number, task, steps, largest, load) if going else -1
            if task < 0 or unfinished - load.seats[steps] <= later:
                if steps == 0:
                    break
                task = wide(load.chains.task[steps])
                steps = _drop_task(line, task, steps, load)
                if load.unplaced.last_station[task] <= stage.station:
                    task = len(line.loads)  # no load can leave this task out
                continue
            steps = _add_task(line, stage, task, steps, load)
            if load.chains.split[0] or load.due[steps]:
                continue
            needed = _workers_for_the_rest(stage.later_room, steps, load)
            least, most = _crew_range(steps, spare - needed, load)
            for crew in range(least, min(most, largest) + 1):
                arc = Arc(state, steps, unfinished - load.seats[steps], crew, needed)
                if load.sizes[steps, 0] <= load.most_work[crew] + SLACK:
                    going = going and add_arc(line, stage, arc, states, loads, load, space)
        if not going:
            return number
    return end


@inlined
def _open_state(line: LineArrays, stage: Stage, done: Words, load: Load) -> int:
    """Start an empty load, and return the seats of the unfinished tasks."""
    unfinished, load.moves[0], load.due[0] = open_station(line, load.unplaced, done, stage.station)
    for word in range(len(done)):
        load.reached[word] = done[word]
    load.reached[-1] = stage.station + 1
    return unfinished


@inlined
def _next_task(
    line: LineArrays, stage: Stage, leader: int, task: int, steps: int, largest: int, load: Load
) -> int:
    """Return the first task after `task` that can join the load, timed; or -1."""
    chains, unplaced = load.chains, load.unplaced
    while True:
        if stage.listing:
            task = _next_without_gap(line, leader, task, steps, load)
        else:
            task = next_member(unplaced.ready, task + 1)
        if task < 0:
            return -1
        if (
            load.sizes[steps, 0] + unplaced.sizes[task, 0] <= load.most_work[largest] + SLACK
            and line.team[task] <= largest
            and may_join(line, chains, task, stage.station)
            and fits(line, chains.spans, steps + 1, time_task(line, chains, steps, task, steps))
        ):
            return task
        if unplaced.last_station[task] <= stage.station:
            return -1


@inlined
def _next_without_gap(line: LineArrays, leader: int, task: int, steps: int, load: Load) -> int:
    """Return the next task that leaves no outsider between two tasks of the load; or -1."""
    for later in range(task + 1, len(line.loads) if steps else leader + 1):
        follows, gap = False, False
        for arc in range(line.pred_start[later], line.pred_start[later + 1]):
            inside = load.chains.step_of[line.preds[arc]] != 0
            follows |= inside | load.follows[line.preds[arc]]
            gap |= load.follows[line.preds[arc]] & (not inside)
        load.follows[later] = follows
        if later >= leader and not gap:
            return later
    return -1


@inlined
def _add_task(line: LineArrays, stage: Stage, task: int, steps: int, load: Load) -> int:
    end, unplaced = place(line, load.chains, steps, task, steps), load.unplaced
    take(line, unplaced, task)
    join(line, load.chains, task, 1)
    flip(load.reached, task)
    flip(load.key, task)
    load.moves[end] = load.moves[steps] + move_change(line, task, stage.station)
    load.due[end] = load.due[steps] - (unplaced.last_station[task] <= stage.station)
    load.work[end] = load.work[steps] + line.team[task] * line.loads[task]
    load.seats[end] = load.seats[steps] + line.seat_count[task]
    if line.has_floor_rules:
        team = line.team[task]
        load.unattended[end] = load.unattended[steps] + (team == 0)
        needs_colleague = team > 0 and not suits(line, load.alone, 0, task, 0)
        load.least_crew[end] = max(load.least_crew[steps], team, 2 * needs_colleague)
        count_task(line, load.alone, 0, task, load.worker_zero, 0, 1)
    for measure in range(len(unplaced.left)):
        load.sizes[end, measure] = load.sizes[steps, measure] + unplaced.sizes[task, measure]
    for product in range(len(line.shares)):
        time = line.times[task, product] * load.chains.pace[0]
        load.times[end, product] = load.times[steps, product] + time
    return end


@inlined
def _drop_task(line: LineArrays, task: int, steps: int, load: Load) -> int:
    put_back(line, load.unplaced, task)
    join(line, load.chains, task, -1)
    flip(load.reached, task)
    flip(load.key, task)
    if line.has_floor_rules:
        count_task(line, load.alone, 0, task, load.worker_zero, 0, -1)
    remove(load.chains, steps, steps - 1)
    return steps - 1


@inlined
def _workers_for_the_rest(room: Floats, steps: int, load: Load) -> int:
    """Return the fewest that have room for what the load leaves; more than there are, if none."""
    by_work = math.ceil(load.unplaced.left[0] - load.sizes[steps, 0] - SLACK)
    workers = min(max(by_work, 0), len(room) - 1)
    for measure in range(len(load.unplaced.left)):
        left = load.unplaced.left[measure] - load.sizes[steps, measure] - SLACK
        if left > room[-1, measure]:
            return len(room)
        while room[workers, measure] < left:
            workers += 1
    return workers


@inlined
def _crew_range(steps: int, spare: int, load: Load) -> tuple[int, int]:
    """Return the smallest crew that might do the load, and the largest of the `spare` workers."""
    taken = 0.0
    for measure in range(len(load.unplaced.left)):
        taken = max(taken, load.sizes[steps, measure])
    pace = load.chains.pace[0]  # a product is quicker than a quotient
    least = max(math.ceil(taken * pace - SLACK), load.least_crew[steps])
    return least, min(math.floor(spare * pace + SLACK), load.seats[steps] - load.unattended[steps])
