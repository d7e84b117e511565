"""A result as pandas data frames. Stations, workers and plans count from 1."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from malbp.evaluation.schedule import Evaluation
from malbp.extras import require
from malbp.problem.changes import Post
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import facts
from malbp.report.figures import Figures, evaluations, figures_of
from malbp.report.notebook.choice import timed_plan
from malbp.report.today.changes import change_list
from malbp.report.today.floor import ChangeRow, change_rows

if TYPE_CHECKING:
    from pandas import DataFrame

_PLACE = ("station", "worker", "order", "task")


def front_frame(result: Result) -> "DataFrame":
    """Return a row for each plan, indexed by its number; the recommended plan is 1.

    The columns are workers, load_std, cycle_deviation, efficiency, waiting, handoffs,
    heaviest_load and slowest_station, and after a rebalance, moves and reassignments.
    """
    if not isinstance(result, Result):
        raise InputError(f"give the Result of solve, not {result!r:.60}")
    lacking = () if result.settings.current else ("moves", "reassignments")
    names = [field.name for field in fields(Figures) if field.name not in lacking]
    scored = zip(result.plans, evaluations(result), strict=True)
    figures = [vars(figures_of(result, plan, evaluation)) for plan, evaluation in scored]
    rows = [(number, *(own[name] for name in names)) for number, own in enumerate(figures, 1)]
    return _frame(rows, "plan", *names).set_index("plan")


def assignment_frame(result: Result | Line, plan: int | Plan = 1) -> "DataFrame":
    """Return a row for each task of each worker: station, worker, order, task, name, load, team.

    `plan` is a number in the result, or any `Plan` for a result's line or a `Line`. A team's task
    has a row for each of its `team` workers, so `load` adds up to each worker's load. The plant's
    words follow, where there are any: station_name, person, and the task's `info` by header.
    An unattended task has worker 0 and no load. Lines that have them also get the columns copies,
    turn, occupies, when, and one for each amount. `load` is a unit's, whatever the copies.
    """
    line, plan, evaluation = timed_plan(result, plan)
    rows = [
        (*place, task.id, task.name, line.loads[task.id] * bool(task.workers), task.workers)
        for *place, task_id in _places(evaluation)
        for task in [line.task(task_id)]
    ]
    frame = _frame(rows, *_PLACE, "name", "load", "team")
    return _with_words(_with_rules(frame, line, plan), line, plan)


def schedule_frame(result: Result | Line, plan: int | Plan = 1) -> "DataFrame":
    """Return each row of the assignment once for each product, with its start and end.

    The columns are station, worker, order, task, product, start and end. Times count from the
    unit's arrival at the station. With an order book, a product is the first order of each kind.
    The arguments are those of `assignment_frame`.
    """
    line, plan, evaluation = timed_plan(result, plan)
    rows = [
        (*place, task, *start, end)
        for *place, task in _places(evaluation)
        for start, end in zip(
            evaluation.start[task].items(), evaluation.end[task].values(), strict=True
        )
    ]
    return _with_words(_frame(rows, *_PLACE, "product", "start", "end"), line, plan)


def change_frame(result: Result, plan: int | Plan = 1) -> "DataFrame":
    """Return the change list: a row for each thing that changes for each person.

    The columns are person, station, change, task, name, whom and load, and then the task's `info`
    by header. A row about a whole post, such as one that is freed, has no task. `station` is the
    person's today, or that of a new post.

    `change` is "gives up" or "takes on", to or from `whom`; "takes along", to another station;
    "new order", with all the steps in `name`; or what becomes of the post.
    """
    if not isinstance(result, Result) or result.settings.current is None:
        raise InputError(Message("give the Result of a solve with ", Option("current")))
    line, plan, _ = timed_plan(result, plan)
    changes = change_list(line, result.settings.current, plan)
    rows = [row[:-1] for change in changes for row in change_rows(line, change)]
    return _with_info(_frame(rows, *ChangeRow._fields[:-1]), line)


def _with_rules(frame: "DataFrame", line: Line, plan: Plan) -> "DataFrame":
    tasks = [line.task(task) for task in frame["task"]]
    if line.copies != 1:
        frame["copies"] = [line.copies_at(station) for station in frame["station"]]
    if places := {i: place for turns in plan.turns for place, i in enumerate(turns, 1)}:
        frame["turn"] = [places.get(task.id) for task in tasks]
        frame["occupies"] = [", ".join(task.occupies) for task in tasks]
    if any(task.when for task in tasks):
        frame["when"] = [task.when for task in tasks]
    for name in line.amount_names:
        frame[f"amount: {name}"] = [task.amounts.get(name, 0) for task in tasks]
    return frame


def _with_words(frame: "DataFrame", line: Line, plan: Plan) -> "DataFrame":
    if line.station_names:
        frame["station_name"] = [line.station_name(station) for station in frame["station"]]
    if plan.names_people:
        posts = zip(frame["station"], frame["worker"], strict=True)
        frame["person"] = [Post(j, k).person(plan) if k else None for j, k in posts]
    return _with_info(frame, line)


def _with_info(frame: "DataFrame", line: Line) -> "DataFrame":
    """A header that is taken already is marked, so that no column is lost."""
    info = [line.task(task).info if task in line.loads else {} for task in frame["task"]]
    for header in facts.info_headers(line):
        title = header
        while title in frame.columns:
            title += " (info)"
        frame[title] = [cells.get(header, "") for cells in info]
    return frame


def _places(evaluation: Evaluation) -> Iterator[tuple[int, int, int, str]]:
    for station, schedule in enumerate(evaluation.stations, 1):
        for worker, own in enumerate(schedule.workers, 1):
            for order, task in enumerate(own.tasks, 1):
                yield station, worker, order, task
        for order, task in enumerate(schedule.unattended, 1):
            yield station, 0, order, task


def _frame(rows: Iterable[tuple[Any, ...]], *columns: str) -> "DataFrame":
    require("notebook", "a data frame", "pandas")
    import pandas

    return pandas.DataFrame(rows, columns=list(columns))
