"""Chooses which plan to improve next, and in which direction."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Floats, Layout


class Target(NamedTuple):
    """A plan, and the weights to improve it by. Its workers may differ from those aimed for."""

    layout: Layout
    workers: int
    load_std: float  # above 0
    objective: Objective
    known: Floats  # points that a new plan must beat
    level: int = 0  # the one whose turn it was, if any, which the effort counts for


def draw_target(state: SearchState, draws: Draws) -> Target:
    """Draw a plan of one of the first levels, or, by the `breadth`, of the whole front."""
    goal, population = state.problem.goal, state.population
    if goal.kind == "front" and len(state.findings) and draws.random() < breadth(state):
        return _anywhere_on_front(state, draws)
    level = _draw_level(state, draws)
    beside = [count for count in sorted(population.levels) if abs(count - level) == 1]
    workers = population.nearest_level(level)
    if beside and explores(draws) and draws.integers(2):  # for other crews
        workers = int(draws.choice(beside))
    wanted = workers + int(np.sign(level - workers))
    evenness, points = _draw_evenness(state, draws, wanted), population.levels[workers].points
    member = int(draws.integers(len(points)))
    if goal.limits_quality and not explores(draws):
        limits = np.array(goal.limits[1:]) + state.problem.tolerance
        member = int((points[:, 1:] / limits).max(axis=1).argmin())
    elif not explores(draws):
        per_spread = evenness / (2 * _floored(state, points[member, 1]))
        costs = per_spread * workers * points[:, 1] ** 2 + (1 - evenness) * points[:, 2]
        member = int(costs.argmin())
    layout, load_std = population.levels[workers].items[member], points[member, 1]
    return _target(state, layout, workers, load_std, wanted, evenness)._replace(level=level)


def at_any_level(state: SearchState, target: Target, draws: Draws) -> Target:
    """Now and then, aim a plan built from nothing at any level: a front can skip some."""
    if state.problem.goal.kind != "front" or draws.random() > breadth(state) or explores(draws):
        return target
    population = state.population
    highest = max((point[0] for point, _ in state.findings.entries()), default=target.workers)
    most = min(int(highest) + Tuning.Selection.levels_above, state.problem.most_workers)
    wanted = int(draws.integers(min(population.levels), most + 1))
    load_std = draws.choice(population.levels[population.nearest_level(wanted)].points[:, 1])
    if draws.integers(2):
        evenness = _draw_evenness(state, draws, wanted)
        return _target(state, target.layout, target.workers, load_std, wanted, evenness)
    # More workers mostly earn their place by station times, where one beam serves every level.
    evenness = Tuning.Selection.least_weight ** draws.uniform(0.5, 1)
    target = _target(state, target.layout, target.workers, load_std, wanted, evenness)
    return target._replace(objective=target.objective._replace(per_worker=0.0))


def breadth(state: SearchState) -> float:
    """Return the share of jobs for the whole front. Small lines soon finish their first levels."""
    tuning, (least, most) = Tuning.Selection, Tuning.Selection.breadth
    most = min(least + tuning.breadth_tasks / state.tasks, most)
    return float(np.clip(state.steps / state.tasks**2 / tuning.breadth_steps, least, most))


def _anywhere_on_front(state: SearchState, draws: Draws) -> Target:
    """Pareto local search: any plan of the front, supported by weights or not."""
    known = np.array([point for point, _ in state.findings.entries()], dtype=float)
    (workers, load_std, deviation), layout = state.population.least_explored(draws)
    wanted = np.clip(workers + draws.choice([-1, 0, 0, 1]), known[0, 0], state.problem.most_workers)
    # Push a plan mostly in the direction in which it already stands out.
    rank = (known[:, 2] < deviation).mean()
    odds = Tuning.Selection.push.at(draws.normal(rank, Tuning.Selection.push_noise))
    target = _target(state, layout, int(workers), load_std, int(wanted), odds / (1 + odds))
    if not explores(draws):
        return target
    # The annealer then adds and drops workers as station times gain by it.
    return target._replace(objective=target.objective._replace(per_worker=0.0), known=known)


def _target(
    state: SearchState, layout: Layout, workers: int, load_std: float, wanted: int, evenness: float
) -> Target:
    """Spread is weighed by its gradient at the plan, which puts all costs in units of time."""
    load_std, mean_load = _floored(state, load_std), state.work / wanted
    per_spread = evenness / (2 * load_std)
    per_worker = 2 * per_spread * mean_load**2 + state.line.cycle_time
    most = state.problem.most_workers
    objective = Objective(wanted, most, mean_load, per_worker, per_spread, 1 - evenness)
    return Target(layout, workers, load_std, objective, state.population.known_from(wanted))


def _draw_level(state: SearchState, draws: Draws) -> int:
    goal, findings, levels = state.problem.goal, state.findings, state.population.levels
    fewest, most, tuning = min(levels), state.problem.most_workers, Tuning.Selection
    if not len(findings) or (goal.limits_quality and explores(draws)):  # they may call for many
        return int(draws.integers(fewest, min(max(levels) + 1, most) + 1))
    if goal.kind == "weighted" and not explores(draws):
        best = min((point for point, _ in findings.entries()), key=goal.weighted)
        return int(np.clip(best[0] + draws.choice([-1, 0, 0, 1]), fewest, most))
    if goal.kind in ("recommended", "workers"):
        top = (findings.fewest_workers or most) - (goal.kind == "workers")
        return int(draws.integers(fewest, max(top, fewest) + 1))
    added = state.population.additions(tuning.levels) / tuning.worthwhile
    worth = np.clip(added, tuning.least_worth, 1) * tuning.level_ratio ** np.arange(tuning.levels)
    shares = dict(zip(range(fewest, most + 1), worth.tolist(), strict=False))
    return min(shares, key=lambda level: state.population.effort[level] / shares[level])


def _draw_evenness(state: SearchState, draws: Draws, workers: int) -> float:
    """Return the weight of even loads, from 0 to 1; station times get the rest."""
    goal, population, tuning = state.problem.goal, state.population, Tuning.Selection
    kind, least = population.next_direction(workers), tuning.least_weight
    only_even = tuning.only_even if workers == population.fewest else tuning.only_times
    if goal.weights and any(goal.weights[1:]) and not explores(draws):
        evenness, closeness = goal.weights[1] / workers, goal.weights[2]
        return float(np.clip(evenness / (evenness + closeness), least, 1 - least))
    if kind < only_even or (goal.kind == "recommended" and not goal.limits_quality):
        return 1 - least
    if kind > 1 - tuning.only_times:
        return least
    points = population.levels[population.nearest_level(workers)].points
    load_std, deviation = (_floored(state, median) for median in np.median(points[:, 1:], axis=0))
    place = (1 - tuning.only_times - kind) / (1 - only_even - tuning.only_times)
    odds = deviation / load_std / workers * tuning.even_weight.at(place)
    return odds / (1 + odds)


def _floored(state: SearchState, time: float) -> float:
    return max(float(time), Tuning.Selection.least_std * state.mean_task_load)


def explores(draws: Draws) -> bool:
    """Draw whether to pass over the choice that is mostly best."""
    return draws.random() < Tuning.Selection.exploration
