"""What the beam is told about each task: how soon to try it, and what placing it is worth."""

import math

import numpy as np

from malbp.heuristics.beam.search import Guidance
from malbp.hybrid.recipes import Draws, Recipe, between
from malbp.kernels.arrays import NOWHERE, Floats, LineArrays, unflatten
from malbp.search.bounds.windows import inherited


class Tuning:
    """Pairs are the ranges of a recipe's genes."""

    # A task's priority is its urgency, from 0 to 1, plus these times its size and a random number.
    size_priority, noise = (0.1, 2.5), (0.005, 0.2)
    ruled_urgency = 0.3  # under plant rules, the work behind a task counts less than its deadline
    home_priority = 2  # for each station: with a move limit, today's order comes first
    size_bonus, urgency_bonus = (0.01, 0.3), (0.01, 1.0)  # these are the hardest to place later
    team_priority, rule_priority = 0.4, 0.5  # at most, for each teammate, and each trait or zone:
    rule_bonus = 0.4  # few workers can take such a task once they have others


class FloorTuning(Tuning):
    """Under floor rules, chains and scarce workers hold a line up more than long tasks do."""

    size_priority, size_bonus, urgency_bonus = (0.05, 0.6), (0.02, 0.2), (0.8, 5)


def guidance(
    line: LineArrays, following: Floats, recipe: Recipe, greed: float, crews: Floats, draws: Draws
) -> Guidance:
    """`following` is the work behind each task, and `greed` the reward for a unit of load."""
    tuning = FloorTuning if line.has_floor_rules else Tuning
    urgency = _scaled(following)
    if line.has_rules:
        urgency = Tuning.ruled_urgency * urgency + _scaled(line.allowed[:, ::-1].argmax(axis=1))
    size = line.loads * line.team / line.cycle_time
    noise = draws.random(len(size)) * between(recipe.noise, Tuning.noise)
    priority = urgency + size * between(recipe.size_priority, tuning.size_priority) + noise
    if line.home.max() != NOWHERE:  # as it is only under a limit on moves
        homes = np.where(line.home == NOWHERE, line.allowed.argmax(axis=1), line.home)
        priority -= Tuning.home_priority * homes
    bonus = size * between(recipe.size_bonus, tuning.size_bonus)
    bonus += urgency * between(recipe.urgency_bonus, tuning.urgency_bonus)
    if line.has_floor_rules:
        rules = (line.needs != NOWHERE).sum(axis=1) + np.diff(line.use_start)
        priority += recipe.team_priority * Tuning.team_priority * (line.team - 1)
        priority += recipe.rule_priority * Tuning.rule_priority * rules
        bonus += recipe.rule_bonus * Tuning.rule_bonus * rules
    return Guidance(priority, line.loads * line.team * (greed + math.sqrt(greed) * bonus), crews)


def work_around(line: LineArrays) -> tuple[Floats, Floats]:
    """Return each task's load with all that must follow it, and with all that must precede it."""
    forward, loads = range(len(line.loads)), (line.loads * line.team)[:, None]
    ahead = inherited(forward[::-1], unflatten(line.succ_start, line.succs), loads)
    behind = inherited(forward, unflatten(line.pred_start, line.preds), loads)
    return ahead[:, 0], behind[:, 0]


def _scaled(numbers: np.ndarray) -> Floats:
    return (numbers - numbers.min()) / (np.ptp(numbers) or 1.0)
