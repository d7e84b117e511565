"""The jobs that anneal the faults out of a plan with too few workers, or out of a user's plan."""

from collections import defaultdict

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import LASTING_FAULT
from malbp.hybrid.evolution.breeding import Mended, mended
from malbp.hybrid.evolution.selection import explores
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.operators.guided_beam import GuidedBeam
from malbp.hybrid.starts.near_misses import NearMisses
from malbp.hybrid.starts.staffing import adapted, anywhere, short_staffed
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Layout


class Repair:
    def __init__(self, construction: Construction) -> None:
        self.construction, self.state = construction, construction.state
        problem = self.state.problem
        self._starts = [*filter(None, (problem.current, *problem.starts[: Tuning.Repair.starts]))]
        self._near_misses: dict[int, NearMisses] = defaultdict(NearMisses)
        # The last valid plan that a repair made, by its workers. Squeezes go on from it, and so
        # wander further than they would from the best plan.
        self._latest: dict[int, Layout] = {}

    def repair(self, draws: Draws) -> Job:
        state, construction, tuning = self.state, self.construction, Tuning.Repair
        target, has_plan, kind = construction.target, state.population.levels, draws.random()
        if self._starts:
            start = adapted(state, self._starts.pop(0), target)
            workers = min(state.workers_of(start), state.problem.most_workers)
            return self._from_layout(start, max(target, workers), draws)
        if has_plan and draws.random() < state.regime.squeeze:
            return self._squeeze(target, draws)
        if kind < tuning.from_miss and (miss := self._near_misses[target].draw(draws)) is not None:
            return self._from_layout(miss, target, draws)
        from_best = kind > 1 - tuning.from_best and state.regime.drops_workers
        if has_plan and (from_best or state.limits_moves):
            return self._from_layout(construction.best_plan(draws), target, draws)
        if state.problem.current and kind < 1 - tuning.from_best:
            return self._from_layout(adapted(state, state.problem.current, target), target, draws)
        return self._from_longer_cycle(target, draws)

    def _from_layout(self, start: Layout, target: int, draws: Draws) -> Job:
        steps = self._steps(target)
        return Job(
            steps, lambda: self._outcome(self._mended(start, target, steps, draws), target, start)
        )

    def _from_longer_cycle(self, target: int, draws: Draws) -> Job:
        state, construction, steps = self.state, self.construction, self._steps(target)
        best = construction.best_plan(draws) if state.population.levels else None
        beam = construction.draw_beam(construction.aim, draws, Tuning.Repair.beam_effort)

        def run() -> Outcome:
            layout, spent = self._overfull(beam, target, draws)
            if layout is None:
                layout = anywhere(state.line, target, draws) if best is None else best
            too_many = state.workers_of(layout) > target and not state.regime.drops_workers
            if too_many and best is not None:
                return self._outcome(Mended([], layout, 0, spent + Tuning.Steps.job), target)
            tried = self._mended(layout, target, steps, draws)
            return self._outcome(tried._replace(steps=spent + tried.steps), target)

        return Job(steps, run)

    def _squeeze(self, target: int, draws: Draws) -> Job:
        """Anneal a valid plan with a price on workers, who then come and go along the line."""
        state, line, tuning = self.state, self.state.line, Tuning.Repair
        start, steps = self.construction.best_plan(draws), self._steps(target)
        if not explores(draws):
            start = self._latest.get(target + 1, start)
        objective = Objective(
            workers=target,
            most_workers=min(target + tuning.hired, state.problem.most_workers),
            mean_load=state.work / target,
            per_worker=line.cycle_time * tuning.per_worker.draw(draws),
            per_spread=-tuning.unevenness.draw(draws) / line.cycle_time,
        )
        schedule = self._schedule(steps, tuning.squeezing_heat.draw(draws))
        return Job(
            steps,
            lambda: self._outcome(mended(state, line, start, objective, schedule, draws), target),
        )

    def _steps(self, target: int) -> float:
        earned = self.construction.spent[target] * Tuning.Repair.effort
        return min(max(earned, Tuning.Repair.least_steps * self.state.tasks), self.state.job_steps)

    def _schedule(self, steps: float, heat: float) -> Schedule:
        hot = heat * self.state.mean_task_load
        return Schedule(steps, hot, hot / Tuning.Repair.cooling, 0, self.state.stations, 1.0, True)

    def _overfull(
        self, beam: GuidedBeam, workers: int, draws: Draws
    ) -> tuple[Layout | None, float]:
        """Return a plan for a slightly longer cycle time, if the beam finds one, and its steps."""
        state, found, steps = self.state, None, 0.0
        stretch = state.regime.stretch.draw(draws)
        for _ in range(Tuning.Repair.stretches):
            line = state.line._replace(capacity=state.line.capacity * (1 + stretch))
            built = beam.run(state, line, draws)
            steps += built.steps
            if built.layouts:
                found = built.layouts[0 if line.has_floor_rules else -1]
                if state.workers_of(found) <= workers:
                    break
            stretch *= state.regime.stretch_growth
            beam = beam._replace(settings=beam.settings._replace(steps=beam.settings.steps / 2))
        return found, steps

    def _mended(self, layout: Layout, workers: int, steps: float, draws: Draws) -> Mended:
        """Take away the workers beyond so many, and anneal: warm, then cooler from the best."""
        state, tuning = self.state, Tuning.Repair
        line, layout = short_staffed(state.line, layout, workers, draws)
        evenness, heat = tuning.evenness.draw(draws) / state.mean_task_load, tuning.heat.draw(draws)
        objective = Objective(workers, workers, state.work / workers, per_spread=evenness)
        first = mended(state, line, layout, objective, self._schedule(steps, heat), draws)
        if first.layouts:
            return first
        cooler = self._schedule(steps * tuning.settling, heat / tuning.cooling)
        second = mended(state, line, first.nearest, objective, cooler, draws)
        return second._replace(steps=first.steps + second.steps)

    def _outcome(self, tried: Mended, target: int, start: Layout | None = None) -> Outcome:
        plans = self.state.scored(tried.layouts)
        steps = tried.steps + len(plans) * self.state.scoring_steps

        def then() -> None:
            self.construction.spent[target] += steps
            self._latest.update({int(point[0]): layout for point, layout in plans})
            hopeless = tried.fault >= LASTING_FAULT and not self.state.regime.drops_workers
            if tried.fault > 0 and not hopeless and self.state.workers_of(tried.nearest) <= target:
                self._near_misses[target].add(tried.fault, tried.nearest, start)

        return Outcome(steps, plans, then)
