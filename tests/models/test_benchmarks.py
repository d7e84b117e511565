"""The exact methods against the reference fronts of the benchmark lines."""

import pytest

from tests.models.agreement import assert_agrees
from tests.support import benchmark_json, benchmark_line, benchmark_names, needs_data

pytestmark = needs_data
SMALL = [name for kind in ("", "rules-", "drift-") for name in benchmark_names(f"{kind}small-*")]
# The MILP's other fronts take too long for a test; scripts/bench_milp.py checks them all.
SLOW = ("small-04", "small-08", *(f"rules-small-0{n}" for n in "136"))
SLOW += tuple(f"drift-small-0{n}" for n in "123")
QUICK = [name for name in SMALL if not name.startswith(SLOW)]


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
