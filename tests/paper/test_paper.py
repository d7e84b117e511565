import pytest

from malbp.study.campaign import running
from paper import duel as paper_duel
from paper import study as paper
from paper.cases import paper_cases
from paper.claims import verdicts
from paper.duel import Duel, Entry, run_duels
from paper.tables import duel_table

CASES = [f"c{number}" for number in range(1, 11)]
MEASURES = ("gd", "spacing", "igd", "hypervolume_ratio")


def judged(lead, workers, seeds=7):
    """Judge made-up runs, in which ga-de leads by `lead[case]` and has `workers[case]` to 5."""
    runs, entries = [], []
    for case, ahead, ours in zip(CASES, lead, workers, strict=True):
        for seed in range(seeds):
            for method in ("ga-de", "nsga2", "demo"):
                value = 10 + seed - ahead * (method == "ga-de") * (1 + seed / 10)
                run = {"line": case, "method": method, "seed": seed}
                runs.append(run | dict.fromkeys(MEASURES, value))
            entries += [Entry(case, seed, "sa", 0, 3, 5), Entry(case, seed, "ga-de", 0, 3, ours)]
    return verdicts(CASES, runs, entries)


def test_claims_hold_on_figures_like_the_papers():
    """Ties on the small cases, leads on the rest, and no worker saved on cases 3 and 4."""
    found = judged([0] * 4 + [1] * 6, [4, 4, 5, 5] + [4] * 6)
    assert [verdict.verdict for verdict in found] == ["held"] * 5


def test_claims_fail_on_the_opposite_figures():
    """The evidence names the winner, and a run with no plan counts as a loss."""
    found = judged([-1] * 10, [5] * 8 + [6, None])
    assert [verdict.verdict for verdict in found] == ["failed"] * 5
    assert "nsga2 is significantly better on c5" in found[2].evidence
    assert found[4].evidence.endswith("the annealer wins on c9, c10")


def test_claims_hold_in_part():
    """One case against a claim is enough to keep it from holding."""
    found = judged([0, 0, 0, 1, 1, 1, 1, 1, 1, 0], [4] * 9 + [5])
    assert [verdict.verdict for verdict in found] == ["held in part"] * 5
    assert "5 of 6 (c5, c6, c7, c8, c9)" in found[1].evidence


def test_claims_are_not_tested_on_too_few_seeds():
    """Six seeds cannot show a difference, so they must not count as showing a tie."""
    assert [v.verdict for v in judged([1] * 10, [4] * 10, seeds=6)[:3]] == ["not tested"] * 3


def test_duel_table_counts_runs_without_a_plan():
    """They are left out of the means, and listed under the table."""
    case = paper_cases(None)[0]
    entries = [Entry(case.name, 0, "sa", 0.1, 2, 3, 1.0, 2.0), Entry(case.name, 0, "ga-de", 0.1)]
    table = duel_table([case], entries)
    assert "**3.0** / -" in table and f"ga-de on {case.name}, 1 of 1" in table


def test_duel_gives_all_the_annealers_station_count(tmp_path):
    """The hybrid and ga-de plan the stations that the annealer chose."""
    entries = run_duels([Duel(paper_cases(None)[0], 0, 500, 30.0)], tmp_path, 0, lambda *_: None)
    assert [entry.method for entry in entries] == ["sa", "ga-de", "hybrid"]
    assert len({entry.stations for entry in entries}) == 1
    assert entries[2].workers <= entries[0].workers


def test_study_resumes_with_nothing_redone(tmp_path, monkeypatch):
    """A second call prints the same text from the saved runs, and redoes only a damaged one."""
    study = paper.Study(seeds=1, evaluations=400, hybrid_seconds=0, reference_seconds=0)
    text = paper.run_study(study, tmp_path, processes=0)
    assert "generated graphs" in text and text.count("| 10-generated111 ") == 3
    assert (tmp_path / "study.md").read_text(encoding="utf-8") == text

    fought, fight = [], paper_duel._fight
    monkeypatch.setattr(running, "perform", lambda run: pytest.fail(f"redid {run}"))
    monkeypatch.setattr(paper_duel, "_fight", lambda duel: fought.append(duel) or fight(duel))
    assert paper.run_study(study, tmp_path, processes=0) == text and not fought
    next((tmp_path / "duels").iterdir()).write_text("{")
    paper.run_study(study, tmp_path, processes=0)
    assert len(fought) == 1
