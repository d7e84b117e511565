"""Runs the beam, and tells it how soon to try each task and what placing it is worth."""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.beam.search import Built, Guidance, build
from malbp.hybrid.evolution.recipes import Recipe
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Regime, Tuning
from malbp.kernels.arrays import NOWHERE, Floats, LineArrays
from malbp.search.sublines import mirror


class GuidedBeam(NamedTuple):
    settings: BeamSettings
    recipe: Recipe
    backwards: bool
    greed: float = 1.0  # the reward for each unit of load placed
    crews: Floats | None = None  # [station]: crew sizes to keep pace with, if not the limits

    def run(
        self, state: SearchState, line: LineArrays, draws: Draws, tasks: np.ndarray | None = None
    ) -> Built:
        """Build plans of a line: the whole one, or a window that has these of its `tasks`."""
        side = mirror(line) if self.backwards and len(line.crew_limits) > 1 else None
        following = state.work_around[side is not None]
        following = following if tasks is None else following[tasks]
        crews = line.crew_limits.astype(float) if self.crews is None else self.crews
        crews = crews * line.copies
        if side:
            line, following, crews = side.line, following[side.tasks], crews[::-1]
        per_move = state.limits_moves * state.mean_task_load * Tuning.Beam.per_move.draw(draws)
        settings = self.settings._replace(per_move=per_move)
        guidance = self.guidance(line, state.regime, following, crews, draws)
        built = build(line, settings, guidance, state.budget.flag, int(draws.integers(2**62)))
        return built._replace(layouts=list(map(side.restore, built.layouts))) if side else built

    def guidance(
        self, line: LineArrays, regime: Regime, following: Floats, crews: Floats, draws: Draws
    ) -> Guidance:
        """A task's priority is its urgency, from 0 to 1, with more for its size and its rules."""
        tuning, recipe = Tuning.Beam, self.recipe
        urgency = _scaled(following)
        if line.has_rules:
            urgency = tuning.ruled_urgency * urgency + _scaled(line.allowed[:, ::-1].argmax(axis=1))
        work = line.loads * np.where(line.team, line.team, tuning.unattended_work)
        if line.is_averaged and len(line.launches):
            excess = line.kinds.times.max(axis=1)[line.kind_row] - line.loads
            work = work + excess * line.team * tuning.option_work.draw(draws)
        size = work / line.cycle_time
        rules = (line.needs != NOWHERE).sum(axis=1) + np.diff(line.use_start)
        priority = urgency + size * regime.size_priority.at(recipe.size_priority)
        priority += draws.random(len(size)) * tuning.noise.at(recipe.noise)
        priority += (rules + line.seat_count - 1) * tuning.rule_weight * recipe.rule_priority
        priority += (line.team == 0) * tuning.unattended_priority
        if line.home.max() != NOWHERE:  # as it is only under a limit on moves
            homes = np.where(line.home == NOWHERE, line.allowed.argmax(axis=1), line.home)
            priority -= tuning.home_priority * homes
        bonus = size * tuning.size_bonus.at(recipe.size_bonus)
        bonus += urgency * regime.urgency_bonus.at(recipe.urgency_bonus)
        bonus += rules * tuning.rule_weight * recipe.rule_bonus
        return Guidance(priority, work * (self.greed + math.sqrt(self.greed) * bonus), crews)


def _scaled(numbers: np.ndarray) -> Floats:
    return (numbers - numbers.min()) / (np.ptp(numbers) or 1.0)
