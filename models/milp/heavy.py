"""Our constraints for unattended tasks, things taken in turn, limits on amounts, and copies."""

import pyomo.environ as pyo

from malbp.kernels.arrays import limited_amounts
from malbp.models.milp.constraints import cycle_rows
from malbp.models.milp.variables import CYCLE, Formulation, Rows
from malbp.models.structure import pairs
from malbp.search.bounds.measures import shares_of, station_amounts, things


def add_heavy_rules(f: Formulation) -> None:
    """Add the block `heavy`, with a family of constraints for each rule."""
    f.model.heavy = block = pyo.Block(doc="ours: time, tools and room at a station")
    copied = [j for j, copies in enumerate(f.copies) if copies > 1]
    for name, doc, rows in (
        ("unattended", "ours: a station has a worker or an unattended task", _unattended(f)),
        ("occupies", "ours: a station's tasks take a thing in turn", _occupies(f)),
        ("thing_time", "ours, a cut: a station takes as long as a thing is held", _thing_time(f)),
        ("worker_limits", "ours: a worker's amounts keep their limits", _worker_limits(f)),
        ("station_limits", "ours: a station's amounts keep their limits", _station_limits(f)),
        ("copies", "ours: (17) with a cycle for each copy of the station", cycle_rows(f, copied)),
    ):
        f.add(block, name, doc, rows)


def _unattended(f: Formulation) -> Rows:
    for j, tasks in enumerate(f.structure.unattended):
        if tasks:
            yield j + 1, f.w.get((j, 0), 0) + pyo.quicksum(f.z[i, j] for i in tasks) >= 1


def _occupies(f: Formulation) -> Rows:
    for h, i in pairs(f.structure.in_turn):
        ordered = f.v[h, i] + f.v[i, h]
        for j in f.structure.windows[i]:
            key = (f.ids[h], f.ids[i], j + 1)
            yield (*key, "only"), ordered <= 1 - f.at(i, j) + f.at(h, j)
            if j in f.structure.windows[h]:
                yield (*key, "if"), ordered >= f.at(h, j) + f.at(i, j) - 1
    for (first, second), before in f.v.items():
        for p in f.products:
            row = f.s[first, p] + f.times[first][p] <= f.s[second, p] + f.big_m[p] * (1 - before)
            yield (f.ids[first], f.ids[second], f.names[p]), row


def _thing_time(f: Formulation) -> Rows:
    for _, number, demand, _ in things(f.structure.line):
        for (j, p), time in f.t.items():
            if len(tasks := [i for i in f.structure.candidates[j] if demand[i]]) > 1:
                held = pyo.quicksum(f.times[i][p] * f.at(i, j) for i in tasks)
                yield (number + 1, j + 1, f.names[p]), held <= time


def _worker_limits(f: Formulation) -> Rows:
    """Amounts are in percent of their limit, as times are of the cycle."""
    line = f.structure.problem.line
    for number, name in enumerate(limited_amounts(line)):
        if name in line.worker_limits:
            amounts, limit = f.structure.line.amounts[:, number], f.structure.line.worker_limits
            sizes = (CYCLE * shares_of(amounts, limit[number])).tolist()
            for j, k in f.slots:
                room = f.capacity * f.copies[j] * f.w[j, k]
                yield (j + 1, k + 1, name), f.assigned(sizes, j, k) <= room


def _station_limits(f: Formulation) -> Rows:
    names = limited_amounts(f.structure.problem.line)
    for number, shares, rooms in station_amounts(f.structure.line):
        sizes, margin = (CYCLE * shares).tolist(), f.capacity - CYCLE
        for j, room in enumerate((CYCLE * rooms).tolist()):
            held = pyo.quicksum(
                sizes[i] * f.at(i, j) for i in f.structure.candidates[j] if sizes[i]
            )
            yield (j + 1, names[number]), held <= room + margin
