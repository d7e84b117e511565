"""The goal least-change: for a head count, the fewest reassignments, then workers, then moves."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from malbp.hybrid.stall import STALLED
from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.session import Session, quick_findings
from malbp.solving.effort import IDLE, portion, stopping_when, used
from malbp.solving.rebalance.change_searches import ChangeSearches
from malbp.solving.rebalance.tuning import ChangeTuning


class _Stage(NamedTuple):
    weight: float
    is_open: Callable[[], bool]
    run: Callable[[Budget], None]


class LeastChange:
    """Gives every open part of the question a turn, in ever longer rounds.

    The session's method seeks the fewest workers. For each head count, the hybrids repair today's
    plan, and the model over posts finds or rules out fewer reassignments.
    """

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.line, self.settings, self.session = line, settings, session
        self.searches = ChangeSearches(line, settings, session)
        self.table = self.searches.table
        self._progress = 0, 0.0  # the table's changes, and when they were first seen
        self._stalled = False

    @property
    def has_plan(self) -> bool:
        return self.searches.has_plan

    def result(self) -> Result:
        result = self.searches.result()
        cut_short = self._stalled and result.status is not Status.OPTIMAL
        return dataclasses.replace(result, notes=(STALLED,)) if cut_short else result

    def run(self, budget: Budget) -> None:
        """Search until all is proved, nothing more can be tried, or the budget ends."""
        searches, self.session.answer = self.searches, self.result
        self.session.findings = Findings(searches.problem)
        for plan in (searches.today, *self.settings.warm_start):
            searches.offer(plan)
        searches.learn(quick_findings(searches.problem))
        searches.bound_quickly()
        if self.session.method is not IDLE:
            with budget.remainder() as own, stopping_when(own, partial(self._has_stalled, own)):
                self._rounds(own)

    def _has_stalled(self, budget: Budget) -> bool:
        if self.table.changes > self._progress[0]:
            self._progress = self.table.changes, budget.elapsed
        idle, tuning = budget.elapsed - self._progress[1], ChangeTuning
        if budget.until_stalled and self.searches.repairs and self.table.rows:
            self._stalled |= idle > max(tuning.stall_seconds, tuning.patience * self._progress[1])
        return self._stalled

    def _rounds(self, budget: Budget) -> None:
        tuning, endless = ChangeTuning, budget.seconds == math.inf and budget.evaluations is None
        share = tuning.first_seconds + tuning.task_seconds * len(self.line.tasks)
        share /= self.session.method.time_limit if endless else budget.seconds
        if budget.evaluations:
            share = tuning.first_evaluations / budget.evaluations
        while not self.table.impossible and not budget.exhausted:
            if not endless and share * tuning.last_round > 1 - used(budget):
                share = 1 - used(budget)
            if not self._round(budget, share):
                break
            share *= tuning.growth

    def _round(self, budget: Budget, share: float) -> bool:
        """Share out so much of the budget. False if more would be no use."""
        changes, hungry = self.table.changes, False
        stages = [stage for stage in self._stages(budget) if stage.weight]
        for turn, stage in enumerate(stages):
            if stage.is_open() and not budget.exhausted and not self.table.impossible:
                due = sum(later.weight for later in stages[turn:] if later.is_open())
                own, before = share * stage.weight / due, used(budget)
                with portion(budget, own, self.session.method.time_limit) as part:
                    stage.run(part)
                    hungry |= used(part) > ChangeTuning.given_up or part.exhausted
                share = max(share - (used(budget) - before), share - own)
                self.searches.bound_quickly()
        return hungry or self.table.changes > changes

    def _stages(self, budget: Budget) -> Iterator[_Stage]:
        """What serves the head count asked for comes first, and gets most."""
        table, searches, tuning = self.table, self.searches, ChangeTuning

        def settles_head_count() -> bool:
            return not table.rows or table.head_count_may_fall

        def fills_table() -> bool:
            return not settles_head_count() and table.fewest_workers != table.workers_bound

        def is_far() -> bool:
            return table.is_open(table.head_count) and not searches.is_near(table.head_count)

        def has_suspects() -> bool:
            return table.is_open(table.head_count) and bool(searches.suspects)

        def descend(part: Budget) -> None:
            searches.descend(self._most_in_table(), part)

        asked = self._for_count(lambda: table.head_count, 1.0, budget)
        helping = [
            _Stage(tuning.descent * searches.repairs, is_far, descend),
            _Stage(tuning.head_count, settles_head_count, searches.seek_workers),
        ]
        yield _Stage(tuning.suspects * searches.is_exact, has_suspects, searches.examine_suspects)
        # Today's head count gets a try of its own before others are asked to help.
        untried = not table.rows and table.head_count == (table.asked or table.today)
        yield from (*asked, *helping) if untried else (*helping, *asked)
        yield _Stage(tuning.moves, self._moves_are_open, searches.prove_moves)
        yield _Stage(tuning.workers, fills_table, searches.seek_workers)
        for workers in (others := self._other_counts()):
            yield from self._for_count(partial(int, workers), tuning.table / len(others), budget)

    def _for_count(self, count: Callable[[], int], weight: float, budget: Budget) -> list[_Stage]:
        """The count is read at each stage's turn, as an earlier one may have changed it."""
        searches, tuning, repairs = self.searches, ChangeTuning, self.searches.repairs

        def stage(
            share: float, is_open: Callable[[int], bool], run: Callable[[int, Budget], None]
        ) -> _Stage:
            return _Stage(weight * share, lambda: is_open(count()), lambda part: run(count(), part))

        ties = stage(tuning.ties * repairs, searches.is_tied, searches.break_ties)
        is_open, proves = self.table.is_open, searches.proves
        if repairs and proves and budget.threads > 1 and budget.evaluations is None:
            return [stage(tuning.repair + tuning.prove, is_open, searches.repair_and_prove), ties]
        return [
            stage(tuning.repair * repairs, is_open, searches.repair),
            stage(tuning.prove * proves, is_open, searches.prove),
            ties,
        ]

    def _other_counts(self) -> list[int]:
        """Return the head counts of the table, down to one below the fewest found.

        The largest comes first: it is the easiest, and its plan is a start for the next.
        """
        table, asked = self.table, self.table.head_count
        fewest = (table.fewest_workers or asked + 1) - 1
        fewest = max(fewest, table.workers_bound)
        counts = range(fewest, self._most_in_table() + 1)
        tied = {row.workers for row in table.rows if self.searches.is_tied(row.workers)}
        wanted = (n for n in counts if table.is_open(n) or (self.searches.repairs and n in tied))
        others = sorted(set(wanted) - {asked}, key=lambda count: abs(count - asked + 0.25))
        return sorted(others[: ChangeTuning.counts], reverse=True)

    def _most_in_table(self) -> int:
        asked = self.table.head_count
        more = ChangeTuning.more_workers + int(ChangeTuning.more_share * asked)
        return min(asked + more, self.table.most_workers)

    def _moves_are_open(self) -> bool:
        table = self.table
        best = table.best(table.head_count)
        unproved = best and best.moves > table.move_bound(best)
        return bool(unproved and not table.is_open(table.head_count) and self.searches.proves)
