"""Indicators, on fronts small enough to measure by hand."""

import math

import pytest

from malbp import InputError
from malbp.study.indicators import gd, hypervolume, hypervolume_ratio, igd, share_found, spacing

REFERENCE = [(3, 4.0, 10.0), (4, 0.0, 20.0)]  # ranges 1, 4 and 10
FOUND = [(3, 7.0, 14.0), (4, 0.0, 32.0), (3, 4.0, 10.0)]  # 5, 12 and 0 away


def test_gd_is_the_root_of_summed_squares_over_the_count():
    """It is not the mean distance, which would be 17 / 3."""
    assert gd(FOUND, REFERENCE, normalise=False) == pytest.approx(13 / 3)
    assert gd(FOUND, REFERENCE) == pytest.approx(math.sqrt(0.75**2 + 0.4**2 + 1.2**2) / 3)


def test_igd_is_the_mean_distance_from_the_reference():
    """The first reference point is found; the second is nearest to (3, 7, 14) in raw units."""
    assert igd(FOUND, REFERENCE, normalise=False) == pytest.approx(math.sqrt(1 + 49 + 36) / 2)
    assert igd(FOUND, REFERENCE) == pytest.approx(1.2 / 2)


def test_spacing_is_the_sample_deviation_of_manhattan_neighbours():
    """The nearest neighbours are 2, 2 and 5 away, so the variance is (1 + 1 + 4) / 2."""
    points = [(3, 5, 0), (3, 4, 1), (4, 2, 3)]
    assert spacing(points, normalise=False) == pytest.approx(math.sqrt(3))
    assert math.isnan(spacing(points[:1]))


def test_hypervolume_ratio_ignores_plans_with_three_extra_workers():
    """The corner is (6, 4.4, 22) whatever the reference holds at 6 workers."""
    reference = [*REFERENCE, (6, 99.0, 1.0)]
    first, second, both = 3 * 0.4 * 12, 2 * 4.4 * 2, 2 * 0.4 * 2
    whole = first + second - both
    assert hypervolume(reference, reference, normalise=False) == pytest.approx(whole)
    assert hypervolume(reference, reference) == pytest.approx(whole / (3 * 4.4 * 12))
    assert hypervolume_ratio(REFERENCE[:1], reference) == pytest.approx(first / whole)


@pytest.mark.parametrize("indicator", [gd, igd, spacing, hypervolume, hypervolume_ratio])
@pytest.mark.parametrize("reference", [REFERENCE, REFERENCE[:1], [(3, 0.0, 10.0)]])
def test_indicators_do_not_depend_on_the_unit_of_time(indicator, reference):
    """This holds even where an objective is constant, or 0, on the reference."""

    def in_seconds(points):
        return [(n, 60 * std, 60 * deviation) for n, std, deviation in points]

    value = indicator(FOUND, reference)
    assert math.isfinite(value)
    assert indicator(in_seconds(FOUND), in_seconds(reference)) == pytest.approx(value)


def test_hypervolume_ratio_of_a_perfect_plan_is_one():
    """A front at load_std 0 and cycle_deviation 0 still has a volume to compare."""
    assert hypervolume_ratio([(2, 1e-16, 0)], [(2, 0, 0)]) == pytest.approx(1)


def test_indicators_rank_an_empty_front_last():
    """A run with no plan must never look good."""
    assert gd([], REFERENCE) == igd([], REFERENCE) == math.inf
    assert hypervolume_ratio([], REFERENCE) == share_found([], REFERENCE, 0) == 0


def test_share_found_allows_for_rounding():
    """One point is off by less than the tolerance, and the other by more."""
    assert share_found([(3, 4 + 1e-9, 10), (4, 0, 20.1)], REFERENCE, 1e-6) == 0.5


@pytest.mark.parametrize("bad", [[(1, 2)], [(1, 2, math.nan)], [(1, 2, 3), (1,)], ["abc"]])
def test_indicators_refuse_what_is_not_a_front(bad):
    """The message says what a point is."""
    with pytest.raises(InputError, match="3 finite numbers"):
        igd(bad, REFERENCE)


def test_igd_is_not_blown_up_by_a_range_near_zero():
    """cycle_deviation spans 0.0009 here, so 0.08 off was an IGD of 88. It is under 1% of 8.72."""
    reference = [(3, 0.2357, 8.7194), (3, 0.6637, 8.7185)]
    found = [(workers, std, deviation + 0.08) for workers, std, deviation in reference]
    assert igd(found, reference) == pytest.approx(0.08 / 0.087194)
