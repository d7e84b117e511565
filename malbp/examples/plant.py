"""A synthetic line of ride-on mowers as it runs today. Its people and its parts are made up."""

import csv
from collections import defaultdict
from importlib.resources import files

from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.task import Task

_PRODUCTS = {"M42": 3, "M54": 2}
_INFO = ("Part no", "Tool", "Safety note")


def plant() -> Line:
    rows = _rows()
    tasks = [
        Task(
            row["id"],
            {product: int(row[product]) for product in _PRODUCTS if int(row[product])},
            row["after"].split(),
            row["name"],
            info={header: row[header] for header in _INFO if row[header]},
        )
        for row in rows
    ]
    names = list(dict.fromkeys(row["station"] for row in rows))
    return Line(
        name="Mower line (synthetic)",
        unit="s",
        tasks=tasks,
        products=_PRODUCTS,
        cycle_time=300,
        stations=len(names),
        station_names=names,
        max_workers=3,
    )


def plant_today() -> Plan:
    crews: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in _rows():
        crews[row["station"]][row["person"]].append(row["id"])
    return Plan([Station(list(crew.values()), list(crew)) for crew in crews.values()])


def _rows() -> list[dict[str, str]]:
    text = files("malbp.examples").joinpath("plant.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
