import pytest

from malbp import InputError, solve
from paper.cases import GRAPHS, mixed_case, origin, paper_cases
from tests.support import DATA, needs_data, simple_line


def test_case_redraws_times_up_to_the_longest():
    """Both products draw from 0 to 4, at 50/50 with crews of 2, and the graph is kept."""
    ids = [f"t{i}" for i in range(60)]
    case = mixed_case(simple_line({**dict.fromkeys(ids, 1), "t0": 4}, {"t9": ["t3"]}), "x", 0)
    for product in "AB":
        assert {task.times[product] for task in case.tasks} == {0, 1, 2, 3, 4}
    assert dict(case.shares) == {"A": 0.5, "B": 0.5}
    assert (case.max_workers, case.cycle_time, case.task("t9").after) == (2, 6, ("t3",))


def test_generated_cases_repeat_and_have_plans():
    """With no folder there are ten solvable cases of the usual sizes, said to be generated."""
    cases = paper_cases(None)
    assert [len(case.tasks) for case in cases] == list(GRAPHS.values())
    assert cases == paper_cases(None) != paper_cases(None, seed=1)
    assert "generated" in origin(None) and all("generated" in case.name for case in cases)
    assert all(solve(c, method="ga-de", evaluations=2000, explain=False).plans for c in cases)


@needs_data
def test_scholl_cases_have_the_sizes_of_their_graphs():
    """The ninth case is Tonge's."""
    cases = paper_cases(DATA / "data" / "scholl")
    assert [len(case.tasks) for case in cases] == list(GRAPHS.values())
    assert cases[8].name == "09-tonge70"


def test_cases_refuse_a_folder_without_the_graphs(tmp_path):
    """A wrong folder is an error, never a silent switch to generated graphs."""
    with pytest.raises(InputError, match=r"lacks MERTENS\.IN2"):
        paper_cases(tmp_path)
    with pytest.raises(InputError, match="not a folder"):
        paper_cases(tmp_path / "missing")
