"""A field that declares nothing gets no proof, and is never dropped from a file."""

import dataclasses
from dataclasses import dataclass

import pytest

import malbp.search.findings
from malbp import InputError, Line, Plan, Status, Task, evaluate, simulate, solve
from malbp.evaluation.schedule import Violation
from malbp.io import write_line, write_result
from malbp.models.dp import coarse
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.passes import Pass
from malbp.models.milp import build_model
from malbp.problem.assumptions import NOTHING, PACKING, Assumption
from malbp.problem.features import table
from malbp.problem.features.feature import LineFeature
from malbp.problem.goal import Goal
from malbp.report import write_xlsx
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.solving.methods import HYBRIDS, METHOD_NAMES
from malbp.solving.sweep.grid import sweep
from tests.brute_force import true_front
from tests.support import random_plan, simple_line, tiny_line


@dataclass(frozen=True)
class GluedTask(Task):
    glue: float = 0


@dataclass(frozen=True, kw_only=True)
class NightLine(Line):
    night_shift: bool = False


def copied(kind, value, **more):
    return kind(**{f.name: getattr(value, f.name) for f in dataclasses.fields(value)}, **more)


def at_night(line):
    return copied(NightLine, line, night_shift=True)


def glued(line):
    return line.replace(tasks=[copied(GluedTask, line.tasks[0], glue=2), *line.tasks[1:]])


either_field = pytest.mark.parametrize("odd", [at_night, glued])
LINE = simple_line({"a": 6, "b": 4, "c": 7}, {"b": "a"}, cycle_time=10, stations=2, max_workers=2)


def claims(result):
    bounds = result.workers_lower_bound, result.stations_lower_bound, result.moves_lower_bound
    settled = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return settled or result.proved or result.reason or any(bounds)


def declare(monkeypatch, keeps):
    feature = LineFeature()
    feature.key, feature.label, feature.keeps = "night_shift", "a night shift", keeps
    monkeypatch.setattr(table, "OF_LINES", {**table.OF_LINES, feature.key: feature})


def test_every_field_of_today_is_declared():
    fields = [{field.name for field in dataclasses.fields(kind)} for kind in (Line, Task)]
    assert fields[0] == {*table.PLAIN_LINE, *table.OF_LINES, "remarks", "closed_names"}
    assert fields[1] == {*table.PLAIN_TASK, *table.OF_TASKS}


def test_field_at_its_default_changes_nothing():
    assert solve(copied(NightLine, LINE), method="dp").status is Status.OPTIMAL


@either_field
@pytest.mark.parametrize("method", [name for name in METHOD_NAMES if name not in HYBRIDS])
def test_other_methods_refuse_and_name_the_field(odd, method):
    with pytest.raises(InputError, match=r"cannot honour the field '(glue|night_shift)'"):
        solve(odd(LINE), method=method, evaluations=100)


@either_field
@pytest.mark.parametrize("method", HYBRIDS)
@pytest.mark.parametrize("seed", range(4))
def test_hybrids_find_plans_and_claim_nothing(odd, method, seed):
    line = tiny_line(seed, rules=seed == 1, floor=seed == 2)
    goal = ("front", "workers", "recommended", "front")[seed]
    result = solve(odd(line), method=method, goal=goal, evaluations=9000)
    assert result.plans and not claims(result)


@either_field
@pytest.mark.parametrize(
    "changes", [{"cycle_time": 5}, {"stations": 4}, {"stations": 1, "max_workers": 1}]
)
def test_line_that_looks_impossible_is_not_called_so(odd, changes):
    """For all that malbp knows, the field is a second shift, or a station that runs by itself."""
    assert solve(LINE.replace(**changes), explain=False).status is Status.INFEASIBLE
    assert not claims(solve(odd(LINE.replace(**changes)), evaluations=2000))


