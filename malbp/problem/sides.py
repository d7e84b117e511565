"""The classic two-sided line, in terms of traits and zones."""

import dataclasses
from collections.abc import Sequence

from malbp.problem.errors import Fault, InputError
from malbp.problem.task import Task

SIDE = "side"
_SIDES = {"left": "left", "l": "left", "right": "right", "r": "right"}
_EITHER = ("either", "e", "any")


def sided_tasks(tasks: Sequence[Task]) -> list[Task]:
    """Return the tasks with each left or right one both needing and using its side."""
    sided, faults = [], []
    for position, task in enumerate(tasks):
        needs = {trait: value for trait, value in task.needs.items() if _word(trait) != SIDE}
        uses = [thing for thing in task.uses if _word(thing) not in _SIDES.values()]
        named = [value for trait, value in task.needs.items() if trait not in needs]
        named += [thing for thing in task.uses if thing not in uses]
        sides = {_SIDES.get(_word(name)) for name in named if _word(name) not in _EITHER}
        if None in sides or len(sides) > 1:
            found = " and ".join(map(repr, dict.fromkeys(named)))
            cause = f"on a two-sided line its side must be left, right or either, not {found}"
            faults.append(Fault(f"task {task.id}: {cause}", position))
        for side in filter(None, sides):
            needs, uses = {SIDE: side, **needs}, [side, *uses]
        sided.append(dataclasses.replace(task, needs=needs, uses=uses))
    if faults:
        raise InputError(faults)
    return sided


def has_sides(tasks: Sequence[Task]) -> bool:
    """Whether some task both needs and uses its side, as on a two-sided line."""
    return any(task.needs.get(SIDE) in task.uses for task in tasks)


def _word(name: str) -> str:
    return name.strip().casefold()
