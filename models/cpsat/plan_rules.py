"""CP-SAT's constraints on workers and their timing, one function per rule."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from malbp.kernels.arrays import NOWHERE, Layout
from malbp.models.cpsat.station_rules import Steps, add_station_rules
from malbp.models.cpsat.tuning import CpSatTuning
from malbp.models.cpsat.variables import PlanVariables
from malbp.models.solutions import positions_of
from malbp.models.structure import pairs
from malbp.search.bounds.lattice import to_whole
from malbp.search.budget import Budget


def add_plan_rules(v: PlanVariables, budget: Budget) -> bool:
    """Add every rule. False if the budget ended first."""
    who = (_teams, _crowding, _needs, _uses, _worker_capacity, _symmetry)
    when = (_precedence, _taking_turns, _cycle_rule)
    return add_station_rules(v, budget) and not any(
        budget.stopped for rule in who + when for _ in rule(v)
    )


def forbid_station(v: PlanVariables, layout: Layout, station: int) -> None:
    """Cut off a station's schedule. More tasks at that station could not mend it."""
    rows, position = [(i, k) for i, j, k in layout.tolist() if j == station], positions_of(layout)
    chosen = [v.at[i][station] if k == NOWHERE else v.does[i][station, k] for i, k in rows]
    if any(k for _, k in rows):
        linked = {(h, i) for h, m in rows for i, k in rows if m == k or v.take_turns(h, i)}
        turns = {(h, i) for h, i in linked if position[h] < position[i]}
        chosen += [v.before[turn] for turn in sorted(turns) if turn in v.before]
    v.model.add_bool_or([~literal for literal in chosen])


def forbid_assignment(v: PlanVariables, layout: Layout) -> None:
    """Cut off one way of giving tasks to workers, in every order."""
    v.model.add_bool_or([~v.does[i][j, k] for i, j, k in layout.tolist() if k != NOWHERE])


def assigned(v: PlanVariables, sizes: Sequence[int], j: int, k: int) -> LinearExpr:
    """Return the sizes of a worker's tasks, added up."""
    tasks = v.structure.manned[j]
    return LinearExpr.weighted_sum([v.does[i][j, k] for i in tasks], [sizes[i] for i in tasks])


def _teams(v: PlanVariables) -> Steps:
    """A task has as many workers as it needs, all at its station."""
    for i, (options, team) in enumerate(zip(v.does, v.structure.team, strict=True)):
        for j, at in v.at[i].items() if team else ():
            seats = [options[j, k] for k in range(len(v.staffed[j]))]
            if team == 1:
                v.model.add_exactly_one([~at, *seats])
            else:
                v.model.add(LinearExpr.sum(seats) == team * at)
        for (j, k), does in options.items():
            v.model.add_implication(does, v.staffed[j][k])
            if team == 1:
                v.model.add(v.slot[i] == v.numbers[j, k]).only_enforce_if(does)
                v.model.add(v.slot[i] != v.numbers[j, k]).only_enforce_if(~does)
        yield


def _crowding(v: PlanVariables) -> Steps:
    """Nobody waits at a station that has one worker and no unattended task."""
    for j, tasks in enumerate(v.structure.candidates):
        if unattended := v.structure.unattended[j]:
            company = [*v.staffed[j][1:2], *(v.at[i][j] for i in unattended)]
            v.model.add_bool_or(company).only_enforce_if(v.crowded[j])
            v.model.add_bool_and([~one for one in company]).only_enforce_if(~v.crowded[j])
        for i in tasks:
            if j in v.crowded:
                v.model.add_bool_or([~v.at[i][j], v.crowded[j], v.alone[i]])
                v.model.add_bool_or([~v.at[i][j], ~v.crowded[j], ~v.alone[i]])
            else:
                v.model.add_implication(v.at[i][j], v.alone[i])
        yield


def _needs(v: PlanVariables) -> Steps:
    """A worker has at most one value of each trait."""
    for j, k in v.slots:
        for values in v.structure.traits_at(j).values():
            has = [v.model.new_bool_var("") for _ in values]
            v.model.add_at_most_one(has)
            for value, tasks in zip(has, values.values(), strict=True):
                v.model.add_bool_and([~v.does[i][j, k] for i in tasks]).only_enforce_if(~value)
        yield


def _uses(v: PlanVariables) -> Steps:
    """One worker of a station is on all its tasks that use a zone."""
    for j, crew in enumerate(v.staffed):
        for tasks in v.structure.zones_at(j).values():
            owners = [v.model.new_bool_var("") for _ in crew]
            v.model.add_exactly_one(owners)
            for k, owns in enumerate(owners):
                for i in tasks:
                    v.model.add_bool_or([~owns, ~v.at[i][j], v.does[i][j, k]])
                    if i in v.slot:
                        v.model.add_implication(v.does[i][j, k], owns)
            yield


