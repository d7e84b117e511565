"""Our constraints on workers and stations: plant rules, cuts, and symmetry breaking."""

import pyomo.environ as pyo

from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import CYCLE, Expression, Formulation, Rows
from malbp.models.structure import pairs


def add_rules(f: Formulation) -> None:
    """Add the block `rules`: what a valid plan needs beyond the paper's constraints."""
    f.model.rules = block = pyo.Block()
    f.add(block, "windows", "allowed stations, narrowed by precedence and capacity", _windows(f))
    f.add(block, "together", "tasks that share a station", _together(f))
    f.add(block, "apart", "tasks that may not share a station", _apart(f))
    f.add(block, "moves", "the limit on tasks that change station", _moves(f))
    f.add(block, "loads", "a worker's tasks fit a cycle", _loads(f))
    f.add(block, "chains", "a chain that is too long, or clashes, spans stations", _chains(f))
    f.add(block, "conflicts", "two tasks that overfill a cycle have two workers", _conflicts(f))
    f.add(block, "no_circle", "tasks that take no time still have an order", _no_circle(f, block))


def add_cuts(f: Formulation) -> None:
    """Add the block `cuts`: true of every plan, and there only to tighten the linear relaxation."""
    f.model.cuts = block = pyo.Block()
    f.add(block, "station_order", "(8), station by station", _station_order(f))
    f.add(block, "worker_time", "a station takes as long as each of its workers", _worker_time(f))
    f.add(block, "large_tasks", "few large tasks fit one worker", _large_tasks(f))


def add_symmetry(f: Formulation) -> None:
    """Add the block `symmetry`, which keeps one of each set of plans that score the same."""
    f.model.symmetry = block = pyo.Block()
    f.add(block, "workers", "workers are numbered by their first task", _worker_numbers(f, block))
    f.add(block, "alone", "a worker who is alone works in task order", _order_when_alone(f))


def company(f: Formulation, j: int) -> list[Expression]:
    """Return what can make a worker of station j wait: a colleague, or an unattended task."""
    second = [f.w[j, 1]] if (j, 1) in f.w else []
    return second + [f.z[i, j] for i in f.structure.unattended[j]]


def _windows(f: Formulation) -> Rows:
    usable = {id(x) for options in (*f.x, f.w) for x in options.values()}
    unusable = [x for x in (*f.model.X.values(), *f.model.W.values()) if id(x) not in usable]
    yield "all", pyo.quicksum(unusable) == 0


def _together(f: Formulation) -> Rows:
    for h, i in f.structure.together:
        for j in f.structure.stations:
            yield (f.ids[h], f.ids[i], j + 1), f.at(h, j) == f.at(i, j)


def _apart(f: Formulation) -> Rows:
    for h, i in f.structure.apart:
        for j in f.structure.windows[i]:
            yield (f.ids[h], f.ids[i], j + 1), f.at(h, j) + f.at(i, j) <= 1


def _moves(f: Formulation) -> Rows:
    stays, needed = f.structure.stays
    if needed > 0:
        # Multiplying by 0 keeps this a constraint when no task can stay.
        nothing = 0 * f.w[f.slots[0]]
        yield "all", pyo.quicksum(f.at(i, j) for i, j in stays) + nothing >= needed


def _loads(f: Formulation) -> Rows:
    for number, sizes in enumerate((CYCLE * f.structure.sizes.T).tolist(), 1):
        for j, k in f.slots:
            yield (
                (j + 1, k + 1, number),
                f.assigned(sizes, j, k) <= f.capacity * f.copies[j] * f.w[j, k],
            )


def _conflicts(f: Formulation) -> Rows:
    """These pairs have no Y. Loads and amounts part them too, unless they overrun by a hair."""
    structure, sizes = f.structure, f.structure.worker_sizes
    for h, i in pairs(structure.may_meet & ~structure.may_share):
        if abs((sizes[h] + sizes[i]).max() / structure.common_room[i, h] - 1) < MilpTuning.hair:
            for j, k in f.common_slots(h, i):
                yield (f.ids[h], f.ids[i], j + 1, k + 1), f.x[h][j, k] + f.x[i][j, k] <= 1


