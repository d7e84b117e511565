"""Synthetic lines small enough to check with a pencil, and to solve exactly at once."""

from collections.abc import Mapping, Sequence
from typing import Any

from malbp.problem.line import Line
from malbp.problem.task import Task

Row = tuple[str, str, Sequence[float], str]  # id, name, time by product, predecessors


def cab() -> Line:
    rows: list[Row] = [
        ("10", "Lay floor mat", (9, 11), ""),
        ("20", "Route wiring", (16, 21), ""),
        ("30", "Fit seat", (14, 16.5), "10"),
        ("40", "Fit dashboard", (18, 22), "20"),
        ("50", "Fit air conditioner", (0, 19), "20"),
        ("60", "Glaze windows", (21, 21), "30"),
        ("70", "Hang door", (13, 13), "30 40"),
        ("80", "Test and inspect", (10, 14), "50 60 70"),
    ]
    return _line("cab", rows, {"A": 3, "B": 5}, cycle_time=52, stations=2, max_workers=2)


def pump() -> Line:
    rows: list[Row] = [
        ("10", "Press in bearings", (4,), ""),
        ("20", "Fit shaft", (5,), "10"),
        ("30", "Fit seal", (3,), "20"),
        ("40", "Balance impeller", (6,), ""),
        ("50", "Mount impeller", (2,), "30 40"),
        ("60", "Close casing", (5,), "50"),
        ("70", "Pressure test", (4,), "60"),
    ]
    return _line("pump", rows, {"A": 1}, cycle_time=10, stations=3, max_workers=2)


def axle() -> Line:
    rows: list[Row] = [
        ("10", "Load housing", (4, 4, 5), ""),
        ("20", "Shim differential", (8, 9, 11), ""),
        ("30", "Fit differential", (7, 7, 9), "10 20"),
        ("40", "Fit left hub", (9, 10, 12), "30"),
        ("50", "Fit right hub", (9, 10, 12), "30"),
        ("60", "Fit left brake", (6, 7, 7), "40"),
        ("70", "Fit right brake", (6, 7, 7), "50"),
        ("80", "Fit differential lock", (0, 5, 6), "30"),
        ("90", "Fill oil", (4, 4, 5), "60 70 80"),
        ("100", "Spin test", (6, 6, 8), "90"),
    ]
    demands = {"Light": 4, "Medium": 4, "Heavy": 2}
    settings = {"cycle_time": 24, "stations": 3, "max_workers": 2, "cycle_rule": "every-product"}
    return _line("axle", rows, demands, **settings)


def _line(name: str, rows: list[Row], demands: Mapping[str, float], **settings: Any) -> Line:
    tasks = [
        Task(task_id, dict(zip(demands, times, strict=True)), after.split(), title)
        for task_id, title, times, after in rows
    ]
    return Line(name=f"{name} (synthetic)", unit="min", tasks=tasks, products=demands, **settings)
