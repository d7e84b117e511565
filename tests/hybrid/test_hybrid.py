import random
import sys
from contextlib import nullcontext

import pytest

from malbp import Plan, Status, evaluate, solve
from malbp.examples import generate
from malbp.hybrid.failures import SearchWarning
from malbp.hybrid.proofs import solvers
from malbp.hybrid.proofs.turns import Turns
from malbp.hybrid.stall import STALLED
from malbp.hybrid.tuning import Tuning
from malbp.io.saved.line_json import line_to_json
from malbp.io.saved.result_json import result_to_json
from malbp.search.findings import Findings
from tests.brute_force import assert_same_points, true_front
from tests.support import (
    benchmark_line,
    benchmark_names,
    independent_judge,
    needs_data,
    random_plan,
    tiny_line,
)


def tiny_question(seed):
    line = tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed >= 20, drift=seed % 5 == 4)
    current, moves = (random_plan(line, seed), seed % 4) if seed % 3 == 0 else (None, None)
    return line, {"current": current, "max_moves": moves}, true_front(line, current, moves)


def with_rules_kept_by(line, plan, seed):
    """Pin a tenth of the tasks, and add groups that the plan satisfies."""
    rng, at = random.Random(seed), plan.station_by_task()
    stations = [[i for tasks in crew for i in tasks] for crew in plan.stations]
    pins = rng.sample(sorted(at), len(at) // 10)
    tasks = [
        type(task)(task.id, task.times, task.after, stations=[at[task.id]] * (task.id in pins))
        for task in line.tasks
    ]
    return line.replace(
        tasks=tasks,
        together=[rng.sample(ids, 2) for ids in rng.sample(stations, 4) if len(ids) > 1],
        apart=[[rng.choice(ids) for ids in rng.sample(stations, 3)] for _ in range(4)],
    )


@pytest.mark.parametrize("seed", range(60))
def test_auto_proves_the_front_of_a_tiny_line(seed):
    """Rules and move limits included."""
    line, options, front = tiny_question(seed)
    result = solve(line, explain=False, time_limit=120, **options)
    assert result.status is (Status.OPTIMAL if front else Status.INFEASIBLE)
    assert_same_points(result.plans, front)


@pytest.mark.parametrize("seed", range(60))
def test_hybrid_finds_the_front_of_a_tiny_line_with_no_exact_solver(seed):
    """It finds the points, but cannot claim that they are all."""
    line, options, front = tiny_question(seed)
    result = solve(line, exact=False, evaluations=400_000, explain=False, **options)
    assert result.status is not Status.OPTIMAL
    assert_same_points(result.plans, front)


def test_hybrid_takes_seeds_from_the_milp_on_a_small_line(monkeypatch):
    """The MILP is asked for the recommended plan, and the front is then proved."""
    asked, load = [], solvers.import_module
    monkeypatch.setattr(solvers, "import_module", lambda name: asked.append(name) or load(name))
    line = generate(6, seed=2)
    result = solve(line, method="hybrid", time_limit=120)
    assert asked[0] == "malbp.models.milp.driver"
    assert result.status is Status.OPTIMAL
    assert_same_points(result.plans, true_front(line))


@pytest.mark.parametrize("exact", [True, False])
def test_hybrid_repeats_for_a_seed_whatever_the_threads(exact):
    """Another seed gives other plans."""
    line = generate(90, seed=3, products=3, max_workers=3)
    one, again, other = (
        solve(line, evaluations=40_000, seed=seed, threads=threads, exact=exact)
        for seed, threads in ((5, 1), (5, 3), (6, 1))
    )
    assert one.plans == again.plans != other.plans
    assert one.statistics.evaluations == again.statistics.evaluations


def test_hybrid_stops_once_its_goal_is_proved():
    """The rest of the budget is not used."""
    result = solve(generate(90, seed=3), goal="workers", evaluations=10**9)
    assert result.status is Status.OPTIMAL
    assert result.statistics.evaluations < 10**7


def test_hybrid_ends_once_it_stalls_unless_it_was_given_a_limit(monkeypatch):
    monkeypatch.setattr(Tuning.Stall, "least_effort", 0.01)
    monkeypatch.setattr(Tuning.Stall, "least_before_proof", 0.01)
    line = generate(8, seed=1)
    unlimited, limited = solve(line, exact=False), solve(line, exact=False, evaluations=10**6)
    assert (unlimited.status, unlimited.notes) == (Status.FEASIBLE, (STALLED,))
    assert limited.notes == ()
    assert unlimited.statistics.evaluations < 10**6 <= limited.statistics.evaluations


def test_hybrid_loses_nothing_of_a_warm_start():
    """However short the run, each seed is matched or beaten."""
    line = generate(90, seed=4)
    seeds = solve(line, evaluations=30_000)
    result = solve(line, evaluations=100, seed=1, warm_start=seeds)
    for seed in seeds.plans:
        assert any(
            all(a <= b + 1e-9 for a, b in zip(plan.objectives, seed.objectives, strict=True))
            for plan in result.plans
        )


@pytest.mark.parametrize("seed", range(3))
def test_hybrid_keeps_plant_rules_and_loses_at_most_a_worker_to_them(seed):
    """The rules are made from a plan that keeps them, which the search is not shown."""
    line = generate(80, seed=seed, max_workers=3)
    plan = solve(line, goal="workers", evaluations=20_000).recommended
    ruled = with_rules_kept_by(line, plan, seed)
    result = solve(ruled, evaluations=100_000, exact=False)
    assert evaluate(ruled, result.recommended).valid
    assert result.recommended.workers <= plan.workers + 1


def test_hybrid_rebalances_a_plan_that_overruns_and_lacks_tasks():
    """Today's plan is for a longer cycle time, and has never heard of one task."""
    line = generate(80, seed=5, max_workers=3)
    today = solve(line.replace(cycle_time=1.3 * line.cycle_time), evaluations=10_000).recommended
    first, *rest = today.stations
    today = Plan([[first[0][1:], *first[1:]], *rest])
    result = solve(line, current=today, max_moves=15, evaluations=100_000, exact=False)
    assert result.plans
    assert all(len(plan.moves_from(today)) <= 15 for plan in result.plans)


@needs_data
@pytest.mark.parametrize("name", benchmark_names("large-*"))
def test_hybrid_results_pass_the_independent_judge(name):
    """Without rules and with them."""
    line, judge = benchmark_line(name), independent_judge()
    result = solve(line, evaluations=2_000_000 // len(line.tasks))
    assert judge.check(line_to_json(line), result_to_json(result))
    ruled = with_rules_kept_by(line, result.recommended, 0)
    result = solve(ruled, evaluations=2_000_000 // len(line.tasks), warm_start=result)
    assert judge.check(line_to_json(ruled), result_to_json(result))


@pytest.mark.parametrize("solver", ["cpsat", "relaxation", "dp"])
def test_hybrid_outlives_a_solver_that_fails(solver, monkeypatch):
    """With OR-Tools missing, the default solve used to crash mid-search and lose its plans."""

    def fail(*_):
        raise MemoryError("out of room")

    monkeypatch.setattr(Tuning.Exact, "stall", 0)
    monkeypatch.setattr(Tuning.Exact, "first_turn", Tuning.Exact.first_dp_turn)
    monkeypatch.setattr(Turns, "_is_prompt", lambda _, name: name == solver)
    monkeypatch.setattr(solvers.Prover, "settle", fail if solver == "dp" else lambda *_: None)
    monkeypatch.setattr(Findings, "proofs", ())  # so that every solver gets its turn
    monkeypatch.setitem(sys.modules, "malbp.models.cpsat.driver", None)
    monkeypatch.setitem(sys.modules, "malbp.models.relaxation", None)
    line = generate(14, seed=1)
    # One that is not installed is no fault of ours, and so gives no warning.
    with pytest.warns(SearchWarning) if solver == "dp" else nullcontext():
        result = solve(line, evaluations=150_000)
    assert result.status is Status.FEASIBLE
    assert all(evaluate(line, plan).valid for plan in result.plans)
    assert sum(note.startswith(f"{solver} failed") for note in result.notes) == 1
