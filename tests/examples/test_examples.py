import pytest

from malbp import InputError, evaluate
from malbp.examples import EXAMPLES, example
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.problem import Problem
from tests.report.plans import greedy_plan


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_is_as_described_and_has_a_plan(name):
    """Each example is labelled synthetic, has the size it claims, and yields to a simple fill."""
    line = example(name)
    assert "synthetic" in line.name
    assert EXAMPLES[name].startswith(f"{len(line.tasks)} tasks")
    assert f"{line.stations} stations" in EXAMPLES[name]
    assert len({task.name for task in line.tasks} - {""}) == len(line.tasks)
    findings = Findings(Problem(line))
    offer_greedy_plans(findings.problem, Budget(), findings)
    assert findings.checked_plans()


def test_truck_is_two_sided_and_bus_has_every_rule():
    """The manual teaches the rules on them."""
    truck, bus = example("truck"), example("bus")
    assert truck.two_sided() == truck
    assert {task.needs.get("side") for task in truck.tasks} == {"left", "right", None}
    assert {task.workers for task in bus.tasks} == {1, 2, 3}
    assert {trait for task in bus.tasks for trait in task.needs} == {"side", "trade"}
    assert {"roof", "hoist"} <= {thing for task in bus.tasks for thing in task.uses}
    assert all((bus.together, bus.apart, bus.drift, bus.task("20").stations))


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
