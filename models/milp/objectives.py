"""Objectives (2) to (4) in linear terms."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import pyomo.environ as pyo

from malbp.models.milp.norms import Length, folded, norm
from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import CYCLE, Expression, Formulation, Rows
from malbp.models.structure import Pair, pairs


def add_workers(f: Formulation) -> None:
    """Add `workers`, and make it the objective."""
    heads = pyo.quicksum(f.copies[j] * w for (j, _), w in f.w.items())
    f.model.workers = pyo.Expression(expr=heads, doc="(2)")
    f.model.objective = pyo.Objective(expr=f.model.workers)


def add_squared_loads(f: Formulation) -> None:
    """Add the block `spread`, whose `squares` is the sum of squared loads over CYCLE.

    With the workers counted, (3) grows with that sum. It is exactly linear in which pairs of tasks
    share a worker, since (a + b)^2 = a^2 + b^2 + 2ab. Two teams can share several. The k copies
    of a worker each have 1/k of the load, and so 1/k of its square between them.
    """
    f.model.spread = block = pyo.Block()
    sharing, team = pairs(f.structure.may_share), f.structure.team
    block.shares_worker = pyo.Var([(f.ids[h], f.ids[i]) for h, i in sharing], bounds=(0, 1))
    block.shares_more = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary, doc="task, task, count")
    block.both = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, task, station, worker")
    squares = [workers * load**2 / CYCLE for workers, load in zip(team, f.loads, strict=True)]
    for h, i in sharing:
        f.shares_worker[h, i] = block.shares_worker[f.ids[h], f.ids[i]]
        counts = range(2, min(team[h], team[i]) + 1)
        more = [block.shares_more[f.ids[h], f.ids[i], count] for count in counts]
        f.in_common[h, i] = [f.shares_worker[h, i], *more]
        squares += [2 * f.loads[h] * f.loads[i] / CYCLE * shares for shares in f.in_common[h, i]]
    block.copied = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), doc="task, task, count, station")
    if max(f.copies) > 1:
        f.add(block, "copies", "ours: who shares a worker at a copied station", _copied(f, block))
        squares += [-saving for saving in _saved_by_copies(f, block)]
    block.squares = pyo.Var(bounds=(0, None))
    block.sum = pyo.Constraint(expr=block.squares == pyo.quicksum(squares))
    f.add(block, "sharing", "shares_worker is 1 just if two tasks do", _sharing(f))
    f.add(block, "team_sharing", "the workers that two teams share", _team_sharing(f, block))
    f.add(block, "turns", "(10) and (11) for all workers at once", _turns(f))
    f.add(block, "tangents", "cuts: a square is above its tangents", _tangents(f, block))


def add_cycle_deviation(f: Formulation, length: Length) -> None:
    """Add `cycle_deviation`, which bounds (4) from below as closely as `length` does a norm."""
    model, demanded = f.model, [p for p in f.products if f.shares[p]]
    model.deviation = block = pyo.Block()
    block.station = pyo.Block([j + 1 for j in f.structure.stations])
    most = 2 * max(CYCLE, math.hypot(*(math.sqrt(f.shares[p]) * f.big_m[p] for p in demanded)))
    for j in f.structure.stations:
        distances = [math.sqrt(f.shares[p]) * (f.per_cycle(j, p) - CYCLE) for p in demanded]
        f.deviations.append(norm(block.station[j + 1], distances, most, length))
    block.total = pyo.Expression(expr=pyo.quicksum(f.deviations))
    model.cycle_deviation = pyo.Expression(expr=f.time_unit * block.total, doc="(4)")


def deviation_tangent(f: Formulation, j: int, times: Sequence[float]) -> Expression:
    """Return the tangent of station j's term of (4) at these times by product, which miss CYCLE."""
    length = station_deviation(f, times)
    slopes = {p: f.shares[p] * (times[p] - CYCLE) / length for p in f.products}
    return pyo.quicksum(slope * (f.per_cycle(j, p) - CYCLE) for p, slope in slopes.items())


def station_deviation(f: Formulation, times: Sequence[float]) -> float:
    """Return a station's term of (4), given its times for a cycle by product."""
    return math.sqrt(sum(f.shares[p] * (times[p] - CYCLE) ** 2 for p in f.products))


