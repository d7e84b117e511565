"""Lines from data frames."""

import numpy as np
import pytest

from malbp import InputError, read

pd = pytest.importorskip("pandas")

TIMES = [0.1, 2.0, 3.5]
WANTED = [("1", 0.1, ()), ("2", 2, ("1",)), ("3", 3.5, ("2",))]


def understood(frame, **options):
    return [(t.id, *t.times.values(), t.after) for t in read(frame, **options).tasks]


def tasks(**changes):
    return pd.DataFrame({"task": [1, 2, 3], "time": TIMES, "predecessors": [None, 1, 2]} | changes)


@pytest.mark.parametrize(
    "frame",
    [
        tasks(),  # the missing value makes floats of the predecessors
        tasks().convert_dtypes(),
        tasks().set_index("task"),
        tasks().set_index("task", drop=False),
        tasks().set_index("task").rename_axis(None),
        tasks().set_axis([7, 0, 5]),  # as filtering or sorting leaves it
        tasks(task=pd.Categorical([1, 2, 3]), time=np.float32(TIMES)),
        tasks(predecessors=[[], [1], (np.int64(2),)]),
        tasks(predecessors=[set(), np.array([1]), "2"]),
        tasks(time=pd.to_timedelta(TIMES, unit="s")),
    ],
)
def test_read_takes_a_frame_with_integer_ids(frame):
    assert understood(frame) == WANTED


def test_read_takes_arcs_from_a_second_frame():
    arcs = pd.DataFrame({"from": [1, 2], "to": [2, 3]})
    assert understood(tasks().drop(columns="predecessors"), edges=arcs) == WANTED


def test_read_takes_products_from_a_pivot():
    long = pd.DataFrame({"task": [1, 1, 2], "product": ["X", "Y", "X"], "time": [4, 5, 6]})
    line = read(long.pivot(index="task", columns="product"), mix={"X": 1, "Y": 3})
    assert dict(line.loads) == {"1": 4.75, "2": 1.5}


def test_read_does_not_guess_whether_an_index_from_zero_holds_the_ids():
    """Predecessors that count from 1 would silently give other arcs."""
    frame = pd.DataFrame({"time": [1, 2, 3, 4], "predecessors": [None, None, None, "1, 2"]})
    with pytest.raises(InputError, match="rename_axis"):
        read(frame)
    assert understood(frame.rename_axis("id"))[3] == ("3", 4, ("1", "2"))
    assert understood(frame.assign(predecessors=[None, 0, 0, 2]))[1] == ("1", 2, ("0",))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (tasks(time=[1, -2, 3]), "cell B3 .* task 2"),
        (tasks(predecessors=[None, 1, 9]), "9"),
        (tasks().iloc[:0], "no task"),
        (tasks()["time"], "give a file's path or a table"),
    ],
)
def test_read_names_the_fault_in_a_frame(frame, message):
    with pytest.raises(InputError, match=message):
        read(frame)


def test_read_takes_a_polars_frame():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"task": [1, 2, 3], "time": TIMES, "predecessors": [[], [1], [2]]})
    assert understood(frame) == WANTED
