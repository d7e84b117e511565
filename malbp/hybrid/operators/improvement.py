"""Jobs that improve load_std and cycle_deviation, by local search and by construction."""

import math
from functools import partial

from malbp.heuristics.anneal.moves import Schedule
from malbp.heuristics.beam.dive import BeamSettings, narrowest_cost
from malbp.hybrid.evolution.breeding import improved
from malbp.hybrid.evolution.recipes import random_recipe
from malbp.hybrid.evolution.selection import Target, at_any_level, breadth, draw_target, explores
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.guided_beam import GuidedBeam
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Range, Tuning
from malbp.kernels.arrays import LineArrays
from malbp.kernels.scoring import crews_of
from malbp.search.sublines import splice, window


def anneal_plan(state: SearchState, draws: Draws) -> Job:
    """Anneal a window of a plan, from a temperature that mostly undoes it."""
    target = draw_target(state, draws)
    schedule = _draw_schedule(state, target, draw_window(state, draws), Tuning.Anneal.hot, draws)
    state.population.effort[target.level] += int(schedule.steps)
    run = partial(improved, state, target.layout, target.objective, schedule, target.known, draws)
    return Job(schedule.steps, run)


def rebuild_plan(state: SearchState, draws: Draws) -> Job:
    """Build a window anew with the beam, which may shift, add or drop a worker; then anneal it."""
    target, stretch, tuning = draw_target(state, draws), draw_window(state, draws), Tuning.Rebuild
    if stretch == (0, state.stations):
        target = at_any_level(state, target, draws)
    part = window(state.line, target.layout, *stretch)
    crews = crews_of(target.layout)[part.stations]
    workers = part.line.workers_in(crews) + target.objective.workers - target.workers
    if not part.line.least_workers <= workers <= part.line.most_workers:
        state.population.effort[target.level] += Tuning.Steps.job
        return Job(Tuning.Steps.job, lambda: Outcome(Tuning.Steps.job))
    steps = state.job_steps * tuning.effort.draw(draws) * (len(crews) / state.stations) ** 2
    beam = _draw_beam(state, target, part.line, workers, steps, draws)
    schedule = _draw_schedule(state, target, stretch, Tuning.Anneal.gentle, draws)
    polish = schedule.steps * tuning.polish if state.parameters.local_search else 1
    schedule = schedule._replace(steps=polish)
    state.population.effort[target.level] += int(steps + polish)

    def run() -> Outcome:
        built = beam.run(state, part.line, draws, part.tasks)
        taken = built.steps + Tuning.Steps.job
        if not built.layouts:
            return Outcome(taken)
        best, *others = (splice(target.layout, part.restore(rows)) for rows in built.layouts)
        polished = improved(state, best, target.objective, schedule, target.known, draws)
        taken += polished.steps + len(others) * state.scoring_steps
        return polished._replace(steps=taken, plans=[*polished.plans, *state.scored(others)])

    return Job(steps + polish, run)


def draw_window(state: SearchState, draws: Draws) -> tuple[int, int]:
    """Return the first station and the end of a window, with the line's ends as likely as any."""
    stations, (least, lengths) = state.stations, Tuning.Anneal.window
    length = min(int(least * (lengths * stations / least) ** draws.random()), stations)
    first = int(draws.integers(-(length // 2), stations - length + length // 2 + 1))
    first = min(max(first, 0), stations - length)
    return first, first + length


def _draw_schedule(
    state: SearchState, target: Target, stretch: tuple[int, int], heat: Range, draws: Draws
) -> Schedule:
    (first, end), weight, tuning = stretch, target.objective.per_deviation, Tuning.Anneal
    steps = min(state.tasks * tuning.steps.draw(draws), state.job_steps)
    unit = weight * state.mean_task_load + (1 - weight) * tuning.std_heat * target.load_std
    hot = unit * heat.draw(draws)
    return Schedule(
        steps=steps * (end - first) / state.stations,
        hot=hot,
        cold=min(hot / 2, unit * tuning.cold.draw(draws)),
        first=first,
        end=end,
        penalty=tuning.penalty.draw(draws) * max(weight, tuning.least_weight),
        until_valid=False,
        waiting=tuning.waiting.draw(draws) * breadth(state),
    )


def _draw_beam(
    state: SearchState, target: Target, line: LineArrays, workers: int, steps: float, draws: Draws
) -> GuidedBeam:
    tuning, recipe = Tuning.Rebuild, random_recipe(draws)
    few_tasks = draws.random() < (tuning.few_tasks * workers / line.seats) ** 3
    thorough = few_tasks and not explores(draws)
    roomy = target.objective.mean_load < tuning.roomy * line.cycle_time
    patient = thorough or roomy != explores(draws)
    waiting = line.cycle_time * Tuning.plain.waiting.at(recipe.waiting)
    buckets = round(tuning.buckets.at(1 if thorough else recipe.buckets))
    dives = 1 if thorough else round(tuning.dives.at(recipe.dives))
    dive_steps = (tuning.thorough_steps if thorough else tuning.dive_steps).draw(draws)
    # Long dives on a long window could take most of a short run, however narrow the beam.
    most = Tuning.Beam.most_jobs * state.job_steps / narrowest_cost(line, workers, buckets) / dives
    settings = BeamSettings(
        workers=workers,
        exactly=target.objective.per_worker > 0,
        steps=steps,
        buckets=buckets,
        dives=dives,
        dive_steps=int(min(dive_steps, max(most, Tuning.Beam.least_dive_steps))),
        skip=Tuning.Beam.skip.at(recipe.skip),
        patience=math.inf if patient else waiting,
        yields=patient or line.has_floor_rules,
        every_order=thorough and draws.random() < 1 / len(line.crew_limits),  # it is costly
        counts_on_waiting=roomy and not explores(draws),
        labels=max(int(tuning.labels.draw(draws)), 1),
        per_spread=target.objective.per_spread,
        per_deviation=target.objective.per_deviation,
    )
    greed = tuning.waiting_greed if settings.counts_on_waiting else tuning.greed
    return GuidedBeam(settings, recipe, bool(draws.integers(2)), greed.draw(draws))
