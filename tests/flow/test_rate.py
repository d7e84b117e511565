import subprocess
import sys

import pytest

from malbp import evaluate
from malbp.flow.rate import Overrun, rate_summary
from malbp.flow.steady import free_takt
from tests.flow import plain
from tests.support import random_plan, tiny_line


def summary(times, **settings):
    line, plan = plain.line_of(times, **settings)
    return rate_summary(line, evaluate(line, plan))


def test_a_plan_in_which_every_product_fits_has_no_summary():
    assert summary([{"A": 10, "B": 4}], cycle_time=10) is None


def test_a_product_that_is_never_launched_does_not_overrun():
    times, products = [{"A": 9, "B": 30}], {"A": 1, "B": 0}
    assert summary(times, products=products, cycle_time=10) is None
    assert summary(times, products=products, cycle_time=10, sequence=["A", "B"]).drift is None


def test_two_stations_by_hand():
    """The heavy unit is at one station or the other in every pulse: 12, then 13."""
    rate = summary([{"A": 12, "B": 8}, {"A": 13, "B": 6}], cycle_time=10)
    assert rate.overruns == (Overrun("A", 2, 13), Overrun("A", 1, 12))
    assert (rate.pulse_takt, rate.free_takt, rate.drift, rate.buffers) == (12.5, 12.5, 3, 1)
    assert rate.sequence == ("A", "B") and rate.level


@pytest.mark.parametrize("seed", range(60))
def test_takts_are_those_of_a_long_run(seed):
    times, sequence = plain.random_times(seed)
    rate = summary([*times, dict.fromkeys(times[0], 1)], cycle_time=0.5, sequence=sequence)
    times.append(dict.fromkeys(times[0], 1))
    assert rate.pulse_takt == pytest.approx(plain.pulse(times, sequence))
    assert rate.free_takt == pytest.approx(plain.free(times, sequence))
    by_product = {p: [time[p] for time in times] for p in times[0]}
    for buffers in (1, 2, 9):
        takt = free_takt(by_product, sequence, buffers)
        assert takt == pytest.approx(plain.free(times, sequence, buffers))


def test_a_near_tie_is_exact():
    """The last station is slower by a hair, which the first feels only after 10^7 units."""
    times = [{"A": 10}, {"A": 1}, {"A": 1}, {"A": 10.000001}]
    assert summary(times, cycle_time=9).free_takt == 10.000001


def test_the_drift_is_the_least_that_the_evaluator_accepts():
    checked = 0
    for seed in range(300):
        line = tiny_line(seed).replace(cycle_rule="average")
        plan = random_plan(line, seed)
        rate = rate_summary(line, evaluate(line, plan))
        if rate is None:
            continue

        def fits(drift, line=line, plan=plan):
            faults = evaluate(line.replace(drift=drift), plan).violations
            return all(fault.rule != "cycle-time" for fault in faults)

        if rate.drift is None:
            assert not fits(1e6)
        else:
            assert fits(rate.drift) and not fits(rate.drift * 0.98)
            checked += 1
    assert checked >= 20


def test_the_rate_imports_nothing_slow():
    code = "import sys, malbp.flow.rate; assert not {'numba', 'numpy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
