"""No plan under unattended tasks, turns, limits and copies: the cause, and what was tried."""

import json
import os

import pytest

from malbp import Line, Plan, Status, Task, evaluate, solve
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.report.wording import remedy_sentence
from tests.brute_force import true_front
from tests.support import tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "8"))
EXACT = {"method": "dp", "evaluations": 500_000}
CURE, HOIST = {"workers": 0}, {"occupies": ["hoist"]}


def line_of(*tasks, chained=False, **settings):
    """Return a line with a cycle time of 10 from tasks given as (time, other fields)."""
    named = [
        Task("abcdef"[i], {"A": time}, ["abcdef"[i - 1]] * (chained and i > 0), **more)
        for i, (time, more) in enumerate(tasks)
    ]
    return Line(tasks=named, products={"A": 1}, cycle_time=10, **settings)


def having(**amounts):
    return 1, {"amounts": amounts}


def explained(line):
    """Return the cause and the remedies, whose plans must be valid and survive saving."""
    result = solve(line, **EXACT)
    assert result.status is Status.INFEASIBLE
    for remedy in result.remedies:
        assert evaluate(remedy.applied_to(line), remedy.plan).valid
        assert remedy_sentence(remedy, line).startswith("With ")
    saved = json.loads(json.dumps(result_to_json(result)))
    assert result_from_json(saved).remedies == result.remedies
    return result.reason, {remedy.setting: remedy.value for remedy in result.remedies}


@pytest.mark.parametrize("stations", [3, None])
def test_a_long_task_gets_a_second_copy_of_its_station(stations):
    """It fills both cycles, so it has the middle station to itself."""
    line = line_of((8, {}), (19, {}), (8, {}), chained=True, stations=stations)
    reason, remedies = explained(line)
    assert "task b takes 19, longer than the cycle time of 10" in reason
    assert remedies == {"copies": (1, 2, 1), "cycle_time": 19}


def test_an_older_format_keeps_the_offer_of_copies_from_its_readers():
    saved = result_to_json(solve(line_of((19, {}), stations=1), **EXACT))
    assert saved["format"] == 1
    assert [entry["setting"] for entry in saved["remedies"]] == ["cycle_time"]
    assert [entry["value"] for entry in saved["further_remedies"]] == [[2]]


def test_a_long_cure_is_split_as_coarsely_as_gives_a_plan():
    """Halves of 6 do not fit beside a task of 5, but quarters of 3 can go one and three."""
    reason, remedies = explained(line_of((2, {}), (14, CURE), (3, {}), chained=True, stations=2))
    assert "unattended task b takes 14" in reason
    assert remedies["split"] == {"b": 2}
    _, remedies = explained(line_of((5, {}), (12, CURE), (1, {}), chained=True, stations=2))
    assert remedies["split"] == {"b": 4}


def test_copies_are_not_offered_under_drift():
    line = line_of((19, {}), stations=1, cycle_rule="drift", drift=1)
    assert "copies" not in explained(line)[1]


@pytest.mark.parametrize(
    ("line", "cause", "setting", "value"),
    [
        (
            line_of(having(strain=9), stations=1, worker_limits={"strain": 8}),
            "too much strain for a worker: task a has 9, and the limit is 8",
            "worker_limits",
            {"strain": 9},
        ),
        (
            line_of(*[having(strain=5)] * 3, stations=2, worker_limits={"strain": 8}),
            "at 8 for a worker, the tasks' 15 takes 3 workers, and the limit is 2",
            "worker_limits",
            {"strain": 10},
        ),
        (
            line_of(*[having(rack=2)] * 3, stations=2, station_limits={"rack": [1, 4]}),
            "too much rack: the tasks have 6, and the stations have room for 5",
            "station_limits",
            {"rack": (2, 4)},
        ),
        (
            line_of((6, HOIST), (6, HOIST | CURE), stations=1, max_workers=2),
            "occupy hoist need 2 stations to take their turns, and the line has 1",
            "stations",
            2,
        ),
        (
            line_of(*[(9, {})] * 4, stations=2, copies=[2, 1]),
            "the work takes 36, and the 3 workers allowed have 30",
            "copies",
            (3, 1),
        ),
        (
            line_of((1, {}), (1, {}), max_workers=[1, 0]),
            "no worker is allowed at station 2",
            "max_workers",
            1,
        ),
    ],
)
def test_the_cause_is_in_the_words_of_the_rule(line, cause, setting, value):
    reason, remedies = explained(line)
    assert cause in reason
    assert remedies[setting] == value


@pytest.mark.parametrize("seed", range(LINES))
def test_any_line_with_no_plan_is_explained(seed):
    line = tiny_line(seed, most_tasks=4, heavy=True, rules=seed % 3 == 0, floor=seed % 2)
    while line.work and true_front(line):
        line = line.replace(cycle_time=round(line.cycle_time * 0.7, 3))
    assert not line.work or explained(line)[0]


def test_a_frozen_station_may_have_all_of_an_amount():
    line = line_of(having(rack=2), (1, {}), stations=2, station_limits={"rack": 3})
    result = solve(line, current=Plan([[["a"]], [["b"]]]), freeze=[1], goal="workers", **EXACT)
    assert result.status is Status.OPTIMAL
