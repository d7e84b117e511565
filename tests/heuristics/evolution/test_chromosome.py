import numpy as np
import pytest

from malbp import evaluate, solve
from malbp.examples import generate
from malbp.heuristics.evolution.chromosome import decode, encode, shared_cuts
from malbp.kernels.scoring import crews_of
from malbp.search.problem import Problem
from malbp.search.sublines import mirror, splice, window
from tests.support import tiny_line


@pytest.fixture(scope="module")
def solved():
    problem = Problem(generate(40, seed=1, products=3, max_workers=3))
    return problem, solve(problem.line, evaluations=20_000, exact=False).plans


def test_chromosome_gives_back_any_plan(solved):
    """Unlike the paper's keys, these lose nothing."""
    problem, plans = solved
    for plan in plans:
        layout = problem.to_layout(plan)
        assert (decode(problem.arrays, encode(layout), crews_of(layout)) == layout).all()


@pytest.mark.parametrize("seed", range(30))
def test_chromosome_decodes_any_keys_to_a_plan_that_can_only_overrun(seed):
    """Keys from the DE step may lie anywhere."""
    problem = Problem(tiny_line(seed))
    keys = np.random.default_rng(seed).normal(1, 4, (2, len(problem.ids)))
    plan = problem.to_plan(decode(problem.arrays, keys, problem.arrays.crew_limits))
    assert {violation.rule for violation in evaluate(problem.line, plan).violations} <= {
        "cycle-time"
    }


def test_shared_cuts_need_the_same_tasks_and_workers():
    """The plans agree after one station and at the end, but not after two."""
    one = np.array([[0, 0, 0], [1, 1, 0], [2, 2, 0]])
    assert shared_cuts(one, np.array([[0, 0, 0], [2, 1, 0], [1, 2, 0]])).tolist() == [1, 3]


def test_mirror_image_has_the_same_plans(solved):
    """A valid plan read backwards keeps the mirror image's precedence, and restores to itself."""
    problem, plans = solved
    image, layout = mirror(problem.arrays), problem.to_layout(plans[0])
    backwards = image.restore(layout)
    assert (decode(image.line, encode(backwards), crews_of(backwards)) == backwards).all()
    assert (image.restore(backwards) == layout).all()


def test_window_restores_and_splices_to_the_same_plan(solved):
    """Tasks and stations are renumbered, and nothing else."""
    problem, plans = solved
    layout = problem.to_layout(plans[0])
    part, rows = window(problem.arrays, layout, 1, 3), layout[np.isin(layout[:, 1], (1, 2))]
    local = np.column_stack([np.searchsorted(part.tasks, rows[:, 0]), rows[:, 1] - 1, rows[:, 2]])
    assert (splice(layout, part.restore(local)) == layout).all()
    assert (part.line.times[local[:, 0]] == problem.arrays.times[rows[:, 0]]).all()
