"""Chooses which plan to improve next, and in which direction."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.anneal.moves import Aim
from malbp.hybrid.workshop import Draws, Workshop, log_uniform
from malbp.kernels.arrays import Floats, Layout

# Planners choose at and just above the fewest workers.
LEVEL_ODDS = (0.55, 0.27, 0.18)


class Focus(NamedTuple):
    """A plan, and the weights to improve it by. Its workers may be one off those aimed for."""

    layout: Layout
    workers: int
    load_std: float
    aim: Aim
    known: Floats


def draw_focus(shop: Workshop, draws: Draws, may_restaff: bool = False) -> Focus:
    if shop.problem.goal.kind == "front" and len(shop.findings) and draws.random() < _breadth(shop):
        return _anywhere_on_front(shop, draws, may_restaff)
    levels = shop.population.levels
    wanted = _draw_level(shop, draws)
    workers = min(levels, key=lambda count: (abs(count - wanted), count))
    if may_restaff and draws.random() < 0.25:
        beside = [count for count in sorted(levels) if abs(count - wanted) == 1]
        workers = int(draws.choice(beside)) if beside else workers
    wanted = workers + int(np.sign(wanted - workers)) * may_restaff
    points = levels[workers].points
    member = int(draws.integers(len(points)))
    evenness = _draw_evenness(shop, draws, workers)
    if draws.random() < 0.7:
        per_spread = _per_spread(shop, evenness, points[member, 1])
        costs = per_spread * workers * points[:, 1] ** 2 + (1 - evenness) * points[:, 2]
        member = int(costs.argmin())
    if shop.problem.goal.limits_quality and draws.random() < 0.6:
        member = int(_excess(shop, points).argmin())
    return _focus(shop, levels[workers].items[member], workers, points[member, 1], wanted, evenness)


def at_any_level(shop: Workshop, focus: Focus, draws: Draws) -> Focus:
    """Now and then, aim a plan built from nothing at any level: a front can skip some."""
    if shop.problem.goal.kind != "front" or draws.random() > _breadth(shop) * 0.7:
        return focus
    levels = shop.population.levels
    highest = max((int(point[0]) for point, _ in shop.findings.entries()), default=max(levels))
    wanted = int(draws.integers(min(levels), min(highest + 4, shop.problem.most_workers) + 1))
    nearest = levels[min(levels, key=lambda count: abs(count - wanted))].points
    load_std = nearest[draws.integers(len(nearest)), 1]
    if draws.random() < 0.5:
        evenness = _draw_evenness(shop, draws, wanted)
        return _focus(shop, focus.layout, focus.workers, load_std, wanted, evenness)
    # More workers mostly earn their place by station times, where one beam serves every level.
    wanted = min(max(wanted, min(levels) + 3), shop.problem.most_workers)
    evenness = log_uniform(draws, 0.002, 0.1)
    focus = _focus(shop, focus.layout, focus.workers, load_std, wanted, evenness)
    return focus._replace(aim=focus.aim._replace(wage=0.0))


def draw_stretch(shop: Workshop, draws: Draws, least: int, most: int) -> tuple[int, int]:
    """Return the first station and the end of a window, with the line's ends as likely as any."""
    length = min(int(log_uniform(draws, least, max(most, least) + 1)), shop.stations)
    first = int(draws.integers(-(length // 2), shop.stations - length + length // 2 + 1))
    first = min(max(first, 0), shop.stations - length)
    return first, first + length


def draw_schedule(
    shop: Workshop, focus: Focus, draws: Draws, stretch: tuple[int, int], heat: tuple[float, float]
) -> Schedule:
    """Return a run of the annealer over a window, starting in this range of temperatures."""
    first, end = stretch
    tasks = shop.tasks * (end - first) / shop.stations
    steps = min(tasks * log_uniform(draws, 500, 3e4), shop.job_steps)
    hot = shop.grain * log_uniform(draws, *heat)
    cold = min(hot / 3, shop.grain * 0.003 + 0.03 * focus.load_std * (1 - focus.aim.per_deviation))
    if draws.random() < _breadth(shop):  # the archive does the selecting; a warm run sees more
        cold = log_uniform(draws, cold, hot / 2)
    return Schedule(steps, hot, cold, first, end, log_uniform(draws, 0.5, 4), False)


def _breadth(shop: Workshop) -> float:
    """Return the share of jobs for the whole front. Small lines soon finish their first levels."""
    return float(np.clip(shop.steps / shop.tasks**2 / 2e4, 0.05, min(0.05 + 25 / shop.tasks, 0.8)))


def _anywhere_on_front(shop: Workshop, draws: Draws, may_restaff: bool) -> Focus:
    """Pareto local search: any plan of the front, supported by weights or not."""
    known = np.array([point for point, _ in shop.findings.entries()], dtype=float)
    (workers, load_std, deviation), layout = shop.population.least_explored(draws)
    wanted = workers + may_restaff * draws.choice([-1, 0, 0, 1])
    wanted = np.clip(wanted, known[0, 0], shop.problem.most_workers)
    # Push a plan mostly in the direction in which it already stands out.
    rank = (known[:, 2] < deviation).mean()
    evenness = 1 / (1 + float(np.exp(draws.normal(3 - 6 * rank, 1.5))))
    focus = _focus(shop, layout, int(workers), load_std, int(wanted), evenness)
    if may_restaff or draws.random() < 0.3:
        return focus
    # With workers for nothing, the annealer adds and drops them as station times gain by it.
    return focus._replace(aim=focus.aim._replace(wage=0.0), known=known)


def _focus(
    shop: Workshop, layout: Layout, workers: int, load_std: float, wanted: int, evenness: float
) -> Focus:
    aim = shop.aim(wanted, _per_spread(shop, evenness, load_std), 1 - evenness)
    aim = aim._replace(wage=2 * aim.per_spread * aim.mean_load**2 + shop.line.cycle_time)
    return Focus(layout, workers, load_std, aim, shop.population.known_from(wanted))


def _per_spread(shop: Workshop, evenness: float, load_std: float) -> float:
    """Weigh spread by its slope at a plan, which puts both objectives in units of time."""
    return evenness / (2 * max(load_std, 1e-3 * shop.grain))


def _draw_level(shop: Workshop, draws: Draws) -> int:
    goal, findings, levels = shop.problem.goal, shop.findings, shop.population.levels
    fewest, most = min(levels), shop.problem.most_workers
    if goal.kind == "weighted" and len(findings) and draws.random() < 0.8:
        best = min((point for point, _ in findings.entries()), key=goal.weighted)
        return int(np.clip(best[0] + draws.choice([-1, 0, 0, 0, 1]), fewest, most))
    if goal.kind in ("recommended", "workers"):
        top = findings.fewest_workers or min(max(levels) + 1, most)
        return int(draws.integers(fewest, max(top - (goal.kind == "workers"), fewest) + 1))
    if draws.random() < (0.1 if len(findings) else 0.5):  # limits may call for many more workers
        return int(draws.integers(fewest, min(max(levels) + 1, most) + 1))
    return min(fewest + int(draws.choice(len(LEVEL_ODDS), p=LEVEL_ODDS)), most)


def _draw_evenness(shop: Workshop, draws: Draws, workers: int) -> float:
    """Return the weight of even loads, from 0 to 1; station times get the rest."""
    goal, kind = shop.problem.goal, draws.random()
    if goal.weights and kind < 0.7:
        evenness, closeness = goal.weights[1] / workers, goal.weights[2]
        if evenness + closeness > 0:
            return float(np.clip(evenness / (evenness + closeness), 0.001, 0.999))
    if kind < 0.2 or (goal.kind == "recommended" and not goal.limits_quality):
        return 0.999
    if kind > 0.92:
        return 0.002
    return 1 / (1 + float(np.exp(draws.normal(0.3, 1.4))))


def _excess(shop: Workshop, points: Floats) -> Floats:
    limits = np.array(shop.problem.goal.limits[1:]) + shop.problem.tolerance
    return (points[:, 1:] / limits).max(axis=1)
