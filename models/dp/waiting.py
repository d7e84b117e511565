"""The waiting that precedence forces on a crew at the next station, before any load is listed.

Until any moment, a crew does no more than it could if each task started as soon as its chain
allowed; from then on, no more than if all were busy. Times are the mix's. A station's time is
convex in its tasks' times, so with those every valid station ends within its cycle.
"""

import math

from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import Words, has
from malbp.kernels.compiler.jit import inlined, kernel
from malbp.kernels.unplaced import open_station
from malbp.models.dp.stage import SLACK, Load, Stage
from malbp.models.dp.storage import Store, fewest_workers
from malbp.search.bounds.measures import ROUNDING

RATE, HEAD_START = range(2)  # columns of `Load.changes`


@inlined
def find_most_work(line: LineArrays, stage: Stage, done: Words, largest: int, load: Load) -> None:
    """Write `load.most_work` for each crew up to the largest."""
    for crew in range(largest + 1):
        load.most_work[crew] = crew * stage.copies
    if largest < 2 or stage.listing:
        return
    _note_earliest_tasks(line, stage, done, load)
    moments, rate, head_start = len(load.changes) - 1, 0.0, 0.0
    for moment in range(moments + 1):
        rate += load.changes[moment, RATE]
        head_start += load.changes[moment, HEAD_START]
        load.changes[moment, RATE] = load.changes[moment, HEAD_START] = 0.0
        time = moment / moments
        for crew in range(1, largest + 1):
            work = (rate * time - head_start + crew * (1 - time)) * stage.copies
            load.most_work[crew] = min(load.most_work[crew], work)


@inlined
def _note_earliest_tasks(line: LineArrays, stage: Stage, done: Words, load: Load) -> None:
    """Times are shares of the station's. A task that cannot end within it ends at infinity."""
    pace = 1 / (stage.copies * line.capacity * (1 + ROUNDING))
    for task in range(len(line.loads)):
        end = 0.0
        if not has(done, task):
            start = 0.0
            for arc in range(line.pred_start[task], line.pred_start[task + 1]):
                start = max(start, load.earliest_end[line.preds[arc]])
            end = start + line.loads[task] * pace
            if end <= 1 and line.allowed[task, stage.station]:
                _note_change(load, start, float(line.team[task]))
                _note_change(load, end, -float(line.team[task]))
            else:
                end = math.inf
        load.earliest_end[task] = end


@inlined
def _note_change(load: Load, time: float, workers: float) -> None:
    moment = math.ceil(time * (len(load.changes) - 1))
    load.changes[moment, RATE] += workers
    load.changes[moment, HEAD_START] += workers * time


@inlined
def largest_crew(line: LineArrays, stage: Stage, done: Words, spare: int, load: Load) -> int:
    """Return the largest that may leave the later stations room for the rest, or -1."""
    crew = min(line.crew_limits[stage.station], (spare - stage.later_least) // stage.copies)
    find_most_work(line, stage, done, crew, load)
    while crew >= 0 and not _leaves_room(stage, crew, spare - crew * stage.copies, load):
        crew -= 1
    return crew


@inlined
def _leaves_room(stage: Stage, crew: int, later: int, load: Load) -> bool:
    for measure in range(len(load.unplaced.left)):
        if _least_left(stage, crew, measure, load) > stage.later_room[later, measure] + SLACK:
            return False
    return True


@inlined
def _least_left(stage: Stage, crew: int, measure: int, load: Load) -> float:
    most = float(crew * stage.copies) if measure else load.most_work[crew]
    return load.unplaced.left[measure] - most


@kernel
def look_ahead(
    line: LineArrays, stage: Stage, first: int, end: int, states: Store, load: Load
) -> None:
    """Write into `load.least_left` a bound on what expanding these states would."""
    for state in range(first, end):
        open_station(line, load.unplaced, states.keys[state], stage.station)
        used = fewest_workers(states, state)
        largest = largest_crew(line, stage, states.keys[state], stage.workers - used, load)
        for crew in range(largest + 1):
            workers = used + crew * stage.copies
            if _leaves_room(stage, crew, stage.workers - workers, load):
                for measure in range(len(load.unplaced.left)):
                    left = _least_left(stage, crew, measure, load)
                    load.least_left[workers, measure] = min(load.least_left[workers, measure], left)
