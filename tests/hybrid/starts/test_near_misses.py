import numpy as np

from malbp.hybrid.starts.near_misses import NearMisses


def drawn(misses):
    draws = np.random.default_rng(0)
    return {int(misses.draw(draws)[0]) for _ in range(200)}


def test_a_miss_is_replaced_by_its_repair_and_a_dead_end_makes_way():
    misses, layouts = NearMisses(), [np.array([number]) for number in range(6)]
    assert misses.draw(np.random.default_rng(0)) is None
    misses.add(0.5, layouts[0], None)
    misses.add(0.1, layouts[1], layouts[0])
    assert drawn(misses) == {1}
    for _ in range(5):
        misses.add(0.2, layouts[0], layouts[1])
    assert drawn(misses) == {1}
    for layout in layouts[2:]:
        misses.add(0.5, layout, None)
    assert drawn(misses) == {2, 3, 4, 5}
