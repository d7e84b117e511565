import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from malbp import Line, Plan, Task
from malbp.search.bounds.bin_packing import packing_bound
from malbp.search.bounds.workers import worker_bound, worker_shares
from malbp.search.obstacles.checks import obstacle
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.brute_force import true_front, valid_plans
from tests.support import (
    benchmark_json,
    benchmark_line,
    benchmark_names,
    needs_data,
    random_plan,
    simple_line,
    tiny_line,
    work_bound,
)


def bounds(line):
    problem = Problem(line)
    return work_bound(line), worker_bound(problem.arrays, problem.windows)


def fewest_bins(sizes, room, bins=()):
    if not sizes:
        return len(bins)
    size, *rest = sizes
    options = {(*bins[:i], used + size, *bins[i + 1 :]) for i, used in enumerate(bins)}
    options = {tuple(sorted(option)) for option in options if max(option) <= room}
    return min(fewest_bins(rest, room, option) for option in options | {(*bins, size)})


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(1, 12), min_size=1, max_size=7))
def test_packing_bound_is_never_above_the_fewest_bins(sizes):
    """Twelfths hit the halves, thirds and quarters where the bound's steps lie."""
    assert packing_bound(np.array(sizes) / (12 * (1 + 1e-9))) <= fewest_bins(sizes, 12)


def test_worker_bound_beats_the_work_bound_by_packing():
    """No two tasks of 6 fit one worker."""
    line = simple_line(dict.fromkeys("abcde", 6), cycle_time=10, stations=2, max_workers=3)
    assert bounds(line) == (3, 5)


def test_worker_bound_beats_the_work_bound_by_precedence():
    """The chain fills two stations that nothing else can share; the rest need three workers."""
    times = {"a": 6, "b": 6, "c": 5, **dict.fromkeys("defghi", 3.5)}
    after = {"b": "a", "c": "b", **dict.fromkeys("defghi", "c")}
    assert bounds(simple_line(times, after, cycle_time=10, stations=3, max_workers=4)) == (4, 5)


def floor_line(*tasks, **settings):
    """Return a line with a cycle time of 10 from tasks given as (time, other fields)."""
    named = [Task(chr(97 + i), {"A": time}, **more) for i, (time, more) in enumerate(tasks)]
    return Line(tasks=named, products={"A": 1}, cycle_time=10, **settings)


def needing(time, **needs):
    return time, {"needs": needs}


@pytest.mark.parametrize(
    ("tasks", "stations", "work", "bound"),
    [
        # Each of three trades needs a head of its own.
        ([needing(2, trade=trade) for trade in ("fitter", "welder", "painter")], 1, 1, 3),
        # Left and right, fitters and welders: four kinds of worker.
        ([needing(1, side=side, trade=trade) for side in "LR" for trade in "FW"], 1, 1, 4),
        # The station with the team has three workers, and the other has one.
        ([(1, {"workers": 3}), (1, {})], 2, 1, 4),
        # Two team tasks at the ends of a long chain are at different stations.
        (
            [(1, {"workers": 2}), (9, {"after": ["a"]}), (1, {"workers": 2, "after": ["b"]})],
            2,
            2,
            4,
        ),
        # Both sides are needed at station 1, whatever happens at station 2.
        ([*((1, {"needs": {"side": side}, "stations": [1]}) for side in "LR"), (1, {})], 2, 1, 3),
    ],
)
def test_worker_bound_beats_the_work_bound_by_floor_rules(tasks, stations, work, bound):
    """Each bound is also the optimum."""
    line = floor_line(*tasks, stations=stations, max_workers=4)
    assert bounds(line) == (work, bound)
    assert true_front(line)[0][0] == bound


def test_worker_bound_counts_the_run_of_launches_that_drift_limits():
    """On average 27 of work suits three workers; but two H in a row may take only 2 x 10 + 2."""
    tasks = [Task(i, {"H": 4, "L": 1.4}) for i in "abcdefghij"]
    line = Line(tasks=tasks, products={"H": 1, "L": 1}, cycle_time=10, stations=1, max_workers=9)
    assert bounds(line.replace(drift=2, sequence=["H", "H", "L", "L"])) == (3, 5)


def test_windows_keep_a_task_behind_the_work_in_a_zone():
    """Three workers could do a, b and c at once, but the roof takes one task a station."""
    roof = (6, {"uses": ["roof"]})
    line = floor_line(roof, roof, roof, (1, {"after": ["a", "b", "c"]}), stations=3, max_workers=3)
    assert Problem(line).windows[3].tolist() == [False, True, True]


@pytest.mark.parametrize("rule", [{"uses": ["roof"]}, {"workers": 2}])
def test_windows_part_two_trades_that_share_a_zone_or_outnumber_the_crew(rule):
    """All three tasks would fit one cycle, but the welder's cannot be with the fitter's."""
    fitter, welder = ({"needs": {"trade": trade}, **rule} for trade in ("fitter", "welder"))
    tasks = (1, fitter), (1, {"after": ["a"]}), (1, {**welder, "after": ["b"]})
    windows = Problem(floor_line(*tasks, stations=2, max_workers=3)).windows
    assert windows.tolist() == [[True, False], [True, True], [False, True]]


