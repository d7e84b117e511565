"""A result as text."""

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.problem.changes import reassignments
from malbp.problem.line import Line
from malbp.problem.messages import (
    Option,
    Placeholder,
    Wording,
    as_keyword,
    if_offered,
    joined,
)
from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.book import scope_sentence
from malbp.report.figures import DISTANCE, SPREAD
from malbp.report.next_step import next_step
from malbp.report.short_list import Choice, short_list
from malbp.report.terminal.changes import add_change_list, add_comparison, add_head_counts
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.plan import add_plan, add_rate, figures
from malbp.report.today import answer, moves


def result_text(
    result: Result,
    *,
    plan: int = 1,
    width: int = 100,
    whole_front: bool = False,
    with_warnings: bool = True,
    screen: Screen | None = None,
    spell: Wording = as_keyword,
) -> str:
    """Return the answer, one plan (counted from 1), and the next step.

    `whole_front` adds every plan, every change, and the details of the rate and of the run.
    """
    screen, line = screen or Screen(width, spell), result.line
    evaluation = evaluate(line, result.plans[plan - 1]) if result.plans else None
    _add_answer(screen, result, plan, evaluation, whole_front)
    for warning in facts.warnings(result) if with_warnings else ():
        screen.text("Warning: " + warning)
    screen.gap()
    screen.text(line_sentence(line, with_stations=not result.plans))
    if evaluation and answer.is_least_change(result):
        _add_least_change(screen, result, evaluation, whole_front)
    elif evaluation:
        _add_balance(screen, result, plan, evaluation, whole_front)
    for note in result.notes:
        screen.text("Note: " + note)
    if evaluation and not whole_front:
        screen.text(next_step(result, plan, evaluation))
    if whole_front or result.settings.method != "auto":  # whoever names a method wants to know
        screen.text(_status_line(result))
    return str(screen)


def _add_answer(
    screen: Screen, result: Result, plan: int, evaluation: Evaluation | None, whole: bool
) -> None:
    """Add the people, what is proved, and whether the rate holds; or what would give a plan."""
    line = result.line
    screen.text("Plan 1: " * (plan > 1) + answer.headline(result))
    for remedy in result.remedies:
        options = [wording.remedy_option(remedy, line)]
        if remedy.setting == "copies" and line.stations is None:
            options.insert(0, Option("stations", len(remedy.plan.stations)))
        screen.text(wording.remedy_sentence(remedy, line) + " Try " + joined(" ", options))
    screen.text(wording.proof_sentence(result, whole))
    if result.plans and result.statistics.interrupted:
        screen.text("The search was stopped early.")
    screen.text(wording.assumption(line))
    if evaluation is None:
        return
    if plan > 1:
        screen.text(f"Plan {plan}, shown here, has {wording.count(evaluation.workers, 'worker')}.")
    if not answer.is_least_change(result):
        screen.text(answer.change_sentence(result, plan))
    add_rate(screen, line, evaluation, whole)
    screen.text(scope_sentence(line, result.plans[plan - 1], evaluation))


def _add_least_change(screen: Screen, result: Result, evaluation: Evaluation, whole: bool) -> None:
    """Most of the plan is today's, so only what changes is shown."""
    line, plan, today = result.line, result.plans[0], result.settings.current
    assert today
    screen.gap()
    add_head_counts(screen, result)
    add_change_list(screen, line, today, plan, whole)
    if whole:
        add_plan(screen, line, evaluation, f"The plan: {figures(line, evaluation)}", plan, whole)


def _add_balance(
    screen: Screen, result: Result, plan: int, evaluation: Evaluation, whole: bool
) -> None:
    line, settings, chosen = result.line, result.settings, result.plans[plan - 1]
    title = f"Plan {plan} of {len(result.plans):,}" if result.plans[1:] else "The plan"
    if whole:
        title += f": {figures(line, evaluation)}"
    else:
        more = if_offered(" (", Option("all"), " shows more)")
        title += f", efficiency {evaluation.efficiency:.1%}" + more + ":"
    add_plan(screen, line, evaluation, title, chosen, whole)
    if settings.current:
        add_comparison(screen, line, settings.current, chosen, settings.max_moves)
        add_change_list(screen, line, settings.current, chosen, whole)
        add_head_counts(screen, result)
    if whole and result.plans[1:]:
        _add_front(screen, result)
        _add_short_list(screen, result, short_list(result))
    if whole:
        screen.text(moves.goal_hint(result))


def line_sentence(line: Line, with_stations: bool = True) -> str:
    """Return the settings of a line, so that a wrong one is seen at once."""
    parts = [wording.count(len(line.tasks), "task"), wording.count(len(line.products), "product")]
    if line.orders:
        parts.append(wording.count(len(line.orders), "order"))
    if line.stations and with_stations:
        parts.append(wording.count(line.stations, "station"))
    crews = facts.crew_limit(line).replace(" ", "")
    parts.append(f"crew limit{'s' * (',' in crews)} {crews}")
    if line.cycle_time:
        name = line.cycle_rule if line.drift is None else facts.cycle_rule(line)
        rule = f" ({name.replace('-', ' ')})" * (len(line.expanded.products) > 1)
        parts.append(f"cycle time {wording.cycle_time(line)}{rule}")
    return f"{line.name or 'Line'}: {', '.join(parts)}"


def _add_short_list(screen: Screen, result: Result, choices: list[Choice]) -> None:
    if len(choices) == 1:
        screen.text("Only plan 1 stands out.")
        return
    one = if_offered(" (", Option("plan", Placeholder("N")), " shows one)")
    screen.text(f"{len(choices)} of them really differ" + one + ":")
    rows = [
        (c.number, result.plans[c.number - 1].workers, f"{c.label}. {c.detail}") for c in choices
    ]
    screen.table(["Plan", "Workers", "Why choose it"], rows, words=["Why choose it"])


def _add_front(screen: Screen, result: Result) -> None:
    line, today, rows = result.line, result.settings.current, []
    work = line.work / (line.cycle_time or 1)
    for number, plan in enumerate(result.plans, 1):
        scores = (wording.time_text(time, line) for time in plan.objectives[1:])
        changed = [reassignments(today, plan)] if today else []
        rows.append((number, plan.workers, *scores, f"{work / plan.workers:.1%}", *changed))
    screen.text(f"All {len(rows):,} plans:")
    header = ["Plan", "Workers", SPREAD, DISTANCE, "Efficiency", *["Reassignments"] * bool(today)]
    screen.table(header, rows)


def _status_line(result: Result) -> str:
    parts, statistics = [f"Status: {wording.status_words(result)}"], result.statistics
    by_workers = not answer.is_least_change(result)
    if by_workers and result.workers_lower_bound is not None:
        parts.append(f"lower bound {wording.count(result.workers_lower_bound, 'worker')}")
    if by_workers and result.workers_gap is not None:
        parts.append(f"gap {result.workers_gap}")
    run = [result.settings.method, f"seed {result.settings.seed}", f"{statistics.seconds:.1f} s"]
    if statistics.evaluations:
        run.append(wording.count(statistics.evaluations, "evaluation"))
    if statistics.interrupted:
        run.append("interrupted")
    return f"{', '.join(parts)} ({', '.join(run)})"
