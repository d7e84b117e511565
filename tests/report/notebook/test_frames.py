"""Results as data frames."""

import pytest

from malbp import InputError, InputWarning, Plan, Result, Status, extras
from malbp.io import read_plans
from malbp.report import assignment_frame, front_frame, schedule_frame
from tests.report.notebook.lift import LINE, PLAN, RESULT

pytest.importorskip("pandas")


def test_front_frame_numbers_the_plans_from_one():
    """Worker 1.2 waits 2 for the lift on product A, which is half of the mix."""
    frame = front_frame(RESULT)
    assert frame.index.tolist() == [1]
    assert (
        tuple(frame.loc[1, ["workers", "load_std", "cycle_deviation"]])
        == RESULT.plans[0].objectives
    )
    assert frame.loc[1, "waiting"] == 1
    empty = front_frame(Result(line=LINE, status=Status.UNKNOWN))
    assert (len(empty), list(empty)) == (0, list(frame))


def test_assignment_frame_gives_each_of_a_team_its_load_and_reads_back():
    frame = assignment_frame(RESULT)
    assert frame.groupby(["station", "worker"])["load"].sum().tolist() == [6, 6, 7]
    assert frame.query("team == 2")["worker"].tolist() == [1, 2]
    assert read_plans(frame.sample(frac=1, random_state=1), line=LINE) == (PLAN,)


def test_schedule_frame_starts_a_team_together():
    lift = schedule_frame(LINE, PLAN).query("task == 'lift'")
    assert lift[["worker", "product", "start", "end"]].to_numpy().tolist() == [
        [1, "A", 4, 7],
        [1, "B", 2, 5],
        [2, "A", 4, 7],
        [2, "B", 2, 5],
    ]


def test_frames_warn_of_a_plan_that_breaks_a_rule():
    with pytest.warns(InputWarning, match="not valid"):
        assert len(assignment_frame(LINE.replace(cycle_time=5), PLAN)) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((RESULT, 0), "no plan 0"),
        ((LINE,), "a Line has no plans"),
        ((PLAN,), "give a Result, or a Line and a Plan"),
        ((Result(line=LINE, status=Status.UNKNOWN),), "this result has no plan"),
        ((LINE, Plan([[["b"]], [["e"]]])), "cannot be timed"),
    ],
)
def test_frames_say_what_they_need(arguments, message):
    with pytest.raises(InputError, match=message):
        schedule_frame(*arguments)


def test_frames_name_the_extra_that_they_need(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="needs pandas: install the notebook extra"):
        front_frame(RESULT)
