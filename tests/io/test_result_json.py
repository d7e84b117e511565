import dataclasses
import json
import math

import pytest

from malbp import InputError, Plan, Result, ScoredPlan, Status, evaluate
from malbp.io import read, read_plans, read_result, write_line, write_result
from malbp.io.saved.result_json import result_to_json
from malbp.problem.goal import Goal
from malbp.problem.result import Rebalance, Remedy, Settings, Statistics
from tests.support import independent_judge, needs_data, simple_line

LINE = simple_line({"a": 3, "b": 4.1}, {"b": "a"}, cycle_time=5, stations=2)
PLAN = Plan([[["a"]], [["b"]]])


def scored(line, plan):
    return ScoredPlan(plan.stations, *evaluate(line, plan).objectives[1:])


def full_result():
    """Return a result in which no field has its default."""
    merged = scored(LINE.replace(cycle_time=8, stations=1), Plan([[["a", "b"]]]))
    settings = Settings(
        method="dp",
        goal=Goal("weighted", (1, 0.5, 0), 3, 2.5, 9),
        time_limit=math.inf,
        evaluations=100,
        seed=7,
        threads=2,
        parameters={"width": 3, "exact": False, "rates": (0.1, math.inf), "start": None},
        warm_start=(PLAN,),
        current=Plan(merged.stations),
        max_moves=0,
        move_window=1,
        freeze=(2,),
    )
    longer = scored(LINE.replace(cycle_time=8), PLAN)
    return Result(
        line=LINE,
        status=Status.OPTIMAL,
        plans=(scored(LINE, PLAN),),
        workers_lower_bound=2,
        proved=("workers", "weighted"),
        cycle_time_lower_bound=4.1,
        stations_lower_bound=2,
        moves_lower_bound=1,
        rebalances=(Rebalance(plan=scored(LINE, PLAN), moves=1, moves_lower_bound=1),),
        head_count=2,
        reassignments_lower_bound=1,
        reason="why",
        culprits=("b",),
        remedies=(Remedy(setting="cycle_time", value=8, plan=longer, workers_lower_bound=2),),
        notes=("note",),
        warnings=("a column was ignored",),
        tightened=1,
        settings=settings,
        statistics=Statistics(seconds=1.5, evaluations=9, interrupted=True, versions={"x": "1"}),
    )


def saved(folder, fields):
    path = folder / "result.json"
    path.write_text(json.dumps(fields), encoding="utf-8")
    return path


def test_every_field_round_trips_as_strict_json(tmp_path):
    """Nothing is lost, a field added to Result must be added here, and no Infinity is written."""
    result, path = full_result(), tmp_path / "result.json"
    for part in (result, result.settings, result.settings.goal, result.statistics):
        assert all(getattr(part, f.name) != f.default for f in dataclasses.fields(part))
    write_result(result, path)
    json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)
    assert read_result(path) == result
    assert read(path) == LINE


def test_result_without_plans_round_trips(tmp_path):
    """An infeasible result has a null bound and no plans."""
    result = Result(line=LINE.replace(cycle_time=None), status=Status.INFEASIBLE)
    path = saved(tmp_path, result_to_json(result) | {"statistics": {"evaluations": 0.0}})
    assert (read_result(path), read_plans(path)) == (result, ())


@needs_data
def test_independent_checker_accepts_our_files(tmp_path):
    """The line and the result that we write are what the outside checker expects."""
    write_line(LINE, tmp_path / "line.json")
    write_result(full_result(), tmp_path / "result.json")
    files = (json.loads((tmp_path / name).read_bytes()) for name in ("line.json", "result.json"))
    assert len(independent_judge().check(*files)) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 4}, "has format 4"),
        ({"line": None}, "malbp check LINE PLAN"),
        ({"status": "best"}, "status must be one of"),
        ({"status": "infeasible"}, "yet there are 1 plans"),
        ({"workers_lower_bound": 3}, "fewer workers than"),
        ({"plans": [{"stations": [[["b"]], [["a"]]]}]}, "plan 1: task b is at station 1"),
        ({"plans": [{"stations": PLAN.stations, "load_std": 0}]}, "states load_std 0 but scores"),
        ({"plans": [{"stations": [["a"]]}]}, "station 1, worker 1 must be a list"),
        ({"settings": {"seed": "x"}}, "settings: seed must be a whole number"),
        ({"remedies": [{"setting": "luck"}]}, "remedy 1 needs a setting"),
    ],
)
def test_edited_result_is_refused(tmp_path, changes, message):
    """A saved result is not trusted: it must still be true of its line."""
    with pytest.raises(InputError, match=rf"result\.json: .*{message}"):
        read_result(saved(tmp_path, result_to_json(full_result()) | changes))


