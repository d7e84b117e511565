"""The job that anneals the faults out of a plan with too few workers, or out of a user's plan."""

import math
from collections import defaultdict
from functools import partial

import numpy as np

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.evolution.chromosome import POSITION, WORKERS, decode, encode, new_keys
from malbp.hybrid.breeding import Mended, mended
from malbp.hybrid.construction import Construction, station_work
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.recipes import Draws, Recipe
from malbp.hybrid.state import SearchState, log_uniform
from malbp.kernels.arrays import STATION, TASK, Floats, Layout, LineArrays
from malbp.kernels.scoring import crews_of
from malbp.problem.limits import MAX_CREW
from malbp.problem.plan import Plan
from malbp.search.sublines import splice
from malbp.search.windows import last_stations


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from: no value suits all lines."""

    starts, near_misses = 3, 4  # how many plans of the user's, and invalid ones, are repaired
    near, dropped = math.inf, math.inf  # the most fault of those, and workers taken from a start
    from_miss, from_best = 0.6, 0.1  # the rest start from a plan for a longer cycle time,
    stretch, stretch_growth, stretches = (0.003, 0.03), 4, 3  # longer by this share, or more
    beam_effort, effort = 0.05, 0.25  # of the steps spent in vain so far
    window_idle = (2.0, 5.0)  # in cycles, on a long line
    settling = 0.2  # of its steps more, for a cooler run from the nearest miss
    least_steps = 1000  # for each task
    heat, cooling = (0.004, 0.08), 3  # in mean task loads; a repair stays warm, to keep moving
    evenness = (0.005, 0.3)  # a pull to even loads shifts idle time to where it is needed
    spare_noise = 0.3  # in cycles, so that not always the same station loses a worker
    team_cost = 0.3  # likewise, at most, for each team that would then have to move elsewhere


class FloorTuning(Tuning):
    """Much of a station's time is then waiting, which the annealer can take out."""

    near, dropped = 1.0, 0  # a crew that loses a worker mostly breaks its rules for good
    from_miss, from_best = 0.35, 0.05
    stretch, stretch_growth, stretches = (0.06, 0.35), 1.8, 3
    beam_effort = 0.03
    least_steps, spare_noise = 2000, 1.0
    heat, evenness = (0.003, 0.06), (0.01, 0.3)


