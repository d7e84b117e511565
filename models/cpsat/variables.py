"""The variables of the CP-SAT model, and the way between them and plans."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntVar

from malbp.kernels.arrays import NOWHERE, Floats, Layout
from malbp.models.cpsat.tuning import CpSatTuning
from malbp.models.solutions import positions_of, slots_of, stations_of, to_layout
from malbp.models.structure import Pair, Slot, Structure
from malbp.search.bounds.lattice import to_whole


def _load_steps(structure: Structure) -> int:
    """Return how many units the largest load can have, so that no sum of squares overflows."""
    line = structure.line
    loads = line.loads[line.team > 0]
    fullest = min(line.capacity * max(structure.copies), loads.sum()) / (loads.max() or 1)
    terms = sum(structure.crew_limits) * structure.load_parts * max(structure.copies) ** 2
    most = math.sqrt(CpSatTuning.most_squares / terms) / max(fullest, 1)
    return int(min(CpSatTuning.time_steps, max(most, 1)))


def _crowded(slots: list[set[Slot]]) -> set[int]:
    """Return the stations that have two workers or more, or an unattended task."""
    return {j for chosen in slots for j, k in chosen if k}


class Measure(NamedTuple):
    """Whole sizes by task, and by station the most that they may add up to."""

    sizes: list[int]
    rooms: list[int]


def whole_measure(sizes: Floats, rooms: Sequence[float]) -> Measure:
    whole = to_whole(sizes, CpSatTuning.time_steps)
    total = int(whole.values.sum())
    return Measure(whole.values.tolist(), [min(whole.room(room), total) for room in rooms])


class StationVariables:
    """Each task's station and each station's crew: enough for a bound on workers."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.model = model = CpModel()
        # What limits one worker: first the measures of time, then the amounts.
        self.measures = [whole_measure(s, structure.copies) for s in structure.worker_sizes.T]
        self.time_measures = self.measures[: structure.sizes.shape[1]]
        self.at = [{j: model.new_bool_var("") for j in window} for window in structure.windows]
        self.station = [self._one_of(window) for window in structure.windows]
        self.staffed = [[model.new_bool_var("") for _ in range(m)] for m in structure.crew_limits]
        self.workers = model.new_int_var(0, structure.head_counts.stop - 1, "")

    def hint(self, layout: Layout) -> None:
        self.model.clear_hints()
        for i, station in enumerate(stations_of(layout)):
            self.model.add_hint(self.station[i], station)
            for j, at in self.at[i].items():
                self.model.add_hint(at, j == station)
        used = set().union(*slots_of(layout))
        for j, crew in enumerate(self.staffed):
            for k, staffed in enumerate(crew):
                self.model.add_hint(staffed, (j, k) in used)

    def _one_of(self, values: Sequence[int]) -> IntVar:
        return self.model.new_int_var_from_domain(Domain.from_values(values), "")


class PlanVariables(StationVariables):
    """Also each task's worker, its start for each product, and the orders of tasks."""

    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        model, limits = self.model, structure.crew_limits
        self.slots = [(j, k) for j, limit in enumerate(limits) for k in range(limit)]
        self.numbers = {slot: number for number, slot in enumerate(self.slots)}
        self.does: list[dict[Slot, IntVar]] = [
            {(j, k): model.new_bool_var("") for j in window for k in range(limits[j]) if team}
            for window, team in zip(structure.windows, structure.team, strict=True)
        ]
        # Of the tasks that need one worker: the number of that worker's slot.
        self.slot = {
            i: self._one_of([self.numbers[slot] for slot in does])
            for i, does in enumerate(self.does)
            if structure.team[i] == 1
        }
        # For each station that can be crowded, so that somebody may wait: whether it is.
        self.crowded = {j: crew[1] for j, crew in enumerate(self.staffed) if len(crew) > 1}
        self.crowded |= {
            j: model.new_bool_var("") for j, own in enumerate(structure.unattended) if own
        }
        self.alone = [model.new_bool_var("") for _ in structure.tasks]  # its station is not
        self.before: dict[Pair, IntVar] = {}  # with a worker or a thing in common, if it is
        line = structure.line
        self.loads = to_whole(line.loads * (line.team > 0), _load_steps(structure))
        self.times = to_whole(structure.line.times[:, structure.products], CpSatTuning.time_steps)
        # Each column of `durations` is a clock that tasks on one worker take turns on.
        self.durations: list[list[int]] = self.times.values.tolist()
        self.horizons = self.longest_stays(max(structure.copies))
        if not self.times.values.any(axis=1).all():
            # Tasks that take no time could come before each other in a circle. A clock on which
            # every task takes one tick rules that out.
            self.durations = [[*times, 1] for times in self.durations]
            self.horizons.append(len(self.durations))
        self.start = [
            [
                model.new_int_var(0, max(end - t, 0), "")
                for end, t in zip(self.horizons, times, strict=True)
            ]
            for times in self.durations
        ]

    def hint(self, layout: Layout) -> None:
        super().hint(layout)
        slots, position, station = slots_of(layout), positions_of(layout), stations_of(layout)
        crowded = _crowded(slots)
        for i, chosen in enumerate(slots):
            self.model.add_hint(self.alone[i], station[i] not in crowded)
            for option, does in self.does[i].items():
                self.model.add_hint(does, option in chosen)
        for (h, i), before in self.before.items():
            shared = bool(slots[h] & slots[i]) or (
                station[h] == station[i] and self.take_turns(h, i)
            )
            first = station[i] in crowded and position[h] < position[i]
            self.model.add_hint(before, shared and first)

    def take_turns(self, h: int, i: int) -> bool:
        return bool(self.structure.in_turn[max(h, i), min(h, i)])

    def read(self, values: Sequence[int]) -> Layout:
        """Return the plan in a solution. Workers who are alone work in task order."""
        slots = [{slot for slot, x in does.items() if values[x.index]} for does in self.does]
        slots = [
            own or {(values[at.index], NOWHERE)}
            for own, at in zip(slots, self.station, strict=True)
        ]
        crowded = _crowded(slots)
        keys = [
            sum(values[start.index] for start in starts) if values[at.index] in crowded else 0
            for at, starts in zip(self.station, self.start, strict=True)
        ]
        return to_layout(slots, np.argsort(keys, kind="stable").tolist())

    def longest_stays(self, copies: int) -> list[int]:
        """Return the longest that each product can be at a station with so many copies."""
        totals, structure = self.times.values.sum(axis=0).tolist(), self.structure
        stays = (
            copies * structure.line.capacity * structure.horizon(p) for p in structure.products
        )
        return [
            min(total, self.times.room(min(stay, 2 * total * self.times.unit)))
            for total, stay in zip(totals, stays, strict=True)
        ]
