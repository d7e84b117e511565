"""Task sizes under the cycle rule, and the resources of a station that limit their sum."""

from typing import Literal, NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Ints, LineArrays

# Sums of times are compared with this much to spare, so that rounding never excludes a plan.
ROUNDING = 1e-11


class MeasureTuning:
    """How many of each kind the quick arguments look at, heaviest first. Any choice is valid."""

    rows = 50  # one for each product; a long launch sequence can have far more, all much alike
    zones = 12
    team_sizes = 6
    traits = 4
    values = 24  # of one trait


class Resource(NamedTuple):
    """Something of which a task holds `demand` while it runs, and a station has `supply`.

    By every measure, the demand times the size of a station's tasks is at most its supply.
    """

    kind: Literal["workers", "teams", "zone"]
    number: int  # the zone's, or the least team size that counts
    demand: Ints  # [task]
    supply: Ints  # [station]


def binding_rows(rows: Floats) -> Floats:
    """Return the cycle rule's rows, without the mix if each product has a limit of its own."""
    return rows[1:] if (rows[1:] >= 1).any(axis=0).all() else rows


def measures(line: LineArrays) -> Floats:
    """Return the task times [task, measure] whose sum the cycle rule limits.

    For each measure, the tasks of one worker add up to at most the cycle time. So do any that
    follow one another within a station, however large its crew.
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
    users = np.repeat(np.arange(len(line.team)), np.diff(line.use_start))
    for zone in heaviest(np.bincount(line.uses, line.loads[users]), MeasureTuning.zones).tolist():
        demand = np.zeros_like(line.team)
        demand[users[line.uses == zone]] = 1
        found.append(Resource("zone", zone, demand, np.ones_like(line.crew_limits)))
    return found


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