class Repair:
    def __init__(self, state: SearchState, construction: Construction) -> None:
        self.state, self.construction, problem = state, construction, state.problem
        self._tuning = FloorTuning if state.line.has_floor_rules else Tuning
        self._near_misses: dict[int, list[tuple[float, Layout]]] = defaultdict(list)
        self._starts = list(filter(None, (problem.current, *problem.starts[: Tuning.starts])))

    def repair(self, draws: Draws) -> Job:
        state, construction = self.state, self.construction
        if not self._starts and construction.has_idle_stretches:
            return self._repair_window(draws)
        tuning, target, kind, start = self._tuning, construction.target, draws.random(), None
        best = construction.best_plan(draws) if state.population.levels else None
        if self._starts:
            start = self._adapted(self._starts.pop(0))
            target = max(target, min(crews_of(start).sum(), state.problem.most_workers))
        elif (misses := self._near_misses[target]) and kind < tuning.from_miss:
            start = misses[min(draws.integers(len(misses), size=2))][1]
        elif best is not None and (kind > 1 - tuning.from_best or state.limits_moves):
            start = best
        elif state.problem.current and kind < 1 - tuning.from_best:
            start = self._adapted(state.problem.current)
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
                layout = self._anywhere(target, draws) if best is None else best
            if (
                start is None
                and best is not None
                and crews_of(layout).sum() > target + tuning.dropped
            ):
                return Outcome(spent + Steps.job, then=partial(construction.spend, target, spent))
            tried = self._mended(state.line, layout, target, steps, draws)

            def then() -> None:
                construction.spend(target, spent + tried.steps)
                if 0 < tried.fault < tuning.near and crews_of(tried.nearest).sum() <= target:
                    misses = self._near_misses[target]
                    misses.append((tried.fault, tried.nearest))
                    misses.sort(key=lambda miss: miss[0])
                    del misses[Tuning.near_misses :]

            plans = [plan for layout in tried.layouts for plan in state.scored(layout)]
            return Outcome(spent + tried.steps, plans, then)

        return Job(steps, run)

    def _repair_window(self, draws: Draws) -> Job:
        state, construction, target = self.state, self.construction, self.construction.target
        base = construction.best_plan(draws)
        part, workers = construction.slack_window(base, Tuning.window_idle, draws)
        steps = self._steps(len(part.tasks), target)

        def run() -> Outcome:
            tried = self._mended(part.line, part.part_of(base), workers, steps, draws)
            found = [part.restore(layout) for layout in tried.layouts[-1:]]

            def then() -> None:
                construction.spend(target, tried.steps)
                for rows in found:
                    construction.graft(rows)

            plans = [plan for rows in found for plan in state.scored(splice(base, rows))]
            return Outcome(tried.steps + state.scoring_steps, plans, then)

        return Job(steps, run)

    def _steps(self, tasks: int, target: int) -> float:
        earned = self.construction.effort[target] * self._tuning.effort
        return min(max(earned, self._tuning.least_steps * tasks), self.state.job_steps)

    def _mended(
        self, whole: LineArrays, layout: Layout, workers: int, steps: float, draws: Draws
    ) -> Mended:
        """Take away the workers beyond so many, and anneal: warm, then cooler from the best."""
        tuning, unit = self._tuning, self.state.mean_task_load
        line, layout = self._short_staffed(whole, layout, workers, draws)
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

    def _anywhere(self, workers: int, draws: Draws) -> Layout:
        """Return a layout with each task in the middle of its window, and any worker."""
        line = self.state.line
        keys = draws.uniform(0, MAX_CREW**2, new_keys(line).shape)
        keys[POSITION] = (line.allowed.argmax(axis=1) + last_stations(line.allowed) + 1) / 2
        return self._staffed(keys, workers)

    def _adapted(self, plan: Plan) -> Layout:
        """Return the layout nearest to a plan made for other tasks, stations or times."""
        state = self.state
        index = {task_id: task for task, task_id in enumerate(state.problem.ids)}
        keys = new_keys(state.line)  # a new task falls in behind its predecessors
        stretch = 1.0 if state.limits_moves else state.stations / max(len(plan.stations), 1)
        for station, crew in enumerate(plan.stations):
            for worker, ids in enumerate(crew):
                for place, task_id in enumerate(ids):
                    if task_id in index:
                        position = (station + (place + 0.5) / len(ids)) * stretch
                        task = index[task_id]
                        keys[POSITION, task] = position
                        keys[WORKERS:, task] = [worker, *keys[WORKERS:-1, task]]
        keys[POSITION] = np.maximum(keys[POSITION], state.line.allowed.argmax(axis=1))
        return self._staffed(keys, self.construction.target)

    def _staffed(self, keys: Floats, workers: int) -> Layout:
        """Decode keys with the crews that their stations' work calls for, up to `workers`."""
        line = self.state.line
        layout = decode(line, keys, line.crew_limits)
        work = station_work(line, layout)
        crews = np.minimum(np.floor(work) + 1, line.crew_limits).astype(np.int32)
        while crews.sum() > workers:
            crews[np.where(crews > 1, crews - work, -np.inf).argmax()] -= 1
        return decode(line, keys, crews)

    def _short_staffed(
        self, line: LineArrays, layout: Layout, workers: int, draws: Draws
    ) -> tuple[LineArrays, Layout]:
        """Hand the tasks of lightly loaded workers to colleagues, until `workers` are left.

        In the line returned, a team that no longer fits its crew breaks the crew limit.
        """
        crews = crews_of(layout)
        if crews.sum() <= workers or crews.max() == 1:
            return line, layout
        spare = draws.random(len(crews)) * self._tuning.spare_noise - station_work(line, layout)
        stations, teams = layout[:, STATION], line.team[layout[:, TASK]]
        while crews.sum() > workers:
            in_full_teams = np.bincount(stations, teams >= crews[stations]) / crews
            ease = crews + spare - draws.uniform(0, Tuning.team_cost) * in_full_teams
            crews[np.where(crews > 1, ease, -np.inf).argmax()] -= 1
        too_small = np.bincount(stations, teams > crews[stations]) > 0
        limits = np.where(too_small, crews, line.crew_limits)
        return line._replace(crew_limits=limits), decode(line, encode(layout), crews)
