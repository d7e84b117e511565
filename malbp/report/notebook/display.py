"""Lines and results as the HTML that a notebook shows. It has no scripts, and names stay text."""

from collections.abc import Iterable, Sequence
from html import escape

from malbp.problem.line import Line
from malbp.problem.result import Result
from malbp.problem.task import Task
from malbp.report import facts
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.result import line_sentence, result_text
from malbp.report.terminal.text import inert
from malbp.report.wording import count, listed


class DisplayTuning:
    most_tasks = 60  # as many rows as pandas shows
    height = "24em"  # a longer table scrolls, so that the verdict stays in sight


class HtmlScreen(Screen):
    """Collects as HTML what would go to a terminal."""

    def __init__(self) -> None:
        super().__init__(width=0)

    def text(self, sentence: str) -> None:
        if sentence:
            self._rows.append(f"<div>{_text(sentence)}</div>")

    def gap(self) -> None:
        if self._rows and self._rows[-1] != "<br>":
            self._rows.append("<br>")

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[object]], words: Sequence[str] = ()
    ) -> None:
        sides = ["left" if title in words else "right" for title in header]

        def row(tag: str, cells: Sequence[object]) -> str:
            pairs = zip(sides, map(_text, cells), strict=True)
            html = "".join(f'<{tag} style="text-align:{s}">{cell}</{tag}>' for s, cell in pairs)
            return f"<tr>{html}</tr>"

        body = "".join(row("td", cells) for cells in rows)
        self._rows.append(
            f'<div style="max-height:{DisplayTuning.height};overflow:auto"><table>'
            f"<thead>{row('th', header)}</thead><tbody>{body}</tbody></table></div>"
        )

    def __str__(self) -> str:
        # The classes keep MathJax from reading two dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(self._rows)}</div>'


def plain_text(result: Result) -> str:
    """Return the summary of a result."""
    return result_text(result).rstrip("\n")


def html(shown: object) -> str:
    """Return a result as `malbp solve` prints it, or a line as it was understood."""
    if isinstance(shown, Result):
        return result_text(shown, screen=HtmlScreen())
    assert isinstance(shown, Line)
    return _line_html(shown)


def _line_html(line: Line) -> str:
    screen = HtmlScreen()
    screen.text(line_sentence(line))
    arcs = count(sum(len(task.after) for task in line.tasks), "precedence arc")
    told = dict(facts.line_facts(line))
    said = ("Cycle time", "Tasks", "Stations", "Crew limit", "Cycle rule")
    more = [f"{name}: {words}." for name, words in told.items() if name not in said]
    screen.text(" ".join([f"{arcs}.", *more]))
    for name, groups in (("Together", line.together), ("Apart", line.apart)):
        if groups:
            screen.text(f"{name}: {listed([' + '.join(group) for group in groups])}")
    for remark in line.remarks:
        screen.text(f"Warning: {remark}")
    rows = [_task_cells(line, task) for task in line.tasks[: DisplayTuning.most_tasks]]
    header = [title for title in rows[0] if any(row[title] for row in rows)]
    words = [title for title in header if not title.startswith("Time")]
    screen.table(header, [[row[title] for title in header] for row in rows], words)
    if hidden := len(line.tasks) - len(rows):
        screen.text(f"And {count(hidden, 'more task')}.")
    return str(screen)


def _task_cells(line: Line, task: Task) -> dict[str, str]:
    return {
        "Task": task.id,
        "Name": task.name,
        **{f"Time {product}": f"{task.times.get(product, 0):.6g}" for product in line.products},
        "After": listed(task.after),
        "Stations": listed([line.station_name(station) for station in task.stations]),
        "Team": {0: "nobody", 1: ""}.get(task.workers, str(task.workers)),
        "Needs": listed([f"{trait}: {value}" for trait, value in task.needs.items()]),
        "Uses": listed(task.uses),
        "Occupies": listed(task.occupies),
        "Amounts": listed([f"{name}: {amount:.6g}" for name, amount in task.amounts.items()]),
        "When": task.when,
        "Details": facts.info(task.info),
    }


def _text(value: object) -> str:
    return escape(inert(str(value)))
