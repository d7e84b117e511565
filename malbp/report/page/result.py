"""The report as one HTML page."""

from os import PathLike

from malbp.evaluation.evaluator import evaluate
from malbp.flow.simulation import Simulation
from malbp.problem.messages import Wording, as_keyword
from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.figures import check_plan_number, evaluations, today
from malbp.report.launch_list import late_orders, late_table
from malbp.report.page.data import page_data
from malbp.report.today.changes import change_list


def write_html(
    result: Result | Simulation,
    path: str | PathLike[str],
    *,
    plan: int = 1,
    spell: Wording = as_keyword,
) -> None:
    """Write a page that holds every plan of the result, works offline and prints well.

    It opens at `plan`, counted from 1. A simulation has a page of its own. `spell` words the
    settings that its advice names, by default as keywords.

    Raises
    ------
    InputError
        If the result has no such plan, a plan breaks a rule, or the file cannot be written.
    """
    from malbp.report.page.rendering import write_page  # Jinja is slow to import
    from malbp.report.page.simulation import write_simulation_html

    if isinstance(result, Simulation):
        write_simulation_html(result, path, spell)
        return
    check_plan_number(result, plan)
    line, before = result.line, today(result)
    timed = zip(result.plans, evaluations(result), strict=True)
    current = result.settings.current if result.plans else None
    alone = line.orders and len(result.plans) == 1  # the page draws no other plan's late orders
    late = late_orders(line, evaluate(line, result.plans[0]), line.drift) if alone else []
    write_page(
        "report.html",
        "report.js",
        path,
        spell,
        title=facts.title(line),
        result=result,
        data=page_data(result, timed, plan) if result.plans else None,
        wording=wording,
        facts=facts,
        line_facts=facts.line_facts(line),
        warnings=facts.warnings(result),
        changes=change_list(line, current, result.plans[plan - 1]) if current else [],
        late=late_table(line, late, line.drift, wording.WordingTuning.most_listed),
        task_changes=facts.task_changes(result),
        broken_today=[violation.message for violation in before.violations] if before else [],
    )
