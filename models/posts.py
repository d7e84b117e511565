"""What floor rules ask of a station's crew, for the models that do not sequence tasks.

A post is a line of work that runs through a station's cycle: that of a worker with certain traits,
of the worker who has a zone, or of a team. The tasks of one post follow one another, so their
sizes add up to at most a cycle for each copy, as one worker's do. A team's people may change, so
only a post of one worker has to keep the limits on amounts.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Flags, Ints, LineArrays
from malbp.search.bounds.measures import resources, trait_values

Traits = Sequence[Sequence[Flags]]  # by trait and value: the tasks that need it


class PostTuning:
    most_kinds = 12  # combinations of traits; beyond this, each trait is counted on its own


class Demand(NamedTuple):
    """Tasks that only posts of these kinds can take, and how many posts each task needs at once."""

    kinds: list[int]
    posts: Ints  # [task]


class Staffing(NamedTuple):
    """One way to count a crew: as at most `most` posts of `heads` workers, each of one kind."""

    heads: int
    most: float
    kinds: int
    demands: list[Demand]


def staffings(line: LineArrays) -> Iterator[Staffing]:
    """Yield the counts by trait, by team size and by zone. Every plan meets each of them."""
    traits = [list(values.values()) for values in trait_values(line)]
    yield from _by_traits(traits, line.team, math.inf)
    for kind, size, demand, _ in resources(line):
        if kind == "teams":
            # Tasks that nothing orders have different workers. By Dilworth's theorem the others
            # fall into as many chains as the crew can form such teams.
            yield Staffing(size, math.inf, 1, [Demand([0], line.team // size)])
        elif kind == "zone":
            yield from _by_traits(traits, demand, 1)


def _by_traits(traits: Traits, posts: Ints, most: float) -> Iterator[Staffing]:
    """Count posts of one worker by the traits on which their tasks disagree."""
    named = ([tasks for tasks in trait if posts[tasks].any()] for trait in traits)
    disputed = [trait for trait in named if len(trait) > 1]
    joint = math.prod(map(len, disputed)) <= PostTuning.most_kinds
    for group in [disputed] if joint else [[trait] for trait in disputed]:
        kinds = list(product(*(range(len(trait)) for trait in group)))
        demands: dict[bytes, Demand] = {}
        # A pattern gives some traits a value. Of patterns with the same tasks, the first is the
        # most specific, and so the strongest.
        for pattern in product(*([*range(len(trait)), None] for trait in group)):
            given = [(n, value) for n, value in enumerate(pattern) if value is not None]
            asked = posts * np.all([group[n][value] for n, value in given], axis=0)
            if asked.any() and (given or math.isfinite(most)):
                fitting = [k for k, kind in enumerate(kinds) if all(kind[n] == v for n, v in given)]
                demands.setdefault(asked.tobytes(), Demand(fitting, asked))
        if demands:
            yield Staffing(1, most, len(kinds), list(demands.values()))
