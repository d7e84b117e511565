"""The exact methods and the bounds under unattended tasks, turns, limits and copies.

Set MALBP_TINY_LINES to try more lines than the few that are quick.
"""

import os

import pytest

from tests.brute_force import true_front
from tests.models.agreement import (
    SOLVERS,
    assert_agrees,
    assert_agrees_on_random_goal,
    assert_agrees_with_move_limit,
)
from tests.models.test_dp_prices import force_prices
from tests.search.test_bounds import assert_no_plan_excluded
from tests.support import random_plan, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "12"))


def mixed_line(seed, most_tasks=5):
    old = {"rules": seed % 3 == 0, "floor": seed % 5 < 2, "drift": seed % 7 == 0}
    return tiny_line(seed, most_tasks=most_tasks, heavy=True, book=seed % 11 == 10, **old)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(LINES))
def test_exact_methods_match_enumeration(solver, seed):
    """In turn: the whole front, a drawn goal with limits, and a limit on moves."""
    line = mixed_line(seed)
    if seed % 4 < 2:
        assert_agrees(line, solver, true_front(line))
    elif seed % 4 == 2:
        assert_agrees_on_random_goal(line, solver, seed)
    else:
        assert_agrees_with_move_limit(line, solver, seed // 4)


@pytest.mark.parametrize("seed", range(LINES))
def test_priced_passes_match_enumeration(monkeypatch, seed):
    """A catalogue has entries for each number of copies, and for stations with no crew."""
    force_prices(monkeypatch, seed)
    assert_agrees(mixed_line(seed), "dp", true_front(mixed_line(seed)))


@pytest.mark.parametrize("seed", range(4 * LINES))
def test_quick_arguments_never_exclude_a_plan(seed):
    line = mixed_line(seed)
    current, moves = (random_plan(line, seed), seed % 3) if seed % 4 == 0 else (None, None)
    assert_no_plan_excluded(line, current, moves)
