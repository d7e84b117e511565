"""What makes a line valid, and the limits on its size."""

from collections import Counter
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from malbp.errors import Fault

if TYPE_CHECKING:
    from malbp.line import Line

MAX_TASKS = 10_000
MAX_PRODUCTS = 50
MAX_STATIONS = 10_000
MAX_CREW = 100
MAX_ARCS = 500_000
MAX_NUMBER = 1e15  # squares and sums of these stay far from overflow
CYCLE_RULES = ("average", "every-product")


def is_amount(value: Any) -> bool:
    """Whether a value is a finite number, 0 or more."""
    if not isinstance(value, float | int | Real) or isinstance(value, bool):
        return False
    return not value < 0 and value <= MAX_NUMBER  # NaN fails the second test


def is_count(value: Any, least: int = 1) -> bool:
    """Whether a value is a whole number, `least` or more."""
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def line_faults(line: "Line") -> list[Fault]:
    """Return everything that is wrong with a line."""
    if too_big := list(_size_faults(line)):
        return too_big
    if bad_ids := list(_id_type_faults(line)):
        return bad_ids
    return [
        *_setting_faults(line),
        *_product_faults(line),
        *_task_faults(line),
        *_cycle_faults(line),
        *_group_faults(line),
    ]


def _size_faults(line: "Line") -> Iterator[Fault]:
    sizes = (
        ("tasks", len(line.tasks), MAX_TASKS),
        ("products", len(line.products), MAX_PRODUCTS),
        ("precedence arcs", sum(len(task.after) for task in line.tasks), MAX_ARCS),
    )
    for what, size, limit in sizes:
        if size > limit:
            yield Fault(f"{size:,} {what} are more than the limit of {limit:,}")
    if not line.tasks:
        yield Fault("the line has no tasks")


def _id_type_faults(line: "Line") -> Iterator[Fault]:
    for position, task in enumerate(line.tasks):
        if not isinstance(task.id, str) or not task.id.strip():
            message = f"task number {position + 1} needs text as its id, not {task.id!r}"
            yield Fault(message, position)


def _setting_faults(line: "Line") -> Iterator[Fault]:
    cycle_time = line.cycle_time
    if cycle_time is not None and not (is_amount(cycle_time) and cycle_time >= 1 / MAX_NUMBER):
        yield Fault(f"cycle_time must be a number above 0 and up to 1e15, not {cycle_time!r}")
    if line.stations is not None and not (
        is_count(line.stations) and line.stations <= MAX_STATIONS
    ):
        yield Fault(
            f"stations must be a whole number from 1 to {MAX_STATIONS:,}, not {line.stations!r}"
        )
    limits = line.max_workers if isinstance(line.max_workers, tuple) else (line.max_workers,)
    for limit in limits:
        if not (is_count(limit) and limit <= MAX_CREW):
            yield Fault(f"max_workers must be a whole number from 1 to {MAX_CREW}, not {limit!r}")
    if isinstance(line.max_workers, tuple) and len(limits) != line.stations:
        yield Fault(f"max_workers lists {len(limits)} limits for {line.stations} stations")
    if line.cycle_rule not in CYCLE_RULES:
        yield Fault(f"cycle_rule must be average or every-product, not {line.cycle_rule!r}")
    for field in ("name", "unit"):
        if not isinstance(getattr(line, field), str):
            yield Fault(f"{field} must be text, not {getattr(line, field)!r}")


def _product_faults(line: "Line") -> Iterator[Fault]:
    for name, demand in line.products.items():
        if not isinstance(name, str) or not name.strip():
            yield Fault(f"a product needs text as its name, not {name!r}")
        if not is_amount(demand):
            yield Fault(f"product {name}: demand must be a number from 0 to 1e15, not {demand!r}")
    if all(demand == 0 for demand in line.products.values()):
        yield Fault("products: the total demand is zero; give some product a demand above 0")


def _task_faults(line: "Line") -> Iterator[Fault]:
    known = {task.id for task in line.tasks}
    products = set(line.products)
    seen: set[str] = set()
    for position, task in enumerate(line.tasks):
        causes = []
        if task.id in seen:
            causes.append("this id is repeated")
        seen.add(task.id)
        if not isinstance(task.name, str):
            causes.append(f"its name must be text, not {task.name!r}")
        for product, time in task.times.items():
            if product not in products:
                causes.append(f"it has a time for the unknown product {product!r}")
            elif not is_amount(time):
                causes.append(
                    f"its time for {product} must be a number from 0 to 1e15, not {time!r}"
                )
        if task.id in task.after:
            causes.append(f"it is its own predecessor ({task.id} -> {task.id})")
        causes += [f"its predecessor {h!r} is unknown" for h in task.after if h not in known]
        causes += _station_causes(task.stations)
        yield from (Fault(f"task {task.id}: {cause}", position) for cause in causes)


def _station_causes(allowed: Sequence[int]) -> Iterator[str]:
    # Stations past the line's end stay legal, so that the count can be varied in a what-if.
    for station in allowed:
        if not is_count(station):
            yield f"an allowed station must be a whole number from 1 up, not {station!r}"


def _cycle_faults(line: "Line") -> Iterator[Fault]:
    before = {task.id: [h for h in task.after if h != task.id] for task in line.tasks}
    positions = {task.id: position for position, task in enumerate(line.tasks)}
    for _ in range(10):  # a tangle can hold countless cycles; a few show where it is
        try:
            TopologicalSorter(before).prepare()
            return
        except CycleError as error:
            cycle = error.args[1]
        yield Fault("precedence cycle: " + " -> ".join(cycle), positions[cycle[0]])
        before.update({task_id: [] for task_id in cycle})


def _group_faults(line: "Line") -> Iterator[Fault]:
    known = {task.id for task in line.tasks}
    for rule, groups in (("together", line.together), ("apart", line.apart)):
        for number, group in enumerate(groups, 1):
            place = f"{rule} group {number}"
            unknown = [i for i in group if not isinstance(i, str) or i not in known]
            yield from (Fault(f"{place}: task {i!r} is unknown") for i in unknown)
            if not unknown:
                repeated = [i for i, count in Counter(group).items() if count > 1]
                yield from (Fault(f"{place}: task {i} is listed twice") for i in repeated)
