"""Why a line is impossible: the few rules and limits that are to blame, if any are."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.probe import probe, without_search
from malbp.solving.tuning import ExplanationTuning

MOST_NAMED = 12
_LIMITS = ("workers", "max_load_std", "max_cycle_deviation", "max_moves")


class Rule(NamedTuple):
    """Something asked of a plan that could be dropped. `place` tells those of a kind apart."""

    kind: str
    place: int
    text: str


def cause(result: Result, settings: Settings, session: Session, budget: Budget) -> str:
    """Return the cause of a proved infeasibility. Each rule is dropped only with a new proof."""
    line = result.line
    deletion = _Deletion(line, settings, budget)
    if without_search(line, settings).status is Status.INFEASIBLE:
        deletion.shrink(without_search, ExplanationTuning.quick_probes)
    deletion.shrink(partial(probe, session=session, budget=budget), ExplanationTuning.probes)
    kept = deletion.kept
    quick_reason = without_search(*_with_only(kept, line, settings)).reason
    if not kept:
        return quick_reason or _by_search(line)
    named = "; ".join(rule.text for rule in kept[:MOST_NAMED])
    if len(kept) > MOST_NAMED:
        named += f"; and {len(kept) - MOST_NAMED} more"
    minimal = deletion.needed.issuperset(kept)
    if len(kept) > 1:
        return (
            f"rules in conflict: {named}"
            + ". Without any one of them, the others can be kept" * minimal
        )
    detail = f" ({quick_reason})" if quick_reason and kept[0].kind in _LIMITS else ""
    return f"this cannot be kept: {named}{detail}"


class _Deletion:
    """Drops rules in ever smaller batches. Those `kept` are always proved to have no plan."""

    def __init__(self, line: Line, settings: Settings, budget: Budget) -> None:
        self.line, self.settings, self.budget = line, settings, budget
        self.kept = _rules(line, settings)
        self.needed: set[Rule] = set()  # a plan was found once this one alone was dropped

    def shrink(self, test: Callable[[Line, Settings], Result], probes: int) -> None:
        size = len(self.kept)
        while size:
            for batch in [self.kept[i : i + size] for i in range(0, len(self.kept), size)]:
                if self.budget.stopped or not probes:
                    return
                if self.needed.isdisjoint(batch):
                    probes -= 1
                    self._drop(set(batch), test)
            size = min((size + 1) // 2, len(self.kept)) if size > 1 else 0

    def _drop(self, batch: set[Rule], test: Callable[[Line, Settings], Result]) -> None:
        rest = [rule for rule in self.kept if rule not in batch]
        outcome = test(*_with_only(rest, self.line, self.settings))
        if outcome.status is Status.INFEASIBLE:
            self.kept = rest
        elif outcome.plans and len(batch) == 1:
            self.needed |= batch


def _rules(line: Line, settings: Settings) -> list[Rule]:
    rules = [
        Rule(
            "allowed",
            i,
            f"task {task.id} must be at station {' or '.join(map(str, task.stations))}",
        )
        for i, task in enumerate(line.tasks)
        if task.stations
    ]
    for kind, how in (("together", "share a station"), ("apart", "be at different stations")):
        groups = enumerate(getattr(line, kind))
        rules += [Rule(kind, i, f"tasks {', '.join(group)} must {how}") for i, group in groups]
    for kind in _LIMITS:
        if (limit := getattr(settings if kind == "max_moves" else settings.goal, kind)) is not None:
            rules.append(Rule(kind, 0, f"the limit --{kind.replace('_', '-')} {limit:.12g}"))
    return rules


def _with_only(rules: Sequence[Rule], line: Line, settings: Settings) -> tuple[Line, Settings]:
    kept = {(rule.kind, rule.place) for rule in rules}
    line = line.replace(
        tasks=[
            dataclasses.replace(task, stations=())
            if task.stations and ("allowed", i) not in kept
            else task
            for i, task in enumerate(line.tasks)
        ],
        together=[group for i, group in enumerate(line.together) if ("together", i) in kept],
        apart=[group for i, group in enumerate(line.apart) if ("apart", i) in kept],
    )
    lifted: dict = {kind: None for kind in _LIMITS if (kind, 0) not in kept}
    max_moves = lifted.pop("max_moves", settings.max_moves)
    goal = dataclasses.replace(settings.goal, **lifted)
    return line, dataclasses.replace(settings, goal=goal, max_moves=max_moves)


def _by_search(line: Line) -> str:
    assert line.stations and line.cycle_time  # with no rules, a station per task would do
    workers = sum(line.crew_limit(station) for station in range(1, line.stations + 1))
    share = sum(line.loads.values()) / (workers * line.cycle_time)
    return (
        f"the work would take only {share:.0%} of the time of the {workers} workers allowed, but "
        f"every way to divide whole tasks among {line.stations} stations in precedence order "
        f"leaves a station over the cycle time of {line.cycle_time:.10g}"
    )
