"""Chooses which plan to improve next, and in which direction."""

from typing import NamedTuple

import numpy as np

from malbp.arrays import Floats, Layout
from malbp.heuristics.anneal.chain import Schedule
from malbp.heuristics.anneal.moves import Aim
from malbp.hybrid.workshop import Draws, Workshop, log_uniform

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
    # Spread is weighed by its slope at this member, which puts both terms in units of time.
    per_spread = evenness / (2 * max(points[member, 1], 1e-3 * shop.grain))
    if draws.random() < 0.7:
        costs = per_spread * workers * points[:, 1] ** 2 + (1 - evenness) * points[:, 2]
        member = int(costs.argmin())
        per_spread = evenness / (2 * max(points[member, 1], 1e-3 * shop.grain))
    if shop.problem.goal.limits_quality and draws.random() < 0.6:
        member = int(_excess(shop, points).argmin())
    aim = shop.aim(wanted, per_spread, 1 - evenness)
    known = shop.population.known_from(wanted)
    return Focus(levels[workers].items[member], workers, points[member, 1], aim, known)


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
    steps = min(tasks * log_uniform(draws, 1e3, 3e4), shop.job_steps)
    hot = shop.grain * log_uniform(draws, *heat)
    cold = min(hot / 3, shop.grain * 0.003 + 0.03 * focus.load_std * (1 - focus.aim.per_deviation))
    return Schedule(steps, hot, cold, first, end, log_uniform(draws, 0.5, 4), False)


def _draw_level(shop: Workshop, draws: Draws) -> int:
    goal, findings, levels = shop.problem.goal, shop.findings, shop.population.levels
    fewest, most = min(levels), shop.problem.most_workers
    if goal.kind == "weighted" and len(findings) and draws.random() < 0.8:
        best = min((point for point, _ in findings.entries()), key=goal.weighted)
        return int(np.clip(best[0] + draws.choice([-1, 0, 0, 0, 1]), fewest, most))
    if goal.kind in ("recommended", "workers"):
        top = findings.fewest_workers or min(max(levels) + 1, most)
        return int(draws.integers(fewest, max(top - (goal.kind == "workers"), fewest) + 1))
    # Small lines soon finish their first levels, and can afford the whole front.
    if draws.random() < np.clip(shop.steps / shop.tasks**2 / 1e5, 0.08, 0.08 + 12 / shop.tasks):
        highest = max((point[0] for point, _ in findings.entries()), default=max(levels))
        return int(draws.integers(fewest, min(highest + 3, most) + 1))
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
