"""The goal fewest-moves: the fewest workers, then the fewest moves, then the best balance."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from typing import NamedTuple

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.effort import idle_session, portion, used
from malbp.solving.methods import HYBRIDS
from malbp.solving.rebalance.move_searches import MoveSearches
from malbp.solving.rebalance.tuning import MoveTuning


class _Stage(NamedTuple):
    weight: float
    is_open: Callable[[], object]
    run: Callable[[Budget], None]


class FewestMoves:
    """Gives every open part of the question a turn, in ever longer rounds.

    An exact method answers each part alone. The hybrids also have the repair, and the station-level
    relaxation for bounds.
    """

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.line, self.settings, self.session = line, settings, session
        self.searches = MoveSearches(line, settings, session)
        self.table = self.searches.table
        # The repair knows no limit on balance.
        self.repairs = settings.method in HYBRIDS and not settings.goal.limits_quality
        self.relaxes = self.repairs and settings.parameters.get("exact", True)
        stations = range(1, (line.stations or 0) + 1)
        copies = max(map(line.copies_at, stations), default=1)
        seats = sum(task.workers for task in line.tasks) * copies
        posts = sum(line.crew_limit(j) * line.copies_at(j) for j in stations) or seats
        self.most_workers = min(settings.goal.workers or seats, seats, posts)
        self._placeable: dict[tuple[int, int], int] = {}  # moves that the relaxation allows

    @property
    def has_plan(self) -> bool:
        return self.searches.has_plan

    def result(self) -> Result:
        result = self.searches.result()
        notes = dict.fromkeys(note for notes in self.searches.notes.values() for note in notes)
        settled = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
        return dataclasses.replace(result, notes=() if settled else tuple(notes))

    def run(self, budget: Budget) -> None:
        """Search until all is proved, the method gives up, or the budget ends."""
        self.session.answer = self.result
        for plan in (self.table.current, *self.settings.warm_start):
            self.searches.offer(plan)
        self.searches.seek_workers(Budget(evaluations=0), idle_session())
        endless = budget.seconds == math.inf and budget.evaluations is None
        seconds = self.session.method.time_limit if endless else budget.seconds
        first_seconds = max(
            MoveTuning.first_seconds, MoveTuning.task_seconds * len(self.line.tasks)
        )
        share = first_seconds / seconds
        if budget.evaluations:
            share = MoveTuning.first_evaluations / budget.evaluations
        while not budget.exhausted and not self.table.impossible:
            last = not endless and share * MoveTuning.last_round > 1 - used(budget)
            if not self._round(budget, None if last else share):
                break
            share *= MoveTuning.growth
        for plan, moves in self.table.rows:  # a plan found at the last moment has no bound yet
            next(self._counts(plan.workers, moves), None)

    def _round(self, budget: Budget, share: float | None) -> bool:
        """Share out so much of the budget, or all that is left. False if more would be no use."""
        stages, changes, hungry = self._stages(), self.table.changes, False
        whole = sum(stage.weight for stage in stages)
        for turn, stage in enumerate(stages):
            if stage.is_open() and not budget.exhausted and not self.table.impossible:
                due = sum(later.weight for later in stages[turn:] if later.is_open())
                # With no plan yet, the stages that will open with the first need time too.
                due += 0 if self.table.rows else MoveTuning.repair
                unit = share / whole if share else (1 - used(budget)) / due
                with self._portion(budget, max(unit * stage.weight, MoveTuning.least)) as part:
                    stage.run(part)
                    hungry |= used(part) > MoveTuning.given_up
        return hungry or self.table.changes > changes

    def _stages(self) -> list[_Stage]:
        table, tuning = self.table, MoveTuning

        def workers_open() -> bool:
            return table.fewest_workers != table.workers_bound

        def moves_open() -> bool:
            return table.fewest_workers is not None and self._may_move_less(table.fewest_workers)

        def at_fewest(run: Callable[[int, Budget], None]) -> Callable[[Budget], None]:
            return lambda part: run(table.fewest_workers or 0, part)

        stages = [
            _Stage(tuning.save * self.repairs, workers_open, self._save_workers),
            _Stage(tuning.workers, workers_open, self.searches.seek_workers),
            _Stage(tuning.repair * self.repairs, moves_open, at_fewest(self._repair)),
            _Stage(tuning.relax * self.relaxes, moves_open, at_fewest(self._relax)),
            _Stage(
                tuning.prove + tuning.repair * (not self.repairs),
                moves_open,
                at_fewest(self._prove),
            ),
            _Stage(tuning.table, self._open_rows, self._fill_table),
            _Stage(tuning.balance, lambda: table.rows and table.unbalanced(), self._balance),
        ]
        return [stage for stage in stages if stage.weight]

    def _save_workers(self, budget: Budget) -> None:
        """Repair today's plan for its own workers, or for more; then for one fewer each time."""
        table = self.table
        today = min(max(table.current.workers, table.workers_bound), self.most_workers)
        for more in MoveTuning.more_workers:
            if not table.rows and today + more <= self.most_workers:
                with self._portion(budget, 1 / len(MoveTuning.more_workers)) as part:
                    self._repair(today + more, part)
        while (fewest := table.fewest_workers or 0) > table.workers_bound:
            with budget.remainder() as part:
                self._repair(fewest - 1, part)
            if table.fewest_workers == fewest:
                return

    def _repair(self, workers: int, budget: Budget) -> None:
        had_plan = self.table.best(workers)
        counts = list(islice(self._counts(workers, self._wanted(workers)), MoveTuning.counts))
        for stations in counts:
            if had_plan or not self.table.best(workers):
                with self._portion(budget, 1 / len(counts)) as part:
                    self.searches.repair(stations, workers, part)

    def _relax(self, workers: int, budget: Budget) -> None:
        """Raise the bound on moves by bisection."""
        for stations in self._counts(workers, self._wanted(workers)):
            high = min(
                self._placeable.get((stations, workers), math.inf), self._wanted(workers) + 1
            )
            while (low := self.table.bound_on(stations, workers)) < high and not budget.exhausted:
                moves = int(low + high) // 2
                with self._portion(budget, MoveTuning.one_try) as part:
                    placed = self.searches.relax(stations, workers, moves, part)
                high = high if placed is False else moves
                if placed:
                    self._placeable[stations, workers] = moves
            if budget.exhausted:
                return

    def _prove(self, workers: int, budget: Budget) -> None:
        """Have the method find or rule out fewer moves: one fewer, or halfway to the bound."""
        for stations in self._counts(workers, self._wanted(workers)):
            halving, misses = not self.repairs, 0
            while (low := self.table.bound_on(stations, workers)) <= (
                high := self._wanted(workers)
            ):
                if budget.exhausted or misses > (low < high):
                    return
                with self._portion(budget, MoveTuning.one_try if low < high else 1) as part:
                    moves = (low + high) // 2 if halving else high
                    result = self.searches.seek("workers", stations, workers, moves, part)
                if result.status is Status.UNKNOWN:
                    halving, misses = not halving, misses + 1

    def _open_rows(self) -> list[int]:
        """Return the numbers of workers, above the fewest, that may still save a move."""
        if (fewest := self.table.fewest_workers) is None:
            return []
        rows = {*range(fewest + 1, fewest + MoveTuning.rows + 1), self.table.current.workers}
        rows = {min(workers, self.most_workers) for workers in rows}
        return [
            workers for workers in sorted(rows) if workers > fewest and self._may_move_less(workers)
        ]

    def _fill_table(self, budget: Budget) -> None:
        steps = {
            self._repair: MoveTuning.row_repair * self.repairs,
            self._relax: MoveTuning.row_relax * self.relaxes,
            self._prove: MoveTuning.row_prove,
        }
        rows = self._open_rows()
        for step, weight in steps.items():
            for workers in rows:
                if weight and not budget.exhausted and self._may_move_less(workers):
                    with self._portion(budget, weight / sum(steps.values()) / len(rows)) as part:
                        step(workers, part)

    def _balance(self, budget: Budget) -> None:
        plan, moves = self.table.rows[0]
        for stations in self.table.unbalanced():
            if not budget.exhausted and self.searches.may_hold(stations, plan.workers, moves):
                with budget.remainder() as part:
                    result = self.searches.seek("recommended", stations, plan.workers, moves, part)
                if result.status is Status.OPTIMAL:
                    self.table.balanced.add((stations, plan.workers, moves))

    def _wanted(self, workers: int) -> int:
        """Return the most moves that would be progress for these workers."""
        return min(self.table.moves(workers) - 1, self.searches.most_moves)

    def _may_move_less(self, workers: int) -> bool:
        return any(self._counts(workers, self._wanted(workers)))

    def _counts(self, workers: int, moves: int) -> Iterator[int]:
        counts = self.table.counts(workers, moves)
        return (s for s in counts if self.searches.may_hold(s, workers, moves))

    def _portion(self, budget: Budget, share: float) -> AbstractContextManager[Budget]:
        return portion(budget, share, self.session.method.time_limit)
