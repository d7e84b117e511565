"""What reports say about a rebalance."""

from dataclasses import replace

import pytest

from malbp import Plan
from malbp.problem.goal import Goal
from malbp.problem.result import Rebalance, Remedy, Settings
from malbp.report import wording, write_html
from malbp.report.terminal.result import result_text
from tests.report.plans import FITTING, OVERRUNNING, UNEVEN, result_of, scored

TODAY = Plan([[["a"]], [["b"], ["c"]]])


def rebalanced(**fields):
    """Two workers move task b, and three move nothing."""
    rows = [
        Rebalance(plan=scored(UNEVEN, plan), moves=moves, moves_lower_bound=0)
        for plan, moves in ((OVERRUNNING, 1), (TODAY, 0))
    ]
    settings = Settings(goal=Goal("fewest-moves"), current=TODAY)
    return result_of(UNEVEN, OVERRUNNING, settings=settings, rebalances=tuple(rows), **fields)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"moves_lower_bound": 0}, "the fewest found, without a proof."),
        ({"moves_lower_bound": 1}, "proved to be the fewest for these workers."),
        ({"moves_lower_bound": 1, "proved": ("fewest-moves",)}, "that is proved too."),
    ],
)
def test_moves_are_called_fewest_only_at_their_bound(fields, said):
    sentence = wording.proof_sentence(rebalanced(**fields))
    assert sentence.startswith("The plan moves 1 task, ")
    assert sentence.endswith(said)


def test_text_and_page_set_workers_against_moves(tmp_path):
    write_html(rebalanced(), tmp_path / "page.html")
    for report in (result_text(rebalanced()), (tmp_path / "page.html").read_text("utf-8")):
        assert "not proved" in report
        assert "add max_moves=0" in report
        assert "did not seek" not in report


def test_another_goal_points_to_least_change_if_it_reassigned_a_task():
    moved = result_of(UNEVEN, FITTING, settings=Settings(current=TODAY))
    assert "goal='least-change' does" in result_text(moved)
    assert "least-change" not in result_text(replace(moved, settings=Settings(current=FITTING)))


@pytest.mark.parametrize(("bound", "said"), [(None, "at most 3"), (2, "at most 3"), (3, "3")])
def test_remedy_gives_its_workers_as_the_most_unless_they_are_proved(bound, said):
    remedy = Remedy(
        setting="stations", value=2, plan=scored(UNEVEN, FITTING), workers_lower_bound=bound
    )
    assert wording.remedy_sentence(remedy, UNEVEN).endswith(f"with {said} workers.")
