"""Puts a valid plan's tasks as near to today's order as still fits. Who does what stays."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from malbp.heuristics.repair.scheduling import directly_follows
from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    TASK,
    WORKER,
    Flags,
    Ints,
    Layout,
    LineArrays,
    topological_order,
    unflatten,
)
from malbp.kernels.compiler.jit import helper, inlined, kernel, wide
from malbp.kernels.station import Station, clear, new_station, overrun_of, place_team, stand_at
from malbp.problem.plan import Plan
from malbp.search.bounds.reassignments import places_of
from malbp.search.problem import Problem, trivial_problem

_MOST_TASKS = 150  # of a station whose pairs are tried one by one, in time up to the fourth power


class Crew(NamedTuple):
    """One station. An item is a task, numbered by its turn in the plan."""

    task: Ints  # [item]
    on: Flags  # [item, worker]
    meet: Flags  # [item, item]: they have a worker in common
    reversal: Flags  # [item, item]: that worker's doing the first before the second is one
    order: Ints  # the items in the best order so far
    tried: Ints  # and in the order under test
    dragged: Flags  # [turn]


class Reordering:
    def __init__(self, problem: Problem) -> None:
        assert problem.current
        self.problem, self.line = problem, problem.arrays
        self._preds = unflatten(self.line.pred_start, self.line.preds)
        crews = places_of(problem.ids, problem.current, self.line).crews
        # [task, worker]: how far through that worker's order it comes today
        self._turns = np.full((len(problem.ids), max(1, *map(len, crews))), np.nan)
        for crew in crews:
            for worker, tasks in enumerate(crew):
                self._turns[tasks, worker] = np.linspace(0, 1, len(tasks), endpoint=False)
        self._rank = self.line.home + np.fmin.reduce(self._turns, axis=1, initial=1)

    def nearest(self, plan: Plan) -> Plan:
        """Return a plan with as few reversals within a worker's order as a descent finds."""
        layout, model = self.problem.to_layout(plan), new_station(self.line)
        cuts = np.searchsorted(layout[:, STATION], np.arange(len(plan.stations) + 1))
        parts = [self._station(layout[first:end], model) for first, end in pairwise(cuts)]
        crews: list[list[list[str]]] = [[[] for _ in crew] for crew in plan.stations]
        for task, station, worker in (layout := np.vstack(parts)).tolist():
            if worker != NOWHERE:
                crews[station][worker].append(self.problem.ids[task])
        return Plan(crews).with_turns(self.problem.to_plan(layout).turns).on(self.problem.line)

    def _station(self, rows: Layout, model: Station) -> Layout:
        item_of = {task: item for item, task in enumerate(dict.fromkeys(rows[:, TASK].tolist()))}
        tasks, items = np.array([*item_of], np.int32), [item_of[i] for i in rows[:, TASK].tolist()]
        on = np.zeros((len(tasks), rows[:, WORKER].max(initial=0) + 1), dtype=np.bool_)
        on[items, rows[:, WORKER]] = rows[:, WORKER] != NOWHERE
        meet = on @ on.T
        home, turns = self.line.home[tasks], self._turns[tasks]
        followed = (home[:, None] == home) & (turns[:, None] > turns).any(axis=2)
        reversal = meet & (followed | (home[:, None] > home)) & (home != NOWHERE)
        if not np.triu(reversal).any():
            return rows
        preds = [[item_of[h] for h in self._preds[task] if h in item_of] for task in item_of]
        todays = np.array(topological_order(preds, self._rank[tasks].tolist()), dtype=np.int32)
        order, dragged = np.arange(len(tasks), dtype=np.int32), np.zeros(len(tasks), np.bool_)
        stand_at(self.line, model, rows[0, STATION])
        reorder(self.line, model, Crew(tasks, on, meet, reversal, order, todays, dragged))
        return rows[np.argsort(np.argsort(order)[items], kind="stable")]


@kernel
def reorder(line: LineArrays, model: Station, crew: Crew) -> None:
    """Take the order in `tried` if it is better. Then undo reversals one by one, while any can."""
    fewest = _keep_if_better(line, model, crew, _reversals(crew, crew.order))
    before, size = fewest + 1, len(crew.order)
    while 0 < fewest < before and size <= _MOST_TASKS:
        before = fewest
        for turn in range(size):
            for other in range(size):
                early, late = crew.order[min(turn, other)], crew.order[max(turn, other)]
                if crew.reversal[early, late] and _overtake(line, crew, wide(turn), wide(other)):
                    fewest = _keep_if_better(line, model, crew, fewest)


@inlined
def _overtake(line: LineArrays, crew: Crew, turn: int, other: int) -> bool:
    """Write the order in which one turn's task passes another's, with those that it drags along."""
    step = 1 if other > turn else -1
    for passed in range(turn + step, other + step, step):
        item, held = crew.order[passed], False
        for moving in range(turn, passed, step):
            if moving == turn or crew.dragged[moving]:
                one, two = crew.task[item], crew.task[crew.order[moving]]
                held |= directly_follows(line, max(one, two), min(one, two))
                held |= moving != turn and crew.meet[item, crew.order[moving]]
        crew.dragged[passed] = held
    crew.dragged[turn] = True
    for place in range(len(crew.order)):
        crew.tried[place] = crew.order[place]
    place = turn
    for behind in range(2):
        for passed in range(turn, other + step, step):
            if crew.dragged[passed] == behind:
                crew.tried[place] = crew.order[passed]
                place += step
    return not crew.dragged[other]


@helper
def _keep_if_better(line: LineArrays, model: Station, crew: Crew, fewest: int) -> int:
    """Adopt the order under test if it fits and has fewer reversals. Return the fewest."""
    count, steps = _reversals(crew, crew.tried), wide(0)
    if count >= fewest:
        return fewest
    for turn in range(len(crew.tried)):
        item, seat = crew.tried[turn], steps + 1
        for worker in range(crew.on.shape[1]):
            if crew.on[item, worker]:
                model.worker[seat] = worker
                seat += 1
        steps = place_team(line, model, steps, crew.task[item])
    overrun = overrun_of(line, model.spans, steps)
    clear(model, steps)
    if overrun > 0:
        return fewest
    for turn in range(len(crew.tried)):
        crew.order[turn] = crew.tried[turn]
    return count


@inlined
def _reversals(crew: Crew, order: Ints) -> int:
    count = 0
    for turn in range(len(order)):
        for later in range(turn + 1, len(order)):
            count += crew.reversal[order[turn], order[later]]
    return count


def warm_up() -> None:
    line, first, alone = trivial_problem().arrays, np.zeros(1, np.int32), np.ones((1, 1), np.bool_)
    reorder(line, new_station(line), Crew(first, alone, alone, ~alone, first, first, alone[0]))
