import numpy as np
import pytest

from malbp import Plan, evaluate
from malbp.heuristics.anneal.moves import Objective
from malbp.heuristics.evolution.catalogue import Catalogue
from malbp.heuristics.evolution.chaining import ChainSettings
from malbp.heuristics.evolution.partition import partitioned
from malbp.heuristics.evolution.stations import stations_of
from malbp.kernels.scoring import crews_of
from malbp.search.problem import Problem
from malbp.search.sublines import splice, window
from tests.brute_force import valid_plans
from tests.support import simple_line, tiny_line

PER_SPREAD, PER_DEVIATION = 0.1, 0.5


def offspring(problem, plans, backwards=False, first=0):
    """Cross the stations of all the plans, with only the first known as a whole."""
    line, layouts = problem.arrays, [problem.to_layout(plan) for plan in plans]
    catalogue, end = Catalogue(line, 10_000), len(line.crew_limits)
    known = catalogue.add(stations_of(line, layouts))[None, first:end]
    crews = crews_of(layouts[0])
    workers, mean_load = int(crews[first:].sum()), line.work / crews.sum()
    objective = Objective(workers, workers, mean_load, 0.0, PER_SPREAD, PER_DEVIATION)
    settings = ChainSettings(500, blocks=100, reach=1e9, labels=1, passes=2, backwards=backwards)
    part, stop = window(line, layouts[0], first, end), np.zeros(1, dtype=np.uint8)
    made = partitioned(line, part, catalogue.entries(), known, objective, 0.5, settings, stop)
    return [problem.to_plan(splice(layouts[0], rows)) for rows in made.layouts]


def cost(plan):
    return PER_SPREAD * plan.workers * plan.load_std**2 + PER_DEVIATION * plan.cycle_deviation


def lettered(*stations):
    return Plan([[list(tasks)] for tasks in stations])


def test_stations_fit_together_though_their_plans_share_no_cut():
    times = dict(zip("abcdef", [1, 6, 2, 5, 3, 4], strict=True))
    line = simple_line(times, cycle_time=11, stations=3)
    parents = [lettered("ce", "ab", "df"), lettered("ae", "cd", "bf"), lettered("ad", "ef", "bc")]
    best = offspring(Problem(line), parents)[0]
    assert evaluate(line, best).load_std == pytest.approx(0)


def tiny_parents(seed):
    """Return a line, and all its plans with some number of workers, the worst first."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed >= 30, drift=seed % 5 == 4)
    plans = valid_plans(line)
    workers = plans[seed % len(plans)].workers if plans else 0
    return line, sorted((p for p in plans if p.workers == workers), key=cost, reverse=True)


@pytest.mark.parametrize("seed", range(60))
def test_the_best_plan_is_found_among_the_stations_of_all_plans(seed):
    line, plans = tiny_parents(seed)
    children = offspring(Problem(line), plans, backwards=seed % 3 == 0) if plans else []
    evaluations = [evaluate(line, child) for child in children]
    assert all(own.valid and own.workers == plans[0].workers for own in evaluations)
    assert [cost(own) for own in evaluations[:1]] == [pytest.approx(cost(p)) for p in plans[-1:]]


@pytest.mark.parametrize("seed", range(60))
def test_a_window_gives_the_best_plan_that_keeps_the_other_stations(seed):
    line, plans = tiny_parents(seed)
    plans = plans if line.stations > 1 else []
    children = offspring(Problem(line), plans, first=1) if plans else []
    evaluations = [evaluate(line, child) for child in children]
    assert all(own.valid for own in evaluations)
    rivals = [plan for plan in plans if plan.stations[0] == plans[0].stations[0]]
    assert [cost(own) for own in evaluations[:1]] == [pytest.approx(cost(p)) for p in rivals[-1:]]


def test_a_full_catalogue_forgets_what_was_met_longest_ago_and_spares_its_readers():
    problem = Problem(simple_line(dict.fromkeys("abcd", 1), cycle_time=4, stations=2))
    catalogue = Catalogue(problem.arrays, 4)

    def add(*stations):
        catalogue.add(stations_of(problem.arrays, [problem.to_layout(lettered(*stations))]))

    def held(entries):
        shares = np.split(entries.tasks, entries.starts[1:-1])
        return sorted("".join(problem.ids[task] for task in share) for share in shares)

    add("ab", "cd")
    add("cd", "ab")
    add("ac", "bd")
    before = catalogue.entries()
    add("a", "bcd")
    assert held(before) == ["ab", "ac", "bd", "cd"]
    assert held(catalogue.entries()) == ["a", "ac", "bcd", "bd"]


def test_a_catalogue_takes_more_stations_at_once_than_it_keeps():
    problem = Problem(simple_line(dict.fromkeys("abcd", 1), cycle_time=4, stations=4))
    catalogue, layout = Catalogue(problem.arrays, 2), problem.to_layout(lettered(*"abcd"))
    assert sorted(catalogue.add(stations_of(problem.arrays, [layout]))) == [0, 1, 2, 3]
