"""What makes the tasks, products and groups of a line valid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from malbp.problem.errors import Fault
from malbp.problem.limits import (
    MAX_ARCS,
    MAX_CREW,
    MAX_PRODUCTS,
    MAX_SEQUENCE,
    MAX_TASKS,
    MAX_THINGS,
    MAX_TRAITS,
    is_amount,
    is_count,
)
from malbp.problem.task import Task


def form_faults(tasks: Sequence[Task], products: Mapping[str, float]) -> list[Fault]:
    """Return the faults that make any further check too slow or impossible."""
    return list(_size_faults(tasks, products)) or list(_id_type_faults(tasks))


def _size_faults(tasks: Sequence[Task], products: Mapping[str, float]) -> Iterator[Fault]:
    sizes = (
        ("tasks", len(tasks), MAX_TASKS),
        ("products", len(products), MAX_PRODUCTS),
        ("precedence arcs", sum(len(task.after) for task in tasks), MAX_ARCS),
        ("traits", len({trait for task in tasks for trait in task.needs}), MAX_TRAITS),
        ("zones and tools", len({thing for task in tasks for thing in task.uses}), MAX_THINGS),
    )
    for what, size, limit in sizes:
        if size > limit:
            yield Fault(f"{size:,} {what} are more than the limit of {limit:,}")
    if not tasks:
        yield Fault("the line has no tasks")


def _id_type_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    for position, task in enumerate(tasks):
        if not _is_name(task.id):
            message = f"task number {position + 1} needs text as its id, not {task.id!r}"
            yield Fault(message, position)


def product_faults(products: Mapping[str, float]) -> Iterator[Fault]:
    for name, demand in products.items():
        if not _is_name(name):
            yield Fault(f"a product needs text as its name, not {name!r}")
        if not is_amount(demand):
            yield Fault(f"product {name}: demand must be a number from 0 to 1e15, not {demand!r}")
    if all(demand == 0 for demand in products.values()):
        yield Fault("products: the total demand is zero; give some product a demand above 0")


def task_faults(tasks: Sequence[Task], products: Mapping[str, float]) -> Iterator[Fault]:
    known = {task.id for task in tasks}
    names = set(products)
    seen: set[str] = set()
    for position, task in enumerate(tasks):
        causes = []
        if task.id in seen:
            causes.append("this id is repeated")
        seen.add(task.id)
        if not isinstance(task.name, str):
            causes.append(f"its name must be text, not {task.name!r}")
        for what, amounts in (("time", task.times), ("time_std", task.time_std)):
            for product, time in amounts.items():
                if product not in names:
                    causes.append(f"it has a {what} for the unknown product {product!r}")
                elif not is_amount(time):
                    causes.append(
                        f"its {what} for {product} must be a number from 0 to 1e15, not {time!r}"
                    )
        if task.id in task.after:
            causes.append(f"it is its own predecessor ({task.id} -> {task.id})")
        causes += [f"its predecessor {h!r} is unknown" for h in task.after if h not in known]
        causes += _station_causes(task.stations)
        causes += _floor_causes(task)
        yield from (Fault(f"task {task.id}: {cause}", position) for cause in causes)


def _station_causes(allowed: Sequence[int]) -> Iterator[str]:
    # Stations past the line's end stay legal, so that the count can be varied in a what-if.
    for station in allowed:
        if not is_count(station):
            yield f"an allowed station must be a whole number from 1 up, not {station!r}"


def _floor_causes(task: Task) -> Iterator[str]:
    # A team above the crew limit stays legal: the line then has no plan, and `solve` says why.
    if not (is_count(task.workers) and task.workers <= MAX_CREW):
        yield f"workers must be a whole number from 1 to {MAX_CREW}, not {task.workers!r}"
    for trait, value in task.needs.items():
        if not (_is_name(trait) and _is_name(value)):
            yield f"needs must give a trait and one value as text, not {trait!r}: {value!r}"
    for thing in task.uses:
        if not _is_name(thing):
            yield f"uses must name each zone or tool as text, not {thing!r}"


def _is_name(name: object) -> bool:
    return isinstance(name, str) and bool(name.strip())


def sequence_faults(sequence: Sequence[str], products: Mapping[str, float]) -> Iterator[Fault]:
    if len(sequence) > MAX_SEQUENCE:
        yield Fault(
            f"sequence: {len(sequence):,} units are more than the limit of {MAX_SEQUENCE:,}"
        )
    unknown = (f"{p!r:.40}" for p in sequence if not isinstance(p, str) or p not in products)
    for name in dict.fromkeys(unknown):
        known = ", ".join(map(str, products))
        yield Fault(f"sequence: the product {name} is unknown; the products are {known}")


def cycle_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    before = {task.id: [h for h in task.after if h != task.id] for task in tasks}
    positions = {task.id: position for position, task in enumerate(tasks)}
    for _ in range(10):  # a tangle can hold countless cycles; a few show where it is
        try:
            TopologicalSorter(before).prepare()
            return
        except CycleError as error:
            cycle = error.args[1]
        yield Fault("precedence cycle: " + " -> ".join(cycle), positions[cycle[0]])
        before.update({task_id: [] for task_id in cycle})


def group_faults(tasks: Sequence[Task], **rules: Sequence[Sequence[str]]) -> Iterator[Fault]:
    known = {task.id for task in tasks}
    for rule, groups in rules.items():
        for number, group in enumerate(groups, 1):
            place = f"{rule} group {number}"
            unknown = [i for i in group if not isinstance(i, str) or i not in known]
            yield from (Fault(f"{place}: task {i!r} is unknown") for i in unknown)
            if not unknown:
                repeated = [i for i, count in Counter(group).items() if count > 1]
                yield from (Fault(f"{place}: task {i} is listed twice") for i in repeated)
