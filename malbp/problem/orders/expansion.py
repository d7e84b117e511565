"""What a book means: a plain line with a product for each kind of order."""

import dataclasses
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from malbp.problem.frozen import FrozenMap
from malbp.problem.orders.book import Book
from malbp.problem.task import Task


@lru_cache(maxsize=2)  # searches try the same tasks with many station counts and cycle times
def expanded_fields(tasks: Sequence[Task], products: Sequence[str], book: Book) -> dict[str, Any]:
    """Return the plain line's tasks, products and sequence.

    Orders are of one kind if they have the same product and the same tasks apply to them. A kind
    has the id of its first order as its name.
    """
    conditions = dict.fromkeys(task.when for task in tasks)
    applies = {when: f"{book.applying(when):0{len(book)}b}"[::-1] for when in conditions}
    built = [order.product or products[0] for order in book]
    firsts: dict[tuple[str, ...], int] = {}
    kinds = zip(built, *applies.values(), strict=True)
    sequence = [book[firsts.setdefault(kind, place)].id for place, kind in enumerate(kinds)]
    columns = {book[place].id: column for column, place in enumerate(firsts.values())}

    def by_kind(numbers: Mapping[str, float], when: str) -> Mapping[str, float]:
        own, bits = {product: numbers.get(product, 0) for product in products}, applies[when]
        values = [own[built[place]] if bits[place] == "1" else 0 for place in firsts.values()]
        return ByKind(columns, tuple(values))

    return {
        "tasks": [
            dataclasses.replace(
                task,
                times=by_kind(task.times, task.when),
                time_std=task.time_std and by_kind(task.time_std, task.when),
                when="",
            )
            for task in tasks
        ],
        "products": Counter(sequence),
        "sequence": sequence,
        "orders": (),
    }


def book_loads(tasks: Sequence[Task], products: Sequence[str], book: Book) -> dict[str, float]:
    """Return each task's mean time over the book."""
    orders_of, loads = book.by_product(products), {}
    for task in tasks:
        applying = book.applying(task.when)
        units = ((applying & orders_of[p]).bit_count() / len(book) for p in task.times)
        loads[task.id] = sum(q * time for q, time in zip(units, task.times.values(), strict=True))
    return loads


def in_order(times: Mapping[str, float], products: Mapping[str, float]) -> tuple[float, ...]:
    """Return a task's time for each product."""
    if isinstance(times, ByKind) and list(times) == list(products):
        return times.numbers
    return tuple(times.get(product, 0.0) for product in products)


class ByKind(FrozenMap[float]):
    """A number for each kind of order. All tasks share the names, of which there are thousands."""

    def __init__(self, columns: Mapping[str, int], numbers: tuple[float, ...]) -> None:
        self._columns, self.numbers = columns, numbers

    def __getitem__(self, name: str) -> float:
        return self.numbers[self._columns[name]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def _values(self) -> dict[str, float]:  # type: ignore[override]
        return dict(zip(self._columns, self.numbers, strict=True))
