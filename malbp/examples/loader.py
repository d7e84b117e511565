"""A synthetic line that builds loaders to order, with a drawn book of orders."""

from malbp.examples.draws import Draws
from malbp.problem.line import Line
from malbp.problem.orders.book import Order
from malbp.problem.task import Task

_PRODUCTS = ("L20", "L30")
_ORDERS, _SEED, _SHARE_OF_L30 = 40, 3, 0.4
_TAKE_RATES = {"hammer": 0.3, "coupler": 0.5, "aircon": 0.6, "lights": 0.25}
_CABS = ("cab=open", "cab=closed", "cab=closed")

# Id, name, time by product, predecessors, and when it applies.
_ROWS = (
    ("10", "Join frames", (14, 16), "", ""),
    ("20", "Fit axles", (16, 18), "10", ""),
    ("30", "Fit engine", (18, 20), "10", ""),
    ("40", "Route hoses", (12, 13), "10", ""),
    ("50", "Fit hammer circuit", (15, 15), "40", "hammer"),
    ("60", "Cap spare ports", (3, 3), "40", "not hammer"),
    ("70", "Fit lift arm", (15, 17), "20 40", ""),
    ("80", "Fit quick coupler", (9, 9), "70", "coupler"),
    ("90", "Fit canopy", (8, 8), "30", "cab=open"),
    ("100", "Fit cab", (14, 14), "30", "cab=closed"),
    ("110", "Fit air conditioner", (10, 10), "100", "aircon and cab=closed"),
    ("120", "Wire controls", (12, 13), "90 100", ""),
    ("130", "Fit work lights", (7, 7), "120", "lights"),
    ("140", "Fit wheels", (10, 11), "20", ""),
    ("150", "Test attachments", (6, 6), "50 60 80 120", "hammer or coupler"),
    ("160", "Final test", (11, 12), "110 130 140 150", ""),
)


def loader() -> Line:
    tasks = [
        Task(task_id, dict(zip(_PRODUCTS, times, strict=True)), after.split(), name, when=when)
        for task_id, name, times, after, when in _ROWS
    ]
    draws = Draws(_SEED)
    return Line(
        name="loader (synthetic)",
        unit="min",
        tasks=tasks,
        products=dict.fromkeys(_PRODUCTS, 1),
        orders=[_order(draws, 4701 + place) for place in range(_ORDERS)],
        cycle_time=40,
        stations=4,
        max_workers=2,
        cycle_rule="drift",
        drift=10,
    )


def _order(draws: Draws, number: int) -> Order:
    options = [_CABS[draws.between(0, len(_CABS) - 1)]]
    options += [option for option, rate in _TAKE_RATES.items() if draws.chance(rate)]
    return Order(str(number), options, _PRODUCTS[draws.chance(_SHARE_OF_L30)])
