"""Decodes chromosomes within a budget, and reports the plans among them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from malbp.evaluation.dominance import Front
from malbp.heuristics.baselines.decoder import (
    UNPLACED,
    decode_rows,
    new_decoder,
    plan_point,
    plan_scores,
)
from malbp.heuristics.baselines.ranking import next_uncovered
from malbp.heuristics.baselines.seeds import Seed
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.rng import new_rng
from malbp.problem.messages import Message, Option
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem

EMPTY_STATIONS = Message(
    "Every chromosome that placed all the tasks left a station empty: the paper's decoder fills "
    "each station before it opens the next. Use fewer stations, or ",
    Option("method", "hybrid"),
    ".",
)


class DecoderPool(AbstractContextManager["DecoderPool"]):
    """The only way in which the evolutionary methods spend evaluations. A context manager."""

    def __init__(self, problem: Problem, budget: Budget, findings: Findings) -> None:
        self._problem, self._budget, self._findings = problem, budget, findings
        self._decoder = new_decoder(problem.arrays)
        self._draw = int(new_rng(budget.seed, 1)[0]) >> 2
        self._met: Front[None] = Front(problem.tolerance)
        self._placed_all = False
        self._never = np.zeros(1, dtype=np.uint8)

    def __exit__(self, *_: object) -> None:
        if self._placed_all and not self._met:
            self._findings.notes.append(EMPTY_STATIONS)

    def score_first(self, keys: Floats, scores: Floats, rows: Ints, seeds: Sequence[Seed]) -> bool:
        """Like `score`, for a first population, whose first rows the seeds take."""
        for row, seed in zip(rows, seeds, strict=False):
            keys[row] = seed.keys
        going = self.score(keys, scores, rows)
        for row, seed in zip(rows, seeds, strict=False):
            if seed.point:  # a row is decoded once, and a seed's ties fall as in its plan
                scores[row] = plan_scores(seed.point)
        return going

    def score(self, keys: Floats, scores: Floats, rows: Ints) -> bool:
        """Fill in the scores of these rows. False if the search is over; some may then be stale."""
        budget = self._budget
        rows = rows[: int(min(len(rows), budget.evaluations_left))]
        done = decode_rows(self._decoder, keys, scores, rows, self._draw, budget.flag)
        budget.spend(done)
        improved = self._report(keys, scores, rows[:done])
        self._draw += len(rows)
        return not budget.exhausted and not (improved and self._findings.settled)

    def _report(self, keys: Floats, scores: Floats, rows: Ints) -> bool:
        """Offer, in order, the valid plans that no earlier one covers. True if one is kept."""
        self._placed_all = self._placed_all or not scores[rows, UNPLACED].all()
        decoder, tolerance = self._decoder, self._problem.tolerance
        at, kept = -1, False
        while (at := next_uncovered(scores, rows, at + 1, self._met.points, tolerance)) >= 0:
            point = plan_point(scores[rows[at]])
            self._met.add(point, None)
            # So few are kept that decoding them again is cheaper than storing every layout.
            decode_rows(decoder, keys, scores, rows[at : at + 1], self._draw + at, self._never)
            kept |= self._findings.offer(point, decoder.layout)
        return kept
