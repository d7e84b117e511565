"""Decodes chromosomes on a budget's threads, and reports the plans among them."""

from contextlib import AbstractContextManager
from functools import partial

import numpy as np

from malbp.evaluation.dominance import Front
from malbp.heuristics.baselines.decoder import UNPLACED, decode_rows, new_decoder, plan_point
from malbp.heuristics.baselines.ranking import next_uncovered
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.rng import new_rng
from malbp.parallel.threads import Threads
from malbp.problem.messages import Message, Option
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem

# A thread with fewer tasks to place than this costs more to wake than it saves.
TASKS_PER_THREAD = 15_000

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
        self._decoders = [new_decoder(problem.arrays)]
        self._threads = Threads(budget.threads - 1)
        self._draw = int(new_rng(budget.seed, 1)[0]) >> 2
        self._met: Front[None] = Front(problem.tolerance)
        self._placed_all = False
        self._never = np.zeros(1, dtype=np.uint8)

    def __exit__(self, *_: object) -> None:
        self._threads.close()
        if self._placed_all and not self._met:
            self._findings.notes.append(EMPTY_STATIONS)

    def score(self, keys: Floats, scores: Floats, rows: Ints) -> bool:
        """Fill in the scores of these rows. False if the search is over; some may then be stale."""
        budget = self._budget
        rows = rows[: int(min(len(rows), budget.evaluations_left))]
        improved = False
        for start, done in self._decode(keys, scores, rows):
            budget.spend(done)
            improved |= self._report(keys, scores, rows[start : start + done], self._draw + start)
        self._draw += len(rows)
        return not budget.exhausted and not (improved and self._findings.settled)

    def _decode(self, keys: Floats, scores: Floats, rows: Ints) -> list[tuple[int, int]]:
        """Share the rows among threads. Return where each share starts, and how many are done."""
        worth = len(rows) * len(self._problem.ids) // TASKS_PER_THREAD
        shares = max(min(self._budget.threads, len(rows), worth), 1)
        if shares == 1:
            flag = self._budget.flag
            return [(0, decode_rows(self._decoders[0], keys, scores, rows, self._draw, flag))]
        while len(self._decoders) < shares:
            self._decoders.append(new_decoder(self._problem.arrays))
        cuts = [len(rows) * share // shares for share in range(shares + 1)]

        def decode(share: int) -> tuple[int, int]:
            decoder, start = self._decoders[share], cuts[share]
            mine, draw = rows[start : cuts[share + 1]], self._draw + start
            return start, decode_rows(decoder, keys, scores, mine, draw, self._budget.flag)

        others = {share: self._threads.submit(partial(decode, share)) for share in range(1, shares)}
        done = [decode(0)]
        for share, other in others.items():
            # On a busy machine, a thread that has not yet started is not worth waiting for.
            done.append(decode(share) if other.cancel() else other.result())
        return done

    def _report(self, keys: Floats, scores: Floats, rows: Ints, draw: int) -> bool:
        """Offer, in order, the valid plans that no earlier one covers. True if one is kept."""
        self._placed_all = self._placed_all or not scores[rows, UNPLACED].all()
        decoder, tolerance = self._decoders[0], self._problem.tolerance
        at, kept = -1, False
        while (at := next_uncovered(scores, rows, at + 1, self._met.points, tolerance)) >= 0:
            point = plan_point(scores[rows[at]])
            self._met.add(point, None)
            # So few are kept that decoding them again is cheaper than storing every layout.
            decode_rows(decoder, keys, scores, rows[at : at + 1], draw + at, self._never)
            kept |= self._findings.offer(point, decoder.layout)
        return kept
