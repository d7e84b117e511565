import numpy as np
import pytest

from malbp import InputError, Status, evaluate, solve
from malbp.examples import generate
from malbp.heuristics.baselines import decoder_pool, ga_de, nsga2, roshani
from malbp.heuristics.baselines.decoder import PLAN_WORKERS, plan_point
from malbp.io import read
from malbp.problem.errors import MethodError
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.solving.methods import load_method
from malbp.study.campaign.reference import union
from tests.brute_force import assert_same_points, true_front
from tests.support import DATA, needs_data, simple_line, tiny_line

each_baseline = pytest.mark.parametrize("method", ["ga-de", "nsga2", "demo", "sa"])
LINE = generate(30, seed=1, stations=6, max_workers=3, slack=0.0)


def run(line, method, evaluations=1500, **options):
    return solve(line, method=method, evaluations=evaluations, explain=False, **options)


@each_baseline
def test_baseline_never_beats_the_true_front(method):
    """On tiny lines its plans pass the evaluator, and enumeration has a point as good as each."""
    solved = 0
    for line in map(tiny_line, range(25)):
        result, front = run(line, method, 300), np.array(true_front(line))
        solved += bool(result.plans)
        assert result.status is not Status.INFEASIBLE or not len(front)
        for plan in result.plans:
            assert (front <= np.array(plan.objectives) + 1e-6).all(axis=1).any()
    assert solved >= 10


@each_baseline
def test_baseline_repeats_whatever_the_threads(method):
    """One seed and one budget give one result, and spend that budget exactly."""
    results = [run(LINE, method, 1237, seed=3, threads=threads) for threads in (1, 2, 5)]
    assert results[0].plans and all(result.plans == results[0].plans for result in results)
    assert {result.statistics.evaluations for result in results} == {1237}
    assert run(LINE, method, 1237, seed=4).plans != results[0].plans


@each_baseline
def test_baseline_improves_on_its_start(method):
    """A longer run recommends a better plan than its first hundred evaluations."""
    line = generate(60, seed=2, stations=8, max_workers=3, slack=0.6)
    first, later = (run(line, method, budget).recommended for budget in (100, 6000))
    assert later.objectives < first.objectives


@each_baseline
def test_baseline_keeps_the_crew_limit_of_each_station(method):
    """Four tasks that each fill the cycle fit limits of 1 and 3 in only one way."""
    line = simple_line(dict.fromkeys("abcd", 5), cycle_time=5, max_workers=[1, 3])
    assert [len(crew) for crew in run(line, method, 300).recommended.stations] == [1, 3]


@each_baseline
def test_baseline_stops_once_the_goal_is_settled(method):
    """A plan at the lower bound ends a search for the fewest workers."""
    line = simple_line(dict.fromkeys("abcd", 5), cycle_time=10, stations=2, max_workers=2)
    result = run(line, method, 50_000, goal="workers")
    assert result.status is Status.OPTIMAL and result.statistics.evaluations < 2000


@each_baseline
def test_baseline_stops_when_told(method):
    """A stop at the first plan ends an unlimited search within that batch."""
    problem, budget, chosen = Problem(LINE), Budget(), load_method(method)
    findings, spent = Findings(problem), []
    findings.offer = lambda *_: spent.append(budget.spent) or budget.stop() or False
    chosen.search(problem, budget, findings, chosen.parameters())
    assert budget.spent == spent[0]


@each_baseline
def test_baseline_goals_only_sift_the_front(method):
    """Weights pick from the front of the same run, and limits cut it."""
    front = run(LINE, method).plans
    best = min(front, key=lambda plan: plan.load_std + 2 * plan.cycle_deviation)
    assert run(LINE, method, weights=(0, 1, 2)).plans == (best,)
    most = front[len(front) // 2].load_std
    assert run(LINE, method, max_load_std=most).plans == tuple(
        plan for plan in front if plan.load_std <= most
    )


@pytest.mark.parametrize("method", ["ga-de", "nsga2", "demo"])
def test_baseline_keeps_every_non_dominated_plan_met(method, monkeypatch):
    """The result is the front of all that was decoded, not of the last population."""
    met, decode = [], decoder_pool.decode_rows

    def spy(decoder, keys, scores, rows, draw, flag):
        done = decode(decoder, keys, scores, rows, draw, flag)
        if len(decoder.line.loads) == len(LINE.tasks):
            met.extend(plan_point(score) for score in scores[rows] if score[PLAN_WORKERS])
        return done

    monkeypatch.setattr(decoder_pool, "decode_rows", spy)
    result = run(LINE, method, parameters={"population": 8})
    assert_same_points(result.plans, union([met], Problem(LINE).tolerance))


@pytest.mark.parametrize("method", ["ga-de", "sa"])
def test_baseline_says_why_spare_stations_defeat_it(method):
    """All the work fits the first station, so the decoder leaves the second empty."""
    result = run(simple_line({"a": 1, "b": 1}, cycle_time=9, stations=2), method, 200)
    assert result.status is Status.UNKNOWN and "left a station empty" in result.notes[0]


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("ga-de", "population", 7),
        ("ga-de", "ga_share", 0.6),
        ("ga-de", "de_scale", float("nan")),
        ("ga-de", "mutation", -0.1),
        ("demo", "population", 3),
        ("nsga2", "crossover_eta", 101),
        ("sa", "cooling", 1),
        ("sa", "temperature", 0),
        ("sa", "steps", 0),
    ],
)
def test_baseline_refuses_a_bad_parameter(method, name, value):
    """The message names the parameter and its range."""
    with pytest.raises(InputError, match=f"parameter {name} must be .*from .* to"):
        run(LINE, method, parameters={name: value})


def test_ga_de_steps_stay_within_half_the_population():
    """m and k round down, but never below what the operators need."""
    tuned = ga_de.Parameters(population=100, ga_share=0.29, de_share=0)
    assert (tuned.children, tuned.targets) == (29, 4)
    assert ga_de.Parameters(population=9, ga_share=0.5).children == 4


@needs_data
def test_ga_de_balances_tonge():
    """Scholl's Tonge graph needs at least 14 workers at a cycle time of 251."""
    line = read(DATA / "data/scholl/TONGE70.IN2", cycle_time=251, stations=12, max_workers=2)
    assert 14 <= run(line, "ga-de", 10_000).recommended.workers <= 16


def test_nsga2_names_the_missing_extra(monkeypatch):
    """Without pymoo there is one clear error."""
    monkeypatch.setattr(nsga2, "find_spec", lambda _: None)
    with pytest.raises(MethodError, match="nsga2 needs pymoo: install the study extra"):
        run(LINE, "nsga2")


def test_sa_chooses_fewest_workers_then_fewest_stations():
    """Eight halves of a cycle take four workers, who share two stations."""
    line = simple_line(dict.fromkeys("abcdefgh", 5), cycle_time=10, max_workers=2)
    plan = run(line, "sa").recommended
    assert (plan.workers, len(plan.stations)) == (4, 2)


def test_sa_with_free_stations_returns_a_valid_plan_unless_a_task_is_too_long():
    """One task per station is a plan whenever each task fits the cycle."""
    for seed in range(60):
        line = tiny_line(seed, most_tasks=9).replace(stations=None)
        plan = roshani.free_stations(line, Budget(evaluations=100), roshani.Parameters())
        longest = max(max(task.times.values()) for task in line.tasks)
        fits = line.cycle_rule == "average" or longest <= line.cycle_time
        assert evaluate(line, plan).valid if fits else plan is None
