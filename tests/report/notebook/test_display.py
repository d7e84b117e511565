"""Lines and results as a notebook shows them, and the example notebook."""

import ast
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from malbp.examples import example
from tests.report.notebook.lift import LINE, ODD, RESULT
from tests.support import ROOT


def parsed(shown):
    return ElementTree.fromstring(shown._repr_html_().replace("<br>", "<br/>"))


def test_line_shows_its_tasks_rules_and_warnings_as_text():
    page = parsed(LINE.replace(remarks=["<i>ignored</i>"], apart=[["b", "e"]]))
    rows = [[cell.text or "" for cell in row] for row in page.iter("tr")]
    assert rows[0] == ["Task", "Time A", "Time B", "After", "Team", "Needs"]
    assert rows[3] == ["lift", "3", "3", f"{ODD}, b", "2", ""]
    assert {"Warning: <i>ignored</i>", "Apart: b + e"} <= set(page.itertext())


def test_line_shows_only_its_first_tasks():
    page = parsed(example("frame226"))
    assert (len(list(page.iter("tr"))), list(page.itertext())[-1]) == (61, "And 166 more tasks.")


def test_result_shows_and_prints_its_plan_and_gap():
    for text in ("".join(parsed(RESULT).itertext()), str(RESULT)):
        assert f"{ODD} lift*" in text
        assert "the gap is at most 1 worker" in text


def test_importing_loads_no_report_and_reports_load_no_extra():
    script = (
        "import sys, malbp; assert 'malbp.report' not in sys.modules\n"
        "import malbp.report; assert not {'pandas', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.filterwarnings("error::malbp.InputWarning")
def test_example_notebook_runs(tmp_path, monkeypatch):
    """Cell by cell, showing each one's last value and figures as a notebook would."""
    pytest.importorskip("pandas")
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    monkeypatch.chdir(tmp_path)
    cells = json.loads((ROOT / "docs" / "tour.ipynb").read_text(encoding="utf-8"))["cells"]
    names, shown, figures = {}, [], 0
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        *statements, last = ast.parse("".join(cell["source"])).body
        exec(compile(ast.Module(statements, []), "cell", "exec"), names)
        value = eval(ast.unparse(last), names)
        shown.append(getattr(value, "_repr_html_", str)())
        for number in pyplot.get_fignums():
            pyplot.figure(number).canvas.draw()
            figures += 1
        pyplot.close("all")
    assert figures == 3
    assert "no plan offers a better trade-off" in "".join(shown)
    assert names["measured"].exact
    assert not list(tmp_path.iterdir())
