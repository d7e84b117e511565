"""A plan as it runs, valid or not: its people, its bottleneck and the rate that it can hold."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from malbp.evaluation.evaluator import held_time
from malbp.evaluation.schedule import Evaluation
from malbp.io.durations import units_per_hour
from malbp.problem.changes import Post, posts_of
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.report import wording
from malbp.report.figures import is_timed_whole, overruns


class Person(NamedTuple):
    """Someone with all their posts. A post without a name is a person of its own.

    So is each further copy of a post. `load` is shared among the copies.
    """

    name: str | None
    posts: tuple[Post, ...]
    load: float


@dataclass(frozen=True)
class Holding:
    """`shortest` is the least cycle time that the plan keeps under the line's cycle rule.

    It is set by the station `bottleneck`, counted from 1, or else by `busiest`, who has several
    posts. `whole` says whether every task was timed once, in a possible order.
    """

    line: Line
    people: tuple[Person, ...]
    shortest: float
    bottleneck: int | None
    busiest: Person | None
    whole: bool

    @property
    def holds(self) -> bool:
        return not overruns(self.line, self.shortest)

    @property
    def units_per_hour(self) -> float | None:
        return units_per_hour(self.shortest, self.line.unit)

    def efficiency(self, cycle_time: float) -> float:
        """Return the share of all people's time that is work, at a cycle time."""
        paid = len(self.people) * cycle_time
        return math.fsum(person.load for person in self.people) / paid if paid else 0.0


def holding(line: Line, plan: Plan, evaluation: Evaluation) -> Holding:
    people = _people(plan, evaluation)
    times = [held_time(line, station) for station in evaluation.stations]
    slowest, whole = max(times, default=0.0), is_timed_whole(evaluation)
    shared = [person for person in people if len(person.posts) > 1]
    busiest = max(shared, key=lambda person: person.load, default=None)
    if busiest and busiest.load > slowest * (1 + TOLERANCE):
        return Holding(line, people, busiest.load, None, busiest, whole)
    return Holding(line, people, slowest, times.index(slowest) + 1 if times else None, None, whole)


def rate_sentence(held: Holding) -> str:
    """Return the rate that a plan can hold and its bottleneck; nothing if it cannot be worked."""
    line = held.line
    if not held.whole or not held.shortest:
        return ""
    said = f"It can hold a cycle time of {wording.rounded_up(held.shortest, line)}"
    if any(task.take_rate < 1 for task in line.tasks):
        said += " at average times"
    elif line.drift is not None:
        said += " with this drift"
    elif len(line.expanded.products) > 1 and line.cycle_rule == "average":
        said += f" on average over the {'book' if line.orders else 'mix'}"
    if hourly := held.units_per_hour:
        said += f", or {wording.significant(hourly)} units an hour"
    if not held.holds:
        said += f", at an efficiency of {held.efficiency(held.shortest):.1%}"
    if line.planned_share != 1:
        full = wording.rounded_up(held.shortest / line.planned_share, line)
        said += f"; with the reserve it needs {full}"
    return f"{said}. The bottleneck is {bottleneck_name(held)}."


def bottleneck_name(held: Holding) -> str:
    if held.busiest:
        return f"{held.busiest.name}, with {len(held.busiest.posts)} posts"
    return wording.station(held.line, held.bottleneck or 1)


def bound_sentence(held: Holding, bound: int | None) -> str:
    """Return how far a plan is from the bound on workers, which is `None` if no plan exists."""
    line, heads = held.line, len(held.people)
    cycle = wording.duration(line.cycle_time or 0, line)
    if bound is None:
        return f"No plan holds {cycle} with these stations, crew limits and rules."
    if not bound:  # no bound knows all of this line's features
        return ""
    each = " with one post each" * any(len(person.posts) > 1 for person in held.people)
    needed = f"{cycle} takes at least {wording.count(bound, 'worker')}{each} on these stations"
    if heads > bound:
        return f"A cycle time of {needed}, so at most {heads - bound:,} can be spared."
    if heads < bound:
        return f"A cycle time of {needed}, {bound - heads:,} more than it has."
    return f"A cycle time of {needed}, so none can be spared."


def _people(plan: Plan, evaluation: Evaluation) -> tuple[Person, ...]:
    posts: dict[str | Post, list[Post]] = {}
    for post in posts_of(plan):
        posts.setdefault(post.person(plan) or post, []).append(post)
    people = [
        Person(own[0].person(plan), tuple(own), math.fsum(load_of(at, evaluation) for at in own))
        for own in posts.values()
    ]
    for post in posts_of(plan):
        copies = evaluation.stations[post.station - 1].copies
        people += [Person(None, (post,), load_of(post, evaluation))] * (copies - 1)
    return tuple(people)


def load_of(post: Post, evaluation: Evaluation) -> float:
    station = evaluation.stations[post.station - 1]
    return station.workers[post.worker - 1].load / station.copies
