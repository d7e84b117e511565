"""Building to order: when a task applies, and the order book."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from malbp.problem.assumptions import EVERYTHING
from malbp.problem.errors import MOST_FAULTS_SHOWN, Fault, InputError
from malbp.problem.features.feature import LineFeature, Shape, TaskFeature
from malbp.problem.features.pace import KEPT_BY_A_CYCLE_RULE
from malbp.problem.limits import is_amount
from malbp.problem.orders.book import Book
from malbp.problem.orders.condition import parse_condition
from malbp.problem.task import Task

if TYPE_CHECKING:
    from malbp.problem.line import Line


class When(TaskFeature):
    """It bears on plans only through the book."""

    key, label, format = "when", "tasks for some options only", 3
    column = "When"
    keeps = EVERYTHING

    def faults(self, value: str) -> Iterator[str]:
        if not isinstance(value, str):
            yield f'when must be text, such as "hammer and not tilt", not {value!r:.40}'
            return
        try:
            parse_condition(value)
        except InputError as error:
            yield str(error)

    def tags(self, value: str, line: "Line") -> list[str]:
        return [f"When {value}"] if value else []


class TakeRate(TaskFeature):
    """The times are averaged with it already, so no search reads it."""

    key, label, format, column = "take_rate", "take rates", 3, "Share of units"
    keeps = EVERYTHING

    def faults(self, value: float) -> Iterator[str]:
        if not (is_amount(value) and 0 < value <= 1):
            yield f"take_rate must be a share above 0 and up to 1, not {value!r:.40}"


class Orders(LineFeature):
    """Methods get the arrays of `Line.expanded`, which is a plain line."""

    key, label = "orders", "an order book"
    format, shape = 3, Shape.ORDERS
    keeps = KEPT_BY_A_CYCLE_RULE

    def faults(self, value: Book, tasks: Sequence[Task]) -> Iterator[str]:
        repeated = [i for i, count in Counter(order.id for order in value).items() if count > 1]
        yield from (f"order {i}: this id is repeated" for i in repeated[:MOST_FAULTS_SHOWN])

    def conflicts(self, line: "Line") -> Iterator[Fault]:
        first_of_each = {order.product: order.id for order in reversed(line.orders)}
        for product, order in reversed(first_of_each.items()):
            if product and product not in line.products:
                known = ", ".join(map(str, line.products))
                cause = f"the product {product!r:.40} is unknown; the products are {known}"
                yield Fault(f"order {order}: {cause}")


ORDERS = (When(), TakeRate(), Orders())
