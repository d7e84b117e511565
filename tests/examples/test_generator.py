import hashlib
import itertools

import pytest

from malbp import InputError
from malbp.examples import generate
from tests.brute_force import true_front


def test_generate_repeats_on_every_version():
    """A seed's line is pinned: benchmarks made with it must stay comparable."""
    line = generate(300, seed=7, products=3, cycle_time=52)
    text = repr([(task.id, dict(task.times), task.after) for task in line.tasks])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "18ae8f7c42507dd3"
    assert line == generate(300, seed=7, products=3, cycle_time=52)
    assert line.tasks != generate(300, seed=8, products=3, cycle_time=52).tasks


@pytest.mark.parametrize("rule", ["average", "every-product"])
@pytest.mark.parametrize("cycle_time", [None, 0.37, 3600])
def test_generate_always_has_a_plan(rule, cycle_time):
    """Enumeration finds a plan even with no slack, from one station up to one for each task."""
    for seed, (stations, crew) in enumerate(itertools.product((1, 2, 3, 5), (1, 2, 3))):
        line = generate(
            5,
            seed=seed,
            products=1 + seed % 3,
            stations=stations,
            max_workers=crew,
            cycle_time=cycle_time,
            cycle_rule=rule,
            slack=0,
        )
        assert (line.stations, line.max_workers, line.cycle_rule) == (stations, crew, rule)
        assert cycle_time in (None, line.cycle_time)
        assert len(true_front(line)) > 0


def test_generate_makes_an_assembly_graph_at_the_size_limit():
    """The graph is sparse, forks and joins, and has more work than one worker a station can do."""
    line = generate(10_000, products=3)
    assert len(line.tasks) == 10_000
    assert 1 < sum(len(task.after) for task in line.tasks) / 10_000 < 1.6
    assert 0.05 < sum(len(task.after) > 1 for task in line.tasks) / 10_000 < 0.3
    assert any(0 in task.times.values() for task in line.tasks)
    assert min(line.loads.values()) > 0
    assert sum(line.loads.values()) > line.stations * line.cycle_time


@pytest.mark.parametrize(
    "arguments",
    [
        {"tasks": 0},
        {"tasks": 10_001},
        {"stations": 9},
        {"products": 51},
        {"max_workers": 0},
        {"seed": -1},
        {"slack": -0.5},
        {"cycle_time": float("nan")},
        {"cycle_rule": "mean"},
    ],
)
def test_generate_names_a_bad_argument(arguments):
    """An argument out of range is refused by name."""
    with pytest.raises(InputError, match=f"{next(iter(arguments))} must be"):
        generate(**{"tasks": 8, **arguments})
