import json
from pathlib import Path

import pytest

from malbp import InputError
from malbp.cli.flags import as_flag
from malbp.problem.messages import worded
from tests.io.tables.making import keywords, reading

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
