"""Every station that a run passes through, and the sets of finished tasks that it links.

A set of tasks is known by the sum of their random codes, one for each seat. A *cut* is such a set
after some station, with the workers used so far.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.solution import Solution, crew_spread, write_station
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import NOWHERE, Floats, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, unsigned, wide

CUTS, STATIONS, LINKS, ROWS = range(4)  # in `Trail.counts`; the first three number the tables too
# A link: its station number, its two cuts, the station made, and the code of the tasks before it.
NUMBER, BEFORE, AFTER, MADE, DONE = range(5)
SPREAD, DEVIATION, OVERRUN = range(3)  # a station's scores
Codes = NDArray[np.int64]
MIXERS = (0x2545F4914F6CDD1D, 0x1B03738712FAD5C9, 0x369DEA0F31A53F85)  # any large odd numbers
_GRAIN = 1e-10  # in cycles: stations with the same tasks and scores this close count as one


class Trail(NamedTuple):
    """What is met again is recalled from a table, in which a clash only lets a duplicate in."""

    mean_load: float  # about which spread is taken
    most_overrun: float  # a station with more is left out
    task_codes: Codes  # [task]
    code: Codes  # [number]: of the tasks there now
    crew: Ints  # [number]
    done: Codes  # [number]: the code of the tasks before it
    made: Ints  # [number]: that station, or NOWHERE if it is left out
    cut: Ints  # [number]: the cut before it
    cut_code: Codes  # [number]
    counts: Ints
    recalled: Codes  # [table, place, 2]: a code, and what has it
    scores: Floats  # [station, score]
    starts: Ints  # [station]: its first row
    rows: Layout
    links: Codes  # [link, column]


def new_trail(line: LineArrays, steps: float, mean_load: float, most_overrun: float) -> Trail:
    """Return a trail with room for a run of so many steps; for 0, one that notes nothing."""
    stations = len(line.crew_limits)
    links = int(min(steps / TUNING.link_steps, TUNING.most_links)) + 2 * stations if steps else 0
    rows = min(links * line.seats // stations, TUNING.most_rows)
    rows += 2 * len(line.team) * int(line.seat_count.max())
    return Trail(
        mean_load=mean_load,
        most_overrun=most_overrun,
        task_codes=task_codes(line),
        code=np.zeros(stations, dtype=np.int64),
        crew=np.zeros(stations, dtype=np.int32),
        done=np.zeros(stations + 1, dtype=np.int64),
        made=np.zeros(stations, dtype=np.int32),
        cut=np.zeros(stations + 1, dtype=np.int32),
        cut_code=np.zeros(stations + 1, dtype=np.int64),
        counts=np.array([1, 0, 0, 0], dtype=np.int32),
        recalled=np.zeros((ROWS, 1 << (links // 2).bit_length(), 2), dtype=np.int64),
        scores=np.empty((links, 3)),
        starts=np.zeros(links + 1, dtype=np.int32),
        rows=np.empty((rows, 3), dtype=np.int32),
        links=np.empty((links, DONE + 1), dtype=np.int64),
    )


def task_codes(line: LineArrays) -> Codes:
    return np.random.default_rng(0).integers(-(2**63), 2**63, len(line.loads))


@inlined
def has_room(plan: Solution, trail: Trail) -> bool:
    """Whether all the plan's stations could be noted."""
    links = max(trail.counts[LINKS], trail.counts[STATIONS]) + len(plan.size)
    return links <= len(trail.links) and trail.counts[ROWS] + len(plan.worker) <= len(trail.rows)


@inlined
def note(line: LineArrays, plan: Solution, trail: Trail) -> None:
    """Note the stations and links that are new since the last call. No rule may be broken."""
    shifted = False
    for number in range(len(plan.size)):
        if plan.changed[number]:
            _note_station(line, plan, trail, number)
        elif not shifted:
            continue
        trail.done[number + 1] = trail.done[number] + trail.code[number]
        code = trail.cut_code[number] + trail.code[number] + trail.crew[number] * MIXERS[1]
        code += MIXERS[2]  # so that it tells the station too
        shifted, trail.cut_code[number + 1] = code != trail.cut_code[number + 1], code
        if shifted:
            trail.cut[number + 1] = _recall(trail, CUTS, code)
        if trail.made[number] != NOWHERE:
            code = trail.cut_code[number] + trail.made[number] * MIXERS[0] + 1
            link = _recall(trail, LINKS, code)
            trail.links[link, NUMBER], trail.links[link, MADE] = number, trail.made[number]
            trail.links[link, BEFORE] = trail.cut[number]
            trail.links[link, DONE] = trail.done[number]
            trail.links[link, AFTER] = trail.cut[number + 1]


@inlined
def _note_station(line: LineArrays, plan: Solution, trail: Trail, number: int) -> None:
    crew, spread = crew_spread(line, plan, number, trail.mean_load)
    code, trail.crew[number] = wide(0), crew
    for position in range(plan.size[number]):
        task = plan.order[number, position]
        code += trail.task_codes[task] * line.seat_count[task]
    plan.changed[number], trail.code[number], trail.made[number] = False, code, NOWHERE
    if plan.overrun[number] <= trail.most_overrun:
        scores = (spread / line.cycle_time * np.pi + plan.deviation[number]) / line.cycle_time
        known = trail.counts[STATIONS]
        code += wide(scores / _GRAIN) * MIXERS[0] + crew * MIXERS[1] + number
        made = trail.made[number] = _recall(trail, STATIONS, code)
        if made == known:
            trail.scores[made, SPREAD], trail.scores[made, DEVIATION] = (
                spread,
                plan.deviation[number],
            )
            trail.scores[made, OVERRUN] = plan.overrun[number]
            end = write_station(line, plan, number, trail.rows, wide(trail.counts[ROWS]))
            trail.starts[made + 1] = trail.counts[ROWS] = end


@inlined
def _recall(trail: Trail, table: int, code: int) -> int:
    """Return the number that a code was given, or else give it the next."""
    place = unsigned((code ^ code >> 32) & (trail.recalled.shape[1] - 1))
    if trail.recalled[table, place, 0] != code:
        trail.recalled[table, place, 0], trail.recalled[table, place, 1] = code, trail.counts[table]
        trail.counts[table] += 1
    return trail.recalled[table, place, 1]
