"""CP-SAT's constraints on stations and crews, one function per rule. None needs sequencing."""

from collections.abc import Iterator, Sequence
from operator import mul

from ortools.sat.python.cp_model import LinearExpr

from malbp.models.cpsat.variables import StationVariables, whole_measure
from malbp.models.posts import staffings
from malbp.search.bounds.measures import station_amounts, things
from malbp.search.budget import Budget

# Each rule yields after every few constraints, so that building can be stopped.
Steps = Iterator[None]


def add_station_rules(v: StationVariables, budget: Budget) -> bool:
    """Add the rules that need no sequencing. False if the budget ended first."""
    rules = (_one_station, _crews, _station_order, _capacity, _idle_time, _plant_rules, _posts)
    return not any(budget.stopped for rule in (*rules, _things, _station_limits) for _ in rule(v))


def _work(v: StationVariables, sizes: Sequence[int], needed: Sequence[int], j: int) -> LinearExpr:
    """Return the sizes of a station's tasks, each counted as often as `needed`."""
    tasks = [i for i in v.structure.candidates[j] if needed[i]]
    weights = [sizes[i] * needed[i] for i in tasks]
    return LinearExpr.weighted_sum([v.at[i][j] for i in tasks], weights)


def _one_station(v: StationVariables) -> Steps:
    for station, options in zip(v.station, v.at, strict=True):
        v.model.add_exactly_one(options.values())
        for j, at in options.items():
            v.model.add(station == j).only_enforce_if(at)
            v.model.add(station != j).only_enforce_if(~at)
        v.model.add(station == LinearExpr.weighted_sum(list(options.values()), list(options)))
        yield


def _crews(v: StationVariables) -> Steps:
    crews = [LinearExpr.sum(crew) for crew in v.staffed]
    v.model.add(v.workers == LinearExpr.weighted_sum(crews, v.structure.copies))
    ones = [1] * len(v.at)
    for j, crew in enumerate(v.staffed):
        v.model.add_bool_or([*crew[:1], *(v.at[i][j] for i in v.structure.unattended[j])])
        for k in range(1, len(crew)):
            v.model.add_implication(crew[k], crew[k - 1])
        v.model.add(LinearExpr.sum(crew) <= _work(v, ones, v.structure.team, j))
        yield


def _station_order(v: StationVariables) -> Steps:
    for links, gap in ((v.structure.arcs, 0), (v.structure.separated, 1)):
        for h, i in links:
            v.model.add(v.station[h] + gap <= v.station[i])
            yield


def _capacity(v: StationVariables) -> Steps:
    yield from _fit(v, v.structure.team, [LinearExpr.sum(crew) for crew in v.staffed], True)


def _posts(v: StationVariables) -> Steps:
    """The crew has enough workers of each trait, enough for its teams, and one for each zone."""
    for heads, most, kinds, demands in staffings(v.structure.line):
        posts = []
        for crew in v.staffed:
            limit = int(min(len(crew) // heads, most))
            posts.append([v.model.new_int_var(0, limit, "") for _ in range(kinds)])
            v.model.add(heads * LinearExpr.sum(posts[-1]) <= LinearExpr.sum(crew))
            v.model.add(LinearExpr.sum(posts[-1]) <= limit)
        for demand in demands:
            fitting = [LinearExpr.sum([counts[k] for k in demand.kinds]) for counts in posts]
            yield from _fit(v, demand.posts.tolist(), fitting, heads == 1)


def _things(v: StationVariables) -> Steps:
    """A thing is like a post that every station has."""
    for thing in things(v.structure.line):
        yield from _fit(v, thing.demand.tolist(), [LinearExpr.constant(1)] * len(v.staffed), False)


def _station_limits(v: StationVariables) -> Steps:
    ones = [1] * len(v.at)
    for _, shares, limits in station_amounts(v.structure.line):
        sizes, rooms = whole_measure(shares, limits.tolist())
        for j, room in enumerate(rooms):
            v.model.add(_work(v, sizes, ones, j) <= room)
            yield


def _fit(
    v: StationVariables, needed: list[int], posts: list[LinearExpr], one_worker: bool
) -> Steps:
    """Each station's tasks, each on as many posts as `needed`, fit the posts that it has."""
    for j, tasks in enumerate(v.structure.candidates):
        sums = [
            (sizes, rooms[j]) for sizes, rooms in (v.measures if one_worker else v.time_measures)
        ]
        for sizes, room in (*sums, *v.structure.counting_rows(j, one_worker)):
            v.model.add(_work(v, sizes, needed, j) <= room * posts[j])
        for i in tasks:
            if needed[i] > v.structure.least_crews[j]:
                v.model.add(posts[j] >= needed[i]).only_enforce_if(v.at[i][j])
        yield


def _idle_time(v: StationVariables) -> Steps:
    """What one station wastes, the others cannot. This is implied, but prunes far sooner."""
    team, copies = v.structure.team, v.structure.copies
    for sizes, rooms in v.measures:
        idle, room = [], max(-(-whole // k) for whole, k in zip(rooms, copies, strict=True))
        for j, crew in enumerate(v.staffed):
            idle.append(v.model.new_int_var(0, room * copies[j] * len(crew), ""))
            supply = room * copies[j] * LinearExpr.sum(crew)
            v.model.add(_work(v, sizes, team, j) + idle[j] == supply)
            yield
        v.model.add(LinearExpr.sum(idle) + sum(map(mul, sizes, team)) == room * v.workers)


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
