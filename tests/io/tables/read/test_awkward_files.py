import json
from pathlib import Path

import pytest

from malbp import InputError
from tests.io.tables.making import keywords, reading

FOLDER = Path(__file__).with_name("files") / "awkward"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_awkward_file_reads_as_expected(monkeypatch, case):
    """Each synthetic file stands for one way in which real tables were misread or refused."""
    monkeypatch.chdir(FOLDER)
    expect, options = case["expect"], keywords(case["args"])
    word = expect.get("refuse") or expect.get("warn")
    if "refuse" in expect or word == "station":
        with pytest.raises(InputError, match=rf"^{case['file']}: (?s:.*){word}"):
            reading(case["file"], **options)
        return
    found = reading(case["file"], **options)
    assert (word or "") in found.warnings
    if "tasks" in expect:
        assert found.figures == (expect["tasks"], pytest.approx(expect["totals"]), expect["arcs"])