def _by(f: Formulation, i: int, last: int) -> Expression:
    """Return 1 if task i is at station `last` or before."""
    return pyo.quicksum(f.at(i, j) for j in f.structure.windows[i] if j <= last)


def _not_before(f: Formulation, h: int, i: int, gap: int) -> Rows:
    for j in f.structure.windows[i]:
        if j - gap < f.structure.windows[h][-1]:
            yield (f.ids[h], f.ids[i], j + 1), _by(f, i, j) <= _by(f, h, j - gap)


def _chains(f: Formulation) -> Rows:
    for h, i in f.structure.separated:
        yield from _not_before(f, h, i, 1)


def _no_circle(f: Formulation, block: pyo.Block) -> Rows:
    """Start times cannot order such tasks, so they get ranks: (9) to (11) with times of 1."""
    least = {p: MilpTuning.instant * max(f.big_m[p], CYCLE) for p in f.products}
    instant = [i for i, times in enumerate(f.times) if all(times[p] < least[p] for p in least)]
    count = len(instant)
    block.rank = pyo.Var([f.ids[i] for i in instant], bounds=(1, count))
    rank = {i: block.rank[f.ids[i]] for i in instant}
    for h, i in f.structure.arcs:
        if h in rank and i in rank:
            yield (f.ids[h], f.ids[i]), rank[h] + 1 <= rank[i]
    for (h, i), before in f.v.items():
        if h in rank and i in rank:
            yield (f.ids[h], f.ids[i]), rank[h] + 1 <= rank[i] + count * (1 - before)
    for (h, i), y in f.y.items():
        for j, k in f.common_slots(h, i) if h in rank and i in rank else ():
            unless = count * (2 - f.x[h][j, k] - f.x[i][j, k])
            where = (j + 1, k + 1)
            yield (f.ids[h], f.ids[i], *where), rank[h] + 1 <= rank[i] + unless + count * (1 - y)
            yield (f.ids[i], f.ids[h], *where), rank[i] + 1 <= rank[h] + unless + count * y


def _station_order(f: Formulation) -> Rows:
    for h, i in f.structure.arcs:
        yield from _not_before(f, h, i, 0)


def _worker_time(f: Formulation) -> Rows:
    for p in f.products:
        times = f.column(p)
        for j, k in f.slots:
            yield (j + 1, k + 1, f.names[p]), f.assigned(times, j, k) <= f.t[j, p]


def _large_tasks(f: Formulation) -> Rows:
    for j, crew in enumerate(f.crews):
        for number, (weights, most) in enumerate(f.structure.counting_rows(j), 1):
            for k in crew:
                yield (j + 1, k + 1, number), f.assigned(weights, j, k) <= most * f.w[j, k]


def _worker_numbers(f: Formulation, block: pyo.Block) -> Rows:
    """Of two neighbours, the first has the first task that they do not share."""
    block.leads = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, station, worker")
    for j, k in f.slots:
        earlier: list[Expression] = []  # the tasks so far that only worker k - 1 has
        for i in f.structure.manned[j] if k else ():
            key, x, leads = (f.ids[i], j + 1, k + 1), f.x[i][j, k], f.x[i][j, k - 1]
            if f.structure.team[i] == 1:
                yield key, x <= pyo.quicksum(earlier)
            else:
                yield key, x <= pyo.quicksum(earlier) + leads
                yield (*key, "on"), block.leads[key] <= leads
                yield (*key, "off"), (leads := block.leads[key]) <= f.at(i, j) - x
            earlier.append(leads)


def _order_when_alone(f: Formulation) -> Rows:
    for (h, i), y in f.in_task_order():
        for j, k in f.common_slots(h, i):
            if not k:
                alone = f.x[h][j, 0] + f.x[i][j, 0] - 1 - pyo.quicksum(company(f, j))
                yield (f.ids[h], f.ids[i], j + 1), y >= alone
