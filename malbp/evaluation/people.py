"""The evaluator's check on people who have several posts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from malbp.evaluation.schedule import StationSchedule, Violation, WorkerSchedule
from malbp.problem.features.feature import named
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.rounding import readable


def overloaded_people(
    line: Line, cycle_time: float, plan: Plan, stations: Sequence[StationSchedule]
) -> Iterator[Violation]:
    """Yield each person whose posts together hold more load than a cycle."""
    posts: dict[str, list[tuple[int, WorkerSchedule]]] = defaultdict(list)
    for number, (people, station) in enumerate(zip(plan.people, stations, strict=True), 1):
        for name, worker in zip(people, station.workers, strict=True):
            if name:
                posts[name].append((number, worker))
    for name, own in posts.items():
        load = math.fsum(worker.load / line.copies_at(j) for j, worker in own)
        if len(own) > 1 and load > cycle_time * (1 + TOLERANCE):
            where = named("station", [*dict.fromkeys(line.station_name(j) for j, _ in own)])
            work, cycle = readable(load, cycle_time)
            message = (
                f"{name} has {len(own)} posts, at {where}, with {work} of work "
                f"in a cycle time of {cycle}"
            )
            tasks = tuple(task for _, worker in own for task in worker.tasks)
            yield Violation("person", message, tasks, own[0][0])
