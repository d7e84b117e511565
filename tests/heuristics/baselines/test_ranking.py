import math

import numpy as np
import pytest

from malbp.heuristics.baselines.decoder import COLUMNS
from malbp.heuristics.baselines.ranking import WORK_ROWS, admit_trials, rank_rows


def table(rows):
    scores = np.zeros((len(rows), COLUMNS))
    scores[:, :4] = rows
    return scores


def ranked(scores):
    rows, work = np.arange(len(scores), dtype=np.int32), np.zeros((WORK_ROWS, len(scores)))
    rank_rows(scores, rows, work)
    return rows.tolist(), work[0].tolist(), (-work[1]).tolist()


def plain_layers(scores):
    penalised = scores[:, 1:4] + 1000 * scores[:, :1]
    left, layers = set(range(len(scores))), []
    while left:
        beaten = {
            a
            for a in left
            for b in left
            if all(penalised[b] <= penalised[a]) and any(penalised[b] < penalised[a])
        }
        layers.append(left - beaten)
        left = beaten
    return layers


@pytest.mark.parametrize("size", [1, 2, 3, 7, 40])
def test_ranking_layers_match_peeling(size):
    """Layers are those of plain peeling under a large penalty, with many ties among the scores."""
    for seed in range(8):
        scores = table(np.random.default_rng(seed).integers(0, [2, 4, 4, 4], (size, 4)))
        order, layer, crowding = ranked(scores)
        for depth, rows in enumerate(plain_layers(scores)):
            assert {layer[row] for row in rows} == {depth}
        keys = [(layer[row], -crowding[row]) for row in order]
        assert sorted(order) == list(range(size)) and keys == sorted(keys)


def test_ranking_crowding_sums_the_neighbours_differences():
    """Row 1 has 2 + 3 + 5, row 2 has 3 + 7 + 9; the ends and the lone dominated row, infinity."""
    rows = [(0, 1, 9, 10), (0, 2, 8, 9), (0, 3, 6, 5), (0, 5, 1, 0), (0, 9, 9, 11)]
    order, _, crowding = ranked(table(rows))
    assert crowding == [math.inf, 10, 19, math.inf, math.inf]
    assert order[2:] == [2, 1, 4]


def test_demo_admits_trials_by_dominance():
    """Of three trials, the better replaces its parent, the worse goes, and the third joins."""
    scores = table([(0, 2, 2, 2)] * 3 + [(0, 2, 1, 2), (1, 1, 1, 1), (0, 3, 1, 2)])
    rows = np.arange(6, dtype=np.int32)
    assert admit_trials(scores, rows[:3], rows[3:]) == 1
    assert rows[:4].tolist() == [3, 1, 2, 5] and sorted(rows) == list(range(6))
