"""A step that goes on while the unit moves, such as a long cure, as a chain of equal parts."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count, pairwise, takewhile

from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_TASKS, is_count
from malbp.problem.line import Line, share_of
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.task import Task

PARTS_IN_A_CYCLE = 10


def split(line: Line, parts: Mapping[str, int | None]) -> Line:
    """Return the line with each of these unattended tasks in so many parts: `30#1`, `30#2`, ...

    `None` takes the fewest parts of at most a tenth of the cycle time. A task of one part stays as
    it is. Parts share the task's times and amounts equally, and each keeps all its other rules.

    Raises
    ------
    InputError
        Naming each task that cannot be split, and why.
    """
    if faults := list(_faults(line, parts)):
        raise InputError([Message(Option("split"), ": ", fault) for fault in faults])
    counts = {i: n or _fewest_parts(line, line.task(i)) for i, n in parts.items()}
    if (total := len(line.tasks) + sum(counts.values()) - len(counts)) > MAX_TASKS:
        most = max(counts, key=counts.__getitem__)
        cause = f"task {most} in {counts[most]:,} parts makes {total:,} tasks"
        raise InputError(Message(Option("split"), f": {cause}, over the limit of {MAX_TASKS:,}"))
    ids = {task.id: _part_ids(task.id, counts.get(task.id, 1)) for task in line.tasks}
    if taken := [i for whole in counts for i in ids[whole] if i != whole and i in ids]:
        raise InputError(Message(Option("split"), f": the line already has a task {taken[0]}"))
    return line.replace(
        tasks=[part for task in line.tasks for part in _parts(task, ids)],
        together=[[part for i in group for part in ids[i]] for group in line.together],
        apart=[groups for group in line.apart for groups in _kept_apart(group, ids)],
    )


def parts_by_whole(line: Line) -> dict[str, tuple[str, ...]]:
    """Return the parts of each task that was split. Their ids tell, so a saved line has them."""
    unattended, found = {task.id for task in line.tasks if not task.workers}, {}
    for whole in (task.id[:-2] for task in line.tasks if task.id.endswith("#1")):
        parts = tuple(takewhile(unattended.__contains__, (f"{whole}#{n}" for n in count(1))))
        chained = all(a in line.task(b).after for a, b in pairwise(parts))
        if len(parts) > 1 and chained and whole not in line.loads:
            found[whole] = parts
    return found


def with_parts(plan: Plan, line: Line) -> Plan:
    """Return a plan from before a split, with all a task's parts in the turn that it had."""
    parts = parts_by_whole(line)
    return plan.with_turns([[p for i in turns for p in parts.get(i, [i])] for turns in plan.turns])


def _faults(line: Line, parts: Mapping[str, int | None]) -> Iterator[str]:
    for task_id, number in parts.items():
        if task_id not in line.loads:
            yield f"the line has no task {task_id!r}"
        elif line.task(task_id).workers:
            yield f"task {task_id} has a worker; only an unattended task (workers 0) can be split"
        elif number is not None and not is_count(number):
            yield f"the parts of task {task_id} must be a whole number from 1 up, not {number!r}"
        elif number is None and line.cycle_time is None:
            yield f"the cycle time is open, so give the number of parts for task {task_id}"


def _fewest_parts(line: Line, task: Task) -> int:
    cycles = Fraction(str(max(task.times.values(), default=0))) / Fraction(str(line.cycle_time))
    return max(math.ceil(cycles * PARTS_IN_A_CYCLE), 1)


def _part_ids(task_id: str, parts: int) -> list[str]:
    return [f"{task_id}#{n}" for n in range(1, parts + 1)] if parts > 1 else [task_id]


def _parts(task: Task, ids: Mapping[str, Sequence[str]]) -> Iterator[Task]:
    after, share = [ids[before][-1] for before in task.after], Fraction(1, len(ids[task.id]))
    if share < 1:
        task = dataclasses.replace(
            task,
            times={product: share_of(time, share) for product, time in task.times.items()},
            amounts={name: share_of(amount, share) for name, amount in task.amounts.items()},
            # Parts vary on their own, so it is their variances that add up.
            time_std={product: std * math.sqrt(share) for product, std in task.time_std.items()},
        )
    for part in ids[task.id]:
        yield dataclasses.replace(task, id=part, after=after)
        after = [part]


def _kept_apart(group: Sequence[str], ids: Mapping[str, Sequence[str]]) -> Iterator[list[str]]:
    """The parts of one task may share a station, so each gets groups of its own."""
    whole = [i for i in group if len(ids[i]) == 1]
    chains = [ids[i] for i in group if i not in whole]
    if not chains:
        yield whole
    for number, chain in enumerate(chains):
        yield from ([*whole, part] for part in chain if whole)
        yield from ([part, other] for part in chain for rest in chains[:number] for other in rest)
