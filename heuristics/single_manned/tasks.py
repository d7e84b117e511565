"""A single-manned line as arrays: tasks with sizes that add up, the largest first."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Indices, Ints, LineArrays, flatten, unflatten
from malbp.kernels.compiler.jit import inlined
from malbp.search.bounds.measures import ROUNDING, measures

SIZE_CLASSES = 1024  # the table of first candidates then fits the processor's nearest cache


class Tasks(NamedTuple):
    """The tasks as seen from one end of the line. A station fits if no row adds up to over 1."""

    sizes: Floats  # [task, row], in cycles; row 0 is the mix, and falls with the task's number
    first_within: Ints  # [k]: the first task whose size may be below (k + 1) / SIZE_CLASSES
    pred_start: Indices
    preds: Indices
    succ_start: Indices
    succs: Indices
    numbers: Ints  # [task]: its number in the `LineArrays`, where predecessors come first

    @property
    def mirrored(self) -> "Tasks":
        """The same tasks, seen from the other end."""
        return self._replace(
            pred_start=self.succ_start,
            preds=self.succs,
            succ_start=self.pred_start,
            succs=self.preds,
            numbers=len(self.numbers) - 1 - self.numbers,
        )


def tasks_of(line: LineArrays) -> Tasks:
    numbers = np.argsort(-line.loads, kind="stable").astype(np.int32)
    times = np.column_stack([line.loads, *(measures(line).T if len(line.rows) > 1 else ())])
    sizes = times[numbers] / (line.capacity * (1 + ROUNDING))
    limits = np.arange(1, SIZE_CLASSES + 2) / SIZE_CLASSES + ROUNDING
    renumbered = np.argsort(numbers).astype(np.uint32)
    preds = unflatten(line.pred_start, renumbered[line.preds])
    succs = unflatten(line.succ_start, renumbered[line.succs])
    return Tasks(
        np.ascontiguousarray(sizes),
        np.searchsorted(-sizes[:, 0], -limits).astype(np.int32),
        *flatten([preds[number] for number in numbers]),
        *flatten([succs[number] for number in numbers]),
        numbers,
    )


@inlined
def first_candidate(tasks: Tasks, room: float) -> int:
    """Return a task number before which none fits into this much of row 0."""
    return tasks.first_within[int(room * SIZE_CLASSES)]


@inlined
def fits(tasks: Tasks, filled: Floats, at: int, task: int) -> bool:
    """Whether a task can join the station whose sums are `filled[at]`."""
    for row in range(tasks.sizes.shape[1]):  # noqa: SIM110 (kernels have no generators)
        if filled[at, row] + tasks.sizes[task, row] > 1:
            return False
    return True


@inlined
def fits_instead(tasks: Tasks, filled: Floats, at: int, task: int, leaver: int) -> bool:
    """Whether a task can take the place of one that is at the station."""
    for row in range(tasks.sizes.shape[1]):
        if filled[at, row] + tasks.sizes[task, row] - tasks.sizes[leaver, row] > 1:
            return False
    return True
