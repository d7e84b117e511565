"""The jobs that anneal the faults out of a plan with too few workers, or out of a user's plan."""

import math
from collections import defaultdict
from functools import partial

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.beam.dive import BeamSettings
from malbp.hybrid.breeding import Mended, mended
from malbp.hybrid.construction import Construction
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.near_misses import NearMisses
from malbp.hybrid.recipes import Draws, Recipe
from malbp.hybrid.staffing import adapted, anywhere, short_staffed
from malbp.hybrid.state import SearchState, log_uniform
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.scoring import crews_of


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from: no value suits all lines."""

    starts = 3  # how many plans of the user's are repaired
    near, dropped = math.inf, math.inf  # the most fault of a miss, and workers taken from a start
    from_miss, from_best = 0.6, 0.1  # the rest start from a plan for a longer cycle time,
    stretch, stretch_growth, stretches = (0.003, 0.03), 4.0, 3  # longer by this share, or more
    beam_effort, effort = 0.05, 0.25  # of the steps spent in vain so far
    least_steps = 1000  # for each task
    settling = 0.2  # of its steps more, for a cooler run from the nearest miss
    heat, cooling = (0.004, 0.08), 3  # in mean task loads; a repair stays warm, to keep moving
    evenness = (0.005, 0.3)  # a pull to even loads shifts idle time to where it is needed
    window_idle = (2.0, 5.0)  # in cycles, on a long line
    squeeze, from_latest, hired = 0.25, 0.7, 3  # a squeeze may pass plans with so many more
    per_worker = (0.7, 2.5)  # in cycles of overrun
    unevenness, squeezing_heat = (0.02, 0.2), (0.03, 0.15)  # a pull that empties light workers


class FloorTuning(Tuning):
    """Much of a station's time is then waiting, and many workers have little to do."""

    near, dropped = 1.0, 0  # a crew that loses a worker mostly breaks its rules for good
    from_miss, from_best = 0.45, 0.0
    stretch, stretch_growth = (0.06, 0.35), 1.8
    beam_effort, least_steps = 0.03, 2000
    heat, evenness = (0.003, 0.06), (0.01, 0.3)
    squeeze = 0.5


