import dataclasses

import numpy as np

from malbp.hybrid.starts.staffing import adapted, anywhere, short_staffed
from malbp.kernels.scoring import crews_of
from tests.hybrid.states import PAIRS, plan, state_of


def test_the_station_with_most_idle_time_loses_the_worker():
    state = state_of(PAIRS)
    layout = state.problem.to_layout(plan("ab cd", "e f"))
    _, short = short_staffed(state.line, layout, 3, np.random.default_rng(0))
    assert state.problem.to_plan(short) == plan("ab cd", "ef")


def test_a_plan_for_other_tasks_is_adapted_with_the_rest_where_they_were():
    """x is gone, and f is new."""
    state = state_of(PAIRS)
    new = state.problem.to_plan(adapted(state, plan("abx", "cd e"), 4)).station_by_task()
    assert new == {"a": 1, "b": 1, "c": 2, "d": 2, "e": 2, "f": 1}


def test_a_start_from_nothing_keeps_pins_and_the_number_of_workers():
    tasks = [dataclasses.replace(task, stations=[1 + (task.id > "b")]) for task in PAIRS.tasks]
    state = state_of(PAIRS.replace(tasks=tasks))
    layout = anywhere(state.line, 3, np.random.default_rng(0))
    assert crews_of(layout).tolist() == [1, 2]
    assert sorted(state.problem.to_plan(layout).stations[0][0]) == ["a", "b"]
