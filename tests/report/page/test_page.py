import dataclasses
import json
import re
import subprocess
import sys

import pytest

from malbp import InputError, Result, ScoredPlan, Status
from malbp.examples import example
from malbp.problem.result import Remedy
from malbp.report import write_html, write_xlsx
from tests.report.plans import CAB_SLOW, OVERRUNNING, UNEVEN, cab_result, greedy_plan, result_of


def page_of(result, tmp_path):
    write_html(result, tmp_path / "report.html")
    return (tmp_path / "report.html").read_text(encoding="utf-8")


def test_page_states_the_answer_without_scripts(tmp_path):
    """A preview that runs no scripts still shows workers, proof, bounds and efficiency."""
    page = page_of(cab_result(workers_lower_bound=3, cycle_time_lower_bound=50), tmp_path)
    markup = page.partition("<script")[0]
    assert "3 workers on 2 stations, proved to be the fewest" in markup
    assert "none below 50 min" in markup
    assert "79.4%" in markup  # 123.8125 minutes of load over 3 workers times 52
    assert not re.search(r"""(src|href)=["'](?!#|data:)""", page)


def test_page_without_a_plan_gives_the_reason_and_remedies(tmp_path):
    """Proved impossible and none found in time are different pages."""
    line = example("cab").replace(cycle_time=20)
    remedy = Remedy(setting="cycle_time", value=52, plan=cab_result().plans[0])
    proved = Result(line=line, status=Status.INFEASIBLE, reason="too slow", remedies=(remedy,))
    page = page_of(proved, tmp_path)
    assert "No plan exists, and that is proved: too slow." in page
    assert "With a cycle time of 52 min there is a plan, with at most 3 workers." in page
    page = page_of(Result(line=line.replace(cycle_time=None), status=Status.UNKNOWN), tmp_path)
    assert "one may still exist" in page
    assert "No plan exists" not in page


def test_page_stays_small_for_a_long_front(tmp_path):
    """Unrelated plans with much waiting, the worst case, add under 4 kB each at 226 tasks."""
    line = example("frame226")
    plans = [greedy_plan(line, [2] * 12, seed) for seed in range(21)]
    one, many = (len(page_of(result_of(line, *plans[:n]), tmp_path)) for n in (1, 21))
    assert one < 120_000
    assert many - one < 20 * 4000


@pytest.mark.parametrize("write", [write_html, write_xlsx])
def test_writers_refuse_bad_requests_and_leave_no_file(write, tmp_path):
    """A plan that is not there, a plan that breaks a rule and a missing folder are each named."""
    result = cab_result()
    for number in (0, 3):
        with pytest.raises(InputError, match=f"no plan {number}: the result has 2 plans"):
            write(result, tmp_path / "out", plan=number)
    broken = dataclasses.replace(result, plans=(ScoredPlan(CAB_SLOW.stations, 0, 0),))
    with pytest.raises(InputError, match="plan 1 breaks a rule: station 1 takes"):
        write(broken, tmp_path / "out")
    with pytest.raises(InputError, match="does not exist"):
        write(result, tmp_path / "missing" / "out")
    assert not list(tmp_path.iterdir())


def test_report_and_examples_import_nothing_heavy():
    """`malbp --help` imports these packages, and must start at once."""
    code = "import sys, malbp.report, malbp.examples; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "jinja2", "xlsxwriter"} & set(loaded)


def test_page_embeds_only_the_modules_that_it_imports(tmp_path):
    """Each import is in the page's import map, so nothing is fetched; no plan needs no script."""
    page = page_of(cab_result(), tmp_path)
    modules = json.loads(re.search('"importmap">(.*?)</script>', page)[1])["imports"]
    imported = {name for code in modules.values() for name in re.findall('from "(.*?)"', code)}
    assert set(modules) == {*imported, "report.js"}
    assert "sweep.js" not in modules
    assert "<script" not in page_of(Result(line=example("cab"), status=Status.UNKNOWN), tmp_path)


def test_page_states_overruns_assumptions_and_warnings_without_scripts(tmp_path):
    """All of them come before the charts, and a warning's markup stays text."""
    result = result_of(UNEVEN.replace(drift=4), OVERRUNNING, warnings=("<b>Machine was ignored",))
    top = page_of(result, tmp_path).partition("<nav>")[0].partition("<body>")[2]
    for words in ("a unit every 11 min", "drift=3", "up to 4 min late", "&lt;b&gt;Machine"):
        assert words in top
    assert "banner proved" not in top
    long = result_of(UNEVEN.replace(drift=4, sequence=["A", "B"] * 30), OVERRUNNING)
    assert ", ".join("AB" * 30) in page_of(long, tmp_path)
    failed = Result(line=UNEVEN, status=Status.INFEASIBLE, warnings=result.warnings)
    assert "Machine was ignored" in page_of(failed, tmp_path)