@either_field
@pytest.mark.parametrize(
    ("changes", "asked"),
    [
        ({"stations": None}, {}),
        ({"stations": None, "max_workers": 1}, {}),
        ({"cycle_time": None}, {"workers": 2}),
        ({}, {"goal": "fewest-moves", "current": random_plan(LINE, 0)}),
    ],
)
def test_questions_of_several_searches_refuse(odd, changes, asked):
    with pytest.raises(InputError, match=r"the search for the .* cannot honour the field"):
        solve(odd(LINE.replace(**changes)), evaluations=100, **asked)


@either_field
def test_sweep_model_and_simulator_claim_nothing(odd):
    arguments = {"evaluations": 500}
    cases = sweep(odd(LINE), cycle_times=[5, 10, 20], arguments=arguments, processes=0)
    assert len(cases) == 3 and not any(map(claims, cases))
    with pytest.raises(InputError, match="cannot honour the field"):
        build_model(odd(LINE))
    with pytest.raises(InputError, match="cannot honour the field"):
        simulate(odd(LINE), Plan([[["a", "b"]], [["c"]]]), flow="pulse", sequence="best")


@either_field
def test_no_writer_drops_the_field(odd, tmp_path):
    line = odd(LINE)
    result = solve(line, evaluations=500)
    writers = [(write_line, line, name) for name in ("a.json", "a.xlsx", "a.csv")]
    for write, value, name in [
        *writers,
        (write_result, result, "b.json"),
        (write_xlsx, result, "b.xlsx"),
    ]:
        with pytest.raises(
            InputError, match=r"no file format holds the field '(glue|night_shift)'"
        ):
            write(value, tmp_path / name)
    assert not list(tmp_path.iterdir())


@either_field
def test_enumeration_refuses_the_field(odd):
    with pytest.raises(NotImplementedError, match=r"glue|night_shift"):
        true_front(odd(LINE))


def test_rule_that_only_the_evaluator_knows_keeps_its_declared_bounds(monkeypatch):
    """At night a and b have different workers. That only removes plans, so 2 is still a bound."""

    def by_night(line, plan):
        evaluation = evaluate(line, plan)
        if any({"a", "b"} <= set(tasks) for crew in plan.stations for tasks in crew):
            return dataclasses.replace(evaluation, violations=(Violation("crew", "a with b"),))
        return evaluation

    declare(monkeypatch, PACKING)
    monkeypatch.setattr(malbp.search.findings, "evaluate", by_night)
    result = solve(at_night(LINE), evaluations=20_000)
    assert (result.recommended.workers, result.workers_lower_bound, result.proved) == (3, 2, ())


@pytest.mark.parametrize("broken", Assumption)
def test_each_argument_stands_aside_for_what_it_needs(monkeypatch, broken):
    """With all else kept, the other arguments still run."""
    declare(monkeypatch, ~NOTHING & ~broken)
    line = at_night(simple_line({"a": 9, "b": 8, "c": 7}, {"c": "a"}, cycle_time=10, stations=3))
    problem = Problem(line, Goal("workers"))
    stage = Pass(problem.arrays, 3, Allowance(Budget().flag)).stage
    assert problem.windows.all() == (broken is Assumption.WORK_ADDS_UP)
    assert stage.drops == (broken is not Assumption.TASKS_CAN_LEAVE)
    swaps = broken not in (Assumption.TASKS_CAN_LEAVE, Assumption.TASKS_CAN_SWAP)
    assert bool(stage.lesser.size) == swaps
    monkeypatch.setattr(coarse.CoarseTuning, "shares", (0.4,))
    coarser = list(coarse.coarser_lines(Problem(line.replace(stations=2)).arrays))
    assert bool(coarser) == (broken not in coarse.ASSUMES)
    needs = {
        "dp": Assumption.WORK_ADDS_UP | Assumption.IN_KERNELS | Assumption.REVERSIBLE,
        "milp": Assumption.WORK_ADDS_UP | Assumption.IN_MILP,
        "cpsat": Assumption.WORK_ADDS_UP | Assumption.IN_CPSAT,
    }
    for method, needed in needs.items():
        if broken in needed:
            with pytest.raises(InputError, match="cannot honour a night shift"):
                solve(line, method=method)
        else:
            assert solve(line, method=method, goal="workers").status is Status.OPTIMAL
