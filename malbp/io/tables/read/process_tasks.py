"""The unattended tasks that a row's machine time and cure time stand for."""

import dataclasses
from collections.abc import Mapping, Sequence

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import listing
from malbp.io.unattended import CURE, MACHINE
from malbp.problem.task import Task

_ENDINGS = {"machine_time": MACHINE, "cure_time": CURE}

ProcessTimes = Mapping[str, Sequence[Mapping[str, float]]]  # by role, task and product


def add_process_tasks(process: ProcessTimes, draft: Draft) -> None:
    """Put each after its row's task, and that row's successors after it."""
    if not process:
        return
    chains = [_chain(task, position, process, draft) for position, task in enumerate(draft.tasks)]
    last = {chain[0].id: chain[-1].id for chain in chains}
    rows, draft.tasks, draft.places = list(zip(chains, draft.places, strict=True)), [], []
    for (first, *rest), place in rows:
        draft.add(dataclasses.replace(first, after=[last.get(i, i) for i in first.after]), place)
        for task in rest:
            draft.add(task, place)
    stated, row_of = draft.cell_of_arc, {added: own for own, added in last.items()}
    draft.cell_of_arc = lambda first, second: stated(row_of.get(first, first), second)
    if added := [task.id for chain in chains for task in chain[1:]]:
        draft.notes.append(f"Added as unattended, each after its row's task: {listing(added)}.")


def _chain(task: Task, position: int, process: ProcessTimes, draft: Draft) -> list[Task]:
    chain = [task]
    for role, by_task in process.items():
        if not any((times := by_task[position]).values()):
            continue
        runs = role == "machine_time"
        if any(chain[-1].times.values()):
            added = Task(
                task.id + _ENDINGS[role],
                times,
                [chain[-1].id],
                f"{task.name} ({_ENDINGS[role][1:]})" * bool(task.name),
                workers=0,
                occupies=task.occupies if runs else (),  # the machine keeps them meanwhile
                when=task.when,
                take_rate=task.take_rate,
            )
            chain.append(added)
            if runs:
                draft.settings.setdefault("together", []).append([task.id, added.id])
        else:  # nobody has a hand in this row
            things = (*task.occupies, *task.uses)
            chain = [
                dataclasses.replace(
                    task, times=times, workers=0, needs={}, uses=(), occupies=things
                )
            ]
        draft.cures += [] if runs else [chain[-1].id]
    return chain
