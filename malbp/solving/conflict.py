"""Why a line is impossible: the few rules and limits that are to blame, if any are."""

from collections.abc import Callable
from functools import partial

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.obstacles import MOST_SHOWN, impossible_task
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.probe import probe, without_search
from malbp.solving.rules import PLANT_RULES, Rule, droppable_rules, with_only
from malbp.solving.tuning import ExplanationTuning


def cause(result: Result, settings: Settings, session: Session, budget: Budget) -> str:
    """Return the cause of a proved infeasibility. Each rule is dropped only with a new proof."""
    line = result.line
    if reason := impossible_task(Problem(line.replace(stations=line.stations or 1))):
        return reason
    deletion = _Deletion(line, settings, budget)
    if without_search(line, settings).status is Status.INFEASIBLE:
        deletion.shrink(without_search, ExplanationTuning.quick_probes)
    deletion.shrink(partial(probe, session=session, budget=budget), ExplanationTuning.probes)
    kept = deletion.kept
    # Teams come back, even those not to blame, so that the work quoted is the line's own.
    teams = [rule for rule in droppable_rules(line, settings) if rule.kind == "team"]
    quick_reason = without_search(*with_only([*kept, *teams], line, settings)).reason
    if not kept:
        return quick_reason or _by_search(line)
    named = "; ".join(rule.text for rule in kept[:MOST_SHOWN])
    if len(kept) > MOST_SHOWN:
        named += f"; and {len(kept) - MOST_SHOWN} more"
    # Plant rules name their tasks and stations, and so speak for themselves.
    if quick_reason and any(rule.kind not in PLANT_RULES for rule in kept):
        named += f" ({quick_reason})"
    if len(kept) == 1:
        return f"this cannot be kept: {named}"
    minimal = ". Without any one of them, the others can be kept"
    return f"rules in conflict: {named}{minimal * deletion.needed.issuperset(kept)}"


class _Deletion:
    """Drops rules in ever smaller batches. Those `kept` are always proved to have no plan."""

    def __init__(self, line: Line, settings: Settings, budget: Budget) -> None:
        self.line, self.settings, self.budget = line, settings, budget
        self.kept = droppable_rules(line, settings)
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
        outcome = test(*with_only(rest, self.line, self.settings))
        if outcome.status is Status.INFEASIBLE:
            self.kept = rest
        elif outcome.plans and len(batch) == 1:
            self.needed |= batch


def _by_search(line: Line) -> str:
    assert line.stations and line.cycle_time  # with no rules, a station per task would do
    workers = sum(line.crew_limit(station) for station in range(1, line.stations + 1))
    share = line.work / (workers * line.cycle_time)
    return (
        f"the work would take only {share:.0%} of the time of the {workers} workers allowed, but "
        f"every way to divide whole tasks among {line.stations} stations in precedence order "
        f"leaves a station over the cycle time of {line.cycle_time:.10g}"
    )