def _worker_capacity(v: PlanVariables) -> Steps:
    for j, k in v.slots:
        staffed = v.staffed[j][k]
        v.model.add_bool_or([~staffed, *(v.does[i][j, k] for i in v.structure.manned[j])])
        for sizes, rooms in v.measures:
            v.model.add(assigned(v, sizes, j, k) <= rooms[j] * staffed)
        yield


def _symmetry(v: PlanVariables) -> Steps:
    """Of two neighbours at a station, the first has the first task that they do not share."""
    for j, k in v.slots:
        earlier: list[IntVar] = []  # the tasks so far that only worker k - 1 has
        for i in v.structure.manned[j] if k else ():
            does, leads = v.does[i][j, k], v.does[i][j, k - 1]
            if i in v.slot:
                v.model.add_bool_or([~does, *earlier])
            else:
                v.model.add_bool_or([~does, leads, *earlier])
                only = v.model.new_bool_var("")
                v.model.add_bool_and([leads, ~does]).only_enforce_if(only)
                leads = only
            earlier.append(leads)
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
    """The tasks of a worker, and those of a thing, have one order for all products."""
    if not v.crowded:
        return
    numbers = _worker_numbers(v) if max(v.structure.team) > 1 else []
    for h, i in pairs(v.structure.unordered | v.structure.in_turn):
        # A station says who has a thing. Without a team, a slot says who does a task. With one, it
        # takes a station and a number.
        by_slot = h in v.slot and i in v.slot and not v.take_turns(h, i)
        one, other = (v.slot[h], v.slot[i]) if by_slot else (v.station[h], v.station[i])
        simple = by_slot or v.take_turns(h, i)
        for first, second in ((h, i), (i, h)):
            v.before[first, second] = before = v.model.new_bool_var("")
            v.model.add(one == other).only_enforce_if(before)
            v.model.add_implication(before, ~v.alone[i])
            _ends_before(v, first, second, [before])
        unsequenced = [~v.before[h, i], ~v.before[i, h], ~v.alone[i]]
        for both in [()] if simple else zip(numbers[h], numbers[i], strict=False):
            v.model.add(one != other).only_enforce_if([*unsequenced, *both])
        yield


def _worker_numbers(v: PlanVariables) -> list[list[IntVar]]:
    """Return [task][k]: whether worker k of the task's station, whichever that is, is on it."""
    numbers = []
    for options, team in zip(v.does, v.structure.team, strict=True):
        numbers.append([v.model.new_bool_var("") for _ in {k for _, k in options}])
        v.model.add(LinearExpr.sum(numbers[-1]) == team)
        for (_, k), does in options.items():
            v.model.add_implication(does, numbers[-1][k])
    return numbers


def _ends_before(v: PlanVariables, h: int, i: int, conditions: list) -> None:
    for start, duration, later in zip(v.start[h], v.durations[h], v.start[i], strict=True):
        v.model.add(start + duration <= later).only_enforce_if(conditions)


def _cycle_rule(v: PlanVariables) -> Steps:
    """Station times keep the rows, of which the horizons keep those that weigh one product.

    If each row is a measure, a worker who is alone needs no more than `_worker_capacity`.
    """
    all_measured = len(v.time_measures) == len(v.structure.rows)
    mixed = [row[v.structure.products] for row in v.structure.rows if np.count_nonzero(row) > 1]
    rows, columns = [to_whole(row, CpSatTuning.weight_steps) for row in mixed], v.times.values.T
    for j, crew in enumerate(v.staffed):
        copies = v.structure.copies[j]
        kept_by_starts = not rows and copies == max(v.structure.copies)
        if all_measured and (j not in v.crowded or kept_by_starts):
            continue
        horizons = v.longest_stays(copies)
        ends = [v.model.new_int_var(0, horizon, "") for horizon in horizons]
        for p, (end, times) in enumerate(zip(ends, columns.tolist(), strict=True)):
            for i in v.structure.candidates[j]:
                v.model.add(v.start[i][p] + times[i] <= end).only_enforce_if(v.at[i][j])
            for k in range(len(crew)):
                v.model.add(assigned(v, times, j, k) <= end)
        for row in rows:
            room = v.times.room(copies * v.structure.line.capacity / row.unit)
            if room < row.values @ horizons:
                v.model.add(LinearExpr.weighted_sum(ends, row.values.tolist()) <= room)
        yield
