"""Unattended time, turns, amounts and copies in every report."""

import re

import openpyxl
import pytest

from malbp import Plan, evaluate, read
from malbp.cli.flags import as_flag
from malbp.io import read_plans
from malbp.problem.result import Remedy, Settings
from malbp.report import assignment_frame, plot_gantt, plot_precedence, wording, write_xlsx
from malbp.report.figures import figures_of
from malbp.report.terminal.result import result_text
from malbp.report.today import answer, floor
from malbp.report.today.changes import change_list
from malbp.report.today.holding import holding
from tests.cli.running import run
from tests.report.plans import OVEN, OVEN_PLAN, result_of

RESULT = result_of(OVEN, OVEN_PLAN)


def test_the_terminal_shows_nobodys_tasks_turns_amounts_and_copies():
    text = result_text(RESULT)
    assert text.startswith("4 workers on 2 stations")
    assert re.search(r"\n +1 +10\.00 +3/4 +1 +3\.00 +0\.00 +4/5 +lift\n", text)
    assert re.search(r"nobody +cure#1-2\n +2 x2 +8\.00 +1/4 +1 +6\.00 +2\.00 +4/5 +pack\n", text)
    assert "Turns with hoist at station 1: lift, turn" in text


def test_figures_and_people_count_each_copy_with_its_share():
    """Two people take 12 minutes each for every other unit. All work is 3 + 3 + 12."""
    evaluation = evaluate(OVEN, OVEN_PLAN)
    figures, held = figures_of(RESULT, OVEN_PLAN, evaluation), holding(OVEN, OVEN_PLAN, evaluation)
    assert (figures.heaviest_load, figures.slowest_station) == (6, 10)
    assert [person.load for person in held.people] == [3, 3, 6, 6]
    assert held.efficiency(10) == pytest.approx(evaluation.efficiency)


def test_the_workbook_says_what_each_wait_is_for(tmp_path):
    write_xlsx(RESULT, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True)
    rows = {row[3]: row for row in book["Schedule A"].values}
    assert rows["turn"][-2:] == ("hoist (turn 2 of 2)", "hoist after lift (W1)")
    assert rows["pack"][-1] == "cure#4 Cure (unattended)"
    assert rows["cure#1-2"][1:9] == ("Unattended", 1, "cure#1-2", "Cure", None, 6, 4, 10)
    assert ("Whole station", "rack", 3, 4, 0.75) in [row[1:] for row in book["Amounts"].values]
    assert [row[1] for row in book["Loads"].values][1:5] == [3, 3, 6, 0]
    said = []
    assert read(tmp_path / "plan.xlsx", notify=said.append) == OVEN
    assert "Ignored" not in str(said)


def test_the_change_list_has_turns_and_unattended_tasks():
    """No worker's tasks change, and yet it must not say that nothing does."""
    today = OVEN_PLAN.with_turns([["turn", "lift", "cure#1"], ["cure#2", "cure#3", "cure#4"]])
    changes = change_list(OVEN, today, OVEN_PLAN)
    assert [(change.who, floor.brief(change)) for change in changes] == [
        ("Unattended", "takes on cure#2 from station 2"),
        ("Turns with hoist", "new order lift, turn"),
    ]
    result = result_of(OVEN, OVEN_PLAN, settings=Settings(current=Plan(today.stations)))
    assert answer.change_sentence(result).startswith(
        "4 people, as today, and no reassignment, though work changes at 1 station,"
    )


def test_frames_and_plots_have_unattended_tasks():
    pytest.importorskip("matplotlib")
    frame = assignment_frame(RESULT).set_index("task")
    assert list(frame.loc["cure#3", ["station", "team", "load", "copies"]]) == [2, 0, 0, 2]
    assert read_plans(assignment_frame(RESULT), line=OVEN) == (OVEN_PLAN,)
    assert "cure#3" in [text.get_text() for text in plot_precedence(RESULT).texts]
    labels = [label.get_text() for label in plot_gantt(RESULT).get_yticklabels()]
    assert labels[:4] == ["1.1", "1.2", "1 unattended", "1 hoist"]


@pytest.mark.parametrize(
    ("setting", "value", "words", "flag"),
    [
        ("copies", (1, 3), "3 copies of station 2", "--copies 1,3"),
        ("split", {"cure": 4}, "task cure in 4 parts", "--split cure=4"),
        (
            "worker_limits",
            {"strain": 6.0},
            "a strain limit of 6 for a worker",
            "--worker-limit strain=6",
        ),
        (
            "station_limits",
            {"rack": (4, 5)},
            "rack limits by station of 4, 5",
            "--station-limit rack=4,5",
        ),
    ],
)
def test_a_remedy_is_worded_and_can_be_typed(setting, value, words, flag):
    remedy = Remedy(setting=setting, value=value, plan=RESULT.plans[0])
    assert words in wording.remedy_sentence(remedy, OVEN)
    assert as_flag(wording.remedy_option(remedy, OVEN)) == flag


def test_the_rules_are_options(tmp_path):
    flags = "--copies 3=2 --worker-limit strain=25 --station-limit rack=7,8,9,9 --split 90=2"
    run(
        "convert",
        "example:gearbox",
        *flags.split(),
        "--max-workers",
        "2,0,2,2",
        "--json",
        tmp_path / "line.json",
    )
    line = read(tmp_path / "line.json")
    assert (line.copies, line.max_workers, line.loads["90#2"]) == ((1, 1, 2, 2), (2, 0, 2, 2), 8)
    assert (line.worker_limits, line.station_limits) == ({"strain": 25}, {"rack": (7, 8, 9, 9)})


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--copies 1,0,1,1", "'0' is not a whole number"),
        ("--worker-limit strain", "needs a name, then =, then a value"),
        ("--worker-limit strain=1 --worker-limit strain=2", "strain is given twice"),
        ("--station-limit weight=1", "no task has an amount of 'weight'"),
        ("--split 10", "--split: task 10 has a worker"),
    ],
)
def test_a_faulty_option_gets_its_cause(flags, cause):
    assert cause in run("convert", "example:gearbox", *flags.split(), status=2).stderr
