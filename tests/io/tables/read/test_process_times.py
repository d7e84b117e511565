"""Machine time, cure time, things taken in turn and amounts, from a table's columns."""

from pathlib import Path

import pytest

from malbp import InputError, Plan, evaluate, read, solve
from malbp.io import read_plans
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.tables.options import TableOptions
from tests.io.tables.making import advice, table, text_file

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")

GLUE = "Task;Time (min);Workers needed;Pred / 1;35;1; / 2;120;0;1 / 3;20;;2"


def test_no_workers_is_unattended_and_may_be_split(tmp_path):
    """Nobody watches the glue, so there are 55 min of labour."""
    found = table(tmp_path, GLUE)
    assert [task.workers for task in found.line.tasks] == [1, 0, 1]
    assert "total work 55 min, beside the time of 1 unattended task" in found.notes
    found = table(tmp_path, GLUE, cycle_time=60, split={"2": None})
    assert (found.times["2#20"], found.after["3"]) == (6, "2#20")
    with pytest.raises(InputError, match=r"line\.csv: split=: task 1 has a worker"):
        table(tmp_path, GLUE, split={"1": 2})


@pytest.mark.parametrize(
    "headers",
    [
        "Manual time (min);Machine time (min)",
        "Handzeit;Maschinenzeit",
        "Temps manuel;Temps machine",
        "手作业时间;机器时间",
    ],
)
def test_machine_time_follows_its_row_at_the_same_station(tmp_path, headers):
    """It keeps the rig meanwhile. A row with nothing but a machine time is unattended itself."""
    text = f"Task;{headers};Pred;Occupies / a;2;70;;rig / b;5;0;a; / c;;9;b;"
    found = table(tmp_path, text)
    assert found.times == {"a": 2, "a/machine": 70, "b": 5, "c": 9}
    assert found.after == {"a/machine": "a", "b": "a/machine", "c": "b"}
    assert [task.workers for task in found.line.tasks] == [1, 0, 1, 0]
    assert found.line.task("a/machine").occupies == ("rig",)
    assert (found.line.together, found.warnings) == ((("a", "a/machine"),), "")


def test_a_total_with_the_machine_time_is_not_counted_too(tmp_path):
    found = table(tmp_path, "Task;Manual time;Machine time;Total time;Pred / a;2;7;9; / b;5;1;6;a")
    assert found.times == {"a": 2, "a/machine": 7, "b": 5, "b/machine": 1}


@pytest.mark.parametrize(
    ("header", "added"),
    [("Machine time", "a/machine"), ("Cure time", "a/cure"), ("Waiting time", "a/cure")],
)
def test_process_time_that_the_time_may_include_is_only_warned_of(tmp_path, header, added):
    text = f"Task;Time;{header};Pred / a;20;8; / b;5;;a"
    found = table(tmp_path, text)
    assert found.times == {"a": 20, "b": 5}
    assert table(tmp_path, text, **advice(found.warnings)[0]).times[added] == 8


def test_a_cure_is_split_and_goes_on_along_todays_line(tmp_path):
    """Of its 15 parts of 6 min, the 10 that fit are at the station between."""
    text = "Task,Time (min),Cure time (h),Pred,Station\na,20,1.5,,1\nb,50,,,2\nc,20,,a,3\n"
    path = text_file(tmp_path, text)
    line, plan = read_today(path, Overrides(cycle_time=60), TableOptions())
    assert [len(turns) for turns in plan.turns] == [5, 10, 0]
    assert evaluate(line, plan).valid
    assert read_plans(path, line=line) == (plan,)
    assert "the cure of task a/cure stays at one station" in read(path).remarks[-1]


def test_todays_plan_gets_its_turns(tmp_path):
    """Bo could start at once, so has the hoist first; a column Turn says otherwise."""
    rows = ["a,5,1,Al,,", "b,5,1,Al,hoist,1", "c,5,1,Bo,hoist,2", "d,9,2,unattended,,1"]
    for last, turns in (("Note", ("c", "b")), ("Turn", ("b", "c"))):
        path = text_file(
            tmp_path, "\n".join([f"Task,Time,Station,Operator,Occupies,{last}", *rows])
        )
        line, plan = read_today(path, Overrides(), TableOptions())
        assert (plan.turns, line.task("d").workers) == ((turns, ("d",)), 0)
        assert plan.with_turns([[], []]).with_people(None) == Plan([[["a", "b"], ["c"]], []])


def test_a_limit_makes_amounts_of_the_column_that_it_names(tmp_path):
    text = "Task;Time;Pred;Strain (points);Kit / a;5;;12;rack=1,5 / b;5;a;;rack=2, bins=1"
    assert advice(table(tmp_path, text).warnings)[0] == {"columns": {"amounts": "Strain (points)"}}
    limits = {"worker_limits": {"strain": 80}, "station_limits": {"RACK": 3}}
    line = table(tmp_path, text, columns={"amounts": "Kit"}, **limits).line
    assert [dict(t.amounts) for t in line.tasks] == [
        {"strain": 12, "rack": 1.5},
        {"rack": 2, "bins": 1},
    ]
    assert dict(line.station_limits) == {"rack": 3}
    with pytest.raises(InputError, match=r"line 2, column D .* '-12' is not an amount"):
        table(tmp_path, text.replace("12", "-12"), **limits)
    with pytest.raises(InputError, match="no task has an amount of 'noise'"):
        table(tmp_path, text, worker_limits={"noise": 3})


def test_copies_are_given_by_label(tmp_path):
    text = "Task;Time;Station / a;5;ST10 / b;5;ST20 / c;5;ST30"
    assert table(tmp_path, text, copies={"st20": 2}).line.copies == (1, 2, 1)
    with pytest.raises(InputError, match="there is no station 'ST40'; the stations are ST10, "):
        table(tmp_path, text, copies={"ST40": 2})
    with pytest.raises(InputError, match="copies= needs a given number of stations"):
        table(tmp_path, GLUE, copies={2: 2})


@pytest.mark.parametrize(
    ("name", "options", "crews"),
    [
        ("cure-unattended.csv", {}, [1, 0, 1]),
        ("cure-long.csv", {"split": {"30": None}}, [1, 0, 1]),
        ("machine-time.csv", {"copies": [2]}, [1]),
    ],
)
def test_process_time_gives_the_right_head_count(name, options, crews):
    """Two workers each: nobody watches the glue, and the rig's station is built twice."""
    path = Path(__file__).with_name("files") / name
    result = solve(read(path, cycle_time=60, **options), method="dp", goal="workers")
    assert (result.plans[0].workers, [*map(len, result.plans[0].stations)]) == (2, crews)
    if options:
        remedies = solve(read(path, cycle_time=60), method="dp", goal="workers").remedies
        assert next(iter(options)) in [remedy.setting for remedy in remedies]
