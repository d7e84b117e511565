"""Synthetic lines for large vehicles, where sides, trades, zones and teams matter."""

from collections.abc import Mapping, Sequence
from typing import Any

from malbp.problem.line import Line
from malbp.problem.task import Task

# Id, name, time by product, predecessors, and the floor rules: a team's size, values and zones.
Row = tuple[str, str, Sequence[float], str, str]

_TRAITS = {"left": "side", "right": "side", "fitter": "trade", "electrician": "trade"}


def truck() -> Line:
    rows: list[Row] = [
        ("10", "Stamp chassis number", (3, 3), "", ""),
        ("20", "Fit left springs", (7, 9), "10", "left"),
        ("30", "Fit right springs", (7, 9), "10", "right"),
        ("40", "Fit air tanks", (5, 6), "10", "left"),
        ("50", "Fit battery box", (6, 6), "", "left"),
        ("60", "Fit fuel tank", (8, 8), "", "right"),
        ("70", "Bolt on axles", (8, 10), "20 30", ""),
        ("80", "Route brake lines", (6, 7), "40 70", ""),
        ("90", "Fit exhaust", (6, 6), "60", "right"),
        ("100", "Fit tipper pump", (0, 9), "70", "right"),
        ("110", "Connect batteries", (3, 3), "50", "left"),
        ("120", "Fit left wheels", (6, 8), "80", "left"),
        ("130", "Fit right wheels", (6, 8), "80", "right"),
        ("140", "Fit left side guard", (4, 4), "110 120", "left"),
        ("150", "Fit right side guard", (4, 4), "90 100 130", "right"),
        ("160", "Test brakes", (5, 5), "120 130", ""),
    ]
    demands = {"Box": 2, "Tipper": 1}
    return _line("truck", rows, demands, cycle_time=19, stations=3).two_sided()


def bus() -> Line:
    rows: list[Row] = [
        ("10", "Set body on trestles", (8, 8, 9), "", "2"),
        ("20", "Seal underfloor", (18, 22, 18), "10", "pit"),
        ("30", "Lay floor boards", (22, 27, 22), "10", "cabin"),
        ("40", "Insulate roof", (15, 18, 15), "10", "roof"),
        ("50", "Route main harness", (24, 28, 30), "10", "electrician"),
        ("60", "Route air lines", (16, 20, 16), "20", "fitter pit"),
        ("70", "Lift in front axle", (12, 12, 12), "60", "2 fitter pit hoist"),
        ("80", "Lift in rear axle", (14, 16, 14), "60", "2 fitter pit hoist"),
        ("90", "Lift in drive unit", (18, 18, 14), "80", "3 hoist"),
        ("100", "Fit fuel tank", (12, 14, 0), "20", "fitter right"),
        ("110", "Lift on air conditioner", (10, 12, 10), "40", "2 roof hoist"),
        ("120", "Lift on battery packs", (0, 0, 18), "40", "2 roof hoist"),
        ("130", "Wire roof units", (9, 11, 20), "50 110 120", "electrician roof"),
        ("140", "Connect drive unit", (14, 14, 18), "50 90", "electrician"),
        ("150", "Plumb cooling", (16, 16, 12), "90", "fitter"),
        ("160", "Fit exhaust", (11, 13, 0), "90 100", "fitter pit"),
        ("170", "Glue floor covering", (20, 24, 20), "30", "cabin"),
        ("180", "Hang left side panels", (19, 24, 19), "30", "left"),
        ("190", "Hang right side panels", (16, 21, 16), "30", "right"),
        ("200", "Glaze left windows", (20, 25, 20), "180", "left"),
        ("210", "Glaze right windows", (16, 21, 16), "190", "right"),
        ("220", "Bond windscreen", (12, 12, 12), "180 190", "2"),
        ("230", "Hang doors", (18, 26, 18), "190", "fitter right"),
        ("240", "Fit wheelchair ramp", (10, 0, 10), "170 230", "fitter right"),
        ("250", "Fit ceiling and lights", (20, 24, 20), "50 170", "electrician cabin"),
        ("260", "Fit dashboard", (17, 17, 20), "50 220", "electrician"),
        ("270", "Bolt in seats", (22, 32, 22), "250", "cabin"),
        ("280", "Fit handrails", (15, 8, 15), "270", "cabin"),
        ("290", "Fit left wheels", (9, 9, 9), "70 80", "fitter left"),
        ("300", "Fit right wheels", (9, 9, 9), "70 80", "fitter right"),
        ("310", "Fit lamps and signs", (14, 12, 14), "50 220", "electrician"),
        ("320", "Fill fluids", (10, 10, 6), "150 160", ""),
        ("330", "Power up and test", (14, 14, 22), "130 140 260 310 320", "electrician"),
        ("340", "Test brakes", (10, 10, 10), "290 300 320", "fitter"),
        ("350", "Leak test", (9, 9, 9), "130 200 210 220 230", ""),
        ("360", "Final inspection", (10, 12, 10), "240 280 330 340 350", ""),
    ]
    return _line(
        "bus",
        rows,
        {"City": 3, "Regional": 1, "Electric": 1},
        pit=(1, 2, 3, 4),
        cycle_time=60,
        stations=6,
        max_workers=4,
        cycle_rule="drift",
        drift=6,
        together=[("290", "300")],  # the bus comes off its trestles once
        apart=[("220", "350")],  # the adhesive cures in between
    )


def _line(
    name: str, rows: list[Row], demands: Mapping[str, int], pit: Sequence[int] = (), **settings: Any
) -> Line:
    """`pit` lists the stations that have one."""
    tasks = []
    for task_id, title, times, after, rules in rows:
        words = rules.split()
        tasks.append(
            Task(
                task_id,
                dict(zip(demands, times, strict=True)),
                after.split(),
                title,
                stations=pit if "pit" in words else (),
                workers=next((int(word) for word in words if word.isdigit()), 1),
                needs={_TRAITS[word]: word for word in words if word in _TRAITS},
                uses=[word for word in words if word.isalpha() and word not in _TRAITS],
            )
        )
    return Line(name=f"{name} (synthetic)", unit="min", tasks=tasks, products=demands, **settings)
