import csv
import json
from pathlib import Path

import pytest

from malbp import InputError
from malbp.cli.flags import as_flag
from malbp.problem.messages import worded
from tests.io.tables.making import keywords, reading, text_file, workbook

FOLDER = Path(__file__).with_name("files") / "awkward"
STOPPED = ("03-station-columns.xlsx", "35-nested-blocks.xlsx")  # until their advice is taken
CASES = [
    case
    for name in ("expected.json", "expected-more.json")
    for case in json.loads((FOLDER / name).read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_awkward_file_reads_as_expected(monkeypatch, case):
    """Each synthetic file stands for one way in which real tables were misread or refused."""
    monkeypatch.chdir(FOLDER)
    expect, options = case["expect"], keywords(case["args"])
    word = expect.get("refuse") or expect.get("warn")
    if "refuse" in expect or case["file"] in STOPPED:
        with pytest.raises(InputError, match=rf"^{case['file']}: ") as error:
            reading(case["file"], **options)
        assert (word or "--column") in worded(error.value.message, as_flag)
        if "tasks" not in expect:
            return
        options |= dict(error.value.advice[0].options)
    if case["file"] == "28-rule-columns.csv":  # its columns are applied, so there is no warning
        line = reading(case["file"]).line
        assert (line.together, line.apart) == ((("2", "3"),), (("4", "5"),))
        return
    found = reading(case["file"], **options)
    assert (word or "") in found.warnings or case["file"] in STOPPED
    if "tasks" in expect:
        assert found.figures == (expect["tasks"], pytest.approx(expect["totals"]), expect["arcs"])


@pytest.mark.parametrize(
    "case", [c for c in CASES[20:] if c["file"].endswith(".csv")], ids=lambda case: case["file"]
)
def test_awkward_table_reads_alike_from_other_kinds_of_file(tmp_path, case):
    """In a workbook its numbers are numbers, and in a text file tabs part its cells."""
    rows = list(csv.reader((FOLDER / case["file"]).read_text(encoding="utf-8").splitlines()))
    typed = [
        [float(c) if c.replace(".", "").isdigit() and c[:2] != "00" else c for c in r] for r in rows
    ]
    tabbed = text_file(tmp_path, "\n".join(map("\t".join, rows)), "line.txt", "utf-16")
    right = reading(FOLDER / case["file"], **keywords(case["args"]))
    for path in (workbook(tmp_path, {"Line": typed}), tabbed):
        found = reading(path, **keywords(case["args"]))
        assert (found.times, found.after) == (right.times, right.after)
        assert found.warnings.count("\n") == right.warnings.count("\n")
