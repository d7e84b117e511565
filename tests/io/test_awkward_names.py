"""Whatever a line's parts are called, the files that we write open, and read back."""

import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from malbp import Line, Task, read, solve
from malbp.io import read_plans, write_line
from malbp.io.sequence_file import read_sequence, write_sequence
from malbp.report import write_html, write_xlsx
from tests.cli.running import run

FILES = Path(__file__).with_name("files")
NOT_IN_XML = ["\uffff", "\ufffe", "\x00", "\x0b", "\x1f", "\ud800"]
PRODUCTS = ["x\ny", "x\r\ny", "x\u2028y", " A", "A ", "A", '"A"', "=A", "'=A", "=A;B", "A,B"]
PRODUCTS += ["[A]", "{", "Product", "Count", "\ufeffA", "A\x1a", "\0", "1.0", "é", "e\u0301", "\t"]


def assert_well_formed(workbook):
    with zipfile.ZipFile(workbook) as archive:
        assert all(ElementTree.fromstring(archive.read(n)) is not None for n in archive.namelist())


def test_a_workbook_opens_with_a_noncharacter_in_a_products_name(tmp_path):
    """U+FFFF went into the name of the product's schedule sheet."""
    line, path = FILES / "uffff-product.json", tmp_path / "r.xlsx"
    run("solve", line, "--method", "cpsat", "--goal", "workers", "--xlsx", path)
    assert_well_formed(path)
    assert read(path) == read(line)


@pytest.mark.parametrize("odd", NOT_IN_XML, ids=ascii)
def test_reports_hold_any_character_anywhere(tmp_path, odd):
    """Traits reach the chart's labels, and remarks the hidden sheet."""
    name = f"a{odd}z"
    task = Task(name, {name: 4, "B": 2}, name=name, needs={name: name}, uses=[name])
    settings = {"name": name, "unit": name, "remarks": [name], "cycle_time": 5, "stations": 1}
    line = Line(tasks=[task], products={name: 1, "B": 1}, **settings)
    result = solve(line, method="cpsat", goal="workers")
    write_html(result, page := tmp_path / "r.html")
    assert "1 worker on 1 station" in page.read_text(encoding="utf-8")
    write_xlsx(result, report := tmp_path / "r.xlsx")
    write_line(line, template := tmp_path / "line.xlsx")
    for path in (report, template):
        assert_well_formed(path)
        assert read(path) == line
    assert read_plans(report, line=line)[0].stations == result.plans[0].stations


@pytest.mark.parametrize("suffix", [".csv", ".txt", ".json"])
def test_a_written_sequence_reads_back(tmp_path, suffix):
    path = tmp_path / f"order{suffix}"
    for order in (PRODUCTS, *([product] for product in PRODUCTS)):
        write_sequence(path, order)
        assert read_sequence(path, PRODUCTS) == tuple(order)


def test_the_simulator_takes_its_own_sequence_file(tmp_path):
    """A line break in a product's name made two rows of it."""
    line, plan, order = FILES / "newline-product.json", tmp_path / "r.json", tmp_path / "order.csv"
    run("solve", line, "--method", "cpsat", "--goal", "workers", "--json", plan)
    first = run("simulate", line, plan, "--flow", "pulse", "--write-sequence", order)
    assert (
        run("simulate", line, plan, "--flow", "pulse", "--sequence", order).stdout == first.stdout
    )
