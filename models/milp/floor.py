"""Our constraints for the floor rules: teams, the traits that tasks need, and zones."""

import pyomo.environ as pyo

from malbp.models.milp.variables import CYCLE, Formulation, Rows
from malbp.search.bounds.measures import resources


def add_floor_rules(f: Formulation) -> None:
    """Add the block `floor`, with a family of constraints for each rule."""
    f.model.floor = block = pyo.Block(doc="ours: the floor rules")
    block.has = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="station, worker, trait, value")
    block.owns = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="station, worker, zone")
    f.add(block, "teams", "ours: a team is that many workers of one station", _teams(f))
    f.add(block, "needs", "ours: a worker has one value of each trait", _needs(f, block))
    f.add(block, "uses", "ours: one worker is on all of a zone's tasks", _uses(f, block))
    f.add(block, "in_turn", "ours, a cut: zones and teams are taken in turn", _in_turn(f))


def _teams(f: Formulation) -> Rows:
    for (i, j), here in f.z.items():
        if not (team := f.structure.team[i]):
            continue
        seats = [f.x[i][j, k] for k in f.crews[j]]
        yield (f.ids[i], j + 1, "size"), pyo.quicksum(seats) == team * here
        yield (f.ids[i], j + 1, "crew"), here <= f.w[j, team - 1]
        yield from (((f.ids[i], j + 1, k + 1), x <= here) for k, x in enumerate(seats))


def _needs(f: Formulation, block: pyo.Block) -> Rows:
    loads = [load / CYCLE for load in f.loads]
    for j, k in f.slots:
        for trait, values in f.structure.traits_at(j).items():
            key = (j + 1, k + 1, trait)
            yield key, pyo.quicksum(block.has[(*key, value)] for value in values) <= f.w[j, k]
            for value, tasks in values.items():
                has = block.has[(*key, value)]
                yield from (((*key, value, f.ids[i]), f.x[i][j, k] <= has) for i in tasks)
                load = pyo.quicksum(loads[i] * f.x[i][j, k] for i in tasks)
                yield (*key, value), load <= f.capacity / CYCLE * f.copies[j] * has


def _uses(f: Formulation, block: pyo.Block) -> Rows:
    for j, crew in enumerate(f.crews):
        for zone, tasks in f.structure.zones_at(j).items():
            owners = [block.owns[j + 1, k + 1, zone] for k in crew]
            yield (j + 1, zone), pyo.quicksum(owners) == 1
            for k, owns in enumerate(owners):
                for i in tasks:
                    x, alone = f.x[i][j, k], f.structure.team[i] == 1
                    row = x <= owns if alone else owns + f.at(i, j) <= 1 + x
                    yield (j + 1, zone, k + 1, f.ids[i]), row


def _in_turn(f: Formulation) -> Rows:
    for kind, number, demand, supply in resources(f.structure.line)[1:]:
        for (j, p), time in f.t.items():
            tasks = [i for i in f.structure.candidates[j] if demand[i]]
            if len(tasks) > 1 and len(f.crews[j]) > 1:
                busy = pyo.quicksum(f.times[i][p] * f.at(i, j) for i in tasks)
                yield (kind, number, j + 1, f.names[p]), busy <= int(supply[j]) * time
