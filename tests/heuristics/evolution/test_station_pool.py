import itertools

import numpy as np
import pytest

from malbp import Plan, evaluate, solve
from malbp.evaluation.dominance import Front
from malbp.heuristics.evolution.labels import ENTRY, Labels, carry
from malbp.heuristics.evolution.station_pool import StationPool
from malbp.heuristics.evolution.stations import stations_of
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front
from tests.support import simple_line, tiny_line


def recombined(problem, plans, most=100):
    pool = StationPool(problem.arrays)
    for plan in plans:
        pool.add(stations_of(problem.arrays, [problem.to_layout(plan)]), most)
    made = pool.recombined(problem.most_workers, 100, 1e9, lambda points: points[:, 0] > 0)
    return [problem.to_plan(layout) for layout in made.layouts]


def lettered(*stations):
    return Plan([[list(tasks) for tasks in crew.split()] for crew in stations])


HALVES = simple_line(dict(zip("abcdefgh", [1, 2, 3, 4] * 2, strict=True)), cycle_time=7, stations=4)
EVEN_FIRST, EVEN_LAST = lettered("ad", "bc", "ef", "gh"), lettered("ab", "cd", "eh", "fg")


def test_pool_makes_a_plan_better_than_any_it_was_given():
    (plan,) = recombined(Problem(HALVES), [EVEN_FIRST, EVEN_LAST])
    assert evaluate(HALVES, plan).objectives == (4, 0, 8)


def test_a_full_pool_forgets_its_oldest_stations():
    assert recombined(Problem(HALVES), [EVEN_FIRST, EVEN_LAST], most=1) == [EVEN_LAST]


def test_pool_joins_crews_from_several_parents():
    """The offspring has more workers than any parent."""
    chain = {"c": ["a", "b"], "d": ["c"], "e": ["c"]}
    line = simple_line(dict.fromkeys("abcde", 1), cycle_time=3, stations=3, max_workers=2)
    line = line.replace(
        tasks=[type(task)(task.id, task.times, chain.get(task.id, ())) for task in line.tasks]
    )
    parents = [lettered("a b", "cd", "e"), lettered("abc", "d", "e"), lettered("a", "bc", "d e")]
    parents += [lettered("a", "b", "cde"), lettered("ab", "c", "de")]
    assert lettered("a b", "c", "d e") in recombined(Problem(line), parents)


@pytest.mark.parametrize("seed", range(40))
def test_pool_gives_only_valid_plans_and_loses_none(seed):
    line = tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed >= 20, drift=seed % 5 == 4)
    problem = Problem(line)
    parents = solve(line, method="dp", explain=False).plans
    front = Front(problem.tolerance)
    for plan in recombined(problem, parents) if parents else ():
        evaluation = evaluate(line, plan)
        assert evaluation.violations == ()
        front.add(evaluation.objectives, evaluation)
    assert_same_points([evaluation for _, evaluation in front], true_front(line))


@pytest.mark.parametrize("seed", range(20))
def test_carried_labels_are_the_front_of_all_sums(seed):
    """Whole numbers, so that there are ties."""
    draws = np.random.default_rng(seed)
    values = np.zeros((12, ENTRY + 1))
    values[:, :3] = draws.integers(1, (3, 20, 20), (12, 3))
    values = values[np.argsort(values[:, 0])]
    scores = draws.integers(1, (3, 20, 20), (6, 3)).astype(float)
    links = np.array([(0, 0, entry) for entry in range(6)], dtype=np.int32)
    labels, limit = Labels(np.array([0, 12], dtype=np.int32), values), np.full(1, 3, np.int32)
    sums = {tuple(label[:3] + score) for label, score in itertools.product(values, scores)}
    beaten = {
        b for a in sums for b in sums if a != b and a[0] == b[0] and min(np.subtract(b, a)) >= 0
    }
    carried = carry(labels, links, scores, limit, 100, 1e-9).values[:, :3]
    assert list(map(tuple, carried)) == sorted(s for s in sums - beaten if s[0] <= 3)
    thin = carry(labels, links, scores, limit, 2, 1e-9).values[:, :3]
    assert np.bincount(thin[:, 0].astype(int)).max() <= 2
    assert tuple(thin[0]) == tuple(carried[0])
