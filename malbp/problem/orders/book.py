"""Orders, and the book that lists them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from malbp.problem.errors import InputError
from malbp.problem.frozen import as_tuple
from malbp.problem.limits import MAX_OPTIONS, MAX_ORDERS, is_name
from malbp.problem.orders.condition import parse_condition


@dataclass(frozen=True)
class Order:
    """One unit to build.

    Parameters
    ----------
    id
        Text that is unique in the book.
    options
        The names of the options that it has.
    product
        By default, the line's first.
    """

    id: str
    options: Sequence[str] = ()
    product: str = ""

    def __post_init__(self) -> None:
        if not is_name(self.id):
            raise InputError(f"an order needs text as its id, not {self.id!r:.40}")
        options = as_tuple(self.options, f"order {self.id}: options")
        if wrong := [option for option in options if not is_name(option)]:
            raise InputError(f"order {self.id}: an option must be text, not {wrong[0]!r:.40}")
        if not isinstance(self.product, str):
            raise InputError(f"order {self.id}: its product must be text, not {self.product!r:.40}")
        object.__setattr__(self, "options", tuple(dict.fromkeys(options)))


class Book(tuple[Order, ...]):
    """Orders in launch order. A set of them is a number, with bit i for the order at place i."""

    def __new__(cls, orders: Iterable[Order] = ()) -> "Book":
        if isinstance(orders, Book):  # with all that it has worked out
            return orders
        book = super().__new__(cls, as_tuple(orders, "orders"))
        check_book_size(len(book), "orders", MAX_ORDERS)
        if not all(isinstance(order, Order) for order in book):
            raise InputError("orders must be a list of malbp.Order")
        check_book_size(len(book.options), "options", MAX_OPTIONS)
        return book

    @cached_property
    def options(self) -> Counter[str]:
        """How many orders have each option."""
        return Counter(option for order in self for option in order.options)

    def applying(self, when: str) -> int:
        """Return the set of orders for which a task's `when` holds."""
        having = self._by_option
        return parse_condition(when).among(lambda name: having.get(name, 0), (1 << len(self)) - 1)

    def take_rate(self, when: str) -> float:
        """Return the share of the orders for which a task's `when` holds; 1 in an empty book."""
        return self.applying(when).bit_count() / len(self) if self else 1.0

    def by_product(self, products: Iterable[str]) -> dict[str, int]:
        """Return the set of orders of each of the line's products."""
        sets = dict.fromkeys(products, 0)
        first = next(iter(sets))
        for place, order in enumerate(self):
            sets[order.product or first] |= 1 << place
        return sets

    @cached_property
    def _by_option(self) -> dict[str, int]:
        sets = dict.fromkeys(self.options, 0)
        for place, order in enumerate(self):
            for option in order.options:
                sets[option] |= 1 << place
        return sets


def check_book_size(size: int, what: str, limit: int, source: str = "") -> None:
    if size > limit:
        cause = f"the order book has {size:,} {what}, over the limit of {limit:,}"
        raise InputError(cause, source)
