"""The paper's genetic and differential operators, on rows of a table of keys."""

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import helper, kernel
from malbp.kernels.rng import Rng, below, uniform


@kernel
def draw_keys(keys: Floats, upper: Floats, rows: Ints, rng: Rng) -> None:
    """Fill rows with uniformly random chromosomes."""
    for row in rows:
        for gene in range(len(upper)):
            keys[row, gene] = uniform(rng) * upper[gene]


@kernel
def breed(
    keys: Floats,
    upper: Floats,
    tasks: int,
    ranked: Ints,
    children: Ints,
    crossover: float,
    mutation: float,
    rng: Rng,
) -> None:
    """Fill `children` with winners of binary tournaments, then cross them in pairs and mutate."""
    for child in children:
        first = below(rng, len(ranked))
        second = _other_than(rng, len(ranked), first, first, first)
        parent = ranked[min(first, second)]
        for gene in range(len(upper)):
            keys[child, gene] = keys[parent, gene]
    for i in range(1, len(children), 2):
        if uniform(rng) < crossover:
            one, two = keys[children[i - 1]], keys[children[i]]
            _swap_stretch(one[:tasks], two[:tasks], rng)
            _swap_stretch(one[tasks:], two[tasks:], rng)
    for child in children:
        if uniform(rng) < mutation:
            task, station = below(rng, tasks), tasks + below(rng, len(upper) - tasks)
            keys[child, task] = uniform(rng) * upper[task]
            keys[child, station] = uniform(rng) * upper[station]


@kernel
def de_trials(
    keys: Floats, upper: Floats, targets: Ints, trials: Ints, scale: float, rate: float, rng: Rng
) -> None:
    """Make one DE/rand/1/bin trial per target, (22) and (23), clipped to the range of each key."""
    count = len(targets)
    for i in range(count):
        a = _other_than(rng, count, i, i, i)
        b = _other_than(rng, count, i, a, a)
        c = _other_than(rng, count, i, a, b)
        base, plus, minus = keys[targets[a]], keys[targets[b]], keys[targets[c]]
        target, trial = keys[targets[i]], keys[trials[i]]
        forced = below(rng, len(upper))
        for gene in range(len(upper)):
            mutant = min(max(base[gene] + scale * (plus[gene] - minus[gene]), 0.0), upper[gene])
            taken = 1.0 * ((uniform(rng) < rate) | (gene == forced))
            trial[gene] = taken * mutant + (1.0 - taken) * target[gene]  # a branch would mispredict


@helper
def _other_than(rng: Rng, count: int, a: int, b: int, c: int) -> int:
    while True:
        drawn = below(rng, count)
        if drawn != a and drawn != b and drawn != c:
            return drawn


@helper
def _swap_stretch(one: Floats, two: Floats, rng: Rng) -> None:
    """Two-point crossover: exchange the keys between two distinct cuts."""
    first = below(rng, len(one) + 1)
    second = _other_than(rng, len(one) + 1, first, first, first)
    for gene in range(min(first, second), max(first, second)):
        one[gene], two[gene] = two[gene], one[gene]
