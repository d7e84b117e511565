"""Jobs that improve load_std and cycle_deviation by construction and by local search."""

from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.beam.search import Recipe
from malbp.heuristics.evolution.chromosome import crews_of
from malbp.hybrid.focus import Focus, at_any_level, draw_focus, draw_schedule, draw_stretch
from malbp.hybrid.job import JOB_OVERHEAD, Job, Outcome
from malbp.hybrid.workshop import Draws, Workshop, log_uniform
from malbp.kernels.arrays import Layout, LineArrays
from malbp.search.sublines import splice, window

GENTLE, FIERCE = (0.003, 0.03), (0.03, 0.3)  # starting temperatures, in mean task loads


def refine(shop: Workshop, draws: Draws) -> Job:
    """Anneal a plan gently, which explores the front around it."""
    return _annealing(shop, draws, draw_stretch(shop, draws, 4, 3 * shop.stations), GENTLE)


def remelt(shop: Workshop, draws: Draws) -> Job:
    """Anneal a window of a plan from a temperature that undoes it."""
    return _annealing(shop, draws, draw_stretch(shop, draws, 3, 2 * shop.stations), FIERCE)


def rebuild_window(shop: Workshop, draws: Draws) -> Job:
    """Build a few stations anew with the beam, which may shift, add or drop a worker."""
    return _rebuilding(shop, draws, draw_stretch(shop, draws, 3, 9))


def rebuild_line(shop: Workshop, draws: Draws) -> Job:
    """Build most of the line, or all of it, anew with the beam."""
    return _rebuilding(shop, draws, draw_stretch(shop, draws, 8, 3 * shop.stations))


def finish(
    shop: Workshop, layout: Layout, focus: Focus, schedule: Schedule, draws: Draws
) -> Outcome:
    """Anneal a layout toward a focus."""
    annealed = shop.anneal(layout, focus.aim, schedule, focus.known, draws)
    return Outcome(annealed.steps + JOB_OVERHEAD, annealed.plans)


def _annealing(
    shop: Workshop, draws: Draws, stretch: tuple[int, int], heat: tuple[float, float]
) -> Job:
    focus = draw_focus(shop, draws, may_restaff=shop.limits_moves and draws.random() < 0.5)
    schedule = draw_schedule(shop, focus, draws, stretch, heat)
    return Job(schedule.steps, lambda: finish(shop, focus.layout, focus, schedule, draws))


def _rebuilding(shop: Workshop, draws: Draws, stretch: tuple[int, int]) -> Job:
    focus = draw_focus(shop, draws, may_restaff=True)
    if stretch == (0, shop.stations):
        focus = at_any_level(shop, focus, draws)
    part = window(shop.line, focus.layout, *stretch)
    crews = crews_of(focus.layout)[part.stations]
    workers = int(crews.sum()) + focus.aim.workers - focus.workers
    if not len(crews) <= workers <= min(part.line.crew_limits.sum(), len(part.tasks)):
        return Job(JOB_OVERHEAD, lambda: Outcome(JOB_OVERHEAD))
    steps = shop.job_steps * log_uniform(draws, 0.4, 3) * (len(crews) / shop.stations) ** 2
    recipe = _recipe(focus, part.line, workers, steps, draws)
    schedule = draw_schedule(shop, focus, draws, stretch, GENTLE)
    polish = (
        min(schedule.steps, max(steps / 4, schedule.steps / 8))
        if shop.parameters.local_search
        else 0.5
    )
    schedule = schedule._replace(steps=polish)

    def run() -> Outcome:
        greed = log_uniform(draws, 0.001, 0.03 if recipe.counts_on_waiting else 1)
        built = shop.beam(part, recipe, greed, draws.random() < 0.5, draws)
        if not built.layouts:
            return Outcome(built.steps + JOB_OVERHEAD)
        best, *others = (splice(focus.layout, layout) for layout in built.layouts)
        outcome = finish(shop, best, focus, schedule, draws)
        outcome.plans += [plan for other in others for plan in shop.score(other, draws).plans]
        outcome.steps += built.steps + JOB_OVERHEAD + len(others) * (2000 + 10 * shop.tasks)
        return outcome

    return Job(steps + schedule.steps, run)


def _recipe(focus: Focus, line: LineArrays, workers: int, steps: float, draws: Draws) -> Recipe:
    tasks_each = len(line.loads) / workers
    # With few tasks to a worker, one long dive sees all there is and ends early.
    thorough = draws.random() < (3 / max(tasks_each, 3.2)) ** 3
    dives = 1 if thorough else int(log_uniform(draws, 1, 8))
    dive_steps = int(log_uniform(draws, 500, 8000) if thorough else log_uniform(draws, 60, 600))
    roomy = focus.aim.mean_load < 0.9 * line.cycle_time
    return Recipe(
        workers=workers,
        exactly=focus.aim.wage > 0,
        steps=steps,
        crew_spread=9 if thorough else int(draws.choice([3, 5, 9])),
        dives=dives,
        dive_steps=dive_steps,
        skip=draws.uniform(0.15, 0.6),
        patient=thorough or draws.random() < (0.6 if roomy else 0.2),
        every_order=thorough and draws.random() < 3 / len(line.crew_limits) - 0.25,
        counts_on_waiting=roomy and draws.random() < 0.8,
        twins=int(draws.choice([1, 1, 3, 10] if len(line.crew_limits) > 6 else [3, 10])),
        per_spread=focus.aim.per_spread,
        per_deviation=focus.aim.per_deviation,
    )
