"""What is legal in a line with options, but probably not meant."""

import difflib
from typing import TYPE_CHECKING

from malbp.problem.messages import Message, Option, count, if_offered
from malbp.problem.orders.condition import parse_condition

if TYPE_CHECKING:
    from malbp.problem.line import Line

_MOST_NAMED = 10


def option_warnings(line: "Line") -> list[str]:
    """Warn of options that tasks name and no order has, and of a book or a `when` on its own."""
    tasks_naming: dict[str, list[str]] = {}
    for task in line.tasks:
        for option in parse_condition(task.when).options:
            tasks_naming.setdefault(option, []).append(task.id)
    if not line.orders:
        if not tasks_naming:
            return []
        tasks = count(len({i for ids in tasks_naming.values() for i in ids}), "task")
        cause = f"there is no order book, so every unit is taken to need the {tasks} with a when"
        return [Message(cause, if_offered("; give one with ", Option("order_book")))]
    known = line.book.options
    if known and not tasks_naming:
        return ["no task has a when, so the options in the order book change no time"]
    missing = [option for option in tasks_naming if option not in known]
    spellings, warnings = {option.casefold(): option for option in known}, []
    for option in missing[:_MOST_NAMED]:
        nearest = difflib.get_close_matches(option.casefold(), spellings, n=1)
        meant = f"; the nearest is {spellings[nearest[0]]!r}" if nearest else ""
        first, *others = tasks_naming[option]
        tasks = f"task {first}" + f" and {len(others)} more" * bool(others)
        warnings.append(f"no order has the option {option!r}, named by {tasks}{meant}")
    if more := missing[_MOST_NAMED:]:
        warnings.append(f"no order has {count(len(more), 'other option')} that tasks name")
    return warnings
