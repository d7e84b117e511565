"""Lines with unattended tasks, turns, limits and copies: their faults, and their files."""

import json

import pytest

from malbp import InputError, Line, Task
from malbp.io.saved.line_json import line_from_json, line_to_json
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from tests.support import random_plan, tiny_line


def line_with(task=None, **settings):
    tasks = [Task("a", {"A": 1}, amounts={"strain": 2}), Task("b", {"A": 1}, **(task or {}))]
    return Line(**{"tasks": tasks, "products": {"A": 1}, "stations": 2, **settings})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"task": {"workers": 0, "uses": ["rig"]}}, "task b: it is unattended .* under occupies"),
        ({"task": {"workers": 0, "needs": {"side": "left"}}}, "task b: it is unattended"),
        ({"task": {"amounts": {"rack": -1}}}, "task b: its amount of rack must be a number from 0"),
        ({"task": {"occupies": [" "]}}, "task b: occupies must name each zone or tool"),
        ({"tasks": [Task("a", {"A": 1}, workers=0)]}, "at least one task with a worker"),
        ({"worker_limits": {"stain": 1}}, "no task has an amount of 'stain'; theirs are strain"),
        ({"worker_limits": {"strain": [1, 2]}}, "worker_limits: strain must be a number"),
        ({"station_limits": {"strain": [1, -2]}}, "station_limits: strain must be a number"),
        ({"station_limits": {"strain": [1]}}, "strain lists 1 numbers for 2 stations"),
        ({"station_limits": 4}, "station_limits must give a limit by amount"),
        ({"copies": [1, 0]}, "copies must be a whole number from 1 to 100, not 0"),
        ({"copies": [1, 1, 1]}, "copies lists 3 numbers for 2 stations"),
        ({"copies": [1, 2], "stations": None}, "copies .* needs a given number of stations"),
        ({"copies": 2, "cycle_rule": "drift", "drift": 1}, "copies do not go with .* drift"),
        ({"max_workers": [0, 0]}, "max_workers must be a whole number from 1"),
    ],
)
def test_refused_with_the_cause(given, cause):
    with pytest.raises(InputError, match=cause) as error:
        line_with(**given)
    assert len(error.value.faults) == 1


def test_format_is_3_only_where_a_rule_is_in_use():
    plain = line_with().replace(tasks=[Task("a", {"A": 1})], copies=[1, 1])
    assert (line_to_json(plain)["format"], plain.copies) == (1, 1)
    assert line_to_json(plain.replace(max_workers=[1, 0]))["format"] == 3


def test_limit_goes_with_the_last_task_that_has_its_amount():
    line = line_with(worker_limits={"strain": 3})
    assert [line.replace(tasks=[task]).worker_limits for task in line.tasks] == [{"strain": 3}, {}]


@pytest.mark.parametrize("seed", range(20))
def test_line_and_plan_survive_json(seed):
    line = tiny_line(seed, floor=seed % 2, heavy=True)
    plan = random_plan(line, seed)
    fields, saved = json.loads(json.dumps([line_to_json(line), plan_to_json(plan)]))
    assert (line_from_json(fields), plan_from_json(saved, "plan", "")) == (line, plan)
