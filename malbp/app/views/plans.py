"""Plans as the report's charts take them, with what the editor needs besides."""

import math
from collections.abc import Iterator, Mapping

from malbp.app import promises
from malbp.app.derived.question import AFRESH, applying
from malbp.app.derived.work import Work
from malbp.app.editing import advice, pins, plans, searching
from malbp.app.fields import Bulk, Json
from malbp.app.job import Job
from malbp.evaluation.evaluator import evaluate, held_time
from malbp.evaluation.schedule import Evaluation
from malbp.problem.changes import origins, reassignments
from malbp.problem.errors import InputError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.report import pace
from malbp.report.figures import evaluations, overruns, rate_of
from malbp.report.page.data import page_data


def chart_data(line: Line, plan: Plan, evaluation: Evaluation, today: Plan | None = None) -> Json:
    """Return the data of the report's charts for a plan, valid or not."""
    nothing_proved = Result(line=line, status=Status.UNKNOWN, settings=Settings(current=today))
    return _in_bulk(page_data(nothing_proved, [(plan, evaluation)]))


def edited_plan(work: Work) -> Json:
    line, plan, evaluation, before = work.line, work.plan, work.evaluation, work.before
    state, front = work.state, applying(work, work.state.front)
    best, data = front and front.result.recommended, chart_data(line, plan, evaluation)
    numbers = range(1, len(plan.stations) + 1)
    moves = plan.moves_from(before) if before else []
    held = [held_time(line, station) for station in evaluation.stations]
    return {
        "data": data,
        "held": held,
        "overrunning": [v.station for v in evaluation.violations if v.rule == "cycle-time"],
        "limits": [line.crew_limit(number) for number in numbers],
        "room": [_room(work, number) for number in numbers] if _has_room(line) else None,
        "unattended": [task.id for task in line.tasks if not task.workers],
        "pinnedTasks": list(work.pins),
        "pinnedStations": work.positions(state.pinned_stations),
        "frozen": work.positions(state.frozen) if work.today else [],
        "loose": pins.moved_by_hand(work),
        "source": promises.source(work),
        "standing": promises.standing(work),
        "workers": plan.workers,
        "heads": plan.heads,
        "bottleneck": held.index(max(held)) + 1,
        "origin": work.baseline and promises.ORIGINS.get(work.baseline.source),
        "moves": [[move.task, move.before] for move in moves],
        "reassigned": _reassigned(before, plan) if before else [],
        "reassignments": before and reassignments(before, plan),
        "slow": _slow(work, data["plans"][0]["rate"]),
        "alternatives": list(_alternatives(work)),
        "outcome": promises.resolved(work),
        "best": best and {"workers": best.workers, "spread": best.load_std},
    }


def front_view(work: Work) -> Json:
    """Return every plan that was found, and the short list of them."""
    if (front := applying(work, work.state.front)) is None:
        raise InputError("there are no plans to choose from; solve first")
    result = front.result
    timed = list(zip(result.plans, evaluations(result), strict=True))
    slow = [slowness(result.line, evaluation) for _, evaluation in timed]
    return _in_bulk(page_data(result, timed)) | {"slow": slow}


def live_view(job: Job | None) -> Json | None:
    """Return the best plan of a running search, once it has passed the evaluator."""
    progress = job.progress if job else None
    if job is None or progress is None or progress.best is None:
        return None
    line: Line = job.arguments["line"]
    evaluation = evaluate(line, plan := progress.best())
    return chart_data(line, plan, evaluation) if evaluation.valid else None


def _in_bulk(data: Json) -> Json:
    return data | {key: Bulk(data[key]) for key in ("tasks", "stations")}


def _alternatives(work: Work) -> Iterator[Json]:
    answer = applying(work, work.state.latest)
    if answer is None or answer.search.aim == AFRESH:
        return
    rows = answer.result.rebalances
    shown = searching.in_use(work, [row.plan for row in rows])
    for number, row in enumerate(rows):
        label, proof = promises.offer(work, answer, row)
        moves = len(row.plan.moves_from(promises.counted_from(work, answer, row.plan)))
        yield {
            "workers": row.plan.workers,
            "moves": moves,
            "inUse": number == shown,
            "label": label,
            "proof": proof,
        }


def _reassigned(before: Plan, plan: Plan) -> list[str]:
    """Return the tasks that stay at their station, but go to a colleague."""
    tasks: list[str] = []
    for old, new in zip(before.station_values, plan.station_values, strict=False):
        if tuple(old) != tuple(new):
            pairs = origins(Plan([old]), Plan([new])).items()
            had = [
                (post.tasks(Plan([new])), old[origin.worker - 1] if origin else ())
                for post, origin in pairs
            ]
            tasks += [
                task for now, was in had for task in now if task not in was and task in old.tasks
            ]
    return list(dict.fromkeys(tasks))


def slowness(line: Line, evaluation: Evaluation) -> str:
    """Only where units move on freely can a plan keep its rule and still be slow."""
    rate = rate_of(line, evaluation) if line.cycle_rule == "average" and evaluation.valid else None
    if rate is None or not overruns(line, rate.pulse_takt):
        return ""
    takt = pace.takt_sentence(line, rate)
    return f"Some units take longer than the cycle time. A unit then comes every {takt}"


def _slow(work: Work, rate: Json | None) -> Json | None:
    if not (rate and (said := slowness(work.line, work.evaluation))):
        return None
    return {"text": said, "advice": advice.buttons(work, Message(*rate["options"]))}


def _has_room(line: Line) -> bool:
    return bool(
        line.amount_names or line.copies != 1 or any(task.takes_a_turn for task in line.tasks)
    )


def _room(work: Work, number: int) -> Json:
    """Return a station's copies, amounts against their limits, and turns with their mean starts."""
    line, timed = work.line, work.evaluation.stations[number - 1]
    station = work.plan.station_values[number - 1]
    return {
        "copies": timed.copies,
        "amounts": _against(timed.amounts, line.station_limits_at(number)),
        "workers": [_against(worker.amounts, line.worker_limits) for worker in timed.workers],
        "unattended": [[task, plans.mean_time(work, task, "start")] for task in timed.unattended],
        "queues": list(line.queues_for_things(station.turns).items()),
    }


def _against(amounts: Mapping[str, float], limits: Mapping[str, float]) -> list[tuple[str, bool]]:
    """Return each limited amount in words, and whether it is over its limit."""
    return [
        (f"{name} {amounts[name]:.4g} of {limit:.4g}", amounts[name] > limit * (1 + TOLERANCE))
        for name, limit in limits.items()
        if name in amounts and limit < math.inf
    ]
