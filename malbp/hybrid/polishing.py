"""Jobs that improve load_std and cycle_deviation by construction and by local search."""

import numpy as np

from malbp.arrays import Layout
from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.beam.search import Recipe
from malbp.heuristics.chromosome import crews_of
from malbp.hybrid.focus import Focus, draw_focus, draw_schedule, draw_stretch
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.workshop import Draws, Workshop, log_uniform
from malbp.sublines import splice, window

GENTLE, FIERCE = (0.003, 0.03), (0.03, 0.3)  # starting temperatures, in mean task loads


def refine(shop: Workshop, draws: Draws) -> Job:
    """Anneal a plan gently, which explores the front around it."""
    return _annealing(shop, draws, draw_stretch(shop, draws, 4, 3 * shop.stations), GENTLE)


def remelt(shop: Workshop, draws: Draws) -> Job:
    """Anneal a window of a plan from a temperature that undoes it."""
    return _annealing(shop, draws, draw_stretch(shop, draws, 3, 2 * shop.stations), FIERCE)


def rebuild_window(shop: Workshop, draws: Draws) -> Job:
    """Build a few stations anew with the beam, which may shift, add or drop a worker."""
    return _rebuilding(shop, draws, draw_stretch(shop, draws, 3, 12))


def rebuild_line(shop: Workshop, draws: Draws) -> Job:
    """Build most of the line, or all of it, anew with the beam."""
    return _rebuilding(shop, draws, draw_stretch(shop, draws, 8, 3 * shop.stations))


def finish(
    shop: Workshop, layout: Layout, focus: Focus, schedule: Schedule, draws: Draws
) -> Outcome:
    """Anneal a layout toward a focus."""
    wage = 2 * focus.aim.per_spread * focus.aim.mean_load**2 + shop.line.cycle_time
    aim = focus.aim._replace(wage=wage)
    annealed = shop.anneal(layout, aim, schedule, focus.known, draws)
    return Outcome(annealed.steps + 5000, annealed.plans)


def _annealing(
    shop: Workshop, draws: Draws, stretch: tuple[int, int], heat: tuple[float, float]
) -> Job:
    focus = draw_focus(shop, draws, may_restaff=shop.limits_moves or shop.tasks < 4 * shop.stations)
    schedule = draw_schedule(shop, focus, draws, stretch, heat)
    return Job(schedule.steps, lambda: finish(shop, focus.layout, focus, schedule, draws))


def _rebuilding(shop: Workshop, draws: Draws, stretch: tuple[int, int]) -> Job:
    focus = draw_focus(shop, draws, may_restaff=True)
    schedule = draw_schedule(shop, focus, draws, stretch, GENTLE)
    schedule = schedule._replace(steps=schedule.steps / 2 if shop.parameters.local_search else 0.5)
    steps = shop.job_steps * log_uniform(draws, 0.03, 1) * (stretch[1] - stretch[0]) / shop.stations

    def run() -> Outcome:
        part = window(shop.line, focus.layout, *stretch)
        crews = crews_of(focus.layout)[part.stations]
        workers = int(crews.sum()) + focus.aim.workers - focus.workers
        if not len(crews) <= workers <= min(part.line.crew_limits.sum(), len(part.tasks)):
            return Outcome(5000)
        recipe = _recipe(focus, part.line.crew_limits, workers, steps, draws)
        built = shop.beam(part, recipe, log_uniform(draws, 0.03, 1), draws.random() < 0.5, draws)
        if not built.layouts:
            return Outcome(built.steps + 10_000)
        outcome = finish(shop, splice(focus.layout, built.layouts[-1]), focus, schedule, draws)
        outcome.steps += built.steps + 10_000
        return outcome

    return Job(steps + schedule.steps, run)


def _recipe(focus: Focus, limits: np.ndarray, workers: int, steps: float, draws: Draws) -> Recipe:
    crews = np.minimum(limits, workers - len(limits) + 1)
    crew_spread = min(int(draws.choice([3, 5])), workers - len(limits) + 1)
    dives, dive_steps = int(log_uniform(draws, 1, 8)), int(log_uniform(draws, 30, 200))
    per_width = (crews * (crews + 1) / 2).sum() * dives * dive_steps * crew_spread
    return Recipe(
        workers=workers,
        exactly=True,
        width=int(np.clip(steps / per_width, 1, 2000)),
        crew_spread=crew_spread,
        dives=dives,
        dive_steps=dive_steps,
        skip=draws.uniform(0.15, 0.6),
        per_spread=focus.aim.per_spread,
        per_deviation=focus.aim.per_deviation,
    )
