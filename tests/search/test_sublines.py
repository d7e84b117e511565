import numpy as np
import pytest

from malbp import Plan, evaluate
from malbp.kernels.arrays import STATION, TASK, unflatten
from malbp.kernels.scoring import objectives, station_scores
from malbp.search.problem import Problem
from malbp.search.sublines import count_moves, mirror, splice, window
from tests.brute_force import valid_plans
from tests.support import random_plan, simple_line, tiny_line


def solved(seed):
    """Return a line's arrays under a limit on moves, and a layout of one of its plans."""
    line = tiny_line(seed, rules=True, floor=True, most_tasks=5).replace(cycle_time=60)
    problem = Problem(line, current=random_plan(line, seed), max_moves=3)
    plans = valid_plans(line)
    return problem.arrays, problem.to_layout(plans[seed % len(plans)])


def part_of(derived, layout):
    """Return a layout's rows at a derived line's stations, in that line's numbers."""
    tasks, stations = derived.tasks.tolist(), derived.stations.tolist()
    rows = [(tasks.index(i), stations.index(j), k) for i, j, k in layout.tolist() if j in stations]
    return np.array(rows, dtype=np.int32)


def test_mirror_turns_precedence_stations_and_homes_round():
    line = simple_line({"a": 1, "b": 2, "c": 3}, {"c": "a"}, cycle_time=9, max_workers=[1, 2, 3])
    current = Plan([[["a", "b"]], [], [["c"]]])
    image = mirror(Problem(line, current=current, max_moves=1).arrays).line
    assert image.loads.tolist() == [3, 2, 1]
    assert unflatten(image.pred_start, image.preds) == [[], [], [0]]
    assert image.home.tolist() == [0, 2, 2]


@pytest.mark.parametrize("seed", range(12))
def test_mirror_image_of_a_plan_scores_the_same_and_comes_back(seed):
    line, layout = solved(seed)
    image = mirror(line)
    turned = part_of(image, layout)[:: -1 if len(image.stations) > 1 else 1].copy()
    assert objectives(image.line, turned) == pytest.approx(objectives(line, layout))
    assert image.line.allowed[turned[:, TASK], turned[:, STATION]].all()
    assert count_moves(image.line, turned) == count_moves(line, layout)
    assert np.array_equal(image.restore(turned), layout)


@pytest.mark.parametrize("seed", range(12))
def test_mirror_twice_is_the_line_in_every_field(seed):
    line, _ = solved(seed)
    again = mirror(mirror(line).line).line
    assert all(a is b or np.array_equal(a, b) for a, b in zip(again, line, strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_window_scores_as_its_stations_do_and_has_the_moves_left(seed):
    line, layout = solved(seed)
    stations = len(line.crew_limits)
    part = window(line, layout, stations - 1, stations)
    rows = part_of(part, layout)
    assert station_scores(part.line, rows, 5) == pytest.approx(station_scores(line, layout, 5)[-1:])
    spare = line.max_moves - count_moves(line, layout)
    assert part.line.max_moves - count_moves(part.line, rows) == spare
    assert np.array_equal(splice(layout, part.restore(rows)), layout)


def test_plan_of_a_mirror_image_is_valid_for_the_line():
    """b follows a, so the image starts with b."""
    line = simple_line({"a": 6, "b": 7}, {"b": "a"}, cycle_time=9, stations=2)
    problem, layout = Problem(line), np.array([[0, 0, 0], [1, 1, 0]], dtype=np.int32)
    assert evaluate(line, problem.to_plan(mirror(problem.arrays).restore(layout))).valid
