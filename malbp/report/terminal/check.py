"""The verdict on a plan that was given, as text."""

from collections.abc import Sequence

from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import MOST_FAULTS_SHOWN
from malbp.problem.line import Line
from malbp.problem.messages import Option, count, if_offered
from malbp.problem.plan import Plan
from malbp.report import wording
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.plan import figures
from malbp.report.today.holding import bound_sentence, holding, rate_sentence


def add_verdict(
    screen: Screen,
    line: Line,
    number: int,
    plan: Plan,
    evaluation: Evaluation,
    faults: Sequence[tuple[str, str]],
) -> None:
    """Say whether a plan is valid. Each fault is a rule's name and a sentence."""
    verdict = f"has {count(len(faults), 'fault')}" if faults else "is valid"
    scores = f": {figures(line, evaluation)}" if evaluation.valid else ""
    if plan.names_people or line.station_names:
        efficiency = holding(line, plan, evaluation).efficiency(line.cycle_time or 0)
        scores = f": {wording.people(plan.heads)} on {count(len(plan.stations), 'station')}"
        scores += f", efficiency {efficiency:.1%}" * evaluation.valid
    screen.text(f"Plan {number} {verdict}{scores}.")
    for _, message in faults[:MOST_FAULTS_SHOWN]:
        screen.text("  - " + message)
    if (more := len(faults) - MOST_FAULTS_SHOWN) > 0:
        screen.text(f"  - and {more} more" + if_offered("; ", Option("json"), " lists all"))


def add_late_orders(screen: Screen, title: str, header: list[str], rows: list[list[str]]) -> None:
    """Add a `late_table`, if any order overruns."""
    if rows:
        screen.gap()
        screen.text(title)
        screen.table(header, rows, header[-1:])


def add_holding(
    screen: Screen, line: Line, plan: Plan, evaluation: Evaluation, bound: int | None
) -> None:
    """Add the rate that a plan can hold, and how far its people are from the bound."""
    held = holding(line, plan, evaluation)
    screen.text(rate_sentence(held))
    screen.text(bound_sentence(held, bound))
