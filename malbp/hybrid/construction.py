"""The job that builds a first plan with the beam, or one with fewer workers."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from malbp.heuristics.beam.dive import BeamSettings, dive_cost
from malbp.heuristics.beam.search import Built
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.recipes import Draws, Recipe, Recipes, between, random_recipe
from malbp.hybrid.state import SearchState
from malbp.hybrid.tries import Tries
from malbp.kernels.arrays import STATION, TASK, Floats, Layout, LineArrays
from malbp.kernels.scoring import crews_of
from malbp.search.sublines import Subline, remainder, splice, window


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from: no value suits all lines."""

    # A saving is thought half as likely after so many steps for each task, to this power.
    patience, patience_power = 12_000, 2
    least_odds = 0.05  # some savings come very late
    first_aim = (1.02, 1.15)  # times the bound: a tight aim keeps the beam from wasting workers
    looseness = 0.0  # of the gap to the bound: how far above the target a beam may end
    carried = 0.5  # of the steps that the last saving took: the next will hardly be cheaper
    window, window_stations = 0.3, 5  # of rebuilding only the slackest stretch of a longer line
    window_idle = (1.2, 4.0)  # in cycles: one goes with the worker, and the rest is room to work in
    long_line, long_idle = 40, 8.0  # stations, and cycles of idle time
    long_effort = 4.0  # times the usual effort, counting the whole run so far
    time_to_spare = 0.6  # of the time left: a beam that is cut short gives nothing
    better_end, reach_memory = 0.7, 0.7  # many lines are far easier from one end
    both_ends, far_end = 0.5, (0.08, 0.4)  # of building that share of the stations from the other
    relaxed_guide, plan_guide = 0.3, 0.5  # of keeping pace with those crews, rather than even ones
    effort = 0.4  # of the steps spent in vain so far
    effort_noise, most_jobs = (0.3, 1.0), 8  # a beam may take as long as so many other jobs
    buckets, least_width = (4, 14), 2.0  # long dives pay more than a wide beam, down to this width
    dives, dive_steps, least_dive_steps, skip = (1.5, 10), (60, 1200), 40, (0.15, 0.6)
    waiting = (0.02, 0.12)  # in cycles: tasks with a longer wait are tried last


class FloorTuning(Tuning):
    """Floor rules make the best crews uneven and a dive's end hard to mend: a wide beam pays."""

    buckets = (8, 24)
    dives, dive_steps, least_dive_steps, skip = (1.5, 4), (35, 120), 30, (0.18, 0.4)
    waiting = (0.05, 0.2)
    window, better_end, both_ends = 0.15, 0.8, 0.15
    looseness = 0.5  # the bound is then too weak to prune, and a near miss tells the better end
    patience, patience_power = 1000, 3


class LongTuning(Tuning):
    """With many slack stretches, only a far longer run does better. Its dives come first."""

    buckets, least_width = (4, 10), 0.8
    dives, dive_steps, skip = (2, 10), (70, 300), (0.1, 0.35)
    waiting = (0.005, 0.04)


class _Start(NamedTuple):
    part: Subline
    workers: int
    base: Layout | None = None  # the plan that the part is a window of
    far_end: int = 0  # stations that are built first, from the other end


