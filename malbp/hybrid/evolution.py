"""The GA and DE steps. Offspring are mended by a short anneal, then compete for their level."""

import numpy as np

from malbp.heuristics.evolution.chromosome import POSITION, decode, encode, shared_cuts
from malbp.hybrid.improvement import Tuning as ImprovementTuning
from malbp.hybrid.improvement import finish
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.selection import Target, draw_schedule, draw_target, draw_window
from malbp.hybrid.state import Draws, SearchState
from malbp.kernels.arrays import STATION, Floats, Layout
from malbp.kernels.scoring import crews_of, station_scores


class Tuning:
    mates = 8  # few share any cut with a plan
    other_levels = 0.3  # the chance of mates with a worker more or fewer, which bring new crews
    least_window = 3  # in stations; with fewer, a child is all but its parent
    mending = 1 / 3  # of an annealing run: a crossover's child needs little


def ga_step(state: SearchState, draws: Draws) -> Job:
    """GA: give a plan the stations of its mates, wherever they fit in whole and are better.

    Objectives add up over stations, so such a child needs no mending. If no mate has any to give,
    the child takes one mate's keys for the tasks in a window: a two-point crossover.
    """
    target = draw_target(state, draws)
    mates = _mates(state, target, Tuning.mates, draws)
    first, end = stretch = draw_window(state, draws, Tuning.least_window, state.stations // 2)
    schedule = draw_schedule(state, target, draws, stretch, ImprovementTuning.gentle)
    schedule = schedule._replace(steps=schedule.steps * Tuning.mending)

    def run() -> Outcome:
        child = _best_stations(state, target, mates)
        if child is target.layout:
            keys = encode(child)
            taken = (first <= keys[POSITION]) & (keys[POSITION] < end)
            keys[:, taken] = encode(mates[0])[:, taken]
            keys[POSITION, taken] = keys[POSITION, taken].clip(first, np.nextafter(end, 0))
            child = decode(state.line, keys, crews_of(child))
        outcome = finish(state, child, target, schedule, draws)
        outcome.steps += len(mates) * state.scoring_steps
        return outcome

    return Job(schedule.steps, run)


def de_step(state: SearchState, draws: Draws) -> Job:
    """DE: (22) and (23) on the keys of the tasks in a window."""
    target = draw_target(state, draws)
    donors = _mates(state, target, 3, draws)
    first, end = stretch = draw_window(state, draws, Tuning.least_window, state.stations)
    schedule = draw_schedule(state, target, draws, stretch, ImprovementTuning.gentle)

    def run() -> Outcome:
        keys, (base, plus, minus) = encode(target.layout), map(encode, donors)
        mutant = base + state.parameters.scale * (plus - minus)
        mutant[POSITION] = mutant[POSITION].clip(first, np.nextafter(end, 0))
        inside = np.flatnonzero((first <= keys[POSITION]) & (keys[POSITION] < end))
        taken = draws.random(len(inside)) < state.parameters.crossover_rate
        taken[draws.integers(len(inside))] = True
        keys[:, inside[taken]] = mutant[:, inside[taken]]
        trial = decode(state.line, keys, crews_of(target.layout))
        return finish(state, trial, target, schedule, draws)

    return Job(schedule.steps, run)


def _mates(state: SearchState, target: Target, count: int, draws: Draws) -> list[Layout]:
    """Draw plans from the target's level and those beside it; distinct, if there are enough."""
    levels = state.population.levels
    plans = list(levels[target.workers].items)
    if len(plans) < count or draws.random() < Tuning.other_levels:
        beside = (target.workers - 1, target.workers + 1)
        plans += [plan for workers in beside if workers in levels for plan in levels[workers].items]
    return [plans[i] for i in draws.choice(len(plans), count, replace=len(plans) < count)]


def _best_stations(state: SearchState, target: Target, mates: list[Layout]) -> Layout:
    child = target.layout
    costs = _costs(state, target, child)
    for mate in mates:
        cuts = shared_cuts(child, mate).tolist()
        mate_costs = _costs(state, target, mate) if cuts else costs
        for first, end in zip([0, *cuts], cuts, strict=False):
            saving = costs[first:end].sum() - mate_costs[first:end].sum()
            if saving > state.problem.tolerance and end - first < state.stations:
                inside = (first <= child[:, STATION]) & (child[:, STATION] < end)
                child = np.where(inside[:, None], mate, child)
                costs[first:end] = mate_costs[first:end]
    return child


def _costs(state: SearchState, target: Target, layout: Layout) -> Floats:
    _, spread, deviation = station_scores(state.line, layout, target.objective.mean_load).T
    return target.objective.per_spread * spread + target.objective.per_deviation * deviation