def add_load_std(f: Formulation) -> None:
    """Add `load_std`, which is (3) in the line's unit wherever it is minimised.

    This is for a solver that gets the model in one piece. Ours counts through the numbers of
    workers instead, and needs only the sum of squares.
    """
    model = f.model
    counts = f.structure.head_counts
    model.std = block = pyo.Block()
    block.count = pyo.Var(counts, domain=pyo.Binary, doc="the plan has this many workers")
    block.mean = pyo.Var(bounds=(0, f.capacity))
    block.distance = pyo.Var([(j + 1, k + 1) for j, k in f.slots], bounds=(0, f.capacity))
    block.value = pyo.Var(bounds=(0, f.capacity))
    block.length = pyo.Block()
    most = 2 * CYCLE * counts[-1]
    distances = [math.sqrt(f.copies[j]) * block.distance[j + 1, k + 1] for j, k in f.slots]
    length = norm(block.length, distances, most, folded)
    block.rows = rows = pyo.ConstraintList()
    rows.add(pyo.quicksum(block.count.values()) == 1)
    rows.add(pyo.quicksum(n * block.count[n] for n in counts) == model.workers)
    rows.add(pyo.quicksum(f.work / n * block.count[n] for n in counts) == block.mean)
    for j, k in f.slots:
        above = f.assigned(f.loads, j, k) / f.copies[j] - block.mean
        rows.add(block.distance[j + 1, k + 1] >= above)
        rows.add(block.distance[j + 1, k + 1] >= -above - f.capacity * (1 - f.w[j, k]))
    for n in counts:
        rows.add(math.sqrt(n) * block.value >= length - most * (1 - block.count[n]))
    model.load_std = pyo.Expression(expr=f.time_unit * block.value, doc="(3)")


def _sharing(f: Formulation) -> Rows:
    for pair, shares in f.shares_worker.items():
        h, i = sorted(pair, key=f.structure.team.__getitem__)
        for (j, k), x in f.x[h].items() if f.structure.team[h] == 1 else ():
            key = (f.ids[h], f.ids[i], j + 1, k + 1)
            yield (*key, "only"), shares <= 1 - x + f.x[i].get((j, k), 0)
            if (j, k) in f.x[i]:
                yield (*key, "if"), shares >= x + f.x[i][j, k] - 1


def _team_sharing(f: Formulation, block: pyo.Block) -> Rows:
    for (h, i), counts in f.in_common.items():
        if len(counts) == 1:
            continue
        pair, common = (f.ids[h], f.ids[i]), []
        for j, k in f.common_slots(h, i):
            key, first, second = (*pair, j + 1, k + 1), f.x[h][j, k], f.x[i][j, k]
            common.append(both := block.both[key])
            yield (*key, "if"), both >= first + second - 1
            yield (*key, "first"), both <= first
            yield (*key, "second"), both <= second
            yield (*key, "any"), both <= counts[0]
        yield pair, pyo.quicksum(counts) == pyo.quicksum(common)
        for count, (fewer, more) in enumerate(pairwise(counts), 2):
            yield (*pair, count), more <= fewer


def _at_copied_stations(f: Formulation) -> Iterator[tuple[Pair, int, Expression, tuple]]:
    """Yield each count of two tasks' common workers at each such station, with its index."""
    for (h, i), counts in f.in_common.items():
        for j in f.common_stations(h, i):
            for count, shares in enumerate(counts if f.copies[j] > 1 else (), 1):
                yield (h, i), j, shares, (f.ids[h], f.ids[i], count, j + 1)


def _copied(f: Formulation, block: pyo.Block) -> Rows:
    for (h, i), j, shares, key in _at_copied_stations(f):
        yield (*key, "if"), block.copied[key] >= shares + f.at(h, j) - 1
        yield (*key, "shares"), block.copied[key] <= shares
        yield (*key, "first"), block.copied[key] <= f.at(h, j)
        yield (*key, "second"), block.copied[key] <= f.at(i, j)


def _saved_by_copies(f: Formulation, block: pyo.Block) -> Iterator[Expression]:
    saved = [(1 - 1 / copies) / CYCLE for copies in f.copies]
    for j, tasks in enumerate(f.structure.manned):
        for i in tasks if saved[j] else ():
            yield saved[j] * f.structure.team[i] * f.loads[i] ** 2 * f.at(i, j)
    for (h, i), j, _, key in _at_copied_stations(f):
        yield saved[j] * 2 * f.loads[h] * f.loads[i] * block.copied[key]


def _turns(f: Formulation) -> Rows:
    for (h, i), y in f.y.items():
        yield (f.ids[h], f.ids[i]), y <= f.shares_worker[h, i]
        for first, second, chosen in ((h, i, y), (i, h, f.shares_worker[h, i] - y)):
            for p in f.products:
                row = f.s[first, p] + f.times[first][p] <= f.s[second, p] + f.big_m[p] * (
                    1 - chosen
                )
                yield (f.ids[first], f.ids[second], f.names[p]), row


def _tangents(f: Formulation, block: pyo.Block) -> Rows:
    block.load = pyo.Var([(j + 1, k + 1) for j, k in f.slots], bounds=(0, None), doc="(1)")
    block.square = pyo.Var(list(block.load), bounds=(0, None))
    for j, k in f.slots:
        key = (j + 1, k + 1)
        yield key, block.load[key] == f.assigned(f.loads, j, k)
        for at in MilpTuning.tangent_loads:
            tangent = 2 * at / CYCLE * block.load[key] - at**2 / CYCLE * f.copies[j] * f.w[j, k]
            yield (*key, at), block.square[key] >= tangent
    yield "all", pyo.quicksum(block.square.values()) <= block.squares
