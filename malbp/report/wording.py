"""A result in plain words. The terminal, the page and the workbook all say the same."""

import math

from malbp.problem.line import Line
from malbp.problem.result import Remedy, Result, Status


def headline(result: Result) -> str:
    """Return a few sentences on the workers and their proof or gap, or on why there is no plan."""
    return " ".join(filter(None, (verdict(result), *bound_sentences(result))))


def verdict(result: Result) -> str:
    """Return the first part of the headline: the workers, or that there is no plan."""
    if result.status is Status.INFEASIBLE:
        because = f": {result.reason.rstrip('.')}" if result.reason else ""
        return f"No plan exists, and that is proved{because}."
    if not result.plans:
        when = "before the search was stopped" if result.statistics.interrupted else "in time"
        hint = f" {sentence(result.reason)}" if result.reason else ""
        return f"No plan was found {when}. That is no proof: one may still exist.{hint}"
    plan, bound = result.plans[0], result.workers_lower_bound
    crew = f"{count(plan.workers, 'worker')} on {count(len(plan.stations), 'station')}"
    if "workers" in result.proved or bound == plan.workers:
        return f"{crew}, proved to be the fewest workers possible{_scope(result)}."
    if bound is None:
        return f"{crew}, not proved to be the fewest."
    return (
        f"{crew}. At least {bound} {'is' if bound == 1 else 'are'} needed{_scope(result)}, "
        f"so the gap is at most {count(plan.workers - bound, 'worker')}."
    )


def bound_sentences(result: Result) -> list[str]:
    """Return what is known about a cycle time or a station count that was left open."""
    line, said = result.line, []
    if not result.plans:
        return []
    if (shortest := result.cycle_time_lower_bound) is not None and line.cycle_time is not None:
        found = f"The cycle time of {duration(line.cycle_time, line)}"
        if shortest >= line.cycle_time * (1 - 1e-9):
            said.append(f"{found} is proved to be the shortest.")
        else:
            said.append(
                f"{found} is the shortest found; none below {duration(shortest, line)} can be held."
            )
    if (fewest := result.stations_lower_bound) is not None:
        if fewest >= len(result.plans[0].stations):
            said.append("The number of stations is proved to be the least for these workers.")
        else:
            said.append(f"These workers need at least {count(fewest, 'station')}.")
    return said


def proof_sentence(result: Result) -> str:
    """Return what is proved beyond the number of workers; nothing if there is no plan."""
    proved = result.proved
    if not result.plans:
        return ""
    if "weighted" in proved:
        return "This plan is proved to have the least weighted sum."
    if "front" in proved:
        return "The front is proved complete: no other plan offers a better trade-off."
    if "recommended" in proved:
        return "The recommended plan is proved to be the best."
    if "load_std" in proved:
        return "No plan with these workers has more even loads; that is proved too."
    if result.settings.goal.kind == "weighted":
        return "This is the least weighted sum found, without a proof."
    if result.settings.goal.kind == "workers":
        return "Only the number of workers was minimised."
    return "The balance is not proved to be the best."


def remedy_sentence(remedy: Remedy, line: Line) -> str:
    """Return a setting for which a plan was found, as advice."""
    value = remedy.value
    change = {
        "cycle_time": f"a cycle time of {duration(value, line)}",
        "stations": count(value, "station"),
        "workers": f"a limit of {count(value, 'worker')}",
        "max_moves": f"a limit of {count(value, 'move')}",
    }[remedy.setting]
    return f"With {change} there is a plan, with {count(remedy.plan.workers, 'worker')}."


def count(amount: float, noun: str) -> str:
    """Return "1 worker" or "2 workers"."""
    return f"{amount:,.0f} {noun}{'' if amount == 1 else 's'}"


def duration(time: float, line: Line) -> str:
    """Return a setting with its unit, unrounded, since a user may type it back in."""
    return f"{time:.12g} {line.unit}".strip()


def decimals(cycle_time: float) -> int:
    """Return how many decimals show a line's times to about four digits of its cycle time."""
    return max(1, 3 - math.floor(math.log10(cycle_time)))


def sentence(text: str) -> str:
    """Return a message with a capital and a full stop."""
    return text[:1].upper() + text[1:].rstrip(".") + "."


def _scope(result: Result) -> str:
    limited = result.settings.goal.limits_quality or result.settings.max_moves is not None
    return " within the limits asked for" if limited else ""