def assert_no_plan_excluded(line, current=None, moves=None):
    problem = Problem(line, current=current, max_moves=moves)
    findings, shares = quick_findings(problem), worker_shares(problem.arrays)
    for plan in valid_plans(line):
        if moves is None or len(plan.moves_from(current)) <= moves:
            assert findings.bound <= plan.workers, findings.reason
            station_of = plan.station_by_task()
            at = np.array([station_of[i] - 1 for i in problem.ids])
            assert problem.windows[range(len(at)), at].all()
            for station, crew in enumerate(plan.stations):
                heads = len(crew) * line.copies_at(station + 1)
                assert shares[at == station].sum(axis=0).max() <= heads + 1e-9


@pytest.mark.parametrize("seed", range(int(os.environ.get("MALBP_TINY_LINES", "120"))))
def test_quick_arguments_never_exclude_a_plan(seed):
    """With any mix of rules, each valid plan keeps the bound, the windows and the shares."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed % 5, drift=seed % 7 < 3)
    current, moves = (random_plan(line, seed), seed % 4) if seed % 3 == 0 else (None, None)
    assert_no_plan_excluded(line, current, moves)


HEAVY = Line(
    tasks=[Task("a", {"H": 9, "L": 1}), Task("b", {"H": 4, "L": 1})],
    products={"H": 1, "L": 1},
    cycle_time=10,
    stations=1,
    cycle_rule="drift",
    drift=2,
)
PAIR, ROOF, FIRST = {"workers": 2}, {"uses": ["roof"]}, {"stations": [1]}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (simple_line({"a": 1}, cycle_time=5, stations=2), "more stations (2) than tasks (1)"),
        (simple_line({"a": 6}, cycle_time=5, stations=1), "task a takes 6, longer than"),
        (simple_line(dict.fromkeys("abc", 4), cycle_time=5, stations=2), "too little capacity"),
        (
            simple_line({"a": 3, "b": 3}, {"b": "a"}, cycle_time=5, stations=1, max_workers=2),
            "chain a -> b needs 2 stations",
        ),
        (
            Line(tasks=[Task("a", {}, stations=[2])], products={"A": 1}, cycle_time=5, stations=1),
            "task a is allowed at none",
        ),
        (
            floor_line((1, {"workers": 3}), stations=1, max_workers=2),
            "task a needs 3 workers, and no station allows more than 2",
        ),
        (
            floor_line((1, PAIR | FIRST), (1, {}), max_workers=[1, 2]),
            "task a needs 2 workers, and none of its stations allows more than 1",
        ),
        (
            floor_line((6, PAIR), (6, PAIR), stations=1, max_workers=3),
            "2 or more workers keep 2 such teams busy, and the crews allowed can form 1",
        ),
        (
            floor_line((1, {"uses": ["pit"]}), (6, ROOF), (6, ROOF), stations=1, max_workers=3),
            "use roof need 2 stations, with one worker on them at each, and the line has 1",
        ),
        (
            floor_line(
                needing(1, side="L", trade="fitter"), needing(2, trade="welder"), stations=1
            ),
            "by trade, the work needs 2 workers (welder 1, fitter 1), and the limit is 1",
        ),
        (
            floor_line((6, FIRST), (6, FIRST), (1, {}), max_workers=[1, 3]),
            "can only be at station 1 need 2 workers, and the limit there is 1",
        ),
        (
            simple_line(
                {"a": 9, "b": 8, "c": 8, "d": 3},
                dict.fromkeys("bcd", "a"),
                cycle_time=10,
                stations=2,
                max_workers=2,
            ),
            "cannot be at the first station need 3 workers, and the other stations allow 2",
        ),
        (HEAVY, "workers allowed, each runs 3 late after product H, over the drift of 2"),
        (HEAVY.replace(cycle_time=6), "does task a runs 3 late after product H, over the drift"),
        (HEAVY.replace(cycle_time=8, sequence=["H"], drift=9), "9 on average over the sequence"),
    ],
)
def test_obstacle_names_the_cause(line, cause):
    """Each of these lines has no plan, for one plain reason."""
    assert cause in obstacle(Problem(line))


@needs_data
@pytest.mark.parametrize("name", benchmark_names("rules-*") + benchmark_names("drift-*"))
def test_quick_arguments_admit_the_reference_plans(name):
    """Lines too large to enumerate, where long chains and narrow windows come into play."""
    problem = Problem(benchmark_line(name))
    bound = quick_findings(problem).bound
    for plan in benchmark_json(f"{name}.best")["plans"]:
        station_of = Plan(plan["stations"]).station_by_task()
        assert bound <= plan["workers"]
        assert all(problem.windows[n, station_of[i] - 1] for n, i in enumerate(problem.ids))
