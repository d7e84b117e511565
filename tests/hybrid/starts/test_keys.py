import numpy as np
import pytest

from malbp import evaluate, solve
from malbp.examples import generate
from malbp.hybrid.starts.keys import decode, encode
from malbp.kernels.scoring import crews_of
from malbp.search.problem import Problem
from tests.support import tiny_line


@pytest.fixture(scope="module")
def solved():
    problem = Problem(generate(40, seed=1, products=3, max_workers=3))
    return problem, solve(problem.line, evaluations=20_000, exact=False).plans


def test_keys_give_back_any_plan(solved):
    """Unlike the paper's keys, these lose nothing."""
    problem, plans = solved
    for plan in plans:
        layout = problem.to_layout(plan)
        assert (decode(problem.arrays, encode(layout), crews_of(layout)) == layout).all()


@pytest.mark.parametrize("seed", range(30))
def test_any_keys_decode_to_a_plan_that_can_only_overrun(seed):
    """Keys from the DE step may lie anywhere."""
    problem = Problem(tiny_line(seed))
    keys = np.random.default_rng(seed).normal(1, 4, (2, len(problem.ids)))
    plan = problem.to_plan(decode(problem.arrays, keys, problem.arrays.crew_limits))
    assert {violation.rule for violation in evaluate(problem.line, plan).violations} <= {
        "cycle-time"
    }
