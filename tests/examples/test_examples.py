import pytest

from malbp import InputError, evaluate
from malbp.examples import EXAMPLES, example
from tests.report.plans import greedy_plan


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_is_as_described_and_has_a_plan(name):
    """Each example is labelled synthetic, has the size it claims, and yields to a simple fill."""
    line = example(name)
    assert "synthetic" in line.name
    assert EXAMPLES[name].startswith(f"{len(line.tasks)} tasks")
    assert f"{line.stations} stations" in EXAMPLES[name]
    assert len({task.name for task in line.tasks} - {""}) == len(line.tasks)
    plans = (greedy_plan(line, [2] * line.stations, seed) for seed in range(20))
    assert any(plan and evaluate(line, plan).valid for plan in plans)


def test_frame226_has_the_shape_of_the_papers_case():
    """It has the paper's settings, about 15.5 cycles of work, and a plan at the old 88 minutes."""
    line = example("frame226")
    assert (len(line.tasks), line.stations, line.max_workers, line.cycle_time) == (226, 12, 5, 52)
    assert list(line.products.values()) == [3, 5, 2]
    assert sum(line.loads.values()) / 52 == pytest.approx(15.5, abs=0.1)
    slow = line.replace(cycle_time=88)
    assert evaluate(slow, greedy_plan(slow, [1] * 12)).valid


def test_example_lists_the_names_for_an_unknown_one():
    """A wrong name gets the right ones."""
    with pytest.raises(InputError, match=r"no example 'cub'.*cab.*frame226"):
        example("cub")
