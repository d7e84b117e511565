"""The job that builds a first plan with the beam, or one with fewer workers."""

import math
from collections import defaultdict

import numpy as np

from malbp.heuristics.beam.dive import BeamSettings, narrowest_cost
from malbp.hybrid.evolution.recipes import Recipe, Recipes, random_recipe
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.guided_beam import GuidedBeam
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Regime, Tuning
from malbp.kernels.arrays import Layout
from malbp.kernels.scoring import crews_of


class Construction:
    """Each beam for one number of workers is a little wider than those that failed before it."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.spent: dict[int, float] = defaultdict(float)  # steps, by the workers aimed for
        self._recipes = Recipes(state.parameters.scale, state.parameters.crossover_rate)
        self._tries = 0
        self._least_saving = int(np.gcd.reduce(state.line.copies))
        self._progress = [1.0, 1.0]  # the share of the work lately placed, forwards and backwards

    @property
    def target(self) -> int:
        """The workers that would be progress."""
        fewest = self.state.population.fewest
        return self.state.problem.most_workers if fewest is None else fewest - self._least_saving

    @property
    def is_long(self) -> bool:
        """Whether the line is so long that several stretches might each spare a worker."""
        state = self.state
        idle = (state.population.fewest or math.inf) - state.work / state.line.capacity
        return state.stations > Tuning.long_stations and idle > Tuning.long_idle

    @property
    def regime(self) -> Regime:
        if not self.is_long:
            return self.state.regime
        construct, repair = Tuning.long_shares
        return self.state.regime._replace(
            construct=construct, repair=repair, early_boost=1, late_boost=1
        )

    @property
    def boost(self) -> float:
        """Times the shares for fewer workers. It falls with effort in vain, and to 0 at a proof."""
        state, regime = self.state, self.regime
        if self.target < state.bound:
            return 0.0
        patience = regime.patience * state.tasks**regime.patience_power
        odds = max(1 / (1 + self.spent[self.target] / patience), Tuning.Construct.least_odds)
        used = state.steps / (state.steps + state.steps_left or 1.0)
        phases = Tuning.Engine.early_until, Tuning.Engine.late_from
        return odds * float(np.interp(used, phases, (regime.early_boost, regime.late_boost)))

    def construct(self, draws: Draws) -> Job:
        state, target, workers = self.state, self.target, self.aim
        if state.population.fewest is None and self._tries % 2 == 0:
            tight = state.bound * draws.uniform(1, Tuning.Construct.first_aim)
            workers = min(math.ceil(tight), target)
        self._tries += 1
        beam = self.draw_beam(workers, draws)

        def run() -> Outcome:
            built = beam.run(state, state.line, draws)
            plans = state.scored(built.layouts[:1])
            progress = target / plans[0][0][0] if plans else built.progress

            def then() -> None:
                self.spent[target] += built.steps
                self._recipes.judge(beam.recipe, (workers, beam.backwards), progress)
                change = min(progress, 1) - self._progress[beam.backwards]
                self._progress[beam.backwards] += (1 - Tuning.Construct.memory) * change

            return Outcome(built.steps, plans, then)

        return Job(beam.settings.steps + Tuning.Steps.job, run)

    @property
    def aim(self) -> int:
        """The most workers that a beam may end with. A near miss still tells the better end."""
        above = int(self.regime.looseness * (self.target - self.state.bound + 1))
        return min(self.target + above, self.state.problem.most_workers)

    def draw_beam(self, workers: int, draws: Draws, effort: float = 1.0) -> GuidedBeam:
        """Return a beam over the whole line, with this share of the usual effort."""
        state = self.state
        recipe = self._recipes.trial(draws) if state.parameters.evolution else random_recipe(draws)
        takes_better_end = draws.random() < Tuning.Construct.better_end
        backwards = (self._progress[True] > self._progress[False]) == takes_better_end
        crews = None
        if state.population.levels and draws.integers(2):
            crews = crews_of(self.best_plan(draws)).astype(float)
        settings = self._settings(workers, self._draw_steps(effort, draws), recipe)
        return GuidedBeam(settings, recipe, backwards, crews=crews)

    def best_plan(self, draws: Draws) -> Layout:
        population = self.state.population
        plans = population.levels[min(population.levels)].items
        return plans[draws.integers(len(plans))]

    def _draw_steps(self, effort: float, draws: Draws) -> float:
        state, tuning = self.state, Tuning.Construct
        effort *= tuning.effort.draw(draws)
        if self.is_long:  # only a far longer beam does better
            steps = effort * tuning.long_effort * state.steps
        else:
            spent = max(self.spent[self.target], tuning.carried * self.spent[self.target + 1])
            steps = min(effort * spent, Tuning.Beam.most_jobs * state.job_steps)
        return min(steps, tuning.time_to_spare * state.steps_left)

    def _settings(self, workers: int, steps: float, recipe: Recipe) -> BeamSettings:
        """Return the recipe's settings, with fewer and shorter dives if the steps are too few."""
        line, regime, tuning = self.state.line, self.regime, Tuning.Construct
        most_buckets = max(workers - self.state.least_workers + 1, 1)
        buckets = min(round(regime.buckets.at(recipe.buckets)), most_buckets)
        affordable = steps / tuning.least_width / narrowest_cost(line, workers, buckets)
        dive_steps = min(regime.dive_steps.at(recipe.dive_steps), affordable)
        dive_steps = max(dive_steps, Tuning.Beam.least_dive_steps)
        return BeamSettings(
            workers=workers,
            steps=steps,
            buckets=buckets,
            dives=max(int(min(regime.dives.at(recipe.dives), affordable / dive_steps)), 1),
            dive_steps=int(dive_steps),
            skip=Tuning.Beam.skip.at(recipe.skip),
            patience=line.cycle_time * regime.waiting.at(recipe.waiting),
            yields=line.has_floor_rules,
        )