class Repair:
    def __init__(self, state: SearchState, construction: Construction) -> None:
        self.state, self.construction, problem = state, construction, state.problem
        self._tuning = FloorTuning if state.line.has_floor_rules else Tuning
        self._near_misses: dict[int, NearMisses] = defaultdict(NearMisses)
        # The last valid plan that a repair made, by its workers. Squeezes go on from it, and so
        # wander further than they would from the best plan.
        self._latest: dict[int, Layout] = {}
        self._starts = list(filter(None, (problem.current, *problem.starts[: Tuning.starts])))

    def repair(self, draws: Draws) -> Job:
        if self.state.population.levels and not self._starts:
            if self.construction.has_idle_stretches:
                return self._repair_window(draws)
            if draws.random() < self._tuning.squeeze:
                return self._squeeze(draws)
        return self._repair_line(draws)

    def _repair_line(self, draws: Draws) -> Job:
        state, construction, tuning = self.state, self.construction, self._tuning
        best = construction.best_plan(draws) if state.population.levels else None
        start, target = self._draw_start(best, draws)
        tries = construction.tries[target]
        recipe, backwards = construction.recipe(draws), construction.draw_direction(draws)
        beam = construction.beam_settings(
            state.whole, construction.aim, recipe, draws, tuning.beam_effort
        )
        guide, steps = construction.guide(state.whole, draws), self._steps(state.tasks, target)

        def run() -> Outcome:
            layout, spent = start, 0.0
            if layout is None:
                layout, spent = self._overfull(target, beam, recipe, backwards, guide, draws)
                if layout is None:
                    layout = anywhere(state.line, target, draws) if best is None else best
                if best is not None and crews_of(layout).sum() > target + tuning.dropped:
                    then = partial(tries.note, spent)
                    return Outcome(spent + Steps.job, then=then)
            tried = self._mended(state.line, layout, target, steps, draws)
            return self._outcome(tried._replace(steps=spent + tried.steps), target, start)

        return Job(steps, run)

    def _draw_start(self, best: Layout | None, draws: Draws) -> tuple[Layout | None, int]:
        """Return a layout to repair, or None for a new one, and the workers to aim for."""
        state, tuning, target, kind = (
            self.state,
            self._tuning,
            self.construction.target,
            draws.random(),
        )
        if self._starts:
            start = adapted(state, self._starts.pop(0), target)
            return start, max(target, min(int(crews_of(start).sum()), state.problem.most_workers))
        if kind < tuning.from_miss and (miss := self._near_misses[target].draw(draws)) is not None:
            return miss, target
        if best is not None and (kind > 1 - tuning.from_best or state.limits_moves):
            return best, target
        if state.problem.current and kind < 1 - tuning.from_best:
            return adapted(state, state.problem.current, target), target
        return None, target

    def _squeeze(self, draws: Draws) -> Job:
        """Anneal a valid plan with a price on workers, who then come and go along the line."""
        state, target, line = self.state, self.construction.target, self.state.line
        start, steps = self.construction.best_plan(draws), self._steps(state.tasks, target)
        if draws.random() < Tuning.from_latest:
            start = self._latest.get(target + 1, start)
        objective = Objective(
            workers=target,
            most_workers=min(target + Tuning.hired, state.problem.most_workers),
            mean_load=state.work / target,
            per_worker=line.cycle_time * log_uniform(draws, *Tuning.per_worker),
            per_spread=-log_uniform(draws, *Tuning.unevenness) / line.cycle_time,
        )
        hot = state.mean_task_load * log_uniform(draws, *Tuning.squeezing_heat)
        schedule = Schedule(steps, hot, hot / Tuning.cooling, 0, state.stations, 1.0, True)
        return Job(
            steps,
            lambda: self._outcome(mended(state, line, start, objective, schedule, draws), target),
        )

    def _outcome(self, tried: Mended, target: int, start: Layout | None = None) -> Outcome:
        plans = [plan for layout in tried.layouts for plan in self.state.scored(layout)]
        steps = tried.steps + len(plans) * self.state.scoring_steps

        def then() -> None:
            missed = tried.fault > 0 and crews_of(tried.nearest).sum() <= target
            self.construction.tries[target].note(steps, fault=tried.fault if missed else math.inf)
            for point, layout in plans:
                self._latest[int(point[0])] = layout
            if missed and tried.fault < self._tuning.near:
                self._near_misses[target].add(tried.fault, tried.nearest, start)

        return Outcome(steps, plans, then)

    def _repair_window(self, draws: Draws) -> Job:
        state, construction, target = self.state, self.construction, self.construction.target
        base = construction.best_plan(draws)
        part, workers = construction.slack_window(base, Tuning.window_idle, draws)
        tries, steps = construction.tries[target], self._steps(len(part.tasks), target)

        def run() -> Outcome:
            tried = self._mended(part.line, part.part_of(base), workers, steps, draws)
            found = [(base, part.restore(layout)) for layout in tried.layouts[-1:]]
            then = partial(tries.note, tried.steps)
            return Outcome(tried.steps + state.scoring_steps, then=then, windows=found)

        return Job(steps, run)

    def _steps(self, tasks: int, target: int) -> float:
        earned = self.construction.tries[target].steps * self._tuning.effort
        return min(max(earned, self._tuning.least_steps * tasks), self.state.job_steps)

    def _mended(
        self, whole: LineArrays, layout: Layout, workers: int, steps: float, draws: Draws
    ) -> Mended:
        """Take away the workers beyond so many, and anneal: warm, then cooler from the best."""
        tuning, unit = self._tuning, self.state.mean_task_load
        line, layout = short_staffed(whole, layout, workers, draws)
        evenness = log_uniform(draws, *tuning.evenness) / unit
        objective = Objective(workers, workers, line.work / workers, per_spread=evenness)
        hot, stations = unit * log_uniform(draws, *tuning.heat), len(line.crew_limits)
        warm = Schedule(steps, hot, hot / tuning.cooling, 0, stations, 1.0, True)
        first = mended(self.state, line, layout, objective, warm, draws)
        if first.layouts:
            return first
        cool = warm._replace(
            steps=steps * tuning.settling, hot=warm.cold, cold=warm.cold / tuning.cooling
        )
        second = mended(self.state, line, first.nearest, objective, cool, draws)
        return second._replace(steps=first.steps + second.steps)

    def _overfull(
        self,
        workers: int,
        beam: BeamSettings,
        recipe: Recipe,
        backwards: bool,
        guide: Floats | None,
        draws: Draws,
    ) -> tuple[Layout | None, float]:
        """Return a plan for a slightly longer cycle time, if the beam finds one, and its steps."""
        state, steps, stretch = self.state, 0.0, log_uniform(draws, *self._tuning.stretch)
        found = None
        for _ in range(self._tuning.stretches):
            line = state.line._replace(capacity=state.line.capacity * (1 + stretch))
            built = state.beam(
                state.whole._replace(line=line), beam, recipe, 1.0, backwards, draws, guide
            )
            steps += built.steps
            if built.layouts:
                found = built.layouts[0 if line.has_floor_rules else -1]
                if crews_of(found).sum() <= workers:
                    break
            stretch, beam = (
                stretch * self._tuning.stretch_growth,
                beam._replace(steps=beam.steps / 2),
            )
        return found, steps
