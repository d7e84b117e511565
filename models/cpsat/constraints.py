"""The constraints of the CP-SAT model, one function per rule."""

from collections.abc import Iterator, Sequence

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from malbp.kernels.arrays import Layout
from malbp.models.cpsat.tuning import CpSatTuning
from malbp.models.cpsat.variables import PlanVariables, StationVariables
from malbp.models.lattice import to_whole
from malbp.models.solutions import positions_of, slots_of
from malbp.models.structure import pairs
from malbp.search.budget import Budget

# Each rule yields after every few constraints, so that building can be stopped.
Steps = Iterator[None]


def add_station_rules(v: StationVariables, budget: Budget) -> bool:
    """Add the rules that need no sequencing. False if the budget ended first."""
    rules = (_one_station, _crews, _station_order, _station_capacity, _idle_time, _plant_rules)
    return not any(budget.stopped for rule in rules for _ in rule(v))


def add_plan_rules(v: PlanVariables, budget: Budget) -> bool:
    """Add every rule. False if the budget ended first."""
    rules = (_one_worker, _worker_capacity, _symmetry, _precedence, _taking_turns, _cycle_rule)
    return add_station_rules(v, budget) and not any(
        budget.stopped for rule in rules for _ in rule(v)
    )


def forbid_station(v: PlanVariables, layout: Layout, station: int) -> None:
    """Cut off a station's schedule. More tasks at that station could not make it any shorter."""
    slots, position = slots_of(layout), positions_of(layout)
    tasks = [i for i, slot in enumerate(slots) if slot[0] == station]
    chosen = [v.does[i][slots[i]] for i in tasks]
    if any(slots[i][1] for i in tasks):
        turns = [(h, i) for h in tasks for i in tasks if position[h] < position[i]]
        chosen += [v.before[h, i] for h, i in turns if slots[h] == slots[i] and (h, i) in v.before]
    v.model.add_bool_or([~literal for literal in chosen])


def forbid_assignment(v: PlanVariables, layout: Layout) -> None:
    """Cut off one way of giving tasks to workers, in every order."""
    v.model.add_bool_or([~v.does[i][slot] for i, slot in enumerate(slots_of(layout))])


def assigned(v: PlanVariables, sizes: Sequence[int], j: int, k: int) -> LinearExpr:
    """Return the sizes of a worker's tasks, added up."""
    tasks = v.structure.candidates[j]
    return LinearExpr.weighted_sum([v.does[i][j, k] for i in tasks], [sizes[i] for i in tasks])


def _work(v: StationVariables, sizes: Sequence[int], j: int) -> LinearExpr:
    tasks = v.structure.candidates[j]
    return LinearExpr.weighted_sum([v.at[i][j] for i in tasks], [sizes[i] for i in tasks])


def _one_station(v: StationVariables) -> Steps:
    for station, options in zip(v.station, v.at, strict=True):
        v.model.add_exactly_one(options.values())
        for j, at in options.items():
            v.model.add(station == j).only_enforce_if(at)
            v.model.add(station != j).only_enforce_if(~at)
        v.model.add(station == LinearExpr.weighted_sum(list(options.values()), list(options)))
        yield


def _crews(v: StationVariables) -> Steps:
    v.model.add(v.workers == LinearExpr.sum([worker for crew in v.staffed for worker in crew]))
    for j, tasks in enumerate(v.structure.candidates):
        crew = v.staffed[j]
        v.model.add_bool_or([crew[0]])
        for k in range(1, len(crew)):
            v.model.add_implication(crew[k], crew[k - 1])
        v.model.add(LinearExpr.sum(crew) <= LinearExpr.sum([v.at[i][j] for i in tasks]))
        yield


def _station_order(v: StationVariables) -> Steps:
    for links, gap in ((v.structure.arcs, 0), (v.structure.separated, 1)):
        for h, i in links:
            v.model.add(v.station[h] + gap <= v.station[i])
            yield


def _station_capacity(v: StationVariables) -> Steps:
    counts = [(weights.tolist(), most) for weights, most in v.structure.counting_rows()]
    for sizes, room in (*v.measures, *counts):
        for j, crew in enumerate(v.staffed):
            v.model.add(_work(v, sizes, j) <= room * LinearExpr.sum(crew))
            yield


def _idle_time(v: StationVariables) -> Steps:
    """What one station wastes, the others cannot. This is implied, but prunes far sooner."""
    for sizes, room in v.measures:
        idle = []
        for j, crew in enumerate(v.staffed):
            idle.append(v.model.new_int_var(0, room * len(crew), ""))
            v.model.add(_work(v, sizes, j) + idle[j] == room * LinearExpr.sum(crew))
            yield
        v.model.add(LinearExpr.sum(idle) + sum(sizes) == room * v.workers)


