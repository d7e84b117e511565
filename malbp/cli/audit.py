"""Holds the plans in a file, and what the file says of them, against the evaluator."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal
from malbp.problem.limits import is_amount
from malbp.problem.line import Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Result, Settings, Status
from malbp.problem.rounding import figure
from malbp.report.launch_list import late_orders
from malbp.report.today.holding import Holding, holding

_OBJECTIVES = ("workers", "load_std", "cycle_deviation")


@dataclass(frozen=True)
class Audit:
    """One plan of a file, counted from 1. Each fault is a rule's name and a sentence."""

    number: int
    plan: Plan
    evaluation: Evaluation
    faults: tuple[tuple[str, str], ...]

    def to_json(self, line: Line, bound: int | None) -> dict[str, Any]:
        """Return plain JSON values. An invalid plan has no objectives worth comparing."""
        scores = dict(zip(_OBJECTIVES, self.evaluation.objectives, strict=True))
        scores["efficiency"] = self.evaluation.efficiency
        return {
            "valid": not self.faults,
            **(scores if self.evaluation.valid else {}),
            "faults": [{"rule": rule, "message": message} for rule, message in self.faults],
            "stations": [[list(tasks) for tasks in crew] for crew in self.plan.stations],
            **({"turns": [*map(list, self.plan.turns)]} if any(self.plan.turns) else {}),
            **({"people": [*map(list, self.plan.people)]} if self.plan.names_people else {}),
            **({"late_orders": _late(line, self.evaluation)} if line.orders else {}),
            "as_it_runs": _as_it_runs(holding(line, self.plan, self.evaluation), bound),
        }

    def to_result(self, line: Line) -> Result:
        """Return a valid plan as a result with the quick bound, ready for a report."""
        line = line.replace(stations=len(self.plan.stations))
        plan = ScoredPlan(self.plan.stations, *self.evaluation.objectives[1:])
        return Result(
            line=line,
            status=Status.FEASIBLE,
            plans=(plan,),
            workers_lower_bound=workers_bound(line, len(plan.stations)),
            notes=("This plan was checked as given, not searched for.",),
            settings=Settings(method="check", goal=Goal("recommended")),
        )


def workers_bound(line: Line, stations: int) -> int | None:
    """Return the quick bound on workers, or `None` if no plan exists.

    It is for the line's stations, or for so many if it leaves them open.
    """
    from malbp.search.problem import Problem
    from malbp.search.session import quick_findings

    findings = quick_findings(Problem(line.replace(stations=line.stations or max(stations, 1))))
    return None if findings.status is Status.INFEASIBLE else findings.bound


def _late(line: Line, evaluation: Evaluation) -> list[dict[str, Any]]:
    late = late_orders(line, evaluation, line.drift)
    return [{"order": order, "station": at, "excess": excess} for order, at, excess in late]


def _as_it_runs(held: Holding, bound: int | None) -> dict[str, Any]:
    """A plan that cannot be worked has no rate. Efficiency is at the cycle time, if that holds."""
    line, heads = held.line, len(held.people)
    rate = {
        "shortest_cycle_time": held.shortest,
        "units_per_hour": held.units_per_hour,
        "bottleneck_station": held.bottleneck,
        "bottleneck_person": held.busiest and held.busiest.name,
        "efficiency": held.efficiency(max(held.shortest, line.cycle_time or 0)),
    }
    return {
        "heads": heads,
        **(rate if held.whole else dict.fromkeys(rate)),
        "workers_lower_bound": bound,
        "heads_over_bound": None if bound is None else heads - bound,
        "loads": [
            {"person": name, "posts": [*map(list, posts)], "load": load}
            for name, posts, load in held.people
        ],
    }


def audit_file(
    line: Line, path: str, notify: Callable[[str], object], own: Plan | None = None
) -> tuple[Line, list[Audit]]:
    """Return the line as it was checked against, and an audit of each plan in a file.

    `own` is the plan that was read with the line from the same file. A result may hold more.
    """
    from malbp.io import read_plans

    entries, bound, made_for = _claims(path)
    plans = [own] if own and not entries else read_plans(path, line=line)
    if line.cycle_time is None and made_for and made_for.cycle_time:
        notify(f"The line has no cycle time: taking the result's, {figure(made_for.cycle_time)}.")
        line = line.replace(cycle_time=made_for.cycle_time)
    if made_for and _scoring(made_for) != _scoring(line):
        if made_for.orders == line.orders:  # another book is expected to score otherwise
            notify(
                "The result is for other times, demand or cycle time: its figures are not compared."
            )
        entries, bound = [], None
    elif made_for != line and made_for:  # its bound may rest on settings that no longer apply
        bound = None
    audits = []
    for number, plan in enumerate(plan.on(line) for plan in plans):
        evaluation = evaluate(line, plan)
        faults: list[tuple[str, str]] = [(v.rule, v.message) for v in evaluation.violations]
        if evaluation.valid:
            stated = entries[number] if number < len(entries) else {}
            faults += [("reported", text) for text in _misreports(line, evaluation, stated, bound)]
        audits.append(Audit(number + 1, plan, evaluation, tuple(faults)))
    return line, audits


def _claims(path: str) -> tuple[list[Any], Any, Line | None]:
    """Return a JSON file's entry for each plan, its bound on workers, and the line it is for."""
    from malbp.io.files.source import MAX_RESULT_BYTES, read_bytes
    from malbp.io.saved import json_text
    from malbp.io.saved.line_json import line_from_json

    try:
        fields = json_text.parse(read_bytes(path, MAX_RESULT_BYTES), path)
    except InputError:  # an assignment sheet claims nothing
        return [], None, None
    if not isinstance(fields, Mapping):
        return fields, None, None
    try:
        made_for = line_from_json(fields.get("line"), path)
    except InputError:  # other people's results need not hold their line
        made_for = None
    return fields.get("plans", [fields]), fields.get("workers_lower_bound"), made_for


def _scoring(line: Line) -> tuple[Any, ...]:
    """Return all that the objectives of a valid plan depend on."""
    tasks = {t.id: ({p: x for p, x in t.times.items() if x}, set(t.after)) for t in line.tasks}
    rules = {t.id: (t.workers, set(t.occupies), t.when) for t in line.tasks}
    book = Counter((order.product, frozenset(order.options)) for order in line.orders)
    return line.cycle_time, dict(line.shares), tasks, rules, line.copies, book


def _misreports(line: Line, evaluation: Evaluation, stated: Any, bound: Any) -> Iterator[str]:
    slack = 1e-6 * max(1, line.cycle_time or 0)
    for name, true in zip(_OBJECTIVES, evaluation.objectives, strict=True):
        said = stated.get(name, true) if isinstance(stated, Mapping) else true
        if said != true and (name == "workers" or not is_amount(said) or abs(said - true) > slack):
            yield f"the file reports {name} {said!r:.40}, but the plan scores {true:.10g}"
    if is_amount(bound) and bound > evaluation.workers:
        yield f"the file's lower bound is {bound} workers, but this plan has {evaluation.workers}"
