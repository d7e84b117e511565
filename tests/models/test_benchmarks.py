"""The exact methods against the reference fronts of the benchmark lines."""

import pytest

from tests.models.agreement import assert_agrees
from tests.support import benchmark_json, benchmark_line, benchmark_names, needs_data

pytestmark = needs_data
SMALL = benchmark_names("small-*")
# The MILP's other fronts take too long for a test; scripts/bench_milp.py checks all eight.
QUICK = [name for name in SMALL if name[6:8] not in ("04", "08")]


def reference_front(name):
    plans = benchmark_json(f"{name}.best")["plans"]
    return [(plan["workers"], plan["load_std"], plan["cycle_deviation"]) for plan in plans]


@pytest.mark.parametrize(
    ("solver", "name"),
    [*(("milp", name) for name in QUICK), *((s, name) for s in ("cpsat", "dp") for name in SMALL)],
)
def test_front_of_small_line(solver, name):
    """milp and dp return the reference front, and cpsat its fewest workers and most even loads."""
    assert_agrees(benchmark_line(name), solver, reference_front(name))


@pytest.mark.parametrize("name", sorted(set(SMALL) - set(QUICK)))
def test_milp_recommended_plan_of_small_line(name):
    """The recommended plan is the reference front's first."""
    assert_agrees(benchmark_line(name), "milp", reference_front(name), goal="recommended")
