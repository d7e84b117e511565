"""What the plots draw, read back from the axes."""

import io

import pytest

from malbp import InputError, Plan
from malbp.examples import example
from malbp.report import plot_front, plot_gantt, plot_precedence, plot_yamazumi
from tests.report.notebook.lift import LINE, ODD, PLAN, RESULT
from tests.support import simple_line

figure = pytest.importorskip("matplotlib.figure")


@pytest.fixture
def ax():
    """Drawn afterwards, which is when a name that is taken for a formula raises."""
    axes = figure.Figure().add_subplot()
    yield axes
    axes.figure.savefig(io.BytesIO(), dpi=30)


def bars(collection, time_axis):
    """Return each bar's row, start and end."""
    boxes = [path.get_extents().get_points().T for path in collection.get_paths()]
    return [(round(box[1 - time_axis].mean()), *box[time_axis]) for box in boxes]


def test_plot_yamazumi_stacks_a_team_task_on_each_worker(ax):
    assert plot_yamazumi(RESULT, ax=ax) is ax
    alone, teams = (bars(collection, 1) for collection in ax.collections)
    assert alone == [(0, 0, 3), (1, 0, 2), (1, 5, 6), (2, 0, 7)]
    assert teams == [(0, 3, 6), (1, 2, 5)]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1.1\nleft", "1.2", "2.1"]
    assert list(ax.lines[0].get_ydata()) == [10, 10]


def test_plot_yamazumi_takes_one_product(ax):
    """B skips task d."""
    plot_yamazumi(LINE, PLAN, product="B", ax=ax)
    assert bars(ax.collections[0], 1) == [(0, 0, 2), (1, 0, 2), (2, 0, 9)]
    with pytest.raises(InputError, match="no product 'C'; it has 'A', 'B'"):
        plot_yamazumi(RESULT, product="C")


def test_plot_gantt_shows_the_wait_for_a_teammate(ax):
    plot_gantt(RESULT, product="A", ax=ax)
    alone, teams = (bars(collection, 0) for collection in ax.collections)
    assert alone == [(0, 0, 4), (1, 0, 2), (1, 7, 9), (2, 0, 5)]
    assert teams == [(0, 4, 7), (1, 4, 7)]
    assert [text.get_text() for text in ax.texts] == [ODD, "lift", "b", "lift", "d", "e"]


def test_plot_gantt_leaves_out_text_that_has_no_room(ax):
    line = simple_line({f"t{n}": 1 for n in range(200)}, cycle_time=1, stations=200)
    plot_gantt(line, Plan([[[task.id]] for task in line.tasks]), ax=ax)
    assert (len(ax.collections[0].get_paths()), len(ax.texts)) == (200, 0)
    assert 5 < len(ax.get_yticks()) < 50


def test_plot_front_compares_fronts_on_one_axes(ax):
    plot_front(RESULT, ax=ax, label="found")
    plot_front([(3, 1, 2), (4, 0, 1), (3, 2, 1)], ax=ax, label="true", marker="x")
    found, three, four = ax.lines
    assert found.get_xydata().tolist() == [list(RESULT.plans[0].objectives[1:])]
    assert (three.get_xydata().tolist(), three.get_label()) == ([[1, 2], [2, 1]], "true, 3 workers")
    assert found.get_color() == three.get_color() != four.get_color()
    with pytest.raises(InputError, match="give a Result, or points"):
        plot_front(LINE)


@pytest.mark.parametrize("source", [LINE, RESULT])
def test_plot_precedence_points_every_arc_to_the_right(source, ax):
    plot_precedence(source, ax=ax)
    nodes = {text.get_position(): text for text in ax.texts if text.get_text()}
    arrows = [(text.xyann, text.xy) for text in ax.texts if not text.get_text()]
    arcs = {(nodes[start].get_text(), nodes[end].get_text()) for start, end in arrows}
    assert arcs == {(before, task.id) for task in LINE.tasks for before in task.after}
    assert all(start[0] < end[0] for start, end in arrows)
    colours = {text.get_bbox_patch().get_facecolor() for text in nodes.values()}
    assert len(colours) == (2 if source is RESULT else 1)


def test_plot_precedence_draws_a_large_graph_as_dots(ax):
    line = example("frame226")
    arcs, dots = plot_precedence(line, ax=ax).collections
    assert len(arcs.get_segments()) == sum(len(task.after) for task in line.tasks)
    assert len({tuple(place) for place in dots.get_offsets().tolist()}) == 226
