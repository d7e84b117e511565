"""Our constraints against invented idle time, without which objective (4) is false.

(5) to (21) bound starts and station times only from below, so a solver would stretch a station
toward the cycle time. Here a station takes no longer than some path of its tasks, each of which
waits for the one before. No path is longer than the true time, and neither is a mix of paths, so
a flow will do: it needs no binary variables.
"""

from collections import defaultdict

import pyomo.environ as pyo

from malbp.models.milp.additions import company
from malbp.models.milp.variables import Expression, Formulation, Rows
from malbp.models.structure import pairs


def add_exact_times(f: Formulation) -> None:
    """Add the block `no_idle`, which makes T exact. It needs the variables of objective (3)."""
    f.model.no_idle = block = pyo.Block()
    block.begins = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, station, product")
    block.step = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, task, station, product")
    f.add(block, "path", "a station takes as long as a path of its tasks", _paths(f, block))
    if (symmetry := f.model.component("symmetry")) is not None:
        stations, doc = [j + 1 for j in f.structure.stations], "task, task, station"
        symmetry.hands_over = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc=doc)
        symmetry.may_wait = pyo.Var(
            stations, bounds=(0, 1), doc="0 if each task has just its worker"
        )
        f.add(
            symmetry,
            "waiting",
            "one waits for a colleague, a team or a machine",
            _waiting(f, symmetry),
        )
        f.add(symmetry, "no_waiting", "task order if nobody waits", _task_order(f, symmetry))


def add_exact_starts(f: Formulation) -> None:
    """Make S and C exact too. No objective needs that, but a user's constraints on them do."""
    block = f.model.no_idle
    block.alone = pyo.Var(f.ids, bounds=(0, 1), doc="one worker does all at the task's station")
    block.waits_for = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="task, task, product")
    f.add(block, "task_end", "a task ends as soon as its time has passed", _task_end(f))
    f.add(block, "crew_of_one", "`path` alone leaves one worker no idle time", _alone(f, block))
    f.add(block, "start", "a start is 0, or the end of the task waited for", _starts(f, block))


def _paths(f: Formulation, block: pyo.Block) -> Rows:
    """One unit flows through each station for each product, along precedence and orders."""
    structure = f.structure
    links: list[tuple[int, int, Expression]] = [
        (h, i, None) for h, i in structure.arcs if structure.may_meet[i, h]
    ]
    for (h, i), y in f.y.items():
        links += [(h, i, y), (i, h, f.shares_worker[h, i] - y)]
    links += [(*turn, before) for turn, before in f.v.items()]
    for p in f.products:
        name, arriving, leaving = f.names[p], defaultdict(list), defaultdict(list)
        for h, i, ordered in links:
            stations = f.common_stations(h, i)
            steps = [block.step[f.ids[h], f.ids[i], j + 1, name] for j in stations]
            for j, step in zip(stations, steps, strict=True):
                leaving[h, j].append(step)
                arriving[i, j].append(step)
            if ordered is not None:
                yield (f.ids[h], f.ids[i], name, "order"), pyo.quicksum(steps) <= ordered
        for j, tasks in enumerate(structure.candidates):
            begins, length = [block.begins[f.ids[i], j + 1, name] for i in tasks], []
            for i, begin in zip(tasks, begins, strict=True):
                through = pyo.quicksum([begin, *arriving[i, j]])
                length.append(f.times[i][p] * through)
                yield (f.ids[i], j + 1, name, "here"), through <= f.at(i, j)
                if leaving[i, j]:
                    yield (f.ids[i], j + 1, name, "on"), pyo.quicksum(leaving[i, j]) <= through
            yield (j + 1, name, "one"), pyo.quicksum(begins) <= 1
            yield (j + 1, name, "length"), f.t[j, p] <= pyo.quicksum(length)


def _task_end(f: Formulation) -> Rows:
    for (i, p), start in f.s.items():
        yield (f.ids[i], f.names[p]), f.c[i, p] <= start + f.times[i][p]


def _alone(f: Formulation, block: pyo.Block) -> Rows:
    for i, task in enumerate(f.ids):
        for j in f.structure.windows[i]:
            alone, others = block.alone[task], company(f, j)
            yield (task, j + 1, "if"), alone >= f.at(i, j) - pyo.quicksum(others)
            for number, other in enumerate(others, 1):
                yield (task, j + 1, "only", number), alone <= 2 - f.at(i, j) - other


def _blockers(f: Formulation) -> list[dict[int, list[Expression]]]:
    """For each task, those that it may wait for, each with the conditions that must all be 1."""
    blockers: list[dict[int, list[Expression]]] = [{} for _ in f.ids]
    for h, i in f.structure.arcs:
        if f.structure.may_meet[i, h]:
            blockers[i][h] = [1 - f.at(i, j) + f.at(h, j) for j in f.structure.windows[i]]
    # An earlier task that is an indirect predecessor needs no entry: a direct one ends no sooner.
    for (h, i), y in f.y.items():
        blockers[i][h] = [y]
        blockers[h][i] = [f.shares_worker[h, i] - y]
    for (h, i), before in f.v.items():
        blockers[i][h] = [before]
    return blockers


def _starts(f: Formulation, block: pyo.Block) -> Rows:
    for i, blockers in enumerate(_blockers(f)):
        for p in f.products:
            start, causes = f.s[i, p], [block.alone[f.ids[i]]]
            for h, conditions in blockers.items():
                key = (f.ids[i], f.ids[h], f.names[p])
                causes.append(waits := block.waits_for[key])
                slack = max(start.ub - f.times[h][p], 0) * (1 - waits)
                yield (*key, "end"), start <= f.s[h, p] + f.times[h][p] + slack
                yield from (((*key, n), waits <= met) for n, met in enumerate(conditions, 1))
            yield (f.ids[i], f.names[p], "zero"), start <= start.ub * pyo.quicksum(causes)
            yield (f.ids[i], f.names[p], "one"), pyo.quicksum(causes) <= 1


def _waiting(f: Formulation, block: pyo.Block) -> Rows:
    links = f.structure.arcs + pairs(f.structure.in_turn)
    for j, crew in enumerate(f.crews):
        handovers, here = [], set(f.structure.candidates[j] if len(crew) > 1 else ())
        for h, i in links:
            if h in here and i in here and f.structure.may_meet[i, h]:
                key = (f.ids[h], f.ids[i], j + 1)
                handovers.append(handed := block.hands_over[key])
                yield (*key, "first"), handed <= f.at(h, j)
                yield (*key, "second"), handed <= f.at(i, j)
                yield (*key, "colleague"), handed <= 1 - f.shares_worker.get((h, i), 0)
        not_for_one = [f.z[i, j] for i in f.structure.candidates[j] if (i, j) in f.z]
        yield j + 1, block.may_wait[j + 1] <= pyo.quicksum(handovers + not_for_one)


def _task_order(f: Formulation, block: pyo.Block) -> Rows:
    for (h, i), y in f.in_task_order():
        for j in sorted({j for j, k in f.common_slots(h, i) if k}):
            shared_here = f.shares_worker.get((h, i), 0) + f.at(h, j) - 1
            yield (f.ids[h], f.ids[i], j + 1), y >= shared_here - block.may_wait[j + 1]
