"""What a sweep says about drift and the rate."""

import pytest

from malbp import Result, Status
from malbp.report.sweep import savings, sweep_row
from malbp.report.terminal.sweep import sweep_text
from tests.report.plans import BUS, BUS_PLAN, FITTING, UNEVEN, drift_sweep, result_of


def test_savings_compare_like_with_like():
    """The base is the least drift with a plan, at the same cycle time."""
    failed = Result(line=UNEVEN.replace(drift=1, cycle_time=9), status=Status.UNKNOWN)
    other = result_of(UNEVEN.replace(drift=3, cycle_time=9), FITTING)
    assert savings([*drift_sweep(), failed, other]) == ["1 (0.25/min)", "", "0", "", ""]


def test_sweep_text_shows_drift_savings_and_takts():
    """Those columns appear only when they say something."""
    text = sweep_text(drift_sweep(), 120)
    assert (
        " ".join(text.splitlines()[2].split())
        == "10 4 2 2 2 1 (0.25/min) 87.5% 0.75 11.00 11.00 ##"
    )
    assert "assumes the level order A, B" in text
    narrow = sweep_text(drift_sweep(), 80).splitlines()[2]
    assert " ".join(narrow.split()) == "10 4 2 2 1 (0.25/min) 11.00 11.00 ##"
    plain = sweep_text([result_of(UNEVEN, FITTING)], 120)
    assert not any(word in plain for word in ("Drift", "Saved", "takt"))


def test_sweep_efficiency_counts_teams():
    """18 minutes of work for 3 workers with 10 each."""
    assert sweep_row(result_of(BUS, BUS_PLAN))["efficiency"] == pytest.approx(0.6)
