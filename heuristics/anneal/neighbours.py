"""Finds the annealer's next move: two workers exchange bundles of tasks, or one is reordered.

Few exchanges are any good, so all those between two stations are looked over at once, and loads
and sums of times reject nearly all before one is timed.
"""

import math

from malbp.heuristics.anneal.bundles import Bundles, list_both
from malbp.heuristics.anneal.estimates import (
    Pair,
    crew_cost,
    likely_returns,
    new_pair,
    stations_cost,
)
from malbp.heuristics.anneal.moves import (
    BROKEN,
    LATE,
    MOVES,
    RULE_PENALTY,
    STEPS,
    Objective,
    Schedule,
    station_range,
    try_move,
)
from malbp.heuristics.anneal.solution import Solution, Trial, worker_of
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.bits import trailing_zeros
from malbp.kernels.compiler.jit import helper, inlined, unsigned, wide
from malbp.kernels.floor_rules import suits
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station import team_size


@inlined
def draw_move(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    bundles: Bundles,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
    temperature: float,
    rng: Rng,
) -> bool:
    """Draw two stations, and make the first move between them that Metropolis' rule allows."""
    source = _draw_station(plan, totals, schedule, rng)
    task = wide(plan.order[source, below(rng, plan.size[source])])
    target = _draw_target(line, plan, schedule, task, rng)
    totals[STEPS] += TUNING.drawing_steps
    if source == target:
        alone = plan.tasks_of[source, worker_of(plan, task, 0)] == plan.size[source]
        if not alone and uniform(rng) < TUNING.reordering + schedule.waiting / 2:
            worker, allowance = wide(worker_of(plan, task, 0)), _allowance(temperature, rng)
            size = _add_to_move(line, plan, trial, wide(0), task, source, worker, worker, rng)
            return try_move(
                line, plan, trial, totals, objective, size, source, target, 0.0, allowance, rng
            )
        if line.crew_limits[source] <= 1 or uniform(rng) > TUNING.staying:
            return False
    waits = uniform(rng) < schedule.waiting
    pair = new_pair(line, plan, objective, totals, source, target, waits)
    return _exchange(line, plan, trial, bundles, totals, objective, pair, temperature, rng)


@inlined
def _exchange(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    bundles: Bundles,
    totals: Floats,
    objective: Objective,
    pair: Pair,
    temperature: float,
    rng: Rng,
) -> bool:
    """Offer each of the source's bundles for each of the target's, until an exchange is made."""
    source, target = pair.source, pair.target
    end, other_end = list_both(line, plan, bundles, source, target, rng)
    totals[STEPS] += TUNING.listing_steps * (end + other_end - pair.first)
    faulty = totals[BROKEN] > 0 or totals[MOVES] > line.max_moves  # which any move might mend
    row, trials = below(rng, end), 0
    for _ in range(end):
        row = row + 1 if row + 1 < end else 0
        sent, allowance = unsigned(row), _allowance(temperature, rng)
        limit = allowance + faulty * totals[RULE_PENALTY]
        likely = likely_returns(line, plan, bundles, objective, pair, sent, other_end, limit)
        if source == target:
            likely &= -2 << row  # each pair once
        totals[STEPS] += TUNING.look_steps * (other_end - pair.first) + TUNING.row_steps
        later = -1 << below(rng, other_end - pair.first)  # so that no bundle is always first
        while likely:
            place = trailing_zeros(likely & later or likely)
            returned, likely = unsigned(pair.first + place), likely ^ 1 << place
            totals[STEPS] += TUNING.estimate_steps
            most = limit + pair.cost - crew_cost(plan, bundles, objective, pair, sent, returned)
            if most < 0:
                continue
            guess = stations_cost(line, plan, trial, bundles, objective, pair, sent, returned, most)
            if guess > most:
                continue
            size = _write_move(line, plan, trial, bundles, pair, sent, returned, rng)
            if try_move(
                line, plan, trial, totals, objective, size, source, target, guess, allowance, rng
            ):
                return True
            trials += 1
            if trials == TUNING.most_trials:
                return False
    return False


