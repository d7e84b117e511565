"""Why a line is impossible: the few rules and limits that are to blame, if any are."""

from collections.abc import Callable
from functools import partial

from malbp.evaluation.evaluator import evaluate
from malbp.problem.features.feature import named
from malbp.problem.features.floor import Team
from malbp.problem.features.plant import PLANT_RULES
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.problem.rounding import figure
from malbp.search.budget import Budget
from malbp.search.obstacles.cause import Cause, all_of
from malbp.search.obstacles.checks import impossible_tasks, quick_cause
from malbp.search.obstacles.ties import broken_ties
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.explain.probe import probe
from malbp.solving.explain.rules import Rule, droppable_rules, in_words, with_only
from malbp.solving.explain.tuning import ExplanationTuning
from malbp.solving.searches import without_search

_RULES_OF_PLACE = ("precedence", "allowed", "together", "apart", "station_limits")


def cause(result: Result, settings: Settings, session: Session, budget: Budget) -> Cause:
    """Return the cause of a proved infeasibility. Each rule is dropped only with a new proof."""
    line = result.line
    whole = Problem(line.replace(stations=line.stations or 1))
    if impossible := impossible_tasks(whole):
        return impossible
    # A least set of rules would show one overloaded station of several, and hide why it is one.
    ties = broken_ties(whole) if line.stations else None
    if ties and not _quick(*with_only([], line, settings)):
        return ties
    deletion = _Deletion(line, settings, budget)
    if without_search(line, settings).status is Status.INFEASIBLE:
        deletion.shrink(without_search, ExplanationTuning.quick_probes)
    deletion.shrink(partial(probe, session=session, budget=budget), ExplanationTuning.probes)
    kept = deletion.kept
    # Teams come back, even those not to blame, so that the work quoted is the line's own.
    teams = [rule for rule in droppable_rules(line, settings) if isinstance(rule.feature, Team)]
    quick = _quick(*with_only([*kept, *teams], line, settings))
    if not kept:
        return quick or Cause(_by_search(line))
    # Plant rules name their tasks and stations, and so speak for themselves.
    details = [quick] if quick and any(rule.feature not in PLANT_RULES for rule in kept) else []
    if settings.current and any((rule.feature, rule.key) == (None, "max_moves") for rule in kept):
        details += _faults_of(settings.current, line)
    text, tasks = in_words(kept), [task for rule in kept for task in rule.tasks]
    if detail := all_of(details):
        text, tasks = f"{text} ({detail.text})", [*tasks, *detail.tasks]
    if len(kept) == 1:
        text = f"this cannot be kept: {text}"
    else:
        minimal = ". Without any one of them, the others can be kept"
        text = f"rules in conflict: {text}{minimal * deletion.needed.issuperset(kept)}"
    return Cause(text, tuple(dict.fromkeys(tasks)))


def _quick(line: Line, settings: Settings) -> Cause | None:
    if line.stations:
        return quick_cause(Problem(line, settings.goal, settings.current, settings.max_moves))
    return Cause(reason) if (reason := without_search(line, settings).reason) else None


def _faults_of(current: Plan, line: Line) -> list[Cause]:
    """Name what makes tasks move: the stations that overrun, and the tasks that are misplaced."""
    violations = evaluate(line, current).violations
    late = [line.station_name(v.station or 0) for v in violations if v.rule == "cycle-time"]
    misplaced = (v for v in violations if v.rule in _RULES_OF_PLACE)
    tasks = tuple(dict.fromkeys(task for violation in misplaced for task in violation.tasks))
    faults = [Cause(f"the current plan overruns at {named('station', late)}")] if late else []
    if tasks:
        faults.append(Cause(f"the current plan breaks a rule for {named('task', tasks)}", tasks))
    return faults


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
    workers = sum(line.crew_limit(j) * line.copies_at(j) for j in range(1, line.stations + 1))
    share = line.work / (workers * line.cycle_time)
    return (
        f"the work would take only {share:.0%} of the time of the {workers} workers allowed, but "
        f"every way to divide whole tasks among {line.stations} stations in precedence order "
        f"leaves a station over the cycle time of {figure(line.cycle_time)}"
    )
