"""The rules and limits of a question, each in its own words, and the question without some."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from malbp.problem.line import Line
from malbp.problem.result import Settings
from malbp.problem.task import Task
from malbp.search.obstacles.cause import named

PLANT_RULES = ("allowed", "together", "apart")
_LIMITS = {
    "workers": "workers",
    "max_load_std": "the spread of loads",
    "max_cycle_deviation": "the distance from cycle time",
    "max_moves": "moves",
}


class Rule(NamedTuple):
    """Something asked of a plan that could be dropped. `key` tells those of a kind apart."""

    kind: str
    key: int | str
    text: str
    tasks: tuple[str, ...] = ()


def droppable_rules(line: Line, settings: Settings) -> list[Rule]:
    """Return the plant rules, the floor rules, the drift and the limits."""
    rules = [*_plant_rules(line), *_floor_rules(line, settings)]
    if line.drift is not None:
        drift = f"{line.drift:.10g} {line.unit}".rstrip()
        rules.append(Rule("drift", 0, f"no crew may drift more than {drift} behind"))
    for kind, what in _LIMITS.items():
        if (limit := getattr(settings if kind == "max_moves" else settings.goal, kind)) is not None:
            rules.append(Rule(kind, 0, f"the limit of {limit:.12g} on {what}"))
    return rules


def in_words(rules: Sequence[Rule]) -> str:
    """Return every rule. Tasks that are tied to the same stations share a phrase."""
    tied: dict[str, list[str]] = {}
    for rule in rules:
        if rule.kind == "allowed":
            tied.setdefault(rule.text, []).extend(rule.tasks)
    ties = (f"{named('task', ids)} {where}" for where, ids in tied.items())
    return "; ".join([*ties, *(rule.text for rule in rules if rule.kind != "allowed")])


def _plant_rules(line: Line) -> Iterator[Rule]:
    for task in line.tasks:
        if task.stations:
            stations = " or ".join(map(str, task.stations))
            yield Rule("allowed", task.id, f"must be at station {stations}", (task.id,))
    for kind, how in (("together", "share a station"), ("apart", "be at different stations")):
        for i, group in enumerate(getattr(line, kind)):
            yield Rule(kind, i, f"tasks {', '.join(group)} must {how}", tuple(group))


def _floor_rules(line: Line, settings: Settings) -> Iterator[Rule]:
    for size in sorted({task.workers for task in line.tasks if _team_can_go(task, settings)}):
        ids = [t.id for t in line.tasks if t.workers == size and _team_can_go(t, settings)]
        who = f"{named('task', ids)} {'each need' if ids[1:] else 'needs'}"
        yield Rule("team", size, f"{who} {size} workers", tuple(ids))
    for trait in dict.fromkeys(trait for task in line.tasks for trait in task.needs):
        yield Rule("needs", trait, f"each worker keeps to one {trait}")
    for thing in dict.fromkeys(thing for task in line.tasks for thing in task.uses):
        yield Rule("uses", thing, f"one worker of a station is on all its tasks that use {thing}")


def _team_can_go(task: Task, settings: Settings) -> bool:
    """A team's task is load for each, so with one worker a limit on balance may be harder."""
    return task.workers > 1 and not settings.goal.limits_quality


def with_only(rules: Sequence[Rule], line: Line, settings: Settings) -> tuple[Line, Settings]:
    """Return the question with all its other droppable rules dropped."""
    kept = {(rule.kind, rule.key) for rule in rules}

    def freed(task: Task) -> Task:
        if not (task.stations or task.workers > 1 or task.needs or task.uses):
            return task
        alone = _team_can_go(task, settings) and ("team", task.workers) not in kept
        return dataclasses.replace(
            task,
            stations=task.stations if ("allowed", task.id) in kept else (),
            workers=1 if alone else task.workers,
            needs={trait: v for trait, v in task.needs.items() if ("needs", trait) in kept},
            uses=[thing for thing in task.uses if ("uses", thing) in kept],
        )

    line = line.replace(
        tasks=[freed(task) for task in line.tasks],
        together=[group for i, group in enumerate(line.together) if ("together", i) in kept],
        apart=[group for i, group in enumerate(line.apart) if ("apart", i) in kept],
        drift=line.drift if ("drift", 0) in kept else None,
    )
    lifted: dict[str, Any] = {kind: None for kind in _LIMITS if (kind, 0) not in kept}
    max_moves = lifted.pop("max_moves", settings.max_moves)
    goal = dataclasses.replace(settings.goal, **lifted)
    return line, dataclasses.replace(settings, goal=goal, max_moves=max_moves)
