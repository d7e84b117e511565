"""The first thing that a report says: the people before and after, and how much changes."""

from malbp.evaluation.evaluator import evaluate
from malbp.problem.changes import reassignments
from malbp.problem.messages import joined
from malbp.problem.result import Result
from malbp.report import wording
from malbp.report.today.changes import change_list
from malbp.report.today.floor import places
from malbp.report.today.holding import holding, rate_sentence


def is_least_change(result: Result) -> bool:
    return result.settings.goal.kind == "least-change" and bool(result.plans)


def verdict(result: Result) -> str:
    """Return the answer to the goal. For least-change, that is not the fewest workers."""
    return change_sentence(result) if is_least_change(result) else wording.verdict(result)


def headline(result: Result) -> str:
    return joined(" ", (verdict(result), *wording.bound_sentences(result)))


def change_sentence(result: Result, number: int = 1) -> str:
    """Return a plan against today's; nothing if either is missing."""
    line, today = result.line, result.settings.current
    if today is None or not result.plans:
        return ""
    plan, cycle = result.plans[number - 1], wording.cycle_time(line)
    people, changes = wording.people(plan.heads), change_list(line, today, plan)
    if not changes:
        return f"Nothing to change: today's plan holds a cycle time of {cycle} with {people}."
    added = plan.heads - today.on(line).heads
    against = (
        f"{abs(added):,} {'more' if added > 0 else 'fewer'} than today's {plan.heads - added:,}"
    )
    if changed := reassignments(today, plan):
        cost = f"and {wording.count(changed, 'reassignment')}"
    else:
        cost = f"and no reassignment, though work changes at {places(changes)}"
    return f"{people}, {against if added else 'as today'}, {cost}, for a cycle time of {cycle}."


def as_it_runs(result: Result, number: int = 1) -> str:
    """Return what figures by worker hide: shared posts, and a checked plan's own rate."""
    if not result.plans:
        return ""
    line, plan, said = result.line, result.plans[number - 1], []
    held = holding(line, plan, evaluate(line, plan))
    if plan.heads < plan.workers:
        said.append(
            f"Its {plan.workers:,} posts count as workers; they take {wording.people(plan.heads)}, "
            f"whose efficiency is {held.efficiency(line.cycle_time or 0):.1%}."
        )
    if result.settings.method == "check":
        said.append(rate_sentence(held))
    return " ".join(said)
