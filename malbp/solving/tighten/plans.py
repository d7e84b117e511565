"""Takes the padding out of a plan.

Objective (4) measures the distance from the cycle time, so it rewards orders in which workers wait
for each other. Tightening keeps each worker's tasks, and so objectives (2) and (3).
"""

import dataclasses
from collections.abc import Iterator
from contextlib import suppress

from malbp.evaluation.dominance import Front
from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import SolverBugError
from malbp.problem.goal import Goal
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Crew, Plan, ScoredPlan
from malbp.problem.result import Result, Status
from malbp.problem.rounding import figure, readable
from malbp.solving.tighten.reordering import Reordering


class TighteningTuning:
    """How many tasks are timed, at some 150,000 a second."""

    plan_work = 1_500_000
    station_work = 400_000


def tightened(result: Result, number: int = 1) -> Result:
    """Return the result with one plan, counted from 1, re-ordered and re-scored.

    No proof that rests on cycle_deviation is kept. Ctrl-C keeps the orders found so far.
    """
    if not result.plans:
        return result
    line, goal, old = result.line, result.settings.goal, result.plans[number - 1]
    tolerance = (line.cycle_time or 0) * TOLERANCE
    crews, interrupted = _reordered(line, old)
    plan = _within_limit(line, goal, old, crews, tolerance)
    before, after = evaluate(line, old), evaluate(line, plan)
    if not after.valid:
        raise SolverBugError(f"a tightened plan breaks a rule: {after.violations[0].message}")
    new = after.scored(plan, old.reassignments)
    plans = _front_with(result.plans, number, new, tolerance)
    notes = [_change(line, before, after)]
    if plan != Plan(crews):
        notes.append(
            "Some stations stay as they were, to keep the limit on distance from cycle time."
        )
    if dropped := len(result.plans) - len(plans):
        notes.append(f"Other plans left out, so that none beats another in every way: {dropped}.")
    if interrupted:
        notes.append("Tightening was stopped early.")
    kept = {"workers": plans[0].workers == result.plans[0].workers}
    kept["load_std"] = number == 1 or plans[0] == result.plans[0]
    kept |= dict.fromkeys(("moves", "reassignments", "least-change"), True)
    rows = [dataclasses.replace(r, plan=new) if r.plan == old else r for r in result.rebalances]
    proved = tuple(proof for proof in result.proved if kept.get(proof))
    optimal = result.status is Status.OPTIMAL and goal.kind in ("workers", "least-change")
    return dataclasses.replace(
        result,
        plans=plans,
        tightened=plans.index(new) + 1,
        rebalances=tuple(rows),
        proved=proved,
        status=Status.OPTIMAL if optimal else Status.FEASIBLE,
        notes=(*result.notes, *notes),
    )


def _reordered(line: Line, plan: Plan) -> tuple[list[Crew], bool]:
    """Return each station's best order, and whether the search was interrupted."""
    stations = [Reordering(line, j, crew) for j, crew in enumerate(plan.station_values, 1)]
    padded = [station for station in stations if not station.ideal]
    work = min(TighteningTuning.plan_work // max(len(padded), 1), TighteningTuning.station_work)
    interrupted = True
    with suppress(KeyboardInterrupt):
        for station in padded:
            station.improve(work)
        interrupted = False
    return [station.crew for station in stations], interrupted


def _within_limit(line: Line, goal: Goal, old: Plan, crews: list[Crew], tolerance: float) -> Plan:
    """Take the new orders, the cheapest in cycle_deviation first, as far as its limit allows."""

    def admitted(stations: list[Crew]) -> bool:
        return goal.admits(evaluate(line, Plan(stations)).objectives, tolerance)

    def cost(station: int) -> float:
        alone = (Plan([*[()] * station, plan[station]]) for plan in (crews, old.stations))
        new, was = (evaluate(line, plan) for plan in alone)
        return new.cycle_deviation - was.cycle_deviation

    if admitted(crews):
        return Plan(crews)
    kept = list(old.stations)
    for station in sorted((j for j, crew in enumerate(crews) if crew != kept[j]), key=cost):
        trial = [*kept[:station], crews[station], *kept[station + 1 :]]
        if not admitted(trial):
            break
        kept = trial
    return Plan(kept)


def _front_with(
    plans: tuple[ScoredPlan, ...], number: int, new: ScoredPlan, tolerance: float
) -> tuple[ScoredPlan, ...]:
    """Put the new plan in its place. If it is dominated it stands alone, as the one chosen."""
    front: Front[ScoredPlan] = Front(tolerance)
    for plan in plans[: number - 1] + plans[number:]:
        front.add(plan.objectives, plan)
    return tuple(plan for _, plan in front) if front.add(new.objectives, new) else (new,)


def _change(line: Line, before: Evaluation, after: Evaluation) -> str:
    shorter = list(_shorter_stations(line, before, after))
    if not shorter and len(before.handoffs) == len(after.handoffs):
        return "Tightening found no order with shorter station times or fewer hand-offs."
    times = f"shortened {', '.join(shorter)}" if shorter else "shortened no station"
    return (
        f"Tightening {times}. Hand-offs: {len(before.handoffs)} before, {len(after.handoffs)} now. "
        f"Distance from cycle time: {figure(before.cycle_deviation)} before, "
        f"{figure(after.cycle_deviation)} now."
    )


def _shorter_stations(line: Line, before: Evaluation, after: Evaluation) -> Iterator[str]:
    for number, (old, new) in enumerate(zip(before.stations, after.stations, strict=True), 1):
        if new.average_time < old.average_time - (line.cycle_time or 0) * TOLERANCE:
            was, now = readable(old.average_time, new.average_time)
            change = f"from {was} to {now} {line.unit}"
            yield f"station {line.station_name(number)} {change}".strip()
