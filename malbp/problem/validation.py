"""What makes the tasks and products of a line valid."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from malbp.problem.errors import Fault
from malbp.problem.features.table import OF_TASKS
from malbp.problem.limits import (
    MAX_AMOUNTS,
    MAX_ARCS,
    MAX_OCCUPIED,
    MAX_PRODUCTS,
    MAX_TASKS,
    MAX_THINGS,
    MAX_TRAITS,
    is_amount,
    is_name,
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
        ("things taken in turn", len({x for task in tasks for x in task.occupies}), MAX_OCCUPIED),
        ("kinds of amount", len({name for task in tasks for name in task.amounts}), MAX_AMOUNTS),
    )
    for what, size, limit in sizes:
        if size > limit:
            yield Fault(f"{size:,} {what} are more than the limit of {limit:,}")
    if not tasks:
        yield Fault("the line has no tasks")


def _id_type_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    for position, task in enumerate(tasks):
        if not is_name(task.id):
            message = f"task number {position + 1} needs text as its id, not {task.id!r}"
            yield Fault(message, position)


def product_faults(products: Mapping[str, float]) -> Iterator[Fault]:
    for name, demand in products.items():
        if not is_name(name):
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
            cause = f"task {task.id}: it is its own predecessor ({task.id} -> {task.id})"
            yield Fault(cause, position, (task.id, task.id))
        causes += [f"its predecessor {h!r} is unknown" for h in task.after if h not in known]
        for key, feature in OF_TASKS.items():
            causes += feature.faults(getattr(task, key))
        yield from (Fault(f"task {task.id}: {cause}", position) for cause in causes)


def precedence_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    before = {task.id: [h for h in task.after if h != task.id] for task in tasks}
    positions = {task.id: position for position, task in enumerate(tasks)}
    for _ in range(10):  # a tangle can hold countless cycles; a few show where it is
        try:
            TopologicalSorter(before).prepare()
            return
        except CycleError as error:
            cycle = error.args[1]
        yield Fault("precedence cycle: " + " -> ".join(cycle), positions[cycle[0]], tuple(cycle))
        before.update({task_id: [] for task_id in cycle})
