"""Below the command line, a text names a setting as an `Option`."""

import re
from pathlib import Path

import openpyxl

import malbp
from malbp.app.controls import as_control
from malbp.problem.result import Settings
from malbp.report import write_html, write_xlsx
from tests.report.plans import FITTING, OVERRUNNING, UNEVEN, result_of

FLAG = re.compile(r"(?<![\w-])--[a-z{]")


def test_nothing_below_the_command_line_spells_a_flag():
    """Comments count too. CSS variables look like flags, so style sheets and scripts are apart."""
    package = Path(malbp.__file__).parent
    spelt = [
        f"{path.relative_to(package.parent)}: {row.strip()}"
        for folder in (package, package.parent / "models", package.parent / "heuristics")
        for path in folder.rglob("*")
        if path.suffix in (".py", ".html", ".toml") and package / "cli" not in path.parents
        for row in path.read_text(encoding="utf-8").splitlines()
        if FLAG.search(row.replace("var(--", ""))
    ]
    assert not spelt, "\n".join(spelt)


def test_what_the_app_saves_advises_no_flag_command_or_keyword(tmp_path):
    result = result_of(UNEVEN, OVERRUNNING, FITTING, settings=Settings(current=FITTING))
    write_html(result, tmp_path / "plan.html", spell=as_control)
    write_xlsx(result, tmp_path / "plan.xlsx", spell=as_control)
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    for text in (page.partition("<body>")[2].partition("importmap")[0], str(list(cells))):
        assert "under Set up" in text
        assert not re.search(
            r"(?<![\w-])--[a-z]|malbp[ .](solve|simulate)|run malbp|drift=|_rule", text
        )
