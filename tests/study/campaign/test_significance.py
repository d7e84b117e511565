"""The paired tests."""

import math

import pytest

from malbp.study.campaign.significance import TESTED, compare, holm

stats = pytest.importorskip("scipy.stats")


def rows(method, values, line="a", indicator="igd"):
    """Return rows with one indicator. None is a run that found no plan."""
    blank = {**dict.fromkeys(TESTED), "line": line, "method": method, "share_found": 0}
    return [
        {**blank, "seed": seed, "points": int(value is not None), indicator: value}
        for seed, value in enumerate(values)
    ]


def of(tests, indicator="igd"):
    return [test for test in tests if test["indicator"] == indicator]


def test_holm_matches_a_worked_example():
    """Sorted, they are multiplied by 4, 3, 2 and 1, and may not fall."""
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])


def test_compare_gives_scipys_p_value():
    """Passing ranks in place of the values changes nothing."""
    first, second = [1, 2, 3, 4, 5, 6, 7, 8], [1.5, 1.9, 5, 4.7, 8, 5.6, 11, 13]
    [test] = of(compare(rows("x", first) + rows("y", second)))
    assert test["p"] == pytest.approx(stats.wilcoxon(first, second).pvalue)
    assert (test["first_wins"], test["second_wins"]) == (6, 2)


@pytest.mark.parametrize(("indicator", "better"), [("igd", "low"), ("hypervolume_ratio", "high")])
def test_compare_knows_which_way_is_better(indicator, better):
    """Six wins of six have p = 2 / 64."""
    low = rows("low", range(1, 7), indicator=indicator)
    high = rows("high", range(10, 70, 10), indicator=indicator)
    [test] = of(compare(low + high), indicator)
    assert (test["better"], test["p_holm"]) == (better, pytest.approx(2 / 64))


def test_compare_corrects_for_testing_three_pairs():
    """What is significant alone is not as one of three tries. Each line is its own family."""
    table = [
        row
        for line in "ab"
        for method, scale in zip("xyz", (1, 10, 100), strict=True)
        for row in rows(method, range(scale, 7 * scale, scale), line)
    ]
    tests = of(compare(table))
    assert [(t["paired_by"], t["pairs"], t["first_wins"]) for t in tests[:3]] == [
        ("line", 2, 2)
    ] * 3
    assert [(t["p_holm"], t["better"]) for t in tests[3:]] == [(pytest.approx(6 / 64), None)] * 6


def test_compare_counts_no_plan_as_a_loss_and_rounding_as_a_tie():
    """Dropping such runs would flatter the method that made them."""
    table = rows("x", [0.3] * 6) + rows("none", [None] * 6) + rows("same", [0.1 + 0.2] * 6)
    lost, tied, _ = of(compare(table))
    assert (lost["first_wins"], lost["p"]) == (6, pytest.approx(2 / 64))
    assert (tied["first_wins"], tied["second_wins"], tied["p"]) == (0, 0, 1)


@pytest.mark.parametrize(
    ("gaps", "p"),
    [
        # Ranks 2, 2, 2, 5, 5, 5: in 4 of the 64 signings, the negative ones sum to 2 or less.
        ([-1, 1, 1, 2, 2, 2], 2 * 4 / 64),
        # All ranks are 10.5, so this is the sign test's normal form: z = (15 - 10) / sqrt(5).
        ([1] * 15 + [-1] * 5, math.erfc(math.sqrt(5 / 2))),
    ],
)
def test_compare_treats_ties_alike_on_every_scipy(gaps, p):
    """Few pairs get the exact permutation test, and many the normal approximation."""
    [test] = of(compare(rows("x", [5] * len(gaps)) + rows("y", [5 + gap for gap in gaps])))
    assert test["p"] == pytest.approx(p)
