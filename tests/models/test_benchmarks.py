"""The exact methods against the reference fronts of the benchmark lines."""

import pytest

from malbp import Status, read
from tests.models.agreement import assert_agrees, run
from tests.support import DATA, benchmark_json, benchmark_line, benchmark_names, needs_data

pytestmark = needs_data
SMALL = [name for kind in ("", "rules-", "drift-") for name in benchmark_names(f"{kind}small-*")]
# The MILP's other fronts take too long for a test; scripts/bench_milp.py checks them all.
QUICK = [name for name in benchmark_names("small-*") if name[6:8] not in ("04", "08")]
QUICK += benchmark_names("rules-small-0[45]*")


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


@pytest.mark.parametrize(
    ("name", "cycle_time", "workers"), [("P12", 5, 6), ("P16", 18, 6), ("P16", 21, 5)]
)
def test_cpsat_rules_out_one_worker_fewer_on_a_two_sided_line(name, cycle_time, workers):
    """These published optima are above the work's bound, because of waiting between the sides."""
    path = DATA / "data" / "two-sided" / f"{name}.csv"
    line = read(path, cycle_time=cycle_time, stations=3, two_sided=True)
    assert run(line, "cpsat", goal="workers", workers=workers - 1).status is Status.INFEASIBLE
    assert run(line, "cpsat", goal="workers").workers_lower_bound == workers
