"""Chooses which plan to improve next, and in which direction."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective
from malbp.hybrid.recipes import Draws
from malbp.hybrid.state import SearchState, log_uniform
from malbp.kernels.arrays import Floats, Layout


class Tuning:
    """Chances, unless said otherwise. Pairs are ranges to draw from."""

    levels = (0.55, 0.3, 0.15)  # of the effort: planners choose at or just above the fewest
    worthwhile, least_worth = 0.05, 0.3  # a level that adds less area gets less, down to this part
    any_level, any_level_without_plan = 0.04, 0.5  # limits may call for many more workers
    weighted_level, weighted_direction = 0.8, 0.7  # those that a weighted goal asks for
    neighbour = 0.25  # of starting from a level beside the one wanted, for other crews
    best_member, least_excess = 0.7, 0.6  # rather than any plan of the level, for variety
    skipped_levels, levels_above = 0.7, 4  # a front can skip some levels, and start again
    least_for_times = 3  # workers above the fewest, when only station times are wanted
    for_times = (0.002, 0.1)  # the evenness then
    # The two ends of a front need jobs of their own, the recommended plan more than higher levels.
    only_even, only_times = (0.18, 0.06), 0.07
    most_even, least_even = 0.999, 0.002  # the other objective still breaks ties
    evenness = (-0.7, 2.2)  # its logit's middle and reach, about the slope of a level's front
    push, push_noise = 6.0, 1.5  # logits between the front's two ends, and around a plan
    free_workers = 0.7  # the annealer then adds and drops workers as station times gain by it
    least_std = 1e-3  # in mean task loads: at 0 the slope of load_std is infinite
    breadth = (0.05, 0.8)  # the share of jobs for the whole front grows with the run,
    breadth_steps, breadth_tasks = 2e4, 25  # by steps per squared task, and less on long lines


class Target(NamedTuple):
    """A plan, and the weights to improve it by. Its workers may be one off those aimed for."""

    layout: Layout
    workers: int
    load_std: float
    objective: Objective
    known: Floats
    level: int = 0  # the one whose turn it was, if any, which the effort counts for


def draw_target(state: SearchState, draws: Draws, may_restaff: bool = False) -> Target:
    if (
        state.problem.goal.kind == "front"
        and len(state.findings)
        and draws.random() < breadth(state)
    ):
        return _anywhere_on_front(state, draws, may_restaff)
    levels = state.population.levels
    wanted = level = _draw_level(state, draws)
    workers = min(levels, key=lambda count: (abs(count - wanted), count))
    if may_restaff and draws.random() < Tuning.neighbour:
        beside = [count for count in sorted(levels) if abs(count - wanted) == 1]
        workers = int(draws.choice(beside)) if beside else workers
    wanted = workers + int(np.sign(wanted - workers)) * may_restaff
    points = levels[workers].points
    member = int(draws.integers(len(points)))
    evenness = _draw_evenness(state, draws, wanted)
    if draws.random() < Tuning.best_member:
        per_spread = _per_spread(state, evenness, points[member, 1])
        costs = per_spread * workers * points[:, 1] ** 2 + (1 - evenness) * points[:, 2]
        member = int(costs.argmin())
    if state.problem.goal.limits_quality and draws.random() < Tuning.least_excess:
        member = int(_excess(state, points).argmin())
    layout, load_std = levels[workers].items[member], points[member, 1]
    return _target(state, layout, workers, load_std, wanted, evenness)._replace(level=level)


def at_any_level(state: SearchState, target: Target, draws: Draws) -> Target:
    """Now and then, aim a plan built from nothing at any level: a front can skip some."""
    if (
        state.problem.goal.kind != "front"
        or draws.random() > breadth(state) * Tuning.skipped_levels
    ):
        return target
    levels = state.population.levels
    highest = max((int(point[0]) for point, _ in state.findings.entries()), default=max(levels))
    wanted = int(
        draws.integers(
            min(levels), min(highest + Tuning.levels_above, state.problem.most_workers) + 1
        )
    )
    nearest = levels[min(levels, key=lambda count: abs(count - wanted))].points
    load_std = nearest[draws.integers(len(nearest)), 1]
    if draws.random() < 0.5:
        evenness = _draw_evenness(state, draws, wanted)
        return _target(state, target.layout, target.workers, load_std, wanted, evenness)
    # More workers mostly earn their place by station times, where one beam serves every level.
    wanted = min(max(wanted, min(levels) + Tuning.least_for_times), state.problem.most_workers)
    evenness = log_uniform(draws, *Tuning.for_times)
    target = _target(state, target.layout, target.workers, load_std, wanted, evenness)
    return target._replace(objective=target.objective._replace(per_worker=0.0))


def floored_std(state: SearchState, load_std: float) -> float:
    return max(load_std, Tuning.least_std * state.mean_task_load)


def breadth(state: SearchState) -> float:
    """Return the share of jobs for the whole front. Small lines soon finish their first levels."""
    least, most = Tuning.breadth
    most = min(least + Tuning.breadth_tasks / state.tasks, most)
    return float(np.clip(state.steps / state.tasks**2 / Tuning.breadth_steps, least, most))


def _anywhere_on_front(state: SearchState, draws: Draws, may_restaff: bool) -> Target:
    """Pareto local search: any plan of the front, supported by weights or not."""
    known = np.array([point for point, _ in state.findings.entries()], dtype=float)
    (workers, load_std, deviation), layout = state.population.least_explored(draws)
    wanted = workers + may_restaff * draws.choice([-1, 0, 0, 1])
    wanted = np.clip(wanted, known[0, 0], state.problem.most_workers)
    # Push a plan mostly in the direction in which it already stands out.
    rank = (known[:, 2] < deviation).mean()
    evenness = _logistic(draws, Tuning.push * (rank - 0.5), Tuning.push_noise)
    target = _target(state, layout, int(workers), load_std, int(wanted), evenness)
    if may_restaff or draws.random() > Tuning.free_workers:
        return target
    return target._replace(objective=target.objective._replace(per_worker=0.0), known=known)


def _target(
    state: SearchState, layout: Layout, workers: int, load_std: float, wanted: int, evenness: float
) -> Target:
    objective = state.objective(wanted, _per_spread(state, evenness, load_std), 1 - evenness)
    objective = objective._replace(
        per_worker=2 * objective.per_spread * objective.mean_load**2 + state.line.cycle_time
    )
    return Target(layout, workers, load_std, objective, state.population.known_from(wanted))


def _per_spread(state: SearchState, evenness: float, load_std: float) -> float:
    """Weigh spread by its slope at a plan, which puts both objectives in units of time."""
    return evenness / (2 * floored_std(state, load_std))


def _draw_level(state: SearchState, draws: Draws) -> int:
    goal, findings, levels = state.problem.goal, state.findings, state.population.levels
    fewest, most = min(levels), state.problem.most_workers
    if goal.kind == "weighted" and len(findings) and draws.random() < Tuning.weighted_level:
        best = min((point for point, _ in findings.entries()), key=goal.weighted)
        return int(np.clip(best[0] + draws.choice([-1, 0, 0, 0, 1]), fewest, most))
    if goal.kind in ("recommended", "workers"):
        top = findings.fewest_workers or min(max(levels) + 1, most)
        return int(draws.integers(fewest, max(top - (goal.kind == "workers"), fewest) + 1))
    if draws.random() < (Tuning.any_level if len(findings) else Tuning.any_level_without_plan):
        return int(draws.integers(fewest, min(max(levels) + 1, most) + 1))
    added = state.population.additions(len(Tuning.levels)) / Tuning.worthwhile
    worth = np.clip(added, Tuning.least_worth, 1) * Tuning.levels
    shares = dict(zip(range(fewest, most + 1), worth.tolist(), strict=False))
    return min(shares, key=lambda level: state.population.effort[level] / shares[level])


def _draw_evenness(state: SearchState, draws: Draws, workers: int) -> float:
    """Return the weight of even loads, from 0 to 1; station times get the rest."""
    goal, kind = state.problem.goal, state.population.next_direction(workers)
    only_even = Tuning.only_even[workers > min(state.population.levels)]
    if goal.weights and draws.random() < Tuning.weighted_direction:
        evenness, closeness = goal.weights[1] / workers, goal.weights[2]
        if evenness + closeness > 0:
            return float(
                np.clip(evenness / (evenness + closeness), Tuning.least_even, Tuning.most_even)
            )
    if kind < only_even or (goal.kind == "recommended" and not goal.limits_quality):
        return Tuning.most_even
    if kind > 1 - Tuning.only_times:
        return Tuning.least_even
    levels = state.population.levels
    points = levels[min(levels, key=lambda count: abs(count - workers))].points
    _, load_std, deviation = np.median(points, axis=0) + Tuning.least_std * state.mean_task_load
    middle, reach = Tuning.evenness
    quantile = (kind - only_even) / (1 - only_even - Tuning.only_times)
    weight = deviation / load_std / workers * np.exp(middle + reach * (1 - 2 * quantile))
    return float(weight / (1 + weight))


def _logistic(draws: Draws, mean: float, deviation: float) -> float:
    return 1 / (1 + float(np.exp(-draws.normal(mean, deviation))))


def _excess(state: SearchState, points: Floats) -> Floats:
    limits = np.array(state.problem.goal.limits[1:]) + state.problem.tolerance
    return (points[:, 1:] / limits).max(axis=1)
