"""What it takes to go from today's plan to another: who goes where, and what they must learn."""

from collections import defaultdict
from typing import NamedTuple

from malbp.problem.matching import best_pairs
from malbp.problem.plan import Crew, Plan


class Post(NamedTuple):
    """A worker of a station. Both count from 1."""

    station: int
    worker: int

    def tasks(self, plan: Plan) -> tuple[str, ...]:
        return plan.station_values[self.station - 1][self.worker - 1]

    def person(self, plan: Plan) -> str | None:
        return plan.station_values[self.station - 1].people[self.worker - 1]


def posts_of(plan: Plan) -> list[Post]:
    numbered = enumerate(plan.stations, 1)
    return [Post(j, k) for j, crew in numbered for k in range(1, len(crew) + 1)]


def reassignments(today: Plan, plan: Plan) -> int:
    """Count today's places on tasks that go to another person, at the station or elsewhere.

    A task has a place for each of its workers. Those of a task that the plan lacks, or leaves
    unattended, do not count.
    """
    placed = {task for crew in plan.stations for tasks in crew for task in tasks}
    places = sum(task in placed for crew in today.stations for tasks in crew for task in tasks)
    return places - sum(
        len(set(old[k]).intersection(new[n]))
        for old, new in zip(today.stations, plan.stations, strict=False)
        for k, n in _matched(old, new)
    )


def origins(today: Plan, plan: Plan) -> dict[Post, Post | None]:
    """Return, for each post of a plan, the one whose worker takes it; `None` for a new person.

    At each station workers are matched so that the most places stay. Anyone left over takes a
    post that is new at another station, first of all one that has their tasks.
    """
    found: dict[Post, Post | None] = dict.fromkeys(posts_of(plan))
    for j, (old, new) in enumerate(zip(today.stations, plan.stations, strict=False), 1):
        found |= {Post(j, n + 1): Post(j, k + 1) for k, n in _matched(old, new)}
    taken = set(found.values())
    spare = [post for post in posts_of(today) if post not in taken]
    vacant = [post for post, origin in found.items() if origin is None]
    known = [set(post.tasks(today)) for post in spare]
    shared = [[len(tasks.intersection(post.tasks(plan))) for post in vacant] for tasks in known]
    return found | {vacant[column]: spare[row] for row, column in best_pairs(shared)}


def reversals(today: Plan, plan: Plan) -> dict[str, tuple[str, ...]]:
    """Return the tasks that now come before some that they followed, each with those.

    One task follows another if it is at a later station, or later in the order of one worker.
    """
    was, now = today.station_by_task(), plan.station_by_task()
    by_stations: dict[tuple[int, int], list[str]] = defaultdict(list)
    for task in filter(now.__contains__, was):
        by_stations[was[task], now[task]].append(task)
    passed = {
        (old, new): [i for (a, b), ids in by_stations.items() if a < old and b > new for i in ids]
        for old, new in by_stations
    }
    earlier, later = _before_each(today, 1), _before_each(plan, -1)
    found = {}
    for task in filter(was.__contains__, now):
        own = [i for i in earlier[task] if now.get(i, 0) > now[task] or i in later[task]]
        own += [i for i in later[task] if was.get(i, was[task]) < was[task]]
        if others := tuple(dict.fromkeys((*passed[was[task], now[task]], *own))):
            found[task] = others
    return found


def _matched(old: Crew, new: Crew) -> list[tuple[int, int]]:
    """Pair workers so that the most places stay. Of equal ways, take the one nearest in number."""
    if tuple(old) == tuple(new):
        return [(k, k) for k in range(len(old))]
    a_place = len(old) + 1
    return best_pairs(
        [
            [a_place * len(tasks.intersection(other)) + (k == n) for n, other in enumerate(new)]
            for k, tasks in enumerate(map(set, old))
        ]
    )


def _before_each(plan: Plan, direction: int) -> dict[str, dict[str, None]]:
    """Return the tasks that each task's workers do before it; in direction -1, after it."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for post in posts_of(plan):
        tasks = post.tasks(plan)[::direction]
        for place, task in enumerate(tasks):
            found[task] |= dict.fromkeys(i for i in tasks[:place] if i != task)
    return found
