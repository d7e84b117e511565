"""A result as text."""

from malbp.evaluation.evaluator import evaluate
from malbp.problem.changes import reassignments
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, Placeholder, Wording, as_keyword, if_offered
from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.figures import DISTANCE, SPREAD, rate_of
from malbp.report.short_list import RECOMMENDED, Choice, short_list
from malbp.report.terminal.changes import add_change_list, add_comparison, add_head_counts
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.plan import add_plan, add_rate, figures
from malbp.report.today import answer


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
    """Return the short list or the whole front, one plan (counted from 1), and what is proved."""
    screen, line = screen or Screen(width, spell), result.line
    screen.text(line_sentence(line))
    for warning in facts.warnings(result) if with_warnings else ():
        screen.text("Warning: " + warning)
    screen.gap()
    if answer.is_least_change(result):
        _add_least_change(screen, result, whole_front)
    else:
        _add_balance(screen, result, plan, whole_front)
    for remedy in result.remedies:
        option = wording.remedy_option(remedy, line)
        screen.text(Message(wording.remedy_sentence(remedy, line), " Try ", option))
    for note in result.notes:
        screen.text("Note: " + note)
    screen.text(_status_line(result))
    return str(screen)


def _add_least_change(screen: Screen, result: Result, whole: bool) -> None:
    """The answer comes first. Most of the plan is today's, so only what changes is shown."""
    line, plan, today = result.line, result.plans[0], result.settings.current
    assert today
    evaluation = evaluate(line, plan)
    screen.text(answer.headline(result))
    screen.text(wording.proof_sentence(result))
    screen.text(wording.assumption(line))
    if whole:
        add_rate(screen, line, evaluation)
    elif rate := rate_of(line, evaluation):
        screen.text(wording.rate_headline(line, rate))
    screen.gap()
    add_head_counts(screen, result)
    add_change_list(screen, line, today, plan, whole)
    if whole:
        add_plan(screen, line, evaluation, f"The plan: {figures(line, evaluation)}", plan)


def _add_balance(screen: Screen, result: Result, plan: int, whole: bool) -> None:
    """The verdict comes last, where it stays in sight, with any overrun again."""
    line, settings, rate = result.line, result.settings, ""
    if result.plans:
        chosen, which = result.plans[plan - 1], f"Plan {plan}: " * (len(result.plans) > 1)
        evaluation = evaluate(line, chosen)
        if settings.current:
            screen.text(which + answer.change_sentence(result, plan))
            screen.gap()
        rate = add_rate(screen, line, evaluation, which)
        choices = short_list(result)
        if len(result.plans) > 1 and whole:
            _add_front(screen, result)
        elif len(result.plans) > 1:
            _add_short_list(screen, result, choices)
        recommended = plan == 1 and choices[0].label == RECOMMENDED
        title = f"Plan {plan}{' (recommended)' * recommended}: {figures(line, evaluation)}"
        add_plan(screen, line, evaluation, title, chosen)
        if settings.current:
            add_comparison(screen, line, settings.current, chosen, settings.max_moves)
            add_change_list(screen, line, settings.current, chosen, whole)
            add_head_counts(screen, result)
    screen.text("Plan 1: " * (plan > 1) + wording.headline(result))
    screen.text(wording.proof_sentence(result))
    screen.text(wording.assumption(line))
    screen.text(rate)


def line_sentence(line: Line) -> str:
    """Return the settings of a line, so that a wrong one is seen at once."""
    parts = [wording.count(len(line.tasks), "task"), wording.count(len(line.products), "product")]
    if line.stations:
        parts.append(wording.count(line.stations, "station"))
    crews = facts.crew_limit(line).replace(" ", "")
    parts.append(f"crew limit{'s' * (',' in crews)} {crews}")
    if line.cycle_time:
        name = line.cycle_rule if line.drift is None else facts.cycle_rule(line)
        rule = f" ({name})" * (len(line.products) > 1)
        parts.append(f"cycle time {wording.cycle_time(line)}{rule}")
    return f"{line.name or 'Line'}: {', '.join(parts)}"


def _add_short_list(screen: Screen, result: Result, choices: list[Choice]) -> None:
    one = Option("plan", Placeholder("N"))
    others = if_offered(" (", Option("all"), " lists them, ", one, " shows one)")
    found = f"{len(result.plans):,} found" + others
    if len(choices) == 1:
        screen.text("One plan stands out, of " + found + ".")
        screen.gap()
        return
    screen.text(f"{len(choices)} plans really differ, of " + found + ":")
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
