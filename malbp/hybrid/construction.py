"""Jobs that look for a first plan, or for one with fewer workers."""

import math
from collections import defaultdict

import numpy as np

from malbp.heuristics.anneal.moves import Schedule
from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.evolution.chromosome import POSITION, WORKERS, decode, encode, new_keys
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.state import Draws, SearchState, log_uniform
from malbp.kernels.arrays import STATION, TASK, Floats, Layout, LineArrays
from malbp.kernels.scoring import crews_of
from malbp.problem.limits import MAX_CREW
from malbp.problem.plan import Plan
from malbp.search.sublines import Subline, splice, window
from malbp.search.windows import last_stations


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from: no value suits all lines."""

    patience = 100  # steps for each cubed task, after which a saving is thought half as likely
    least_odds = 0.05  # some savings come very late
    first_aim = (1.02, 1.15)  # times the bound: a tight aim keeps the beam from wasting workers
    looseness = 0.0  # of the gap to the bound: how far above the target a beam may end
    carried = 0.5  # of the steps that the last saving took: the next will hardly be cheaper
    window, window_stations = 0.3, 5  # of rebuilding only the slackest stretch of a longer line
    better_end, reach_memory = 0.7, 0.7  # many lines are far easier from one end
    relaxed_guide, plan_guide = 0.3, 0.5  # of keeping pace with those crews, rather than even ones
    effort, overfull_effort = 0.4, 0.05  # of the steps spent in vain so far
    effort_noise, most_jobs = (0.3, 1.0), 8  # a beam may take as long as so many other jobs
    buckets, least_width = (4, 6, 9), 2  # long dives pay more than a wide beam, down to this width
    dives, dive_steps, least_dive_steps, skip = (1.5, 10), (100, 1200), 40, (0.2, 0.6)
    waiting = (0.02, 0.12)  # in cycles: tasks with a longer wait are tried last
    starts, near_misses = 3, 4  # how many plans of the user's, and invalid ones, are repaired
    from_miss, from_best = 0.6, 0.1  # the rest start from a plan for a longer cycle time,
    stretch, stretch_growth, stretches = (0.003, 0.03), 4, 3  # longer by this share, or more
    repair_effort, repair_steps = 0.25, 300  # as `effort`, and the least for each task
    heat, cooling = (0.002, 0.1), 4  # in mean task loads; a repair stays warm, to keep moving
    evenness = (0.01, 1)  # a pull to even loads shifts idle time to where it is needed
    spare_noise = 0.3  # in cycles, so that not always the same station loses a worker


class FloorTuning(Tuning):
    """Floor rules make the best crews uneven and a dive's end hard to mend: a wide beam pays."""

    buckets = (9, 14, 22)
    dives, dive_steps, least_dive_steps, skip = (1.5, 4), (35, 120), 30, (0.18, 0.4)
    waiting = (0.05, 0.2)
    window, better_end = 0.15, 0.8
    looseness = 0.5  # the bound is then too weak to prune, and a near miss tells the better end
    patience = 1000


