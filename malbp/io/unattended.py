"""Unattended tasks on reading: splitting the cures, and giving today's plan its turns."""

import math
from collections.abc import Callable, Mapping

from malbp.evaluation.turns import with_fitting_turns
from malbp.io.draft import Draft
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.splitting import parts_by_whole, split, with_parts

MACHINE, CURE = "/machine", "/cure"  # end the ids of what a row's other times stand for


def warn_of_whole_cures(draft: Draft, asked: Mapping[str, int | None]) -> None:
    if draft.settings.get("cycle_time") is None and (whole := [*{*draft.cures} - {*asked}]):
        more = f", like {len(whole) - 1} more," * bool(whole[1:])
        draft.warnings.append(
            f"the cycle time is open, so the cure of task {min(whole)}{more} stays at one "
            + Message("station; to let it go on while the unit moves, give ", Option("split"))
        )


def with_splits(
    line: Line,
    draft: Draft,
    asked: Mapping[str, int | None],
    notify: Callable[[str], object] | None,
) -> Line:
    """Return the line with the tasks that the user named in parts, and a table's cures too."""
    cures = dict.fromkeys(draft.cures if line.cycle_time else ())
    if not (parts := {**cures, **asked}):
        return line
    try:
        line = split(line, parts)
    except InputError as error:
        raise InputError(error.faults, draft.source) from None
    made = [f"{i} into {len(own)} parts" for i, own in parts_by_whole(line).items() if i in parts]
    if notify and made:
        notify(f"Split, to go on while the unit moves: task {', '.join(made)}.")
    return line


def with_turns(plan: Plan, line: Line, stated: bool) -> Plan:
    """Return a sheet's plan with the turns that its line needs. `stated` if the sheet has some."""
    needed = {task.id for task in line.tasks if task.takes_a_turn}
    if not needed:
        return plan.on(line)
    plan = _with_process_tasks(with_parts(plan, line), line)
    given = {task_id for turns in plan.turns for task_id in turns}
    return plan.on(line) if stated and needed <= given else with_fitting_turns(line, plan)


def _with_process_tasks(plan: Plan, line: Line) -> Plan:
    """A machine runs at its row's station. A cure goes on up to the first task that awaits it."""
    at, turns = plan.station_by_task(), [list(own) for own in plan.turns]
    split_up = parts_by_whole(line)
    for row, home in plan.station_by_task().items():
        for whole in (row + MACHINE, row + CURE):
            parts = [i for i in split_up.get(whole, [whole]) if i in line.loads and i not in at]
            if parts and whole.endswith(CURE) and line.cycle_time:
                waiting = (at[t.id] for t in line.tasks if parts[-1] in t.after and t.id in at)
                longest = max(line.task(parts[0]).times.values())
                room = math.floor(line.cycle_time / longest + 1e-9)
                for station in range(min(waiting, default=len(turns) + 1) - 1, home, -1):
                    turns[station - 1] += parts[len(parts) - min(room, len(parts)) :]
                    del parts[len(parts) - min(room, len(parts)) :]
            turns[home - 1] += parts
    return plan.with_turns(turns)
