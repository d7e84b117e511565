"""Solves the MILP over posts, and forbids each crew that cannot be sequenced, until one can.

A crew is forbidden for good only with a proof. One on which the search gave up is set aside for the
rest of that question, and the bound stays where it was.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from malbp.evaluation.evaluator import evaluate
from malbp.kernels.arrays import NOWHERE, Floats, unflatten
from malbp.models.least_change.orders import NoOrder, OrderSearch, Teams
from malbp.models.least_change.posts import PostModel, posts
from malbp.models.relaxation import Terms
from malbp.models.structure import MOST_TASKS, Structure
from malbp.problem.assumptions import Assumption, require
from malbp.problem.plan import Plan
from malbp.search.bounds.reassignments import places_of
from malbp.search.budget import Budget
from malbp.search.highs import whole_bound
from malbp.search.problem import Problem

Offer = Callable[[Plan], bool]  # whether the evaluator passed the plan
# A crew that has no order is ruled out only if its waits are those of the station model.
_TIMED_BY_KERNELS = Assumption.IN_KERNELS


class ChangeTuning:
    """How much effort the model is worth. None of it bears on whether a bound holds."""

    most_seats = 12_000  # columns for a task on a post; with more, the root node takes too long
    order_steps, shrinking_steps = 3000, 300  # for a crew, and for that crew less one task
    latest_solutions = 3  # of a run, whose crews are looked at
    # HiGHS looks at its limits after about as many steps as the model's columns squared. Looks are
    # the only count of its work at the root node, which takes at least so many.
    root_looks = 4
    steps_a_second = 3e7  # to tell whether the root fits a time limit
    order_step = 600  # one of the search for an order, which runs in Python


@dataclass
class _Question:
    objective: Terms
    bound: int
    below: int  # only a smaller value is of use
    offer: Offer


class ChangeSolver:
    """Keeps what it has learnt about crews between questions. `problem` must count moves."""

    def __init__(self, problem: Problem) -> None:
        assert problem.current
        require(problem.line, Assumption.WORK_ADDS_UP, "the model of reassignments")
        self.problem, self.places = problem, places_of(problem.ids, problem.current, problem.arrays)
        self._orders: dict[Hashable, list[int] | NoOrder] = {}
        self._set_aside: list[int] = []  # rows
        self._preds = unflatten(problem.arrays.pred_start, problem.arrays.preds)

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.problem)

    @cached_property
    def is_worth_building(self) -> bool:
        few = len(self.problem.ids) <= MOST_TASKS
        return few and self.structure.placeable and self._seats <= ChangeTuning.most_seats

    @property
    def root_seconds(self) -> float:
        """Roughly, the least time in which a run tells anything."""
        return ChangeTuning.root_looks * self._columns**2 / ChangeTuning.steps_a_second

    @cached_property
    def _seats(self) -> int:
        tasks = list(map(len, self.structure.candidates))
        return int(np.dot(tasks, posts(self.structure, self.places)))

    @cached_property
    def _columns(self) -> int:
        """Those of tasks, which are nearly all."""
        return self._seats + sum(map(len, self.structure.candidates))

    def fewest_reassignments(
        self, workers: int, bound: int, below: int, budget: Budget, offer: Offer
    ) -> int:
        """Offer plans with at most these workers and ever fewer reassignments. Return a bound."""
        model, limits = self._built
        limit = {
            "workers": (0, workers),
            "reassignments": (bound, below - 1),
            "moves": (0, math.inf),
        }
        for name, row in limits.items():
            model.programme.bound_row(row, *limit[name])
        return self._minimise(_Question(model.reassignments, bound, below, offer), budget)

    def fewest_moves(
        self, workers: int, reassignments: int, below: int, budget: Budget, offer: Offer
    ) -> int:
        """Likewise for moves, among the plans that also have at most these reassignments."""
        model, limits = self._built
        for name, most in zip(limits, (workers, reassignments, below - 1), strict=True):
            model.programme.bound_row(limits[name], 0, most)
        return self._minimise(_Question(model.moves, 0, below, offer), budget)

    def is_stuck(self, station: int, budget: Budget) -> bool:
        """Whether a station is proved to have no order for as long as everybody keeps all tasks."""
        teams: dict[int, tuple[int, ...]] = {}
        for worker, tasks in enumerate(self.places.crews[station]):
            teams |= {task: (*teams.get(task, ()), worker) for task in tasks}
        steps = ChangeTuning.order_steps
        return bool(teams) and self._order(station, teams, steps, budget) is NoOrder.PROVED

    @cached_property
    def _built(self) -> tuple[PostModel, dict[str, int]]:
        """The model, and the rows that limit its three counts."""
        model = PostModel(self.structure, self.places)
        for terms, most in model.rows():
            model.programme.add_row(terms, upper=most)
        names = "workers", "reassignments", "moves"
        return model, {name: model.programme.add_row(getattr(model, name)) for name in names}

    def _minimise(self, question: _Question, budget: Budget) -> int:
        programme = self._built[0].programme
        try:
            while question.bound < question.below and self._round(question, budget):
                pass
        finally:
            while self._set_aside:
                programme.bound_row(self._set_aside.pop())
        return min(question.bound, question.below)

    def _round(self, question: _Question, budget: Budget) -> bool:
        """Run HiGHS once, and look at its best solutions. False if another run would be no use."""
        programme, tuning = self._built[0].programme, ChangeTuning
        a_look = math.ceil(self._columns**2 / len(self.problem.ids))
        if budget.stopped or budget.evaluations_left < tuning.root_looks * a_look:
            return False
        found: list[Floats] = []

        def learn(bound: float) -> None:
            if not self._set_aside and bound > question.bound:
                question.bound = whole_bound(min(bound, question.below))

        def look(bound: float) -> None:
            learn(bound)
            part.spend(a_look)
            if part.exhausted:
                part.stop()

        with budget.remainder() as part:
            outcome = programme.minimise(
                question.objective, part, on_solution=found.append, on_bound=look
            )
        budget.spend(a_look)
        learn(outcome.bound)
        if outcome.values is None:
            return False
        passed = [
            self._try(values, question, budget)
            for values in [*found[-tuning.latest_solutions : -1], outcome.values]
        ]
        return outcome.finished and not passed[-1]

    def _try(self, values: Floats, question: _Question, budget: Budget) -> bool:
        """Offer a solution's plan, or forbid its crews that have no order. True if it is valid."""
        model = self._built[0]
        rows, stations = [], model.teams(values)
        orders = [
            self._order(j, teams, ChangeTuning.order_steps, budget)
            for j, teams in enumerate(stations)
        ]
        for j, (teams, order) in enumerate(zip(stations, orders, strict=True)):
            if order is NoOrder.PROVED:
                model.forbid(j, self._shrunk(j, teams, budget))
            elif order is NoOrder.GAVE_UP:
                self._set_aside.append(model.forbid(j, teams))
            elif isinstance(order, list):
                rows += [(task, j, worker) for task in order for worker in teams[task] or [NOWHERE]]
        if any(isinstance(order, NoOrder) for order in orders):
            return False
        if question.offer(self.problem.to_plan(np.array(rows))):
            value = round(sum(values[column] * weight for column, weight in question.objective))
            question.below = min(question.below, value)
            return True
        self._set_aside += [model.forbid(j, teams) for j, teams in enumerate(stations)]
        return False

    def _shrunk(self, j: int, teams: Teams, budget: Budget) -> Teams:
        """Drop tasks for as long as the rest still has no order: fewer tasks forbid more."""
        for task in sorted(teams, key=self.problem.arrays.loads.__getitem__):
            rest = {other: team for other, team in teams.items() if other != task}
            if (
                rest
                and self._order(j, rest, ChangeTuning.shrinking_steps, budget) is NoOrder.PROVED
            ):
                teams = rest
        return teams

    def _order(self, j: int, teams: Teams, steps: int, budget: Budget) -> list[int] | NoOrder:
        copies = int(self.problem.arrays.copies[j])
        key = copies, *sorted(teams.items())
        if key in self._orders:
            return self._orders[key]
        search = OrderSearch(self.problem.arrays, self._preds, teams, self._rank, copies)
        order = search.run(0 if budget.stopped else steps)
        budget.spend(search.steps * ChangeTuning.order_step // len(self.problem.ids))
        if order is NoOrder.PROVED and _TIMED_BY_KERNELS not in self.problem.keeps:
            order = NoOrder.GAVE_UP
        if order is not NoOrder.GAVE_UP:
            self._orders[key] = order
        return order

    @cached_property
    def _rank(self) -> list[float]:
        """Each task's turn in today's plan, so that as few as possible change their order."""
        problem, home = self.problem, self.problem.arrays.home.tolist()
        assert problem.current
        starts = evaluate(problem.line, problem.current).start
        moments = [sum(starts[i].values()) if i in starts else 0.0 for i in problem.ids]
        order = np.lexsort((moments, [math.inf if j == NOWHERE else j for j in home]))
        return np.argsort(order).tolist()
