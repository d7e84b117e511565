"""Re-orders one station's workers and turns. The evaluator times every order that is tried."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod
from typing import NamedTuple

from malbp.evaluation.cycle import cycle_violations
from malbp.evaluation.timing import Timer
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Station


class ReorderingTuning:
    """How much is tried. All are counts and none is a time, so that a result repeats."""

    most_enumerated = 1_500  # orders of a station: as long as a search would take
    longest_enumerated = 30  # tasks of one worker; listing the orders of more is slow
    products_a_task = 30  # timing a task counts again for each so many, as with an order book
    history = 20  # a move is accepted if it is no worse than the order this many moves ago
    patience = 200  # moves for each task, with no better order, before the search ends
    restart = 12  # such moves for each task, after which it starts afresh
    guided_share = 0.7  # of moves: those that part a hand-off from what it waits for


class _Score(NamedTuple):
    """What an order is judged by, most important first. Times count in steps of the tolerance."""

    excess: int
    time: int
    handoffs: int
    waiting: int


class Reordering:
    """Looks for the least mix-weighted station time, then the fewest hand-offs.

    An order must keep the cycle rule. No product may overrun more than it did, or become slower
    than the slowest was. `crew` is always the best order so far.
    """

    def __init__(self, line: Line, number: int, crew: Station) -> None:
        line = line.expanded
        assert line.cycle_time is not None
        self._line, self._number, self._cycle_time = line, number, line.cycle_time
        self._step = line.cycle_time * TOLERANCE
        station = Timer(line, self._step).time_station(number, crew)
        times = station.times
        slowest = min(max(times.values()), line.cycle_time * station.copies)
        self._limits = [max(time, slowest) for time in times.values()]
        self._order = list(station.waits)
        self._predecessors = {task: waits.predecessors for task, waits in station.waits.items()}
        self._ancestors: dict[str, set[str]] = {}
        for task, before in self._predecessors.items():
            self._ancestors[task] = set(before).union(*map(self._ancestors.__getitem__, before))
        self._own = [set(tasks) for tasks in crew]
        self._turns = set(crew.turns)
        self._least_time = self._time_bound()
        self.crew, self._best = crew, _Score(1, 0, 0, 0)
        self._try(crew)

    @property
    def ideal(self) -> bool:
        """Whether the order has no hand-off, and is as short as any could be."""
        return self._best.time <= self._least_time and not self._best.handoffs

    def improve(self, work: int) -> None:
        """Try every order if there are few, and otherwise search until `work` tasks are timed."""
        if self.ideal:
            return
        work //= max(len(self._line.products) // ReorderingTuning.products_a_task, 1)
        most = min(ReorderingTuning.most_enumerated, work // len(self._order))
        choices = []
        if self._line.queues_for_things(self.crew.turns):  # the orders of turns are not listed
            self._search(work // len(self._order))
            return
        for tasks in self.crew:
            choices.append(list(islice(self._worker_orders(tasks), most + 1)))
            if len(tasks) > ReorderingTuning.longest_enumerated or prod(map(len, choices)) > most:
                self._search(work // len(self._order))
                return
        for crew in product(*choices):
            self._try(self.crew.with_crew(crew))

    def _search(self, moves: int) -> None:
        """Late-acceptance hill climbing on one list of all tasks, which cannot deadlock."""
        tuning, rng, size = ReorderingTuning, random.Random(0), len(self._order)
        order = self._order
        score, handoffs = self._try(self._crew_of(order))
        history, record, best = [score] * tuning.history, score, self._best
        last_record = last_best = 0
        for move in range(moves):
            if self.ideal or move - last_best > tuning.patience * size:
                return
            afresh = move - last_record > tuning.restart * size
            trial = self._longest_first(rng) if afresh else self._moved(order, handoffs, rng)
            trial_score, waits = self._try(self._crew_of(trial))
            if afresh:
                history = [trial_score] * tuning.history
            if trial_score <= max(score, history[move % tuning.history]):
                order, score, handoffs = trial, trial_score, waits
            history[move % tuning.history] = score
            if afresh or score < record:
                record, last_record = score, move
            if self._best < best:
                best, last_best = self._best, move

    def _try(self, crew: Station) -> tuple[_Score, list[str]]:
        """Return an order's score and its hand-offs, and keep the order if it is the best."""
        timer = Timer(self._line, self._step)
        station = timer.time_station(self._number, crew)
        excess = sum(
            max(time - limit, 0.0)
            for time, limit in zip(station.times.values(), self._limits, strict=True)
        )
        score = _Score(
            round(excess / self._step),
            round(station.average_time / self._step),
            len(timer.handoffs),
            round(sum(worker.waiting for worker in station.workers) / self._step),
        )
        # Less waiting only guides the search: it is no reason to change anyone's order.
        if not score.excess and not timer.deadlocks and score[:3] < self._best[:3]:
            if next(cycle_violations(self._line, self._cycle_time, [station]), None):
                return score._replace(excess=1), timer.handoffs
            self.crew, self._best = crew, score
        return score, timer.handoffs

    def _moved(self, order: list[str], handoffs: list[str], rng: random.Random) -> list[str]:
        """Move a task earlier with its predecessors, or later with its successors."""
        task, earlier = rng.choice(order), rng.random() < 0.5
        if handoffs and rng.random() < ReorderingTuning.guided_share:
            task = rng.choice(handoffs)
            if earlier:
                task = rng.choice(self._predecessors[task])
        place = order.index(task)
        if earlier:
            first, last = rng.randint(0, max(place - 1, 0)), place + 1
            ahead = self._ancestors[task] | {task}
        else:
            first, last = place, rng.randint(min(place + 2, len(order)), len(order))
            ahead = {
                other for other in order[first + 1 : last] if task not in self._ancestors[other]
            }
        stretch = sorted(order[first:last], key=lambda other: other not in ahead)
        return order[:first] + stretch + order[last:]

    def _longest_first(self, rng: random.Random) -> list[str]:
        """Return a random order that favours tasks with long chains of successors."""
        tails = dict.fromkeys(self._order, 0.0)
        for task in reversed(self._order):
            tails[task] += self._line.loads[task] * rng.expovariate(1.0)
            for before in self._predecessors[task]:
                tails[before] = max(tails[before], tails[task])
        return sorted(self._order, key=tails.__getitem__, reverse=True)

    def _crew_of(self, order: list[str]) -> Station:
        station = self.crew.with_crew([[i for i in order if i in own] for own in self._own])
        return (
            station.with_turns([i for i in order if i in self._turns]) if self._turns else station
        )

    def _worker_orders(self, tasks: Sequence[str]) -> Iterator[tuple[str, ...]]:
        """Yield each order of a worker's tasks that keeps precedence."""
        if not tasks or len(tasks) > ReorderingTuning.longest_enumerated:
            yield tuple(tasks)
            return
        for place, task in enumerate(tasks):
            if self._ancestors[task].isdisjoint(tasks):
                for rest in self._worker_orders([*tasks[:place], *tasks[place + 1 :]]):
                    yield (task, *rest)

    def _time_bound(self) -> int:
        """No product is done before its busiest worker is, or its longest chain of tasks."""
        bound = 0.0
        for name, share in self._line.shares.items():
            times = {task: self._line.task(task).times.get(name, 0.0) for task in self._order}
            ends: dict[str, float] = {}
            for task, time in times.items():
                ends[task] = time + max(map(ends.__getitem__, self._predecessors[task]), default=0)
            busy = (sum(t for task, t in times.items() if task in own) for own in self._own)
            bound += share * max([*busy, *ends.values()])
        return round(bound / self._step)
