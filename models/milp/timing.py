"""Our constraints against invented idle time, without which objective (4) is false.

(5) to (21) bound starts and station times only from below, so a solver would stretch a station
toward the cycle time. Here each start is 0 or the end of a task that it really waits for, and each
station time is the end of one of its tasks.
"""

import pyomo.environ as pyo

from malbp.models.milp.additions import second_worker
from malbp.models.milp.variables import Expression, Formulation, Rows


def add_exact_timing(f: Formulation) -> None:
    """Add the block `no_idle`. It needs the variables of objective (3)."""
    f.model.no_idle = block = pyo.Block()
    block.alone = pyo.Var(f.ids, bounds=(0, 1), doc="the task's station has one worker")
    block.waits_for = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="task, task, product")
    block.ends_last = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="and where")
    f.add(block, "task_end", "a task ends as soon as its time has passed", _task_end(f))
    f.add(block, "total", "somebody works at every moment of a station's time", _total(f))
    f.add(block, "crew_of_one", "`total` alone leaves one worker no idle time", _alone(f, block))
    f.add(block, "start", "a start is 0, or the end of the task waited for", _starts(f, block))
    f.add(block, "station_time", "a station ends with its last task", _station_time(f, block))
    # The rest is implied, but spares the solver trying every order where no order matters.
    stations = [j + 1 for j in f.structure.stations]
    block.hands_over = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, task, station")
    block.may_wait = pyo.Var(stations, bounds=(0, 1), doc="0 with no handover and no team")
    block.slowest = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="station, worker, product")
    f.add(block, "waiting", "one waits only for a colleague's task or a team", _waiting(f, block))
    f.add(block, "no_waiting", "or else the slowest worker sets the time", _no_waiting(f, block))
    if f.model.component("symmetry") is not None:
        f.add(f.model.symmetry, "no_waiting", "task order if nobody waits", _task_order(f, block))


def _task_end(f: Formulation) -> Rows:
    for (i, p), start in f.s.items():
        yield (f.ids[i], f.names[p]), f.c[i, p] <= start + f.times[i][p]


def _total(f: Formulation) -> Rows:
    for (j, p), time in f.t.items():
        busy = pyo.quicksum(f.times[i][p] * f.at(i, j) for i in f.structure.candidates[j])
        yield (j + 1, f.names[p]), time <= busy


def _alone(f: Formulation, block: pyo.Block) -> Rows:
    for i, task in enumerate(f.ids):
        for j in f.structure.windows[i]:
            yield (task, j + 1, "if"), block.alone[task] >= f.at(i, j) - second_worker(f, j)
            yield (task, j + 1, "only"), block.alone[task] <= 2 - f.at(i, j) - second_worker(f, j)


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


def _station_time(f: Formulation, block: pyo.Block) -> Rows:
    for (j, p), time in f.t.items():
        if len(f.crews[j]) == 1:
            continue
        lasts = []
        for i in f.structure.candidates[j]:
            key = (f.ids[i], j + 1, f.names[p])
            lasts.append(last := block.ends_last[key])
            yield (*key, "here"), last <= f.at(i, j)
            yield (*key, "end"), time <= f.c[i, p] + (f.big_m[p] - f.times[i][p]) * (1 - last)
        yield (j + 1, f.names[p], "one"), pyo.quicksum(lasts) == second_worker(f, j)


def _waiting(f: Formulation, block: pyo.Block) -> Rows:
    for j, crew in enumerate(f.crews):
        handovers, here = [], set(f.structure.candidates[j] if len(crew) > 1 else ())
        for h, i in f.structure.arcs:
            if h in here and i in here and f.structure.may_meet[i, h]:
                key = (f.ids[h], f.ids[i], j + 1)
                handovers.append(handed := block.hands_over[key])
                yield (*key, "first"), handed <= f.at(h, j)
                yield (*key, "second"), handed <= f.at(i, j)
                yield (*key, "colleague"), handed <= 1 - f.shares_worker.get((h, i), 0)
        teams = [f.z[i, j] for i in f.structure.candidates[j] if (i, j) in f.z]
        yield j + 1, block.may_wait[j + 1] <= pyo.quicksum(handovers + teams)


def _no_waiting(f: Formulation, block: pyo.Block) -> Rows:
    for (j, p), time in f.t.items():
        if len(f.crews[j]) > 1:
            slowest = [block.slowest[j + 1, k + 1, f.names[p]] for k in f.crews[j]]
            for k, chosen in enumerate(slowest):
                row = time <= f.assigned(f.column(p), j, k) + f.big_m[p] * (1 - chosen)
                yield (j + 1, k + 1, f.names[p]), row
            yield (j + 1, f.names[p]), pyo.quicksum(slowest) + block.may_wait[j + 1] >= 1


def _task_order(f: Formulation, block: pyo.Block) -> Rows:
    for (h, i), y in f.y.items():
        for j in sorted({j for j, k in f.common_slots(h, i) if k}):
            shared_here = f.shares_worker[h, i] + f.at(h, j) - 1
            yield (f.ids[h], f.ids[i], j + 1), y >= shared_here - block.may_wait[j + 1]