class Construction:
    """Each try at one number of workers is a little wider than those that failed before it."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._tuning = FloorTuning if state.line.has_floor_rules else Tuning
        self.tries: dict[int, Tries] = defaultdict(Tries)  # by the workers aimed for
        self._recipes = Recipes(state.parameters.scale, state.parameters.crossover_rate)
        self._first_tries = 0
        self._reach = [1.0, 1.0]  # the share of the work lately placed, forwards and backwards

    @property
    def target(self) -> int:
        """The workers that would be progress."""
        fewest = self.state.population.fewest
        return self.state.problem.most_workers if fewest is None else fewest - 1

    @property
    def aim(self) -> int:
        """The most workers that a beam over the whole line may end with."""
        above = int(self._tuning.looseness * (self.target - self.state.findings.bound + 1))
        return min(self.target + above, self.state.problem.most_workers)

    @property
    def odds(self) -> float:
        """From 1, this falls as effort is spent in vain: soon on small lines, late on large."""
        patience = self._tuning.patience * self.state.tasks**self._tuning.patience_power
        return max(1 / (1 + self.tries[self.target].steps / patience), Tuning.least_odds)

    @property
    def has_idle_stretches(self) -> bool:
        """Whether the line is so long that several stretches might each spare a worker."""
        state = self.state
        idle = (state.population.fewest or math.inf) - state.work / state.line.capacity
        return state.stations > Tuning.long_line and idle > Tuning.long_idle

    def construct(self, draws: Draws) -> Job:
        """Run the beam over the whole line, or over a slack stretch of the best plan."""
        state, target = self.state, self.target
        part, workers, base, far_end = self._draw_start(draws)
        is_window = base is not None
        recipe, guide = self.recipe(draws), self.guide(part, draws)
        settings = self.beam_settings(part, workers, recipe, draws)
        backwards = draws.random() < 0.5 if is_window else self.draw_direction(draws)

        def run() -> Outcome:
            if far_end:
                built = self._from_both_ends(settings, far_end, recipe, backwards, guide, draws)
            else:
                built = state.beam(part, settings, recipe, 1.0, backwards, draws, guide)
            found, wanted = built.layouts[:1], workers if is_window else target
            reach = wanted / int(crews_of(found[0]).sum()) if found else built.reach

            def then() -> None:
                self.tries[target].note(built.steps, reach=0.0 if is_window else reach)
                self._recipes.judge(recipe, (is_window or workers, backwards, far_end > 0), reach)
                if not is_window and not far_end:
                    change = min(reach, 1) - self._reach[backwards]
                    self._reach[backwards] += (1 - Tuning.reach_memory) * change

            if base is not None:
                return Outcome(built.steps, then=then, windows=[(base, rows) for rows in found])
            return Outcome(built.steps, [p for rows in found for p in state.scored(rows)], then)

        return Job(settings.steps, run)

    def _draw_start(self, draws: Draws) -> _Start:
        state, tuning = self.state, self._tuning
        if state.population.fewest is None:
            self._first_tries += 1
            tight = math.ceil(state.findings.bound * draws.uniform(*Tuning.first_aim))
            workers = min(self.target, tight) if self._first_tries % 2 else self.target
            return _Start(state.whole, workers)
        if self.has_idle_stretches:  # a part would lose more at its ends than it gains
            return _Start(state.whole, self.aim)
        if draws.random() < tuning.window and state.stations > Tuning.window_stations:
            base = self.best_plan(draws)
            return _Start(*self.slack_window(base, Tuning.window_idle, draws), base)
        far_share = draws.uniform(*Tuning.far_end) if draws.random() < tuning.both_ends else 0
        return _Start(state.whole, self.aim, far_end=int(state.stations * far_share))

    def _from_both_ends(
        self,
        settings: BeamSettings,
        far_end: int,
        recipe: Recipe,
        backwards: bool,
        guide: Floats | None,
        draws: Draws,
    ) -> Built:
        """Fill the stations at the far end first: a beam leaves too few tasks that suit them."""
        state, first = self.state, settings._replace(stations=far_end)
        end = state.beam(state.whole, first, recipe, 1.0, not backwards, draws, guide)
        if not end.layouts:
            return end
        (rows,) = end.layouts
        rest = remainder(state.line, rows)
        settings = settings._replace(workers=settings.workers - int(crews_of(rows).sum()))
        pace = None if guide is None else guide[rest.stations]
        built = state.beam(rest, settings, recipe, 1.0, backwards, draws, pace)
        layouts = [splice(rows, layout) for layout in built.layouts]
        return Built(layouts, built.reach, built.steps + end.steps)

    def recipe(self, draws: Draws) -> Recipe:
        evolves = self.state.parameters.evolution
        return self._recipes.trial(draws) if evolves else random_recipe(draws)

    def draw_direction(self, draws: Draws) -> bool:
        """Return whether to build backwards."""
        return (self._reach[True] > self._reach[False]) == (
            draws.random() < self._tuning.better_end
        )

    def beam_settings(
        self,
        part: Subline,
        workers: int,
        recipe: Recipe,
        draws: Draws,
        effort: float = Tuning.effort,
    ) -> BeamSettings:
        limits, tuning = part.line.crew_limits, self._tuning
        tries, before = self.tries[self.target], self.tries[self.target + 1]
        spent = max(tries.steps, Tuning.carried * before.steps)
        steps = min(effort * spent, Tuning.most_jobs * self.state.job_steps)
        if self.has_idle_stretches:
            steps = Tuning.long_effort * effort * self.state.steps
            tuning = tuning if part.line.has_floor_rules else LongTuning
        steps *= draws.uniform(*Tuning.effort_noise)
        steps = min(steps, Tuning.time_to_spare * self.state.steps_left)
        buckets = int(
            min(round(between(recipe.buckets, tuning.buckets)), max(workers - len(limits) + 1, 1))
        )
        crews = np.minimum(limits, max(workers - len(limits) + 1, 1))
        dives = tuning.least_width * buckets * float((crews * (crews + 1) / 2).sum())
        affordable = steps / dives / dive_cost(part.line)
        dive_steps = max(
            min(between(recipe.dive_steps, tuning.dive_steps), affordable), tuning.least_dive_steps
        )
        return BeamSettings(
            workers=workers,
            steps=steps,
            buckets=buckets,
            dives=max(int(min(between(recipe.dives, tuning.dives), affordable / dive_steps)), 1),
            dive_steps=int(dive_steps),
            skip=between(recipe.skip, tuning.skip),
            patience=part.line.cycle_time * between(recipe.waiting, tuning.waiting),
            yields=part.line.has_floor_rules,
        )

    def guide(self, part: Subline, draws: Draws) -> Floats | None:
        state = self.state
        if state.guide is not None and draws.random() < Tuning.relaxed_guide:
            return state.guide[part.stations]
        if state.population.levels and draws.random() < Tuning.plan_guide:
            return crews_of(self.best_plan(draws))[part.stations].astype(float)
        return None

    def best_plan(self, draws: Draws) -> Layout:
        population = self.state.population
        plans = population.levels[min(population.levels)].items
        return plans[draws.integers(len(plans))]

    def slack_window(
        self, base: Layout, spare: tuple[float, float], draws: Draws
    ) -> tuple[Subline, int]:
        """Return stations that could spare a worker, grown from an idle one, and their target."""
        line, crews = self.state.line, crews_of(base)
        idle = np.maximum(crews - station_work(line, base), 1e-12)
        first = int(draws.choice(len(idle), p=idle / idle.sum()))
        most = min(idle.sum(), spare[1])
        end, wanted = first + 1, draws.uniform(min(spare[0], most), most)
        while end - first < len(idle) and (
            idle[first:end].sum() < wanted or crews[first:end].sum() == end - first
        ):
            if end == len(idle) or (first > 0 and idle[:first].sum() > idle[end:].sum()):
                first -= 1
            else:
                end += 1
        return window(line, base, first, end), int(crews[first:end].sum()) - 1


def station_work(line: LineArrays, layout: Layout) -> Floats:
    """Return each station's load, in cycles."""
    return np.bincount(layout[:, STATION], line.loads[layout[:, TASK]]) / line.capacity
