import pytest

from malbp import InputError, Plan, Status, solve
from tests.support import simple_line

TIMES = {"a": 4, "b": 4, "c": 3, "d": 2, "e": 2}
TODAY = Plan([[["a"]], [["b"], ["c"]], [["d", "e"]]])


def line(after=None, **settings):
    return simple_line(
        TIMES, after, **{"cycle_time": 8, "stations": 3, "max_workers": 2, **settings}
    )


def test_new_arc_into_a_frozen_station_moves_the_other_task():
    result = solve(line({"b": "d"}), goal="least-change", current=TODAY, freeze=[2])
    assert result.recommended.stations[1] == TODAY.stations[1]
    assert result.recommended.moves_from(TODAY) == [("d", 3, 1)]


def test_station_whose_own_order_is_impossible_cannot_be_frozen():
    with pytest.raises(
        InputError, match=r"station 3 cannot be frozen: .* before its predecessor e"
    ):
        solve(line({"d": "e"}), current=TODAY, freeze=[3])


def test_shortest_cycle_time_counts_the_frozen_stations():
    """A fourth worker would take b from a, whose station is the slowest."""
    today = Plan([[["a", "b"]], [["c"]], [["d", "e"]]])
    asked = {"current": today, "workers": 4, "goal": "least-change"}
    free = solve(line(cycle_time=None), **asked)
    frozen = solve(line(cycle_time=None), freeze=[1], **asked)
    assert (free.line.cycle_time, frozen.line.cycle_time) == (4, 8)
    assert (frozen.status, frozen.recommended.reassignments) == (Status.OPTIMAL, 0)


def test_progress_shows_whole_plans():
    seen = []

    def look(progress):
        if progress.best:
            seen.append(progress.best())
            raise KeyboardInterrupt

    tasks = {f"t{i}": 3 + i % 5 for i in range(60)}
    today = Plan([[list(tasks)[j::6]] for j in range(6)])
    long = simple_line(tasks, cycle_time=60, stations=6, max_workers=2)
    solve(long, current=today, freeze=[2], exact=False, time_limit=30, progress=look)
    assert seen[0].stations[1] == today.stations[1]


def test_frozen_station_is_called_a_station():
    result = solve(line(cycle_time=3.5), current=TODAY, freeze=[3], explain=False)
    assert "station 3 (frozen) takes 4" in result.reason