@inlined
def _allowance(temperature: float, rng: Rng) -> float:
    return -temperature * math.log(1 - uniform(rng))


@inlined
def _draw_target(line: LineArrays, plan: Solution, schedule: Schedule, task: int, rng: Rng) -> int:
    """Draw a station that the task can reach alone, or the next, which it may with others."""
    first, last = station_range(line, plan, task)
    first = max(min(first, plan.station[task] - 1), schedule.first)
    last = min(max(last, plan.station[task] + 1), schedule.end - 1)
    return first + below(rng, last - first + 1)


@inlined
def _draw_station(plan: Solution, totals: Floats, schedule: Schedule, rng: Rng) -> int:
    """Draw a station, with a leaning to those that overrun."""
    station = schedule.first
    mending = schedule.until_valid or totals[STEPS] > TUNING.closing * schedule.steps
    for _ in range(TUNING.late_draws if mending and totals[LATE] else 1):
        station = schedule.first + below(rng, schedule.end - schedule.first)
        if plan.overrun[station] > 0:
            break
    return station


@inlined
def _write_move(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    bundles: Bundles,
    pair: Pair,
    sent: int,
    returned: int,
    rng: Rng,
) -> int:
    """Write an exchange into `trial`, and return how many tasks it moves."""
    size = wide(0)
    for side in range(2):
        out, back = (returned, sent) if side else (sent, returned)
        slots, station = bundles.slots[out], pair.source if side else pair.target
        while slots:
            task = wide(bundles.task[side * pair.first + trailing_zeros(slots)])
            slots &= slots - 1
            giver, taker = wide(bundles.worker[out]), wide(bundles.worker[back])
            size = _add_to_move(line, plan, trial, size, task, station, giver, taker, rng)
    return size


@helper
def _add_to_move(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    size: int,
    task: int,
    station: int,
    giver: int,
    taker: int,
    rng: Rng,
) -> int:
    """Add a task to a move, with those that must stay beside it. Return the move's size."""
    member = task
    while size < TUNING.most_moved:
        listed = plan.station[member] != plan.station[task]
        for entry in range(size):
            listed |= trial.task[entry] == member
        if not listed:
            trial.task[size], trial.station[size] = member, station
            trial.worker[size * plan.width] = taker
            if team_size(line, member) > 1:
                _seat_team(line, plan, trial, size, giver, rng)
            size += 1
        member = plan.next_in_group[member]
        if member == task or plan.station[task] == station:
            break
    return size


@inlined
def _seat_team(
    line: LineArrays, plan: Solution, trial: Trial, entry: int, giver: int, rng: Rng
) -> None:
    """Give a moved task's first worker teammates: those it had, or the likeliest to have room."""
    task, station, first = trial.task[entry], trial.station[entry], entry * plan.width
    stays = station == plan.station[task]
    crew = plan.loads.shape[1] if stays else max(line.crew_limits[station], team_size(line, task))
    for end in range(first + 1, first + team_size(line, task)):
        least = math.inf
        for worker in range(crew):
            if stays:
                rank = _rank_as_before(line, plan, task, worker, giver)
            else:
                unfit = plan.tasks_of[station, worker] == 0
                unfit |= not suits(line, plan.tally, station, task, worker)
                rank = plan.loads[station, worker] * plan.pace[station] / line.capacity
                rank += TUNING.unfit_teammate * unfit
                rank += TUNING.teammate_noise * uniform(rng)
            for seated in range(first, end):
                rank = math.inf if trial.worker[seated] == worker else rank
            if rank < least:
                trial.worker[end], least = worker, rank


@inlined
def _rank_as_before(line: LineArrays, plan: Solution, task: int, worker: int, giver: int) -> float:
    """Rank a task's present team first, with the worker who gives it up last among them."""
    for seat in range(team_size(line, task)):
        if worker_of(plan, task, seat) == worker:
            return 1.0 if worker == giver else 0.0
    return math.inf
