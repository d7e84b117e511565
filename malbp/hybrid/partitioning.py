"""The job that makes new plans of the catalogue's stations, wherever they came from."""

import numpy as np

from malbp.heuristics.evolution.catalogue import Catalogue
from malbp.heuristics.evolution.chaining import ChainSettings
from malbp.heuristics.evolution.partition import partitioned
from malbp.heuristics.evolution.stations import stations_of
from malbp.hybrid import improvement
from malbp.hybrid.breeding import improved
from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.recipes import Draws
from malbp.hybrid.schedules import draw_schedule, draw_window
from malbp.hybrid.selection import Target, draw_target
from malbp.hybrid.state import SearchState, log_uniform
from malbp.kernels.arrays import Layout
from malbp.kernels.scoring import crews_of
from malbp.problem.line import TOLERANCE
from malbp.search.sublines import splice, window


class Tuning:
    """Pairs are ranges to draw from. A unit is the mean cost of a station of the plan."""

    # With more, stations from different runs seldom fit together.
    most_tasks_each, most_station_tasks = 4.0, 12.0  # to a worker, and to a station
    most_entries = 150_000
    most_tasks, least_stations = 160, 8  # of a window: pricing takes the cube of its tasks
    shorter = 0.2  # the chance of a window below the longest
    parents = 12  # plans that show the way to finish a whole line
    temperature = (0.07, 0.2)  # of the prices, in units
    reach = 0.7  # in units; see `Menu`
    effort, node_steps, least_width = (0.1, 0.5), 100, 30  # in long jobs, and for a partial plan
    passes, blocks, labels = 2, 400, (1, 1, 3)
    polish = 0.3  # of a gentle annealing run, for a plan that is new to the front
    overhead = 3  # times a usual job's


class Partitioning:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._catalogue = Catalogue(state.line, Tuning.most_entries)

    @property
    def ready(self) -> bool:
        return len(self._catalogue) > 0

    def note(self, outcome: Outcome) -> None:
        state = self.state
        workers = state.population.fewest or 0
        most = min(Tuning.most_tasks_each * workers, Tuning.most_station_tasks * state.stations)
        if state.line.seats <= most and not state.limits_moves:  # prices know nothing of moves
            for stations in outcome.stations:
                self._catalogue.add(stations)

    def partition(self, draws: Draws) -> Job:
        state, line = self.state, self.state.line
        target, (first, end) = draw_target(state, draws), self._draw_window(draws)
        parents = self._parents(target) if end - first == state.stations else [target.layout]
        stations = stations_of(line, parents)
        known = self._catalogue.add(stations).reshape(len(parents), -1)[:, first:end]
        entries, part = self._catalogue.entries(), window(line, target.layout, first, end)
        objective = target.objective._replace(workers=int(crews_of(target.layout)[first:end].sum()))
        cost = objective.per_spread * target.workers * target.load_std**2
        cost += objective.per_deviation * stations.scores[: state.stations, -1].sum()
        unit = cost / state.stations + TOLERANCE * line.cycle_time
        steps = state.job_steps * log_uniform(draws, *Tuning.effort)
        width = int(steps / (Tuning.node_steps * Tuning.passes * (end - first)))
        settings = ChainSettings(
            width=max(width, Tuning.least_width),
            blocks=Tuning.blocks,
            reach=Tuning.reach * unit,
            labels=int(draws.choice(Tuning.labels)),
            passes=Tuning.passes,
            backwards=draws.random() < 0.5,
        )
        temperature = unit * log_uniform(draws, *Tuning.temperature)
        polish = draw_schedule(state, target, draws, (first, end), improvement.Tuning.gentle)
        polish = polish._replace(steps=polish.steps * Tuning.polish)
        state.population.effort[target.level] += int(steps)

        def run() -> Outcome:
            stop, outcome = state.budget.flag, Outcome(0.0)
            made = partitioned(line, part, entries, known, objective, temperature, settings, stop)
            plans = [p for rows in made.layouts for p in state.scored(splice(target.layout, rows))]
            for point, layout in plans[:1] if state.parameters.local_search else ():
                if not (target.known <= np.add(point, state.problem.tolerance)).all(axis=1).any():
                    outcome = improved(state, layout, target.objective, polish, target.known, draws)
            outcome.plans += plans
            outcome.steps += made.steps + Tuning.overhead * Steps.job
            outcome.steps += (len(plans) + len(parents)) * state.scoring_steps
            return outcome

        return Job(steps, run)

    def _draw_window(self, draws: Draws) -> tuple[int, int]:
        state = self.state
        longest = max(Tuning.most_tasks * state.stations // state.tasks, Tuning.least_stations)
        if draws.random() < Tuning.shorter:
            return draw_window(state, draws, Tuning.least_stations, min(longest, state.stations))
        return draw_window(state, draws, longest, longest)

    def _parents(self, target: Target) -> list[Layout]:
        """Return the plan, and those of its level that are best by its weights."""
        level, objective = self.state.population.levels[target.workers], target.objective
        _, load_std, deviation = level.points.T
        costs = objective.per_spread * target.workers * load_std**2
        costs += objective.per_deviation * deviation
        return [target.layout, *(level.items[i] for i in np.argsort(costs)[: Tuning.parents])]
