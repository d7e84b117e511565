"""The line as it runs today, against the pace that is now asked of it."""

from malbp.app.derived.settings import PACE
from malbp.app.derived.work import Work
from malbp.app.fields import Json
from malbp.app.views.plans import chart_data, slowness
from malbp.evaluation.evaluator import held_time
from malbp.problem.errors import InputError
from malbp.problem.messages import count
from malbp.report import wording
from malbp.report.figures import overruns
from malbp.report.today.holding import bottleneck_name
from malbp.report.today.manager import Side, side


def today_view(work: Work) -> Json:
    """With no pace to hold it against, today's plan is drawn at the shortest that it can hold."""
    if work.today is None or work.before is None:
        raise InputError("there is no today's plan; add one under Open")
    if any(not field.startswith(PACE) for field in work.faulty):
        work.check(*work.faulty)
    now = _judged(work)
    line, evaluation = now.held.line, now.evaluation
    others = [v for v in evaluation.violations if v.rule != "cycle-time"]
    return {
        "data": chart_data(line, now.plan, evaluation),
        "paced": work.ready,
        "holds": work.ready and evaluation.valid and len(line.tasks) == len(work.line.tasks),
        "verdict": _verdict(work, now) if work.ready else "",
        "slow": slowness(line, evaluation) if work.ready else "",
        "figures": _figures(now),
        "faults": [wording.sentence(v.message) for v in others if work.ready or v.rule != "person"],
        "stations": [_station(work, now, n) for n in range(1, len(now.plan.stations) + 1)],
    }


def _station(work: Work, now: Side, number: int) -> Json:
    line, station = now.held.line, now.plan.station_values[number - 1]
    time, cycle = held_time(line, now.evaluation.stations[number - 1]), line.cycle_time or 1
    return {
        "name": line.station_name(number),
        "people": [person or f"worker {k}" for k, person in enumerate(station.people, 1)],
        "needs": wording.rounded_up(time, line),
        "share": time / cycle,
        "over": wording.rounded_up(time - cycle, line) * (work.ready and overruns(line, time)),
        "bottleneck": now.held.whole and number == now.held.bottleneck,
        "canFreeze": number <= len(work.keys) and bool(station.tasks),
    }


def _judged(work: Work) -> Side:
    assert work.before
    if work.ready:
        return side(work.line, work.before)
    line = work.line.replace(cycle_time=work.line.work or 1, planned_share=1)
    shortest = side(line, work.before).held.shortest
    return side(line.replace(cycle_time=shortest or 1), work.before)


def _figures(now: Side) -> list[tuple[str, str]]:
    held, line = now.held, now.held.line
    figures = [
        ("People", f"{len(held.people):,}"),
        ("Stations", f"{sum(bool(s.tasks) for s in now.plan.station_values):,}"),
    ]
    if held.whole and held.shortest:
        mean = ", on average" * (len(line.products) > 1 and line.cycle_rule == "average")
        figures.append((f"Shortest cycle time{mean}", wording.rounded_up(held.shortest, line)))
        if hourly := held.units_per_hour:
            figures.append(("Most units an hour", wording.significant(hourly)))
        figures.append(("Bottleneck", bottleneck_name(held).removeprefix("station ")))
    return figures


def _verdict(work: Work, now: Side) -> str:
    cycle, faults = wording.cycle_time(work.line), now.evaluation.violations
    slow = len({fault.station for fault in faults if fault.rule == "cycle-time"})
    new = len(work.line.tasks) - len(now.held.line.tasks)
    broken = sum(fault.rule != "cycle-time" for fault in faults)
    causes = [
        *[f"{count(slow, 'station')} cannot keep it"] * bool(slow),
        *[f"{count(new, 'task')} {'has' if new == 1 else 'have'} no place in it"] * bool(new),
        *[f"it breaks {count(broken, 'other rule' if slow else 'rule')}"] * bool(broken),
    ]
    if not causes:
        return f"Today's plan holds a cycle time of {cycle}"
    return f"At a cycle time of {cycle}, today's plan must change: {', and '.join(causes)}"
