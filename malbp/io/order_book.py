"""The order book that a user gives beside a line: a table's, or one drawn from take rates."""

import dataclasses
import os
import random
import re
from collections.abc import Mapping, Sequence

from malbp.io.draft import Draft
from malbp.io.files.source import Rows, read_bytes
from malbp.io.tables.formats.frames import Frame, frame_rows
from malbp.io.tables.formats.sheet import listing
from malbp.io.tables.infer.cells.amounts import whole_if_possible
from malbp.io.tables.infer.cells.conditions import option_name
from malbp.io.unattended import CURE, MACHINE
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_OPTIONS, is_amount
from malbp.problem.messages import Message, Option, count
from malbp.problem.orders.book import Order, check_book_size
from malbp.problem.orders.condition import can_be_named
from malbp.problem.task import Task

DRAWN = "drawn"

GivenBook = str | os.PathLike[str] | Rows | Frame

_DRAWN_ORDERS = 200  # so that a take rate is met to half a percent
_SEED = 0
_OF_A_ROW = re.compile(rf"(?:{MACHINE}|{CURE})?(?:#\d+)?$")  # these go with their row's task


def set_book(draft: Draft, given: GivenBook | None) -> None:
    """Put the orders into the draft. Where they say who needs a task, its take rate is undone."""
    if isinstance(given, str) and given == DRAWN:
        _draw(draft)
    elif given is not None:
        _read(draft, given)
    if draft.settings.get("orders"):
        draft.demand_assumed = False
        rated = [task for task in draft.tasks if task.take_rate != 1]
        draft.tasks = [_in_full(task) if task.when else task for task in draft.tasks]
        if rated and all(task.when for task in rated):
            draft.warnings = [warning for warning in draft.warnings if warning != draft.averaged]


def _read(draft: Draft, given: GivenBook) -> None:
    from malbp.io.tables.formats.loading import load_sheets
    from malbp.io.tables.orders.book_table import read_book

    is_file = isinstance(given, str | os.PathLike)
    source = str(given) if is_file else "order book"
    if isinstance(given, str | os.PathLike):
        data: bytes | Rows = read_bytes(given)
    else:
        data = frame_rows(given) if isinstance(given, Frame) else given
    if isinstance(data, bytes) and data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"[")):
        raise InputError("an order book is a table; save it as CSV or as a workbook", source)
    own = Draft(source, dict(draft.settings), draft.tasks)
    try:
        read_book(load_sheets(data, None, own), own)
    except InputError as error:
        raise InputError(error.faults, source) from None
    if own.faults:
        raise InputError(own.faults, source)
    draft.settings["orders"] = own.settings["orders"]
    draft.notes += own.notes
    draft.ignored += own.ignored
    draft.warnings += [f"{source}: " + warning for warning in own.warnings]


def _draw(draft: Draft) -> None:
    option, products = Option("order_book", DRAWN), draft.settings["products"]
    rated = {t.id: t for t in draft.tasks if is_amount(t.take_rate) and 0 < t.take_rate < 1}
    if not rated:
        cause = " needs tasks with a take rate under 100%, the same for every product that has them"
        draft.faults.append(Message(option, cause))
        return
    names = {i: _own_option(task) for i, task in rated.items()}
    rates = {names[i]: task.take_rate for i, task in rated.items()}
    if unrated := [t.id for t in draft.tasks if t.when and t.id not in rated]:
        cause = f": task {listing(unrated)} has a when, but no take rate under 100% to draw it with"
        draft.faults.append(Message(option, cause))
    if differing := [i for i, task in rated.items() if task.take_rate != rates[names[i]]]:
        cause = f": the tasks of the option {names[differing[0]]} differ in their take rates"
        draft.faults.append(Message(option, cause))
    check_book_size(len(rates), "options", MAX_OPTIONS, draft.source)
    if not all(map(is_amount, products.values())) or not any(products.values()):
        return  # the line says what is wrong with its demand
    draft.tasks = [
        dataclasses.replace(task, when=names[task.id]) if task.id in rated else task
        for task in draft.tasks
    ]
    draft.settings["orders"] = _drawn_orders(rates, products)
    draft.ignore(
        f"The order book is drawn, not real: {_DRAWN_ORDERS} orders, in which "
        f"{count(len(rates), 'option')} each fall by chance at their take rates."
    )


def _own_option(task: Task) -> str:
    return task.when if can_be_named(task.when) else option_name(_OF_A_ROW.sub("", task.id) or "_")


def _drawn_orders(rates: Mapping[str, float], demand: Mapping[str, float]) -> list[Order]:
    """Each option is on its share of the orders exactly, and on one at least."""
    rng, places = random.Random(_SEED), range(_DRAWN_ORDERS)
    having = {
        name: set(rng.sample(places, max(round(rate * _DRAWN_ORDERS), 1)))
        for name, rate in rates.items()
    }
    products = _level(demand)
    return [
        Order(str(n + 1), [name for name in rates if n in having[name]], products[n])
        for n in places
    ]


def _level(demand: Mapping[str, float]) -> Sequence[str]:
    launched, total, order = dict.fromkeys(demand, 0), sum(demand.values()), []
    for place in range(1, _DRAWN_ORDERS + 1):
        behind = {p: place * demand[p] / total - launched[p] for p in demand}
        order.append(max(behind, key=behind.__getitem__))
        launched[order[-1]] += 1
    return order


def _in_full(task: Task) -> Task:
    if task.take_rate == 1 or not is_amount(task.take_rate) or not task.take_rate:
        return task

    def full(times: Mapping[str, float]) -> dict[str, float]:
        # Twelve digits undo the rounding of a rate such as a third.
        return {p: whole_if_possible(float(f"{t / task.take_rate:.12g}")) for p, t in times.items()}

    return dataclasses.replace(
        task, times=full(task.times), time_std=full(task.time_std), take_rate=1
    )