class Construction:
    """Each try at one number of workers is a little wider than those that failed before it."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._tuning = FloorTuning if state.line.has_floor_rules else Tuning
        self._effort: dict[int, float] = defaultdict(float)  # by the workers aimed for
        self._near_misses: dict[int, list[tuple[float, Layout]]] = defaultdict(list)
        self._first_tries = 0
        self._reach = [1.0, 1.0]  # the share of the stations lately filled, forwards and backwards
        problem = state.problem
        self._starts = [
            plan for plan in (problem.current, *problem.starts[: Tuning.starts]) if plan
        ]

    @property
    def target(self) -> int:
        """The workers that would be progress."""
        fewest = self.state.population.fewest
        return self.state.problem.most_workers if fewest is None else fewest - 1

    @property
    def odds(self) -> float:
        """From 1, this falls as effort is spent in vain: soon on small lines, late on large."""
        return max(
            1 / (1 + self._effort[self.target] / (self._tuning.patience * self.state.tasks**3)),
            Tuning.least_odds,
        )

    def construct(self, draws: Draws) -> Job:
        """Run the beam over the whole line, or over the slackest stretch of the best plan."""
        state, target = self.state, self.target
        base, part, workers = None, state.whole, target
        if state.population.fewest is None:
            self._first_tries += 1
            if self._first_tries % 2:
                workers = min(
                    target, math.ceil(state.findings.bound * draws.uniform(*Tuning.first_aim))
                )
        elif draws.random() < self._tuning.window and state.stations > Tuning.window_stations:
            base = self._best_plan(draws)
            part, workers = self._slack_window(base, draws)
        else:
            above = int(self._tuning.looseness * (target - state.findings.bound + 1))
            workers = min(target + above, state.problem.most_workers)
        settings = self._beam_settings(part, workers, draws)
        guide = self._guide(part, draws)
        backwards = self._draw_direction(draws) if base is None else draws.random() < 0.5

        def run() -> Outcome:
            built = state.beam(part, settings, 1.0, backwards, draws, guide)
            layouts = [rows if base is None else splice(base, rows) for rows in built.layouts[:1]]
            plans = [plan for layout in layouts for plan in state.scored(layout)]

            def then() -> None:
                self._effort[target] += built.steps
                if base is None:
                    reach = built.stations / state.stations
                    reach *= min(target / plans[0][0][0], 1) if plans else 1
                    self._reach[backwards] += (1 - Tuning.reach_memory) * (
                        reach - self._reach[backwards]
                    )

            return Outcome(built.steps, plans, then)

        return Job(settings.steps, run)

    def repair(self, draws: Draws) -> Job:
        """Anneal the overrun out of a plan that has too few workers to be valid."""
        state, target = self.state, self.target
        misses, kind = self._near_misses[target], draws.random()
        start, settings, guide = None, None, self._guide(state.whole, draws)
        if self._starts:
            start = self._adapted(self._starts.pop(0))
            target = max(target, min(crews_of(start).sum(), state.problem.most_workers))
        elif misses and kind < Tuning.from_miss:
            start = misses[min(draws.integers(len(misses), size=2))][1]
        elif state.population.levels and (kind > 1 - Tuning.from_best or state.limits_moves):
            start = self._one_worker_short(self._best_plan(draws), draws)
        elif state.problem.current and kind < 1 - Tuning.from_best:
            start = self._adapted(state.problem.current)
        else:
            settings = self._beam_settings(state.whole, target, draws, Tuning.overfull_effort)
        steps = min(
            state.job_steps,
            max(self._effort[target] * Tuning.repair_effort, Tuning.repair_steps * state.tasks),
        )
        hot = state.mean_task_load * log_uniform(draws, *Tuning.heat)
        schedule = Schedule(steps, hot, hot / Tuning.cooling, 0, state.stations, 1.0, True)
        evenness = log_uniform(draws, *Tuning.evenness) / state.mean_task_load
        objective = state.objective(target, evenness)._replace(most_workers=int(target))

        def run() -> Outcome:
            layout, spent = (
                (start, 0.0) if settings is None else self._overfull(settings, guide, draws)
            )
            assert layout is not None
            annealed = state.anneal(layout, objective, schedule, np.empty((0, 3)), draws)
            spent += annealed.steps

            def then() -> None:
                self._effort[target] += spent
                if annealed.fault > 0 and crews_of(annealed.final).sum() <= target:
                    misses = self._near_misses[target]
                    misses.append((annealed.fault, annealed.final))
                    misses.sort(key=lambda miss: miss[0])
                    del misses[Tuning.near_misses :]

            return Outcome(spent, annealed.plans, then)

        return Job(steps, run)

    def _draw_direction(self, draws: Draws) -> bool:
        """Return whether to build backwards."""
        return (self._reach[True] > self._reach[False]) == (
            draws.random() < self._tuning.better_end
        )

    def _beam_settings(
        self, part: Subline, workers: int, draws: Draws, effort: float = Tuning.effort
    ) -> BeamSettings:
        limits, tuning = part.line.crew_limits, self._tuning
        spent = max(self._effort[self.target], Tuning.carried * self._effort[self.target + 1])
        steps = min(effort * spent, Tuning.most_jobs * self.state.job_steps)
        steps *= draws.uniform(*Tuning.effort_noise)
        buckets = int(min(draws.choice(tuning.buckets), max(workers - len(limits) + 1, 1)))
        crews = np.minimum(limits, max(workers - len(limits) + 1, 1))
        affordable = steps / (Tuning.least_width * buckets * float((crews * (crews + 1) / 2).sum()))
        dive_steps = max(
            min(log_uniform(draws, *tuning.dive_steps), affordable), tuning.least_dive_steps
        )
        return BeamSettings(
            workers=workers,
            steps=steps,
            buckets=buckets,
            dives=max(int(min(log_uniform(draws, *tuning.dives), affordable / dive_steps)), 1),
            dive_steps=int(dive_steps),
            skip=draws.uniform(*tuning.skip),
            patience=part.line.cycle_time * log_uniform(draws, *tuning.waiting),
            yields=part.line.has_floor_rules,
        )

    def _guide(self, part: Subline, draws: Draws) -> Floats | None:
        state = self.state
        if state.guide is not None and draws.random() < Tuning.relaxed_guide:
            return state.guide[part.stations]
        if state.population.levels and draws.random() < Tuning.plan_guide:
            return crews_of(self._best_plan(draws))[part.stations].astype(float)
        return None

    def _best_plan(self, draws: Draws) -> Layout:
        population = self.state.population
        plans = population.levels[min(population.levels)].items
        return plans[draws.integers(len(plans))]

    def _slack_window(self, base: Layout, draws: Draws) -> tuple[Subline, int]:
        """Return stations that could spare a worker, grown from an idle one, and their target."""
        line, crews = self.state.line, crews_of(base)
        idle = np.maximum(crews - _station_work(line, base), 1e-12)
        first = int(draws.choice(len(idle), p=idle / idle.sum()))
        end, wanted = first + 1, 1 + (idle.sum() - 1) * draws.random()
        while end - first < len(idle) and (
            idle[first:end].sum() < wanted or crews[first:end].sum() == end - first
        ):
            if end == len(idle) or (first > 0 and idle[:first].sum() > idle[end:].sum()):
                first -= 1
            else:
                end += 1
        return window(line, base, first, end), int(crews[first:end].sum()) - 1

    def _overfull(
        self, settings: BeamSettings, guide: Floats | None, draws: Draws
    ) -> tuple[Layout, float]:
        """Return a plan for a slightly longer cycle time, or failing that any layout."""
        state, steps = self.state, 0.0
        stretch = log_uniform(draws, *Tuning.stretch)
        for _ in range(Tuning.stretches):
            line = state.line._replace(capacity=state.line.capacity * (1 + stretch))
            built = state.beam(
                state.whole._replace(line=line), settings, 1.0, draws.random() < 0.5, draws, guide
            )
            steps += built.steps
            if built.layouts:
                return built.layouts[-1], steps
            stretch, settings = (
                stretch * Tuning.stretch_growth,
                settings._replace(steps=settings.steps / 2),
            )
        first = state.line.allowed.argmax(axis=1)
        end = last_stations(state.line.allowed) + 1
        keys = draws.uniform(0, MAX_CREW**2, new_keys(state.line).shape)
        keys[POSITION] = (first + end) / 2
        return self._staffed(keys, settings.workers), steps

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
        return self._staffed(keys, self.target)

    def _staffed(self, keys: Floats, workers: int) -> Layout:
        """Decode keys with the crews that their stations' work calls for, up to `workers`."""
        line = self.state.line
        layout = decode(line, keys, line.crew_limits)
        work = _station_work(line, layout)
        crews = np.minimum(np.floor(work) + 1, line.crew_limits).astype(np.int32)
        while crews.sum() > workers:
            crews[np.where(crews > 1, crews - work, -np.inf).argmax()] -= 1
        return decode(line, keys, crews)

    def _one_worker_short(self, base: Layout, draws: Draws) -> Layout:
        """Hand the tasks of a lightly loaded worker to a colleague."""
        line, crews = self.state.line, crews_of(base)
        work = _station_work(line, base)
        spare = crews - work + draws.random(len(crews)) * Tuning.spare_noise
        station = np.where(crews > 1, spare, -np.inf).argmax()
        crews[station] = max(crews[station] - 1, 1)
        return decode(line, encode(base), crews)


def _station_work(line: LineArrays, layout: Layout) -> Floats:
    """Return each station's load, in cycles."""
    return np.bincount(layout[:, STATION], line.loads[layout[:, TASK]]) / line.capacity
