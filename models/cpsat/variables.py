"""The variables of the CP-SAT model, and the way between them and plans."""

import math
from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntVar

from malbp.kernels.arrays import Layout
from malbp.models.cpsat.tuning import CpSatTuning
from malbp.models.solutions import positions_of, slots_of, stations_of, to_layout
from malbp.models.structure import Pair, Slot, Structure
from malbp.search.bounds.lattice import to_whole


def _load_steps(structure: Structure) -> int:
    """Return how many units the largest load can have, so that no sum of squares overflows."""
    line = structure.line
    fullest = min(line.capacity, line.loads.sum()) / (line.loads.max() or 1)
    most = math.sqrt(CpSatTuning.most_squares / sum(structure.crew_limits)) / max(fullest, 1)
    return int(min(CpSatTuning.time_steps, most))


def _crowded(slots: list[set[Slot]]) -> set[int]:
    """Return the stations that have two workers or more."""
    return {j for chosen in slots for j, k in chosen if k}


class StationVariables:
    """Each task's station and each station's crew: enough for a bound on workers."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.model = model = CpModel()
        # For each measure: whole sizes by task, and the most that fit one worker.
        wholes = (to_whole(sizes, CpSatTuning.time_steps) for sizes in structure.sizes.T)
        self.measures = [
            (sizes.values.tolist(), min(sizes.room(1), int(sizes.values.sum()))) for sizes in wholes
        ]
        self.at = [{j: model.new_bool_var("") for j in window} for window in structure.windows]
        self.station = [self._one_of(window) for window in structure.windows]
        self.staffed = [[model.new_bool_var("") for _ in range(m)] for m in structure.crew_limits]
        self.workers = model.new_int_var(0, sum(structure.crew_limits), "")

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
    """Also each task's worker, its start for each product, and the order of a worker's tasks."""

    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        model, limits = self.model, structure.crew_limits
        self.slots = [(j, k) for j, limit in enumerate(limits) for k in range(limit)]
        self.numbers = {slot: number for number, slot in enumerate(self.slots)}
        self.does: list[dict[Slot, IntVar]] = [
            {(j, k): model.new_bool_var("") for j in window for k in range(limits[j])}
            for window in structure.windows
        ]
        # Of the tasks that need one worker: the number of that worker's slot.
        self.slot = {
            i: self._one_of([self.numbers[slot] for slot in does])
            for i, does in enumerate(self.does)
            if structure.team[i] == 1
        }
        self.alone = [model.new_bool_var("") for _ in structure.tasks]  # in a crew of one
        self.before: dict[Pair, IntVar] = {}  # with a worker in common, in a crew of two or more
        self.loads = to_whole(structure.line.loads, _load_steps(structure))
        self.times = to_whole(structure.line.times[:, structure.products], CpSatTuning.time_steps)
        # Each column of `durations` is a clock that tasks on one worker take turns on.
        self.durations: list[list[int]] = self.times.values.tolist()
        self.horizons = self._horizons()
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
            shared = bool(slots[h] & slots[i]) and station[i] in crowded
            self.model.add_hint(before, shared and position[h] < position[i])

    def read(self, values: Sequence[int]) -> Layout:
        """Return the plan in a solution. Workers who are alone work in task order."""
        slots = [{slot for slot, x in does.items() if values[x.index]} for does in self.does]
        crowded = _crowded(slots)
        keys = [
            sum(values[start.index] for start in starts) if values[at.index] in crowded else 0
            for at, starts in zip(self.station, self.start, strict=True)
        ]
        return to_layout(slots, np.argsort(keys, kind="stable").tolist())

    def _horizons(self) -> list[int]:
        """The longest that each product can be at a station."""
        totals, structure = self.times.values.sum(axis=0).tolist(), self.structure
        stays = (structure.line.capacity * structure.horizon(p) for p in structure.products)
        return [
            min(total, self.times.room(min(stay, 2 * total * self.times.unit)))
            for total, stay in zip(totals, stays, strict=True)
        ]
