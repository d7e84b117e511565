"""The page for one plan as it was given, with the rules that it breaks marked."""

from os import PathLike

from malbp.evaluation.evaluator import evaluate
from malbp.problem.line import Line
from malbp.problem.messages import Wording, as_keyword
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Status
from malbp.report import facts, wording
from malbp.report.figures import is_timed_whole
from malbp.report.launch_list import late_orders, late_table
from malbp.report.page.data import page_data
from malbp.report.page.rendering import write_page
from malbp.report.today.holding import holding, rate_sentence


def write_check_html(
    line: Line, plan: Plan, path: str | PathLike[str], spell: Wording = as_keyword
) -> None:
    """Write a page that draws any plan as far as it can be timed, and marks its faults.

    Raises
    ------
    InputError
        If the line has no cycle time, or the file cannot be written.
    """
    evaluation = evaluate(line, plan)
    result = Result(line=line, status=Status.UNKNOWN)  # nothing was searched for, or proved
    late = late_orders(line, evaluation, line.drift) if line.orders else []
    write_page(
        "check.html",
        "report.js",
        path,
        spell,
        title=facts.title(line),
        result=result,
        data=page_data(result, [(plan, evaluation)]),
        held=rate_sentence(holding(line, plan, evaluation)),
        plan=plan.on(line),
        late=late_table(line, late, line.drift, wording.WordingTuning.most_listed),
        timed_whole=is_timed_whole(evaluation),
        wording=wording,
        facts=facts,
        line_facts=facts.line_facts(line),
        warnings=facts.warnings(result),
    )