def _plant_rules(v: StationVariables) -> Steps:
    for h, i in v.structure.together:
        v.model.add(v.station[h] == v.station[i])
    for h, i in v.structure.apart:
        for j in sorted(v.at[h].keys() & v.at[i].keys()):
            v.model.add_bool_or([~v.at[h][j], ~v.at[i][j]])
        yield
    stays, needed = v.structure.stays
    if needed > 0:
        v.model.add(LinearExpr.sum([v.at[i][j] for i, j in stays]) >= needed)


def _one_worker(v: PlanVariables) -> Steps:
    for i, options in enumerate(v.does):
        for j, at in v.at[i].items():
            crew = v.staffed[j]
            v.model.add_exactly_one([~at, *(options[j, k] for k in range(len(crew)))])
            v.model.add_bool_or([~at, *crew[1:2], v.alone[i]])
            if len(crew) > 1:
                v.model.add_bool_or([~at, ~crew[1], ~v.alone[i]])
        for (j, k), does in options.items():
            v.model.add_implication(does, v.staffed[j][k])
            v.model.add(v.slot[i] == v.numbers[j, k]).only_enforce_if(does)
            v.model.add(v.slot[i] != v.numbers[j, k]).only_enforce_if(~does)
        yield


def _worker_capacity(v: PlanVariables) -> Steps:
    for j, k in v.slots:
        staffed = v.staffed[j][k]
        v.model.add_bool_or([~staffed, *(v.does[i][j, k] for i in v.structure.candidates[j])])
        for sizes, room in v.measures:
            v.model.add(assigned(v, sizes, j, k) <= room * staffed)
        yield


def _symmetry(v: PlanVariables) -> Steps:
    """A station's workers are numbered in order of their first task."""
    for j, k in v.slots:
        earlier: list[IntVar] = []
        for i in v.structure.candidates[j] if k else ():
            v.model.add_bool_or([~v.does[i][j, k], *earlier])
            earlier.append(v.does[i][j, k - 1])
        yield


def _precedence(v: PlanVariables) -> Steps:
    for h, i in v.structure.arcs:
        if v.structure.may_meet[i, h]:
            parted = v.model.new_bool_var("")
            v.model.add(v.station[h] < v.station[i]).only_enforce_if(parted)
            v.model.add(v.station[h] >= v.station[i]).only_enforce_if(~parted)
            _ends_before(v, h, i, [~parted, ~v.alone[i]])
        yield


def _taking_turns(v: PlanVariables) -> Steps:
    """A worker's tasks have one order for all products. A worker who is alone never waits."""
    if len(v.slots) == len(v.staffed):
        return
    for h, i in pairs(v.structure.unordered):
        for first, second in ((h, i), (i, h)):
            v.before[first, second] = before = v.model.new_bool_var("")
            v.model.add(v.slot[h] == v.slot[i]).only_enforce_if(before)
            v.model.add_implication(before, ~v.alone[i])
            _ends_before(v, first, second, [before])
        unsequenced = [~v.before[h, i], ~v.before[i, h], ~v.alone[i]]
        v.model.add(v.slot[h] != v.slot[i]).only_enforce_if(unsequenced)
        yield


def _ends_before(v: PlanVariables, h: int, i: int, conditions: list) -> None:
    for start, duration, later in zip(v.start[h], v.durations[h], v.start[i], strict=True):
        v.model.add(start + duration <= later).only_enforce_if(conditions)


def _cycle_rule(v: PlanVariables) -> Steps:
    """The horizons already keep the rows that weigh one product; these are the others."""
    mixed = [row[v.structure.products] for row in v.structure.rows if np.count_nonzero(row) > 1]
    rows, columns = [to_whole(row, CpSatTuning.weight_steps) for row in mixed], v.times.values.T
    for j, crew in enumerate(v.staffed):
        if len(crew) == 1 or not rows:
            continue
        horizons = v.horizons[: len(columns)]
        ends = [v.model.new_int_var(0, horizon, "") for horizon in horizons]
        for p, (end, times) in enumerate(zip(ends, columns.tolist(), strict=True)):
            for i in v.structure.candidates[j]:
                v.model.add(v.start[i][p] + times[i] <= end).only_enforce_if(v.at[i][j])
            for k in range(len(crew)):
                v.model.add(assigned(v, times, j, k) <= end)
        for row in rows:
            room = v.times.room(v.structure.line.capacity / row.unit)
            if room < row.values @ horizons:
                v.model.add(LinearExpr.weighted_sum(ends, row.values.tolist()) <= room)
        yield
