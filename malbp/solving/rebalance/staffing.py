"""Puts today's people on a new plan's posts."""

import math
from collections import defaultdict

from malbp.evaluation.turns import nearest_turns
from malbp.problem.changes import Post, origins
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station


def staffed(line: Line, today: Plan, plan: Plan) -> Plan:
    """Return a plan with its workers in today's order, under today's names.

    Whoever has several posts today keeps only as many as fit one cycle. The others have no name.
    """
    plan = _in_todays_order(line, today, plan)
    if not today.names_people:
        return plan
    names = {post: origin and origin.person(today) for post, origin in origins(today, plan).items()}
    busy: dict[str | None, float] = defaultdict(float)
    people: list[list[str | None]] = [[] for _ in plan.stations]
    for post, name in names.items():
        load = math.fsum(map(line.loads.__getitem__, post.tasks(plan)))
        load /= line.copies_at(post.station)
        fits = name not in busy or busy[name] + load <= (line.cycle_time or 0)
        busy[name] += load * fits
        people[post.station - 1].append(name if fits else None)
    return plan.with_people(people)


def _in_todays_order(line: Line, today: Plan, plan: Plan) -> Plan:
    """Those who stay come first, in their old order. So do turns, as far as no timing changes."""
    came_from, stations = origins(today, plan), []
    old_turns = dict(enumerate(today.turns, 1))
    for j, crew in enumerate(plan.station_values, 1):
        posts = {Post(j, k): came_from[Post(j, k)] for k in range(1, len(crew) + 1)}
        staying = sorted((o.worker, p) for p, o in posts.items() if o and o.station == j)
        joining = [post for post, origin in posts.items() if not origin or origin.station != j]
        workers = [post.tasks(plan) for post in (*(p for _, p in staying), *joining)]
        turns = nearest_turns(line, crew.turns, old_turns.get(j, ()))
        stations.append(Station(workers, turns=turns))
    return Plan(stations).on(line)
