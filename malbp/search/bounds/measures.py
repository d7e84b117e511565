"""Task sizes by the cycle rule and the limits, and what a station has to hold their sum."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Indices, Ints, LineArrays
from malbp.problem.limits import MAX_COPIES

# Sums of times are compared with this much to spare, so that rounding never excludes a plan.
ROUNDING = 1e-11
_TOO_LARGE = MAX_COPIES + 1  # a size that fits nowhere, which stands for any larger one


class MeasureTuning:
    """How many of each kind the quick arguments look at, heaviest first. Any choice is valid."""

    rows = 50  # one for each product; a long launch sequence can have far more, all much alike
    zones = 12  # and as many things
    team_sizes = 6
    traits = 4
    values = 24  # of one trait


class Resource(NamedTuple):
    """Something of which a task holds `demand` while it runs, and a station has `supply`.

    By every measure, the demand times the size of a station's tasks is at most its supply, once
    for each of its copies.
    """

    kind: Literal["workers", "teams", "zone", "thing"]
    number: int  # the zone's or the thing's, or the least team size that counts
    demand: Ints  # [task]
    supply: Ints  # [station]


def binding_rows(rows: Floats) -> Floats:
    """Return the cycle rule's rows, without the mix if each product has a limit of its own."""
    return rows[1:] if (rows[1:] >= 1).any(axis=0).all() else rows


def measures(line: LineArrays) -> Floats:
    """Return the task times [task, measure] whose sum the cycle rule limits.

    For each measure, the tasks of one worker add up to at most a cycle for each copy of the
    station. So do any that follow one another within a station, however large its crew.
    """
    if len(line.rows) == 1:
        return line.loads[:, None]
    return np.einsum("tp,mp->tm", line.times, binding_rows(line.rows))


def task_sizes(line: LineArrays, most: int = MeasureTuning.rows) -> Floats:
    """Return the `most` heaviest measures [task, measure], in cycles."""
    rows = binding_rows(line.rows)
    if len(rows) > most:
        work = np.einsum("mp,p->m", rows, np.einsum("tp,t->p", line.times, line.team))
        sizes = np.einsum("tp,mp->tm", line.times, rows[heaviest(work, most)])
    else:
        sizes = measures(line)
    return sizes / (line.capacity * (1 + ROUNDING))


def worker_sizes(line: LineArrays, most: int = MeasureTuning.rows) -> Floats:
    """Return `task_sizes`, then `amount_sizes`. They limit one worker's tasks, but no chain's."""
    sizes = task_sizes(line, most)
    return np.hstack([sizes, amount_sizes(line)]) if len(line.worker_limits) else sizes


def amount_sizes(line: LineArrays) -> Floats:
    """Return the share [task, amount] of each limit on a worker that a task takes."""
    limited = np.isfinite(line.worker_limits)
    return (
        shares_of(line.amounts[:, limited], line.worker_limits[limited]) * (line.team > 0)[:, None]
    )


def station_amounts(line: LineArrays) -> Iterator[tuple[int, Floats, Floats]]:
    """Yield each amount that stations limit: its number, the tasks' sizes, the stations' room.

    Both are shares of its highest limit.
    """
    for number, limits in enumerate(line.station_limits.T):
        if np.isfinite(highest := limits.max()):
            yield number, shares_of(line.amounts[:, number], highest), limits / (highest or 1)


def shares_of(amounts: Floats, limits: Floats) -> Floats:
    """Return amounts over their limits, which may be 0."""
    divisors = np.maximum(limits * (1 + ROUNDING), amounts / _TOO_LARGE)
    return amounts / np.where(divisors > 0, divisors, 1)


def heaviest(weights: np.ndarray, most: int) -> Ints:
    """Return the places of the largest weights, the largest first."""
    return np.argsort(-weights, kind="stable")[:most].astype(np.int32)


def resources(line: LineArrays) -> list[Resource]:
    """Return the workers, then the teams of each size that a crew can form, then the zones.

    A crew of m runs at most m // k tasks at once that take k or more workers. So by Dilworth's
    theorem such tasks fall into m // k chains, each of which is worked in turn for all products.
    """
    found = [Resource("workers", 1, line.team, line.crew_limits)]
    if not line.has_floor_rules:
        return found
    for size in np.unique(line.team[line.team > 1])[-MeasureTuning.team_sizes :].tolist():
        demand = (line.team >= size).astype(np.int32)
        found.append(Resource("teams", size, demand, line.crew_limits // size))
    return found + _one_at_a_station("zone", line, line.use_start, line.uses)


def things(line: LineArrays) -> list[Resource]:
    """Return what is taken in turn. Unlike the `resources`, a thing may need no worker."""
    return _one_at_a_station("thing", line, line.thing_start, line.things)


def _one_at_a_station(
    kind: Literal["zone", "thing"], line: LineArrays, starts: Indices, items: Indices
) -> list[Resource]:
    owners = np.repeat(np.arange(len(line.team)), np.diff(starts))
    found: dict[bytes, Resource] = {}  # many may have the same tasks
    for number in heaviest(np.bincount(items, line.loads[owners]), len(items)).tolist():
        demand = np.zeros_like(line.team)
        demand[owners[items == number]] = 1
        supply = np.ones_like(line.crew_limits)
        found.setdefault(demand.tobytes(), Resource(kind, number, demand, supply))
        if len(found) == MeasureTuning.zones:
            break
    return list(found.values())


def trait_values(line: LineArrays) -> list[dict[int, Flags]]:
    """Return, for each trait with several values, the tasks that need each value."""
    work, named = line.loads * line.team, line.needs != NOWHERE
    traits: list[dict[int, Flags]] = []
    for trait in heaviest(np.einsum("t,ta->a", work, named), len(named.T)):
        values, places = np.unique(line.needs[named[:, trait], trait], return_inverse=True)
        chosen = values[heaviest(np.bincount(places, work[named[:, trait]]), MeasureTuning.values)]
        if len(chosen) > 1 and len(traits) < MeasureTuning.traits:
            traits.append({value: line.needs[:, trait] == value for value in chosen.tolist()})
    return traits
