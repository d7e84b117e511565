"""Jobs that improve load_std and cycle_deviation by construction and by local search."""

import math
from functools import partial

from malbp.heuristics.beam.dive import BeamSettings
from malbp.hybrid.breeding import improved
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.recipes import Draws, random_recipe
from malbp.hybrid.schedules import draw_schedule, draw_window
from malbp.hybrid.selection import Target, at_any_level, draw_target
from malbp.hybrid.state import SearchState, log_uniform
from malbp.kernels.arrays import LineArrays
from malbp.kernels.scoring import crews_of
from malbp.search.sublines import splice, window


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from: no value suits all lines."""

    gentle, hot = (0.02, 0.06), (0.07, 0.4)  # starting temperatures; see `schedules`
    # Windows: the fewest stations, and the most in lengths of the line, which is then likely whole.
    refined, reheated, rebuilt_line = (6, 8), (4, 8), (8, 6)
    rebuilt_window = (3, 9)  # in stations
    restaffing = 0.7  # of annealing toward a level from the one beside it, if that is drawn
    effort = (0.15, 1.2)  # in long jobs, for the whole line; a window takes its squared share
    polish, least_polish = 1.5, 0.25  # of the beam's steps, and of an annealing run's
    greed, waiting_greed = (0.001, 1), (0.001, 0.03)  # greed would crowd out waiting on purpose
    few_tasks, fewest_tasks = 3, 3.2  # to a worker: one long dive then sees all, and ends early
    dives, dive_steps, thorough_steps, skip = (1, 8), (60, 600), (500, 8000), (0.15, 0.6)
    roomy = 0.9  # with a mean load under this share of the cycle, waiting can be afforded
    patient, roomy_patient, counts_on_waiting = 0.2, 0.6, 0.8
    patience = (0.02, 0.25)  # in cycles, otherwise
    every_order, every_order_less = 3, 0.25  # over the stations, less this: it is costly
    buckets = (3, 5, 9)
    labels, short_labels, short = (1, 1, 3, 10), (3, 10), 6  # a short window has room for more


def refine(state: SearchState, draws: Draws) -> Job:
    """Anneal a plan gently, which explores the front around it."""
    return _annealing(state, draws, _window(state, draws, *Tuning.refined), Tuning.gentle)


def reheat(state: SearchState, draws: Draws) -> Job:
    """Anneal a window of a plan from a temperature that undoes it."""
    return _annealing(state, draws, _window(state, draws, *Tuning.reheated), Tuning.hot)


def rebuild_window(state: SearchState, draws: Draws) -> Job:
    """Build a few stations anew with the beam, which may shift, add or drop a worker."""
    return _rebuilding(state, draws, draw_window(state, draws, *Tuning.rebuilt_window))


def rebuild_line(state: SearchState, draws: Draws) -> Job:
    """Build most of the line, or all of it, anew with the beam."""
    return _rebuilding(state, draws, _window(state, draws, *Tuning.rebuilt_line))


def _window(state: SearchState, draws: Draws, least: int, lengths: int) -> tuple[int, int]:
    return draw_window(state, draws, least, lengths * state.stations)


def _annealing(
    state: SearchState, draws: Draws, stretch: tuple[int, int], heat: tuple[float, float]
) -> Job:
    target = draw_target(state, draws, may_restaff=draws.random() < Tuning.restaffing)
    schedule = draw_schedule(state, target, draws, stretch, heat)
    state.population.effort[target.level] += int(schedule.steps)
    return Job(
        schedule.steps,
        partial(improved, state, target.layout, target.objective, schedule, target.known, draws),
    )


def _rebuilding(state: SearchState, draws: Draws, stretch: tuple[int, int]) -> Job:
    target = draw_target(state, draws, may_restaff=True)
    if stretch == (0, state.stations):
        target = at_any_level(state, target, draws)
    part = window(state.line, target.layout, *stretch)
    crews = crews_of(target.layout)[part.stations]
    workers = int(crews.sum()) + target.objective.workers - target.workers
    if not len(crews) <= workers <= min(part.line.crew_limits.sum(), part.line.seats):
        state.population.effort[target.level] += Steps.job
        return Job(Steps.job, lambda: Outcome(Steps.job))
    steps = (
        state.job_steps * log_uniform(draws, *Tuning.effort) * (len(crews) / state.stations) ** 2
    )
    settings = _beam_settings(target, part.line, workers, steps, draws)
    schedule = draw_schedule(state, target, draws, stretch, Tuning.gentle)
    polish = min(schedule.steps, max(steps * Tuning.polish, schedule.steps * Tuning.least_polish))
    schedule = schedule._replace(steps=polish if state.parameters.local_search else 1)

    state.population.effort[target.level] += int(steps + schedule.steps)

    def run() -> Outcome:
        greed = log_uniform(
            draws, *(Tuning.waiting_greed if settings.counts_on_waiting else Tuning.greed)
        )
        built = state.beam(part, settings, random_recipe(draws), greed, draws.random() < 0.5, draws)
        if not built.layouts:
            return Outcome(built.steps + Steps.job)
        best, *others = (splice(target.layout, layout) for layout in built.layouts)
        outcome = improved(state, best, target.objective, schedule, target.known, draws)
        outcome.plans += [plan for other in others for plan in state.scored(other)]
        outcome.steps += built.steps + Steps.job + len(others) * state.scoring_steps
        return outcome

    return Job(steps + schedule.steps, run)


def _beam_settings(
    target: Target, line: LineArrays, workers: int, steps: float, draws: Draws
) -> BeamSettings:
    tasks_each, stations = line.seats / workers, len(line.crew_limits)
    thorough = draws.random() < (Tuning.few_tasks / max(tasks_each, Tuning.fewest_tasks)) ** 3
    dives = 1 if thorough else int(log_uniform(draws, *Tuning.dives))
    dive_steps = int(
        log_uniform(draws, *(Tuning.thorough_steps if thorough else Tuning.dive_steps))
    )
    roomy = target.objective.mean_load < Tuning.roomy * line.cycle_time
    patient = thorough or draws.random() < (Tuning.roomy_patient if roomy else Tuning.patient)
    return BeamSettings(
        workers=workers,
        exactly=target.objective.per_worker > 0,
        steps=steps,
        buckets=max(Tuning.buckets) if thorough else int(draws.choice(Tuning.buckets)),
        dives=dives,
        dive_steps=dive_steps,
        skip=draws.uniform(*Tuning.skip),
        patience=math.inf if patient else line.cycle_time * log_uniform(draws, *Tuning.patience),
        yields=patient or line.has_floor_rules,
        every_order=thorough
        and draws.random() < Tuning.every_order / stations - Tuning.every_order_less,
        counts_on_waiting=roomy and draws.random() < Tuning.counts_on_waiting,
        labels=int(draws.choice(Tuning.labels if stations > Tuning.short else Tuning.short_labels)),
        per_spread=target.objective.per_spread,
        per_deviation=target.objective.per_deviation,
    )
