"""Campaign files."""

import pytest

from malbp import InputError
from malbp.io import write_line
from malbp.study import read_campaign
from tests.study.own_methods import LINE

GOOD = {"lines": '["example:cab"]', "methods": '["ga-de"]', "evaluations": "100"}


def test_read_campaign_takes_overrides_patterns_and_budgets(tmp_path):
    """Paths start from the file's folder, and the nearest budget replaces the others whole."""
    for name in ("b.json", "a.json", "a.best.json"):
        write_line(LINE, tmp_path / name)
    (tmp_path / "c.toml").write_text("""
        seeds = [3, 1]
        evaluations = 100
        lines = [
          { file = "*.json", exclude = "*.best.json", cycle_time = 9 },
          { file = "example:cab", name = "rush", max_workers = 3, evaluations = 50 },
          { generate = { tasks = 7, seed = 2 }, name = "made" },
        ]
        [[methods]]
        method = "ga-de"
        parameters = { population = 10 }
        [[methods]]
        method = "dp"
        time_limit = 5
    """)
    campaign = read_campaign(tmp_path / "c.toml")
    a, _, rush, made = campaign.lines
    ga_de, dp = campaign.methods
    assert [instance.name for instance in campaign.lines] == ["a", "b", "rush", "made"]
    assert (a.line.cycle_time, rush.line.max_workers, len(made.line.tasks)) == (9, 3, 7)
    assert (campaign.seeds, ga_de.tuning().population) == ((3, 1), 10)
    budgets = [campaign.budget(*pair) for pair in ((a, ga_de), (rush, ga_de), (rush, dp))]
    assert budgets == [(None, 100), (None, 50), (5, None)]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("seds", "3", "unknown key 'seds'; did you mean 'seeds'?"),
        ("seeds", "[1, 1]", "seed 1 is listed twice"),
        ("seeds", "0", "seeds must be a count"),
        ("seeds", "true", "seeds must be a whole number or a list"),
        ("seeds", "[", "not valid TOML"),
        ("format", "2", "upgrade malbp"),
        ("time_limit", "nan", "time_limit must be a number of seconds above 0"),
        ("evaluations", None, "ga-de has no budget on cab"),
        ("lines", None, "a campaign needs lines"),
        ("lines", "[3]", "lines, entry 1: expected text or a table"),
        ("lines", '["gone.json"]', "gone.json"),
        ("lines", '["*.json"]', "no file matches"),
        ("lines", '["example:cab", "example:cab"]', "two lines are called 'cab'"),
        ("lines", '[{ file = "example:cab", cycletime = 3 }]', "did you mean 'cycle_time'?"),
        ("lines", "[{ generate = { task = 3 } }]", "did you mean 'tasks'?"),
        ("methods", '["gade"]', "methods, entry 1: unknown method 'gade'"),
        ("methods", '[{ method = "ga-de", seeds = 3 }]', "seeds belongs at the top"),
        ("methods", '[{ method = "ga-de", parameters = { pop = 3 } }]', "no parameter 'pop'"),
        ("methods", '[{ method = "dp", exact = false }]', "without exact solvers"),
        ("methods", '["no_such_module:f"]', "cannot load no_such_module:f"),
        ("methods", '["math:sqrt"]', "must accept (line, seed, time_limit, evaluations)"),
    ],
)
def test_read_campaign_names_each_fault(tmp_path, key, value, message):
    """It does so before any run, and names the file."""
    path = tmp_path / "c.toml"
    path.write_text("".join(f"{k} = {v}\n" for k, v in (GOOD | {key: value}).items() if v))
    with pytest.raises(InputError) as caught:
        read_campaign(path)
    assert message in str(caught.value)
    assert str(caught.value).startswith(str(path))


def test_read_campaign_takes_a_drift_and_its_sequence(tmp_path):
    """As on the command line, with the sequence's file beside the campaign's."""
    (tmp_path / "order.txt").write_text("A\nB\nB\nA\nB\nA\nB\nB\n")
    entry = '{ file = "example:cab", drift = "25%", sequence = "order.txt" }'
    (tmp_path / "c.toml").write_text(f'lines = [{entry}]\nmethods = ["dp"]\ntime_limit = 1')
    [instance] = read_campaign(tmp_path / "c.toml").lines
    assert (instance.line.drift, "".join(instance.line.sequence)) == (13, "ABBABABB")
