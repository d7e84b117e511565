"""Paired tests between methods: Wilcoxon's signed ranks, with Holm's correction."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import Any

from malbp.study.campaign.scores import Row, grouped

LEVEL = 0.05
# The sign that makes less better.
TESTED = {"igd": 1, "gd": 1, "spacing": 1, "hypervolume_ratio": -1}
DIGITS = 9  # values that agree this far, relative to the larger, are a tie
COLUMNS: tuple[str, ...] = ("indicator", "line", "paired_by", "first", "second", "pairs")
COLUMNS += ("first_wins", "second_wins", "p", "p_holm", "better")
MOST_EXACT, MOST_EXACT_WITH_TIES = 50, 13  # pairs; with ties, all 2^n signs are tried

Samples = Mapping[str, Mapping[Any, float]]  # by method, then by what pairs them


def compare(rows: Sequence[Row]) -> list[Row]:
    """Test each pair of methods on each indicator, within each line and across the lines.

    Within a line, runs pair by seed. Across lines, each method's medians pair by line. The family
    for the correction is all pairs of methods, on one indicator and one line or across lines. One
    family for all lines would leave 10 seeds no chance: their least p is 1/512.
    """
    tests: list[Row] = []
    for indicator in TESTED:
        lines = {key[0]: _samples(own, indicator) for key, own in grouped(rows, "line").items()}
        within = [list(_tests(by, indicator, line, "seed")) for line, by in lines.items()]
        medians: dict[str, dict[str, float]] = {}
        for line, samples in lines.items():
            for method, values in samples.items():
                medians.setdefault(method, {})[line] = statistics.median(values.values())
        across = list(_tests(medians, indicator, None, "line")) if len(lines) > 1 else []
        for family in (across, *within):
            for test, p in zip(family, holm([test["p"] for test in family]), strict=True):
                test.update(p_holm=p, better=test["better"] if p <= LEVEL else None)
            tests += family
    return tests


def holm(p_values: Sequence[float]) -> list[float]:
    """Return Holm's adjusted p-values, which bound the chance of any false finding."""
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = floor = min(max(floor, (len(p_values) - rank) * p_values[index]), 1.0)
    return adjusted


def _samples(rows: Sequence[Row], indicator: str) -> Samples:
    samples: dict[str, dict[int, float]] = {}
    for row in rows:
        if row[indicator] is not None:
            value = TESTED[indicator] * row[indicator]
        elif row["share_found"] is not None and not row["points"] and indicator != "spacing":
            value = math.inf  # others found a plan and this run did not: it loses to them all
        else:
            continue
        samples.setdefault(row["method"], {})[row["seed"]] = value
    return samples


def _tests(samples: Samples, indicator: str, line: str | None, paired_by: str) -> Iterator[Row]:
    from scipy.stats import rankdata

    for (first, ours), (second, theirs) in combinations(samples.items(), 2):
        if not (pairs := [(ours[key], theirs[key]) for key in ours if key in theirs]):
            continue
        tie = 10.0**-DIGITS
        gaps = [a - b for a, b in pairs if not math.isclose(a, b, rel_tol=tie, abs_tol=tie)]
        ranks = rankdata([float(f"{abs(gap):.{DIGITS}g}") for gap in gaps])
        signed = sorted(math.copysign(rank, gap) for rank, gap in zip(ranks, gaps, strict=True))
        wins, p = sum(gap < 0 for gap in gaps), _p_value(tuple(signed))
        better = first if sum(signed) < 0 else second
        values = (indicator, line, paired_by, first, second, len(pairs), wins, len(gaps) - wins)
        yield dict(zip(COLUMNS, (*values, p, p, better), strict=True))


@cache
def _p_value(signed_ranks: tuple[float, ...]) -> float:
    """The test sees only ranks, so passing those lets an infinite difference take part."""
    from scipy.stats import PermutationMethod, wilcoxon

    # Named, because SciPy's own choice for ties changes with its version.
    pairs = len(signed_ranks)
    method: Any = "exact" if pairs <= MOST_EXACT else "approx"
    if len(set(map(abs, signed_ranks))) < pairs:
        method = PermutationMethod(2**pairs) if pairs <= MOST_EXACT_WITH_TIES else "approx"
    return float(wilcoxon(signed_ranks, method=method).pvalue) if pairs > 1 else 1.0
