"""What must be said beside a simulation's figures, and when there can be none."""

from collections import Counter
from collections.abc import Iterator

from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, if_offered
from malbp.problem.plan import Plan
from malbp.problem.sequence import is_level

_MOST_RULES = 5  # broken rules that are spelt out; `check` lists them all
_OTHER_MIX = 0.005  # a product's share of the launches may be this far from its share of demand


def check_timeable(plan: Plan, evaluation: Evaluation) -> None:
    """Refuse a plan that leaves out work or turns, or whose workers wait in a circle."""
    stations = plan.station_by_task()
    faults = [
        f"the plan cannot be run: {violation.message}"
        for violation in evaluation.violations
        if violation.rule in ("assignment", "turns")
        or (violation.rule == "precedence" and len(set(map(stations.get, violation.tasks))) == 1)
    ]
    if faults:
        raise InputError(faults)


def broken_rules(evaluation: Evaluation) -> Iterator[str]:
    """Yield the rules that a plan breaks. Its overruns are what the simulation is about."""
    broken = [v.message for v in evaluation.violations if v.rule != "cycle-time"]
    yield from (f"The plan breaks a rule: {message}." for message in broken[:_MOST_RULES])
    if len(broken) > _MOST_RULES:
        yield (
            f"It breaks {len(broken) - _MOST_RULES} more"
            + if_offered(", which ", Option("check"), " lists")
            + "."
        )


def other_mix(line: Line, sequence: tuple[str, ...]) -> Iterator[str]:
    """Say so if the launches do not have the mix of the demand."""
    units = Counter(sequence)
    shares = {product: units[product] / len(sequence) for product in line.products}
    left_out = any(demand and not units[product] for product, demand in line.products.items())
    if left_out or any(abs(shares[p] - share) > _OTHER_MIX for p, share in line.shares.items()):
        mix = ", ".join(f"{product} {100 * share:.3g}%" for product, share in shares.items())
        why = "rounds the mix to" if is_level(sequence, line.products) else "has another mix:"
        yield f"The launch order {why} {mix}. The figures are for that mix, not for the demand."


def deviations(line: Line, variation: float | None) -> Iterator[str]:
    """Say which of the tasks' standard deviations are missing, or are not used."""
    given = sum(any(task.time_std.values()) for task in line.tasks)
    if given and variation is not None:
        cause = Message(Option("variation"), f" is {variation:g}.")
        yield "The tasks' standard deviations are not used, since " + cause
    elif given:
        timed = [task for task in line.tasks if any(task.times.values())]
        fixed = sum(
            any(t and p not in task.time_std for p, t in task.times.items()) for task in timed
        )
        if fixed:
            yield (
                f"Of {len(timed):,} tasks, {fixed:,} lack a standard deviation for some product "
                "or all. Those times do not vary."
            )
