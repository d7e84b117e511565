"""A computed verdict on each of the paper's claims. docs/study.md states the rules."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from malbp.study.campaign.scores import mean
from malbp.study.campaign.significance import compare
from paper.cases import EXCEPTIONS, SMALL
from paper.duel import Entry

OURS, RIVALS = "ga-de", ("nsga2", "demo")
MEASURES = {"gd": "GD", "spacing": "SM", "igd": "IGD"}
# With fewer, Wilcoxon's test cannot reach 0.05 once corrected for three pairs of methods.
LEAST_SEEDS = 7

Rows = Sequence[Mapping[str, Any]]  # one per run, as in a campaign's runs.csv


class Verdict(NamedTuple):
    claim: str
    verdict: str
    evidence: str


def verdicts(cases: Sequence[str], runs: Rows, entries: Sequence[Entry]) -> list[Verdict]:
    """Judge the claims on the cases, which are named in the paper's order."""
    by_case = {case: [dict(run) for run in runs if run["line"] == case] for case in cases}
    tests = {case: compare(rows) for case, rows in by_case.items()}
    small, rest = cases[:SMALL], cases[SMALL:]
    tested = [_tie(small, tests), _clearly("gd", rest, tests), _clearly("igd", rest, tests)]
    if len({run["seed"] for run in runs}) < LEAST_SEEDS:
        too_few = f"the test needs {LEAST_SEEDS} seeds or more"
        tested = [Verdict(verdict.claim, "not tested", too_few) for verdict in tested]
    claimed = [case for number, case in enumerate(cases) if number not in EXCEPTIONS]
    return [*tested, _better_spacing(rest, by_case), _fewer_workers(claimed, entries)]


def _tie(cases: Sequence[str], tests: Mapping[str, Rows]) -> Verdict:
    differ = {
        case: [label for name, label in MEASURES.items() if any(_winners(tests[case], name))]
        for case in cases
    }
    against = [f"{case} in {', '.join(labels)}" for case, labels in differ.items() if labels]
    return _judged(
        "The three evolutionary methods tie on the small cases",
        cases,
        [case for case in cases if not differ[case]],
        "no significant difference",
        {"they differ on": against},
    )


def _clearly(measure: str, cases: Sequence[str], tests: Mapping[str, Rows]) -> Verdict:
    winners = {case: _winners(tests[case], measure, OURS) for case in cases}
    return _judged(
        f"GA/DE has clearly better {MEASURES[measure]} on the other cases",
        cases,
        [case for case in cases if winners[case] == [OURS] * len(RIVALS)],
        "significantly better than both rivals",
        {
            f"{rival} is significantly better on": [c for c in cases if rival in winners[c]]
            for rival in RIVALS
        },
    )


def _better_spacing(cases: Sequence[str], by_case: Mapping[str, Rows]) -> Verdict:
    def sm(case: str, method: str) -> float:
        value = mean(run["spacing"] for run in by_case[case] if run["method"] == method)
        return math.inf if value is None else value

    return _judged(
        "GA/DE has slightly better SM on the other cases",
        cases,
        [c for c in cases if all(sm(c, OURS) < sm(c, rival) for rival in RIVALS)],
        "a lower mean than both rivals",
        {f"{r} is lower on": [c for c in cases if sm(c, r) < sm(c, OURS)] for r in RIVALS},
    )


def _fewer_workers(cases: Sequence[str], entries: Sequence[Entry]) -> Verdict:
    workers = {(e.case, e.seed, e.method): e.workers or math.inf for e in entries}
    lead = dict.fromkeys(cases, 0)  # the seeds won, less the seeds lost
    for (case, seed, method), annealed in workers.items():
        if method == "sa" and case in lead:
            ours = workers[case, seed, OURS]
            lead[case] += (ours < annealed) - (ours > annealed)
    return _judged(
        "GA/DE needs fewer workers than the annealer, except on cases 3 and 4",
        cases,
        [case for case in cases if lead[case] > 0],
        "more seeds won than lost",
        {
            "level on": [case for case in cases if lead[case] == 0],
            "the annealer wins on": [case for case in cases if lead[case] < 0],
        },
    )


def _winners(tests: Rows, measure: str, involving: str | None = None) -> list[str | None]:
    """Return, for each pair of methods, the one that is significantly better, if either is."""
    return [
        test["better"]
        for test in tests
        if test["indicator"] == measure and involving in (None, test["first"], test["second"])
    ]


def _judged(
    claim: str,
    cases: Sequence[str],
    holding: Sequence[str],
    finding: str,
    against: Mapping[str, Sequence[str]],
) -> Verdict:
    verdict = "held" if len(holding) == len(cases) else "held in part" if holding else "failed"
    which = f" ({', '.join(holding)})" if verdict == "held in part" else ""
    evidence = [f"{finding} on {len(holding)} of {len(cases)}{which}"]
    evidence += [f"{what} {', '.join(where)}" for what, where in against.items() if where]
    return Verdict(claim, verdict, "; ".join(evidence))
