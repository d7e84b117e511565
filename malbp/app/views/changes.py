"""What changes from the baseline to the plan on show: for each person, and as a list of moves."""

from collections.abc import Sequence

from malbp.app import promises
from malbp.app.derived.work import Work
from malbp.app.fields import Json
from malbp.app.views.plans import chart_data
from malbp.problem.changes import reassignments, reversals
from malbp.problem.errors import InputError
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.report import facts, wording
from malbp.report.today import floor
from malbp.report.today.changes import Change, change_list


def changes_view(work: Work) -> Json:
    plan, before = work.plan, work.before
    if before is None or work.baseline is None:
        raise InputError("there is no earlier plan to count changes from")
    line, placed = work.line, plan.station_by_task()
    waiting = sum(task not in placed for task in line.loads)
    changes = [] if waiting else change_list(line, before, plan)
    name, origin = line.station_name, promises.ORIGINS[work.baseline.source].lower()
    added = plan.heads - before.heads
    against = f"{abs(added)} {'more' if added > 0 else 'fewer'} than" if added else "as"
    heads = f"{wording.people(plan.heads)}, {against} in {origin}"
    return {
        "data": chart_data(line, plan, work.evaluation, before),
        "headline": f"{heads}, and {count(reassignments(before, plan), 'reassignment')}",
        "pace": f"For a cycle time of {wording.cycle_time(line)}.",
        "waiting": waiting,
        "people": [
            {"who": who, "posts": [_post(work, c) for c in own]}
            for who, own in floor.by_person(changes)
        ],
        "moves": [
            [m.task, facts.label(line, m.task), name(m.before), name(m.after)]
            for m in plan.moves_from(before)
        ],
        "reversalsAbout": floor.REVERSALS,
        "reversals": _reversals(work, before) if work.today else [],
    }


def _reversals(work: Work, today: Plan) -> list[tuple[str, str]]:
    """Tasks that pass the same ones stand in one row."""
    grouped: dict[tuple[str, ...], list[str]] = {}
    for task, passed in reversals(today, work.plan).items():
        grouped.setdefault(passed, []).append(task)

    def labels(ids: Sequence[str]) -> str:
        return "; ".join(facts.label(work.line, task) for task in ids)

    return [(labels(tasks), labels(passed)) for passed, tasks in grouped.items()]


def _post(work: Work, change: Change) -> Json:
    line = work.line
    return {
        "station": wording.station(line, change.post.station),
        "load": floor.load_words(line, change),
        "rows": [
            {
                "change": row.change,
                "task": row.task,
                "name": row.name,
                "whom": row.whom,
                "time": "" if row.load is None else wording.rounded(row.load, line),
                "info": facts.info(row.info),
            }
            for row in floor.change_rows(line, change)
        ],
    }
