"""Jobs that look for a first plan, or for one with fewer workers."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.beam.search import Recipe
from malbp.heuristics.evolution.chromosome import POSITION, crews_of, decode
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.workshop import Draws, Workshop, log_uniform
from malbp.kernels.arrays import STATION, TASK, WORKER, Floats, Layout, LineArrays
from malbp.problem.plan import Plan
from malbp.search.sublines import Subline, splice, window
from malbp.search.windows import last_stations

NEAR_MISSES = 4


class Packing:
    """Each try at one number of workers is a little wider than those that failed before it."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self._effort: dict[int, float] = defaultdict(float)  # by the workers aimed for
        self._near_misses: dict[int, list[tuple[float, Layout]]] = defaultdict(list)
        self._first_tries = 0
        self._reach = [1.0, 1.0]  # the share of the stations lately filled, forwards and backwards
        problem = shop.problem
        self._starts = [plan for plan in (problem.current, *problem.starts[:3]) if plan]

    @property
    def target(self) -> int:
        """The workers that would be progress."""
        fewest = self.shop.population.fewest
        return self.shop.problem.most_workers if fewest is None else fewest - 1

    @property
    def hope(self) -> float:
        """From 1, this falls as effort is spent in vain: soon on small lines, late on large."""
        return max(1 / (1 + self._effort[self.target] / (100 * self.shop.tasks**3)), 0.05)

    def pack(self, draws: Draws) -> Job:
        """Run the beam over the whole line, or over the slackest stretch of the best plan."""
        shop, target = self.shop, self.target
        base, part, workers = None, shop.whole, target
        if shop.population.fewest is None:
            self._first_tries += 1
            if self._first_tries % 2:  # a tight aim keeps the beam from wasting workers
                workers = min(target, math.ceil(shop.findings.bound * draws.uniform(1.02, 1.15)))
        elif draws.random() < 0.3 and shop.stations > 5:
            base = self._best_plan(draws)
            part, workers = self._slack_window(base, draws)
        recipe = self._recipe(part, workers, draws)
        backwards = self._draw_direction(draws) if base is None else draws.random() < 0.5

        def run() -> Outcome:
            built = shop.beam(part, recipe, 1.0, backwards, draws)
            layouts = [rows if base is None else splice(base, rows) for rows in built.layouts[:1]]
            plans = [plan for layout in layouts for plan in shop.score(layout, draws).plans]

            def then() -> None:
                self._effort[target] += built.steps
                if base is None:
                    reach = built.stations / shop.stations
                    self._reach[backwards] += 0.3 * (reach - self._reach[backwards])

            return Outcome(built.steps, plans, then)

        return Job(recipe.steps, run)

    def squeeze(self, draws: Draws) -> Job:
        """Anneal the overrun out of a plan that has too few workers to be valid."""
        shop, target = self.shop, self.target
        misses, kind = self._near_misses[target], draws.random()
        start, recipe = None, None
        if self._starts:
            start = self._adapted(self._starts.pop(0))
            target = max(target, min(crews_of(start).sum(), shop.problem.most_workers))
        elif misses and kind < 0.6:
            start = misses[min(draws.integers(len(misses), size=2))][1]
        elif shop.population.levels and (kind > 0.9 or shop.limits_moves):
            start = self._one_worker_short(self._best_plan(draws), draws)
        elif shop.problem.current and kind < 0.9:
            start = self._adapted(shop.problem.current)
        else:
            recipe = self._recipe(shop.whole, target, draws, effort=0.05)
        steps = min(shop.job_steps, max(self._effort[target] / 4, 300 * shop.tasks))
        hot = shop.grain * log_uniform(draws, 0.002, 0.1)
        schedule = Schedule(steps, hot, hot / 4, 0, shop.stations, 1.0, True)
        evenness = log_uniform(draws, 0.01, 1) / shop.grain
        aim = shop.aim(target, evenness)._replace(most_workers=int(target))

        def run() -> Outcome:
            layout, spent = (start, 0.0) if recipe is None else self._overfull(recipe, draws)
            assert layout is not None
            annealed = shop.anneal(layout, aim, schedule, np.empty((0, 3)), draws)
            spent += annealed.steps

            def then() -> None:
                self._effort[target] += spent
                if annealed.fault > 0 and crews_of(annealed.final).sum() <= target:
                    misses = self._near_misses[target]
                    misses.append((annealed.fault, annealed.final))
                    misses.sort(key=lambda miss: miss[0])
                    del misses[NEAR_MISSES:]

            return Outcome(spent, annealed.plans, then)

        return Job(steps, run)

    def _draw_direction(self, draws: Draws) -> bool:
        """Return whether to build backwards. Many lines are far easier from one end."""
        return (self._reach[True] > self._reach[False]) == (draws.random() < 0.7)

    def _recipe(self, part: Subline, workers: int, draws: Draws, effort: float = 0.4) -> Recipe:
        limits = part.line.crew_limits
        steps = min(effort * self._effort[self.target], 8 * self.shop.job_steps)
        steps *= draws.uniform(0.3, 1)
        crew_spread = int(min(draws.choice([4, 6, 9]), max(workers - len(limits) + 1, 1)))
        crews = np.minimum(limits, max(workers - len(limits) + 1, 1))
        # Long dives pay more than a wide beam, but leave it at least two plans a bucket.
        affordable = steps / (2 * crew_spread * float((crews * (crews + 1) / 2).sum()))
        dive_steps = max(min(log_uniform(draws, 100, 1200), affordable), 40)
        return Recipe(
            workers=workers,
            steps=steps,
            crew_spread=crew_spread,
            guide=self._guide(part, draws),
            dives=max(int(min(log_uniform(draws, 1.5, 10), affordable / dive_steps)), 1),
            dive_steps=int(dive_steps),
            skip=draws.uniform(0.2, 0.6),
        )

    def _guide(self, part: Subline, draws: Draws) -> Floats | None:
        shop = self.shop
        if shop.guide is not None and draws.random() < 0.3:
            return shop.guide[part.stations]
        if shop.population.levels and draws.random() < 0.5:
            return crews_of(self._best_plan(draws))[part.stations].astype(float)
        return None

    def _best_plan(self, draws: Draws) -> Layout:
        population = self.shop.population
        plans = population.levels[min(population.levels)].items
        return plans[draws.integers(len(plans))]

    def _slack_window(self, base: Layout, draws: Draws) -> tuple[Subline, int]:
        """Return stations that could spare a worker, grown from an idle one, and their target."""
        line, crews = self.shop.line, crews_of(base)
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

    def _overfull(self, recipe: Recipe, draws: Draws) -> tuple[Layout, float]:
        """Return a plan for a slightly longer cycle time, or failing that any layout."""
        shop, steps = self.shop, 0.0
        stretch = log_uniform(draws, 0.003, 0.03)
        for _ in range(3):
            line = shop.line._replace(capacity=shop.line.capacity * (1 + stretch))
            built = shop.beam(
                shop.whole._replace(line=line), recipe, 1.0, draws.random() < 0.5, draws
            )
            steps += built.steps
            if built.layouts:
                return built.layouts[-1], steps
            stretch, recipe = stretch * 4, replace(recipe, steps=recipe.steps / 2)
        first = shop.line.allowed.argmax(axis=1)
        end = last_stations(shop.line.allowed) + 1
        keys = np.vstack([(first + end) / 2, draws.uniform(0, 1e3, shop.tasks)])
        return self._staffed(keys, recipe.workers), steps

    def _adapted(self, plan: Plan) -> Layout:
        """Return the layout nearest to a plan made for other tasks, stations or times."""
        shop = self.shop
        index = {task_id: task for task, task_id in enumerate(shop.problem.ids)}
        keys = np.zeros((2, shop.tasks))  # a new task falls in behind its predecessors
        stretch = 1.0 if shop.limits_moves else shop.stations / max(len(plan.stations), 1)
        for station, crew in enumerate(plan.stations):
            for worker, ids in enumerate(crew):
                for place, task_id in enumerate(ids):
                    if task_id in index:
                        position = (station + (place + 0.5) / len(ids)) * stretch
                        keys[:, index[task_id]] = position, worker
        keys[POSITION] = np.maximum(keys[POSITION], shop.line.allowed.argmax(axis=1))
        return self._staffed(keys, self.target)

    def _staffed(self, keys: Floats, workers: int) -> Layout:
        """Decode keys with the crews that their stations' work calls for, up to `workers`."""
        line = self.shop.line
        layout = decode(line, keys, line.crew_limits)
        work = _station_work(line, layout)
        crews = np.minimum(np.floor(work) + 1, line.crew_limits).astype(np.int32)
        while crews.sum() > workers:
            crews[np.where(crews > 1, crews - work, -np.inf).argmax()] -= 1
        return decode(line, keys, crews)

    def _one_worker_short(self, base: Layout, draws: Draws) -> Layout:
        """Hand the tasks of a lightly loaded worker to a colleague."""
        line, crews = self.shop.line, crews_of(base)
        work = _station_work(line, base)
        spare = crews - work + draws.random(len(crews)) * 0.3
        station = np.where(crews > 1, spare, -np.inf).argmax()
        layout = base.copy()
        layout[layout[:, STATION] == station, WORKER] %= max(crews[station] - 1, 1)
        return layout


def _station_work(line: LineArrays, layout: Layout) -> Floats:
    """Return each station's load, in cycles."""
    return np.bincount(layout[:, STATION], line.loads[layout[:, TASK]]) / line.capacity
