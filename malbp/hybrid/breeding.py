"""The GA and DE steps. Offspring are mended by a short anneal, then compete for their level."""

import numpy as np

from malbp.heuristics.anneal.search import station_scores
from malbp.heuristics.evolution.chromosome import POSITION, crews_of, decode, encode, shared_cuts
from malbp.hybrid.focus import Focus, draw_focus, draw_schedule, draw_stretch
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.polishing import GENTLE, finish
from malbp.hybrid.workshop import Draws, Workshop
from malbp.kernels.arrays import STATION, Floats, Layout

MATES = 8


def cross(shop: Workshop, draws: Draws) -> Job:
    """GA: give a plan the stations of its mates, wherever they fit in whole and are better.

    Objectives add up over stations, so such a child needs no mending. If no mate has any to give,
    the child takes one mate's keys for the tasks in a window: a two-point crossover.
    """
    focus = draw_focus(shop, draws)
    mates = _mates(shop, focus, MATES, draws)
    first, end = stretch = draw_stretch(shop, draws, 3, shop.stations // 2)
    schedule = draw_schedule(shop, focus, draws, stretch, GENTLE)
    schedule = schedule._replace(steps=schedule.steps / 3)

    def run() -> Outcome:
        child = _best_stations(shop, focus, mates)
        if child is focus.layout:
            keys = encode(child)
            taken = (first <= keys[POSITION]) & (keys[POSITION] < end)
            keys[:, taken] = encode(mates[0])[:, taken]
            keys[POSITION, taken] = keys[POSITION, taken].clip(first, end - 1e-6)
            child = decode(shop.line, keys, crews_of(child))
        outcome = finish(shop, child, focus, schedule, draws)
        outcome.steps += MATES * (5000 + 10 * shop.tasks)
        return outcome

    return Job(schedule.steps, run)


def differ(shop: Workshop, draws: Draws) -> Job:
    """DE: (22) and (23) on the keys of the tasks in a window."""
    focus = draw_focus(shop, draws)
    donors = _mates(shop, focus, 3, draws)
    first, end = stretch = draw_stretch(shop, draws, 3, shop.stations)
    schedule = draw_schedule(shop, focus, draws, stretch, GENTLE)

    def run() -> Outcome:
        keys, (base, plus, minus) = encode(focus.layout), map(encode, donors)
        mutant = base + shop.parameters.scale * (plus - minus)
        mutant[POSITION] = mutant[POSITION].clip(first, end - 1e-6)
        inside = np.flatnonzero((first <= keys[POSITION]) & (keys[POSITION] < end))
        taken = draws.random(len(inside)) < shop.parameters.crossover_rate
        taken[draws.integers(len(inside))] = True
        keys[:, inside[taken]] = mutant[:, inside[taken]]
        trial = decode(shop.line, keys, crews_of(focus.layout))
        return finish(shop, trial, focus, schedule, draws)

    return Job(schedule.steps, run)


def _mates(shop: Workshop, focus: Focus, count: int, draws: Draws) -> list[Layout]:
    """Draw plans from the focus's level and those beside it; distinct, if there are enough."""
    levels = shop.population.levels
    plans = list(levels[focus.workers].items)
    if len(plans) < count or draws.random() < 0.3:
        beside = (focus.workers - 1, focus.workers + 1)
        plans += [plan for workers in beside if workers in levels for plan in levels[workers].items]
    return [plans[i] for i in draws.choice(len(plans), count, replace=len(plans) < count)]


def _best_stations(shop: Workshop, focus: Focus, mates: list[Layout]) -> Layout:
    child = focus.layout
    costs = _costs(shop, focus, child)
    for mate in mates:
        cuts = shared_cuts(child, mate).tolist()
        mate_costs = _costs(shop, focus, mate) if cuts else costs
        for first, end in zip([0, *cuts], cuts, strict=False):
            saving = costs[first:end].sum() - mate_costs[first:end].sum()
            if saving > shop.problem.tolerance and end - first < shop.stations:
                inside = (first <= child[:, STATION]) & (child[:, STATION] < end)
                child = np.where(inside[:, None], mate, child)
                costs[first:end] = mate_costs[first:end]
    return child


def _costs(shop: Workshop, focus: Focus, layout: Layout) -> Floats:
    _, spread, deviation = station_scores(shop.line, layout, focus.aim.mean_load)
    return focus.aim.per_spread * spread + focus.aim.per_deviation * deviation
