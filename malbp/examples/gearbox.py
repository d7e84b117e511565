"""A synthetic gearbox line, with cure and machine time, tools taken in turn, limits and copies."""

from malbp.problem.line import Line
from malbp.problem.task import Task

_PRODUCTS = {"Light": 3, "Heavy": 1}
_TEST_STATION = 4

# Id, name, time by product, predecessors, workers, what it occupies, strain and rack space.
_ROWS = (
    ("10", "Lift on housing", (6, 7), "", 1, "hoist", 4, 2),
    ("20", "Press bearings", (9, 10), "10", 1, "", 12, 1),
    ("30", "Build input shaft", (13, 15), "", 1, "", 14, 2),
    ("40", "Build output shaft", (14, 16), "", 1, "", 16, 2),
    ("50", "Lift in input shaft", (7, 8), "20 30", 1, "hoist", 6, 0),
    ("60", "Lift in output shaft", (7, 8), "20 40", 1, "hoist", 6, 0),
    ("70", "Apply sealant", (4, 4), "50 60", 1, "", 2, 1),
    ("80", "Lift on cover", (6, 6), "70", 1, "hoist", 10, 2),
    ("90", "Sealant cures", (16, 16), "80", 0, "", 0, 0),
    ("100", "Build oil pump", (11, 13), "", 1, "", 6, 2),
    ("110", "Fit oil cooler", (0, 8), "80", 1, "", 8, 1),
    ("120", "Fit oil pump", (6, 6), "80 100", 1, "", 8, 0),
    ("130", "Fill oil", (4, 5), "90 110 120", 1, "", 2, 1),
    ("140", "Connect test rig", (7, 7), "130", 1, "test rig", 8, 0),
    ("150", "Test run", (34, 38), "140", 0, "test rig", 0, 0),
    ("160", "Disconnect test rig", (5, 5), "150", 1, "test rig", 6, 0),
    ("170", "Build shipping frame", (24, 26), "", 1, "", 18, 3),
    ("180", "Pack", (8, 9), "160 170", 1, "", 10, 1),
)


def gearbox() -> Line:
    tasks = [
        Task(
            task_id,
            dict(zip(_PRODUCTS, times, strict=True)),
            after.split(),
            name,
            stations=[_TEST_STATION] if thing == "test rig" else (),
            workers=workers,
            occupies=[thing] if thing else (),
            amounts={kind: n for kind, n in (("strain", strain), ("rack", rack)) if n},
        )
        for task_id, name, times, after, workers, thing, strain, rack in _ROWS
    ]
    return Line(
        name="gearbox (synthetic)",
        unit="min",
        tasks=tasks,
        products=_PRODUCTS,
        cycle_time=30,
        stations=_TEST_STATION,
        max_workers=3,
        copies=[1, 1, 1, 2],
        worker_limits={"strain": 30},
        station_limits={"rack": 7},
    )
