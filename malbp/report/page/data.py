"""The data that the page's scripts draw from, kept small for a long front.

Tasks are named by position. With an order book, the "products" are each station's lightest and
heaviest order, and the line's own products are under "book".
"""

from collections.abc import Iterable, Sequence
from typing import Any

from malbp.evaluation.schedule import Evaluation, Violation
from malbp.problem.line import Line
from malbp.problem.messages import Message, options_in
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.problem.rounding import figure
from malbp.problem.task import Task
from malbp.report import book, facts, pace, wording
from malbp.report.figures import (
    FIGURES,
    Figures,
    figures_of,
    is_timed_whole,
    rate_of,
    today,
)
from malbp.report.page.station_pool import StationPool
from malbp.report.short_list import short_list
from malbp.report.today.changes import Change, change_list

Json = dict[str, Any]


def page_data(result: Result, timed: Iterable[tuple[Plan, Evaluation]], chosen: int = 1) -> Json:
    """Return all that report.js needs to draw some plans of the result's line, valid or not."""
    line, current = result.line, result.settings.current
    pool, front = StationPool(line), list[Figures]()

    def entry(plan: Plan, evaluation: Evaluation) -> Json:
        front.append(figures_of(result, plan, evaluation))
        return {
            **vars(front[-1]),
            "stations": pool.add(plan, evaluation),
            "heads": facts.head_counts(evaluation),
            "faults": _faults(plan, evaluation.violations),
            "rate": _rate(line, plan, evaluation),
            **({"heaviest": [*book.heaviest_rows(line, plan, evaluation)]} if line.orders else {}),
            **({"people": plan.people} if plan.names_people else {}),
            **({"changed": _changed(pool, current, plan)} if current and evaluation.valid else {}),
        }

    plans, before = [entry(*pair) for pair in timed], today(result)
    # A caller may draw plans other than the result's own, such as an edited one.
    choices = short_list(result, front) if len(front) == len(result.plans) else []
    return {
        "chosen": chosen,
        "name": line.name,
        "unit": line.unit,
        "cycle": line.cycle_time,
        "cycleText": figure(line.cycle_time or 0),
        "decimals": pool.decimals,
        "products": list(book.EXTREMES if line.orders else line.products),
        **(
            {"book": {"products": list(line.products), "header": book.HEAVIEST}}
            if line.orders
            else {}
        ),
        **({"stationNames": line.known_names} if line.station_names else {}),
        **({"fullCycle": line.full_cycle_time} if line.planned_share != 1 else {}),
        "tasks": [_task(pool, task) for task in line.tasks],
        "stations": pool.stations,
        "plans": plans,
        "choices": [vars(choice) for choice in choices],
        "today": current and before and entry(current, before),
        "figures": FIGURES,
    }


def _task(pool: StationPool, task: Task) -> Json:
    line = pool.line
    times = [task.times.get(product, 0) for product in line.products]
    more = {
        "uses": task.uses,
        "occupies": task.occupies,
        "info": facts.info(task.info),
        "when": book.when(line, task),
        "own": line.orders and times,
    }
    if line.orders:
        times = [pick(line._times_by_id[task.id]) for pick in (min, max)]
    return {
        "id": task.id,
        "name": task.name,
        "times": times,
        "load": round(line.loads[task.id], pool.decimals),
        "after": [pool.positions[before] for before in task.after],
        **{key: value for key, value in more.items() if value},
    }


def _changed(pool: StationPool, today: Plan, plan: Plan) -> list[Any]:
    """Return each post that changes, what its work sheet is marked with, and its new tasks."""
    return [
        [*c.after, _mark(c), [pool.positions[new.task] for new in c.tasks("takes on")]]
        for c in change_list(pool.line, today, plan)
        if c.after
    ]


def _mark(change: Change) -> str:
    if change.before is None:
        return "New post"
    return "New order" if change.order else "Changed"


def _rate(line: Line, plan: Plan, evaluation: Evaluation) -> Json | None:
    """Return the rate in words. With one product there is nothing to say, unless it overruns."""
    if averages := pace.averages_sentence(line, evaluation):
        return {
            "headline": averages,
            "details": [("", pace.GIVE_A_BOOK)],
            "options": [],
            "scope": "",
        }
    rate = rate_of(line, evaluation)
    if rate is None and (len(line.expanded.products) == 1 or not is_timed_whole(evaluation)):
        return None
    details = facts.rate_details(line, rate)
    options = [option for _, words in details for option in options_in(words) if option.value]
    return {
        "headline": pace.rate_headline(line, rate),
        "details": details,
        "options": [Message(option) for option in options],
        "scope": book.scope_sentence(line, plan, evaluation),
    }


def _faults(plan: Plan, violations: Sequence[Violation]) -> list[Json]:
    """Return each broken rule with its tasks, and with the stations that it involves."""
    homes: dict[str, set[int]] = {}
    for number, station in enumerate(plan.station_values if violations else (), 1):
        for task_id in station.tasks:
            homes.setdefault(task_id, set()).add(number)
    faults = []
    for violation in violations:
        spread = (
            ()
            if violation.rule in ("needs", "uses", "worker_limits", "station_limits")
            else violation.tasks
        )
        stations = {number for task_id in spread for number in homes.get(task_id, ())}
        if violation.station:
            stations.add(violation.station)
        message = wording.sentence(violation.message)
        faults.append({"message": message, "tasks": violation.tasks, "stations": sorted(stations)})
    return faults
