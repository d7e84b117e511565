"""Leaves alone the stations at which a rebalance has no reason to change anything."""

from malbp.evaluation.evaluator import evaluate
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station


def with_untouched_stations(line: Line, today: Plan, plan: Plan) -> Plan:
    """Return a plan with today's crew and order wherever the tasks and the crew's size are today's.

    A station that breaks a rule as it is today stays as the plan has it.
    """
    same = {}
    for number, (old, new) in enumerate(zip(today.stations, plan.station_values, strict=False), 1):
        old, new = as_it_stands(line, Station(old)), as_it_stands(line, new)
        if len(old) == len(new) and set(old.tasks) == set(new.tasks):
            same[number] = old

    def keeping(kept: dict[int, Station]) -> Plan:
        numbered = enumerate(plan.station_values, 1)
        return Plan([kept.get(j, as_it_stands(line, station)) for j, station in numbered]).on(line)

    if all(old == plan.stations[number - 1] for number, old in same.items()):
        return keeping({})
    broken = {fault.station for fault in evaluate(line, keeping(same)).violations}
    return keeping({number: old for number, old in same.items() if number not in broken})


def as_it_stands(line: Line, station: Station) -> Station:
    """Return a station's work without dropped tasks, workers who are left with none, or names."""
    known = ([task for task in tasks if task in line.loads] for tasks in station)
    turns = [task for task in station.turns if task in line.loads]
    return Station([tasks for tasks in known if tasks], turns=turns)