@pytest.mark.parametrize(
    "fields",
    [
        {"plans": [{"workers": 9, "stations": [[["1"], [2]]]}], "their_key": 1},
        {"stations": [[["1"], ["2"]]]},
        [{"stations": [[["1"], ["2"]]]}],
        [[[1], [2]]],
    ],
)
def test_plans_are_read_from_anyones_json(tmp_path, fields):
    """A foreign result or a bare plan is read without being judged."""
    assert read_plans(saved(tmp_path, fields)) == (Plan([[["1"], ["2"]]]),)


def test_plans_are_not_read_from_a_line_or_from_repeated_keys(tmp_path):
    """Swapped arguments and pasted-in keys are named."""
    path = tmp_path / "line.json"
    write_line(LINE, path)
    with pytest.raises(InputError, match="this is a line, not a plan"):
        read_plans(path)
    path.write_text('{"plans": [{"stations": [], "stations": []}]}', encoding="utf-8")
    with pytest.raises(InputError, match=r"plans\[0\]: the key 'stations' is given twice"):
        read_plans(path)


def test_newer_remedies_leave_a_result_of_format_1_readable(tmp_path):
    """The first release refuses a remedy that it does not know, so those get a key of their own."""
    remedies = (
        Remedy(setting="workers", value=2, plan=scored(LINE, PLAN)),
        Remedy(setting="max_workers", value=2, plan=scored(LINE, PLAN)),
        Remedy(setting="drift", value=0.5, plan=scored(LINE, PLAN)),
    )
    result = Result(line=LINE, status=Status.INFEASIBLE, remedies=remedies)
    fields = result_to_json(result)
    assert (fields["format"], [r["setting"] for r in fields["remedies"]]) == (1, ["workers"])
    assert read_result(saved(tmp_path, fields)) == result


def test_a_team_plan_round_trips_as_format_2(tmp_path):
    """A team's task stands in each worker's list."""
    line = LINE.replace(max_workers=2, tasks=[dataclasses.replace(LINE.tasks[0], workers=2)])
    line = line.replace(stations=1)
    result = Result(
        line=line, status=Status.FEASIBLE, plans=(scored(line, Plan([[["a"], ["a"]]])),)
    )
    fields = result_to_json(result)
    assert (fields["format"], fields["line"]["format"]) == (2, 2)
    assert read_result(saved(tmp_path, fields)) == result


def test_a_result_keeps_its_warnings_when_it_serves_as_a_line(tmp_path):
    """Solving it again must not lose the word that a column was ignored."""
    assert read(saved(tmp_path, result_to_json(full_result()))).remarks == full_result().warnings


@pytest.mark.parametrize(
    ("opening", "item", "times", "message"),
    [
        ('{"plans": [', "[],", 3_100_000, "limit of 3,000,000 lists"),
        ('{"plans": [', "0,", 12_100_000, "limit of 12,000,000 values"),
        ('{"plans": [', "[ ],", 30_000, "have no task"),
        ('{"stations": [', "[],", 30_000, "limit of 10,000 stations"),
    ],
)
def test_a_flood_of_empty_lists_is_refused(tmp_path, opening, item, times, message):
    """The largest are counted rather than parsed, which would take gigabytes."""
    path = tmp_path / "result.json"
    path.write_text(opening + item * times + "[]]}", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_plans(path)
