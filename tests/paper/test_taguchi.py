import dataclasses
import re
from collections import Counter
from itertools import combinations

import pytest

from malbp import InputError
from malbp.examples import generate
from malbp.solving.methods import load_method
from paper.taguchi import L18, LEVELS, Tuning, design, signal_to_noise, tune
from paper.taguchi_output import plot_effects, tuning_tables
from tests.support import ROOT, simple_line


def test_array_is_orthogonal():
    """Any two columns hold each of the nine pairs of levels twice."""
    for one, two in combinations(zip(*L18, strict=True), 2):
        assert list(Counter(zip(one, two, strict=True)).values()) == [2] * 9


def test_ratio_is_smaller_is_better():
    """The mean square of 0.02 and 0.14 is 0.01, which is 20 dB."""
    assert signal_to_noise([0.02, 0.14]) == pytest.approx(20)


def test_tuning_recovers_planted_effects():
    """If each wrong level doubles the response, the right ones are chosen, by 6 dB each."""
    best = {name: by[n % 3] for n, (name, by) in enumerate(LEVELS["ga-de"].items())}
    responses = [[2.0 ** sum(row[n] != best[n] for n in best)] for row in design("ga-de")]
    tuning = Tuning("ga-de", responses)
    assert tuning.chosen == best
    assert all(max(by) - min(by) == pytest.approx(6.02, abs=0.01) for by in tuning.effects.values())


@pytest.mark.parametrize("method", LEVELS)
def test_defaults_are_the_documented_outcome(method):
    """Every parameter is tuned, on legal levels, and its default is the level the docs chose."""
    chosen = load_method(method)
    for row in design(method):
        chosen.tuned(row)
    page = (ROOT / "docs" / "baselines.md").read_text(encoding="utf-8")
    [levels] = re.findall(rf"^\| {method}\b[^|]*\| (\w+=[^|]*) \|", page, re.MULTILINE)
    documented = {name: float(level) for name, level in re.findall(r"(\w+)=([\d.]+)", levels)}
    defaults = dataclasses.asdict(chosen.parameters())
    assert defaults.pop("seeds", "none") == "none"  # a way to start, and no level to tune
    assert documented == defaults


def test_tuning_runs_and_reports(tmp_path):
    """A tiny tuning gives a response per row and seed, tables and a plot."""
    line = generate(20, seed=1, stations=5, slack=0.3)
    tunings = tune(line, ["demo", "sa"], runs=1, evaluations=300, processes=0)
    for tuning in tunings:
        assert [len(row) for row in (*tuning.responses, tuning.confirmation)] == [1] * 19
    assert "de_crossover" in tuning_tables(tunings)
    plot_effects(tunings, tmp_path / "effects.png")
    assert (tmp_path / "effects.png").read_bytes().startswith(b"\x89PNG")


def test_tuning_refuses_runs_without_a_plan():
    """They have no IGD to compare."""
    line = simple_line({"a": 1, "b": 1}, cycle_time=9, stations=2)
    with pytest.raises(InputError, match="found no plan"):
        tune(line, ["demo"], runs=1, evaluations=10, processes=0)
