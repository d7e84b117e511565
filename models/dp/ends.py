"""The states that a catalogue's entries reach from one end of the line."""

import copy
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays, unflatten
from malbp.kernels.bits import as_words
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.catalogue import Catalogue, Parts, unions
from malbp.models.dp.chaining import STATION_BIT, Bounds, Choices, Scratch, chain_states
from malbp.models.dp.storage import (
    DEVIATION,
    SETS,
    SPREAD,
    Store,
    grown,
    labels_of,
    new_states,
    non_dominated,
    schedules_of,
)
from malbp.search.bounds.stations import least_crews

Chain = tuple[Floats, list[int]]  # a plan's spread and deviation, and its stations' schedules


class EndTuning:
    """What the work around the kernel counts as, in steps."""

    station_steps, joined_steps = 6000, 4


class Menu(NamedTuple):
    """The entries of one pass, by their reduced cost in its first bound."""

    entries: Catalogue
    reduced: Floats  # [entry, bound]
    bounds: Bounds


class End:
    """Chains of stations from the first one on or, if `backward`, from the last one back."""

    def __init__(self, line: LineArrays, backward: bool, workers: int, allowance: Allowance):
        tasks, step = len(line.loads), -1 if backward else 1
        self.workers, self.allowance = int(workers), allowance
        self.states, self.latest, self.stations = new_states(tasks, 1), range(1), 0
        self.next_cost = 0.0
        self._numbers = range(len(line.crew_limits))[::step]
        self._least = (least_crews(line, line.allowed) * line.copies)[::step]
        self._most = (line.crew_limits * line.copies)[::step]
        lists = (line.succ_start, line.succs) if backward else (line.pred_start, line.preds)
        waits_for = np.zeros((tasks, tasks), dtype=np.bool_)
        for task, others in enumerate(unflatten(*lists)):
            waits_for[task, others] = True
        self._waits_for = as_words(waits_for)
        # By station, the tasks that can be at no station beyond it.
        beyond = np.logical_or.accumulate(line.allowed.T[::-step])[::-1]
        self._due = as_words(~np.vstack([beyond[1:], np.zeros(tasks, dtype=np.bool_)]))

    def fork(self) -> "End":
        """Return a copy that can go on without changing this one."""
        twin = copy.copy(self)
        twin.states = Store._make(part.copy() for part in self.states)
        return twin

    def parts(self) -> Parts:
        """Return the latest labels."""
        places, labels = labels_of(self.states, np.arange(self.latest.start, self.latest.stop))
        keys = self.states.keys[places + self.latest.start]
        workers = (keys[:, -1] % (1 << STATION_BIT)).astype(np.int32)
        return Parts(keys[:, :-1], workers, self.states.costs[labels])

    def advance(self, menu: Menu, own: Floats, other: Floats) -> Floats:
        """Add a station, and return the least reduced costs of the new labels, by bound.

        `own` and `other` are those of this end so far, and of the other end.
        """
        allowance, least = self.allowance, np.full_like(own, np.inf)
        bounds = menu.bounds._replace(corners=menu.bounds.corners - other)
        choices = self._choices(menu, bounds.corners[:, 0].max() - own[0])
        following, key = np.zeros(len(choices.crews), dtype=np.int32), self.states.keys[0].copy()
        scratch = Scratch(own.copy(), own.copy(), own.copy(), least, following, key)
        allowance.spend(EndTuning.station_steps + len(following))
        state, end, steps = self.latest.start, self.latest.stop, allowance.steps_used
        while state < end:
            state = chain_states(state, end, self.states, choices, bounds, scratch, allowance.meter)
            if state < end:
                allowance.spend()
                self.states = grown(self.states)
                allowance.hold(2 * self.states.nbytes)  # the other end may be as large
        width, self.latest = len(self.latest), range(end, int(self.states.used[SETS]))
        self.next_cost = (allowance.steps_used - steps) / width * len(self.latest)
        self.stations += 1
        return least

    def join(self, tail: "End") -> list[Chain]:
        """Return the best plans that a latest state makes with one of the other end."""
        whole = np.append(self._due[-1], self.workers + (len(self._numbers) << STATION_BIT))
        front, back = (end.states.keys[end.latest.start : end.latest.stop] for end in (self, tail))
        ours, theirs = (keys.view(f"V{whole.nbytes}").ravel() for keys in (front, whole - back))
        _, firsts, seconds = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
        pairs, labels = labels_of(self.states, firsts + self.latest.start)
        places, ending = labels_of(tail.states, seconds[pairs] + tail.latest.start)
        self.allowance.spend(EndTuning.joined_steps * (len(front) + len(back) + len(ending)))
        costs = self.states.costs[labels[places]] + tail.states.costs[ending]
        chains = []
        for best in non_dominated(costs[:, SPREAD], costs[:, DEVIATION]):
            start = schedules_of(self.states, labels[places[best]])
            chains.append((costs[best], start + schedules_of(tail.states, ending[best])[::-1]))
        return chains

    def _choices(self, menu: Menu, room: float) -> Choices:
        entries, within = menu.entries, np.searchsorted(menu.reduced[:, 0], room, side="right")
        here = np.flatnonzero(entries.stations[:within, self._numbers[self.stations]])
        tasks, later = entries.tasks[here], slice(self.stations + 1, None)
        touched = tasks | unions(tasks, self._waits_for) | self._due[self.stations]
        return Choices(
            touched=np.ascontiguousarray(touched.T),
            before=np.ascontiguousarray((touched & ~tasks).T),
            tasks=tasks,
            crews=entries.crews[here],
            costs=entries.costs.take(here, axis=0),
            schedules=entries.schedules[here],
            reduced=menu.reduced.take(here, axis=0),
            fewest=self.workers - int(self._most[later].sum()),
            most=self.workers - int(self._least[later].sum()),
        )
