"""The change list, and the answer that heads it."""

import pytest

from malbp import Plan
from malbp.problem.changes import reassignments
from malbp.problem.result import Remedy, Result, Status
from malbp.report import change_frame, wording
from malbp.report.terminal.result import result_text
from malbp.report.today import answer, floor
from malbp.report.today.changes import change_list
from tests.report.plans import scored
from tests.report.today.rebalanced import LARGER, LINE, PART, PLAN, TODAY, least_change
from tests.support import random_plan, tiny_line


def briefs(today, plan):
    return [(change.who, floor.brief(change)) for change in change_list(LINE, today, plan)]


def test_each_person_is_told_what_changes():
    assert briefs(TODAY, PLAN) == [
        ("Ana", "gives up b to Ben at ST10"),
        ("Ben", "takes on b from Ana at ST10"),
        ("Cem", "changes only the order; new order e, d"),
        ("=A*", "gives up old (dropped task); takes on g from Eva at <i id=x> and new (new task)"),
        ("Eva", "is freed; gives up g to =A* at <i id=x>"),
    ]
    assert ("New worker 3", "takes a new post; takes on b from Ana at ST10") in briefs(
        TODAY, LARGER
    )


def test_person_who_moves_takes_tasks_along():
    today = Plan([[["a"], ["b"]], [["c"]]]).with_people([["Ana", "Ben"], ["Cem"]])
    plan = Plan([[["a"]], [["c"], ["b"]]]).with_people([["Ana"], ["Cem", "Ben"]])
    assert briefs(today, plan) == [("Ben", "moves to station =Trim; takes along b")]


def test_names_win_over_the_matching_when_two_posts_no_longer_fit():
    today = Plan([[["a"]], [["b"]]]).with_people([["Ana"], ["Ana"]])
    result = least_change(
        LINE.replace(tasks=LINE.tasks[:2], stations=2),
        today,
        today.with_people([["Ana"], [None]]),
        (),
    )
    assert briefs(today, result.plans[0]) == [
        ("Ana", "gives up this post; gives up b to new worker 1 at =Trim"),
        ("New worker 1", "takes a new post; takes on b from Ana at =Trim"),
    ]
    assert answer.verdict(result).startswith(
        "2 people, 1 more than today's 1, and no reassignment,"
    )


@pytest.mark.parametrize("seed", range(60))
def test_change_list_leads_from_today_to_the_plan(seed):
    """Whoever follows it has the new post's tasks, and everyone else is right to carry on."""
    line = tiny_line(seed, floor=True)
    today, plan = random_plan(line, seed), random_plan(line, seed + 1)
    changes = change_list(line, today, plan)
    left = [[set(tasks) for tasks in crew] for crew in today.stations]
    for change in filter(lambda change: change.before, changes):
        left[change.before.station - 1][change.before.worker - 1] = None
    for change in filter(lambda change: change.after, changes):
        tasks = set(change.before.tasks(today) if change.before else ())
        tasks -= {gone.task for gone in change.tasks("gives up")}
        tasks |= {taken.task for taken in change.tasks("takes on")}
        left[change.after.station - 1].append(tasks)
    for crew, wanted in zip(left, plan.stations, strict=True):
        assert sorted(sorted(own) for own in crew if own is not None) == sorted(map(sorted, wanted))
    handed = sum(len(c.tasks("gives up") + c.tasks("takes along")) for c in changes)
    assert handed == reassignments(today, plan)


def test_terminal_leads_with_the_answer_and_lists_the_rest():
    rows = result_text(least_change()).splitlines()
    assert rows[0] == (
        "4 people, 1 fewer than today's 5, and 2 reassignments, for a cycle time of 30 min."
    )
    cells = [" ".join(row.split()) for row in rows]
    assert "6 1 proved use workers=6" in cells
    assert "4 2 not proved; at least 1 it is the one shown" in cells
    assert "1 reversal of today's order, to approve:" in cells and "e d" in cells
    assert "gap" not in rows[-1]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({}, "may be possible: with up to 5 workers, at least 1 is needed."),
        ({"reassignments_lower_bound": 0}, "Fewer reassignments may be possible. No"),
        (
            {"reassignments_lower_bound": 2},
            "up to 5 workers has fewer reassignments; that is proved",
        ),
        ({}, "No plan with under 4 workers was found; at least 3 are needed."),
        ({"workers_lower_bound": 4}, "No plan on these stations has fewer workers."),
        (
            {"asked": {"freeze": (2,), "move_window": 1}},
            "only with station =Trim frozen and every task within 1 station of today's.",
        ),
    ],
)
def test_only_what_is_proved_is_claimed(fields, said):
    assert said in wording.proof_sentence(least_change(**fields))


def test_plan_that_still_holds_has_nothing_to_change():
    text = result_text(least_change(today=PLAN, others=()))
    assert "Nothing to change: today's plan holds a cycle time of 30 min with 4 people." in text
    assert "reassignment" not in text and "Changes" not in text


def test_reserve_gives_both_times_and_a_remedy_as_it_is_typed():
    """35 is 90% of 38.888..., which must not be rounded down."""
    line = LINE.replace(cycle_time=27, planned_share=0.9)
    remedy = Remedy(setting="cycle_time", value=35, plan=scored(LINE, PLAN))
    text = result_text(Result(line=line, status=Status.INFEASIBLE, remedies=(remedy,)))
    assert "cycle time 27 min (90% of 30 min)" in text
    assert "cycle time of 38.89 min" in text and "Try cycle_time=38.89" in text


def test_frames_carry_the_plants_words():
    pytest.importorskip("pandas")
    from malbp.report import assignment_frame, schedule_frame

    result = least_change()
    taken = change_frame(result).query("change == 'takes on' and task == 'b'").iloc[0]
    assert (taken["person"], taken["whom"], taken["Part"]) == ("Ben", "from Ana at ST10", "=1+1")
    for frame in (assignment_frame(result), schedule_frame(result)):
        row = frame.query("task == 'b'").iloc[0]
        assert [*row[["station_name", "person", *PART]]] == ["ST10", "Ben", *PART.values()]
