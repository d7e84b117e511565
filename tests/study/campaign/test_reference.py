"""Reference fronts, and the proofs that runs are held to."""

import dataclasses

import pytest

from malbp import InputError, Result, Status
from malbp.problem.errors import MethodError
from malbp.problem.result import Statistics
from malbp.solving.solve import solve
from malbp.study.campaign import reference
from malbp.study.campaign.reference import Reference, reference_front
from tests.brute_force import true_front
from tests.study.own_methods import LINE
from tests.support import tiny_line


@pytest.mark.parametrize("seed", range(6))
def test_reference_front_is_the_true_front(seed):
    """A proved front takes nothing from the fronts that it is given."""
    line = tiny_line(seed, most_tasks=5)
    proved = reference_front(line, [[(1, 0.0, 0.0)]], time_limit=600)
    assert proved.exact
    assert list(proved.points) == [pytest.approx(point, abs=1e-9) for point in true_front(line)]


def test_reference_front_is_the_union_without_a_proof():
    """Dominated points and repeats are dropped."""
    fronts = [[(3, 1.0, 1.0), (2, 5.0, 5.0)], [(2, 5.0, 6.0), (3, 1.0, 1.0 + 1e-13)]]
    pooled = reference_front(LINE, fronts, time_limit=0)
    assert (pooled.kind, pooled.points) == ("union", ((2, 5.0, 5.0), (3, 1.0, 1.0)))


def test_reference_front_keeps_unproved_plans_out_of_the_union(monkeypatch):
    """They depend on the machine's speed. A method that refuses the line is passed over."""

    def cut_short(line, method, **options):
        if method == "dp":
            raise MethodError("too big")
        return dataclasses.replace(solve(line, method="dp"), proved=(), status=Status.FEASIBLE)

    monkeypatch.setattr(reference, "solve", cut_short)
    pooled = reference_front(LINE, [[(2, 1.0, 4.0)]])
    assert (pooled.exact, pooled.points, pooled.found) == (False, ((2, 1, 4),), ((2, 0, 4),))


def test_reference_front_passes_ctrl_c_on(monkeypatch):
    """`solve` swallows it, and the next solver must not start."""
    stopped = Result(line=LINE, status=Status.UNKNOWN, statistics=Statistics(interrupted=True))
    monkeypatch.setattr(reference, "solve", lambda *_, **__: stopped)
    with pytest.raises(KeyboardInterrupt):
        reference_front(LINE)


def test_reference_front_needs_a_cycle_time():
    """Otherwise each method would choose its own."""
    with pytest.raises(InputError, match="with cycle_time set"):
        reference_front(LINE.replace(cycle_time=None))


def test_a_plan_on_fewer_stations_than_proved_is_a_contradiction():
    proof = reference_front(LINE.replace(stations=None))
    assert (proof.stations, proof.exact) == (2, True)
    assert "2 stations or more, not 1" in proof.contradiction([(2, 9, 9)], 1)
    assert not proof.contradiction([(3, 0, 0)], 1) + proof.contradiction([(3, 0, 0)], 3)


@pytest.mark.parametrize(
    ("rungs", "point", "claim"),
    [
        (0, (2, 9, 9), "needs 3 workers"),
        (1, (3, 1, 1), ""),
        (2, (3, 1, 9), "least load_std"),
        (2, (3, 2, 1), ""),
        (3, (3, 2, 1), "recommended plan"),
        (3, (4, 0, 0), ""),
        (4, (4, 1, 9), "is complete"),
        (4, (3, 2 - 1e-9, 5), ""),
    ],
)
def test_contradiction_holds_a_point_to_exactly_what_is_proved(rungs, point, claim):
    """Beating what was only found is no bug, and nor is a rounding error."""
    proved = ("workers", "load_std", "recommended", "front")[:rungs]
    proof = Reference(
        points=(),
        found=((3, 2.0, 5.0),),
        workers_lower_bound=3,
        proved=proved,
        method="dp",
        tolerance=1e-6,
    )
    said = proof.contradiction([point])
    assert claim in said
    assert bool(said) == bool(claim)
