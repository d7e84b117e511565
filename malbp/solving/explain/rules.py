"""The rules and limits of a question, each in its own words, and the question without some."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from malbp.problem.features.feature import Feature, LineFeature, TaskFeature, named
from malbp.problem.features.floor import Team
from malbp.problem.features.plant import AllowedStations
from malbp.problem.line import Line
from malbp.problem.result import Settings

_LIMITS = {
    "workers": "workers",
    "max_load_std": "the spread of loads",
    "max_cycle_deviation": "the distance from cycle time",
    "max_moves": "moves",
}


class Rule(NamedTuple):
    """Something asked of a plan that could be dropped: a clause of a feature, or else a limit."""

    feature: Feature | None
    key: object
    text: str
    tasks: tuple[str, ...] = ()


def droppable_rules(line: Line, settings: Settings) -> list[Rule]:
    """Return the clauses of the line's features, then the limits."""
    rules = [
        Rule(feature, *clause)
        for feature in _droppable_features(line, settings)
        for clause in feature.clauses(line)
    ]
    for key, what in _LIMITS.items():
        if (limit := getattr(settings if key == "max_moves" else settings.goal, key)) is not None:
            rules.append(Rule(None, key, f"the limit of {limit:.12g} on {what}"))
    return rules


def in_words(rules: Sequence[Rule]) -> str:
    """Return every rule. Tasks that are tied to the same stations share a phrase."""
    tied, others = defaultdict[str, list[str]](list), []
    for rule in rules:
        if isinstance(rule.feature, AllowedStations):
            tied[rule.text] += rule.tasks
        else:
            others.append(rule.text)
    return "; ".join([*(f"{named('task', ids)} {where}" for where, ids in tied.items()), *others])


def with_only(rules: Sequence[Rule], line: Line, settings: Settings) -> tuple[Line, Settings]:
    """Return the question with all its other droppable rules dropped."""
    kept: dict[Feature | None, set[object]] = defaultdict(set)
    for rule in rules:
        kept[rule.feature].add(rule.key)
    features = list(_droppable_features(line, settings))
    changes = {
        feature.key: feature.keeping(getattr(line, feature.key), kept[feature])
        for feature in features
        if isinstance(feature, LineFeature)
    }
    if of_tasks := [feature for feature in features if isinstance(feature, TaskFeature)]:
        changes["tasks"] = [
            dataclasses.replace(task, **{f.key: f.keeping(task, kept[f]) for f in of_tasks})
            for task in line.tasks
        ]
    lifted: dict[str, Any] = {key: None for key in _LIMITS if key not in kept[None]}
    max_moves = lifted.pop("max_moves", settings.max_moves)
    goal = dataclasses.replace(settings.goal, **lifted)
    return line.replace(**changes), dataclasses.replace(settings, goal=goal, max_moves=max_moves)


def _droppable_features(line: Line, settings: Settings) -> Iterator[Feature]:
    for feature in line.features:
        # A team's task is load for each, so with one worker a limit on balance may be harder.
        stays = isinstance(feature, Team) and settings.goal.limits_quality
        if not stays and any(feature.clauses(line)):
            yield feature
