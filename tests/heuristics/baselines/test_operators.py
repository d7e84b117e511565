from itertools import permutations

import numpy as np
import pytest

from malbp.heuristics.baselines.operators import breed, de_trials, draw_keys
from malbp.kernels.rng import new_rng

TASKS = 8
UPPER = np.array([1.0] * TASKS + [2.0, 3.0, 5.0])


def population(parents, offspring):
    keys = np.zeros((parents + offspring, len(UPPER)))
    rows = np.arange(len(keys), dtype=np.int32)
    draw_keys(keys, UPPER, rows[:parents], new_rng(0))
    return keys, rows[:parents], rows[parents:]


def bred(crossover, mutation):
    """Return the children's keys, and the parent that each key comes from, or -1."""
    keys, parents, children = population(4, 2000)
    breed(keys, UPPER, TASKS, parents, children, crossover, mutation, new_rng(1))
    same = keys[children][:, None] == keys[parents]
    return keys[children], np.where(same.any(axis=1), same.argmax(axis=1), -1)


def test_keys_cover_their_ranges():
    """Each key is uniform from 0 to its own limit."""
    keys = population(2000, 0)[0] / UPPER
    assert keys.min() >= 0 and keys.max() <= 1
    assert keys.mean(axis=0) == pytest.approx(0.5, abs=0.03)


def test_tournaments_favour_the_better_rank():
    """Of the 6 pairs among 4 members, the best wins 3, the next 2, then 1, and the worst none."""
    _, source = bred(0.0, 0.0)
    assert (source == source[:, :1]).all()
    shares = np.bincount(source[:, 0], minlength=4) / len(source)
    assert shares == pytest.approx([3 / 6, 2 / 6, 1 / 6, 0], abs=0.04)


def test_crossover_swaps_one_stretch_in_each_part():
    """A pair keeps its keys between them, and each part has its own two cuts."""
    _, source = bred(1.0, 0.0)
    pairs = np.sort(source.reshape(-1, 2, len(UPPER)), axis=1)
    assert source.min() >= 0 and (pairs == pairs[:, :, :1]).all()
    cuts = [(np.diff(part) != 0).sum(axis=1) for part in np.split(source, [TASKS], axis=1)]
    assert cuts[0].max() == cuts[1].max() == 2 and (cuts[0] + cuts[1]).max() == 4


def test_mutation_redraws_one_task_key_and_one_station_key():
    """Exactly two keys are new, and within range."""
    keys, source = bred(0.0, 1.0)
    for part in np.split(source < 0, [TASKS], axis=1):
        assert (part.sum(axis=1) == 1).all()
    assert (keys <= UPPER).all() and keys[:, -1][source[:, -1] < 0].max() > 4.9


def test_trials_come_from_three_other_targets():
    """At CR 1 a trial is (22), clipped, for some order of the other three of four targets."""
    for seed in range(20):
        keys, targets, trials = population(4, 4)
        de_trials(keys, UPPER, targets, trials, 0.9, 1.0, new_rng(seed))
        for target, trial in zip(targets, trials, strict=True):
            others = permutations(np.delete(keys[:4], target, axis=0))
            mutants = [np.clip(a + 0.9 * (b - c), 0, UPPER) for a, b, c in others]
            assert any(np.allclose(keys[trial], mutant) for mutant in mutants)


@pytest.mark.parametrize(("rate", "genes"), [(0.0, 1), (0.3, 4)])
def test_trials_take_one_forced_gene_and_others_at_the_rate(rate, genes):
    """Of 11 genes, 1 + 10 CR change on average, and never none."""
    keys, targets, trials = population(1000, 1000)
    de_trials(keys, UPPER, targets, trials, 0.5, rate, new_rng(2))
    changed = (keys[targets] != keys[trials]).sum(axis=1)
    assert changed.min() == 1 and changed.mean() == pytest.approx(genes, rel=0.05)
