import json

import pytest

from malbp import InputError, InputWarning
from malbp.io import read
from malbp.io.sequence_file import write_sequence
from tests.cli.running import run

LINE = {
    "unit": "s",
    "cycle_time": 11,
    "max_workers": 3,
    "products": {"A": 2, "B": 1},
    "tasks": [{"id": "1", "times": {"A": 4}, "needs": {"side": "L"}}],
}


@pytest.fixture
def line_file(tmp_path):
    def write(**changes):
        (tmp_path / "line.json").write_text(json.dumps(LINE | changes), encoding="utf-8")
        return tmp_path / "line.json"

    return write


@pytest.mark.parametrize(
    ("unit", "options", "cycle_time", "note"),
    [
        ("s", {"cycle_time": "4:48"}, 288, "4:48 (minutes:seconds) = 288 s"),
        ("min", {"cycle_time": "4:48"}, 4.8, "= 4.8 min"),
        ("seconds", {"cycle_time": "4.8min"}, 288, "4.8min = 288 seconds"),
        ("h", {"cycle_time": "1:30:00"}, 1.5, "= 1.5 h"),
        ("", {"cycle_time": "4.8min", "unit": "sec"}, 288, "= 288 s"),
        ("s", {"demand": 100, "working_time": "8h"}, 288, "8h of working time / 100 units"),
        ("min", {"demand": 90, "working_time": "7:30"}, 5, "7:30 (hours:minutes)"),
        ("s", {"demand": {"A": 30, "B": 50}, "working_time": 480}, 6, "480 s of working time"),
    ],
)
def test_times_are_converted_and_echoed(line_file, unit, options, cycle_time, note):
    """No unit is taken for granted in silence."""
    notes = []
    assert read(line_file(unit=unit), **options, notify=notes.append).cycle_time == cycle_time
    assert note in notes[0]


@pytest.mark.parametrize(
    ("unit", "options", "message"),
    [
        ("", {"cycle_time": "4:48"}, "task times have no unit.*unit='s'"),
        ("beats", {"cycle_time": "3min"}, "'beats', which is no known unit"),
        ("h", {"cycle_time": "4:48"}, "write 4:48:00 or 0:4:48"),
        ("s", {"cycle_time": "4.8 m"}, "not a number, or a duration"),
        ("s", {"unit": "min"}, "the file gives its times in s"),
        ("s", {"demand": 10}, "needs working_time="),
        ("s", {"working_time": "8h"}, "needs demand="),
        ("s", {"demand": 0, "working_time": "8h"}, "units above 0"),
        ("s", {"demand": 10, "working_time": "8h", "cycle_time": 5}, "not both"),
        ("s", {"drift": 1, "cycle_rule": "average"}, "only with the cycle rule drift"),
        ("s", {"cycle_rule": "drift"}, "needs a drift"),
        ("s", {"drift": "5s%"}, "not a share"),
        ("s", {"sequence": "A,C"}, "'C' is not a product"),
        ("s", {"sequence": "absent.csv"}, "neither a file nor a product"),
        ("s", {"sequence": "best"}, "malbp.simulate with sequence='best'"),
        ("s", {"two_sided": True, "max_workers": 3}, "2 at most"),
    ],
)
def test_doubtful_options_are_refused(line_file, unit, options, message):
    """Each message says what to give instead."""
    with pytest.raises(InputError, match=message):
        read(line_file(unit=unit), **options)


def test_drift_implies_its_rule_and_another_rule_drops_it(line_file):
    """A share is of the cycle time in force, and the level sequence follows the mix."""
    line = read(line_file(), drift="10%")
    assert (line.cycle_rule, line.drift, line.sequence) == ("drift", 1.1, ("A", "A", "B"))
    assert read(line_file(), drift="10%", cycle_time=50).drift == 5
    line_of_own_order = read(line_file(drift=2, sequence=["B", "A", "A"]), cycle_rule="average")
    assert (line_of_own_order.drift, line_of_own_order.sequence) == (None, ("B", "A", "A"))
    drifting = line_file(drift=2, sequence=list(line.sequence))
    assert read(drifting, cycle_rule="every-product").sequence == ()
    assert read(drifting, mix={"A": 1, "B": 1}).sequence == ("A", "B")


@pytest.mark.parametrize(
    "content",
    [
        "B\nA\nA\n",
        "B; a; A",
        "sep=;\nOrders of Monday\nNo.;Model\n1;B\n2;A\n3;A",
        "Position,Product\n1,B\n2,A\n3,A",
        '{"sequence": ["B", "A", "A"]}',
    ],
)
def test_a_sequence_is_read_from_a_file(line_file, tmp_path, content):
    """As a list, a column or JSON."""
    (tmp_path / "order.txt").write_text(content, encoding="utf-8")
    assert read(line_file(), sequence=str(tmp_path / "order.txt")).sequence == ("B", "A", "A")


@pytest.mark.parametrize("name", ["order.csv", "order.json"])
def test_a_written_sequence_reads_back(line_file, tmp_path, name):
    """Even with names that hold a separator or look like a formula."""
    order = ("x, y", "=z", "A", "a;b")
    write_sequence(tmp_path / name, order)
    assert (
        read(line_file(products=dict.fromkeys(order, 1)), sequence=tmp_path / name).sequence
        == order
    )


def test_a_sequence_of_batches_or_of_another_mix_is_not_taken_in_silence(line_file, tmp_path):
    """A quantity column would otherwise count as one unit a row."""
    (tmp_path / "order.csv").write_text("Product,Quantity\nA,2\nB,1", encoding="utf-8")
    with pytest.raises(InputError, match=r"order\.csv: the column 'Quantity' counts units"):
        read(line_file(), sequence=tmp_path / "order.csv")
    with pytest.warns(InputWarning, match="A is 1 of its 3 units, and 67% of demand"):
        read(line_file(), sequence="B,B,A")


def test_the_flags_reach_files_and_examples(line_file):
    """A drift of 0 is a drift, and a share of an open cycle time stays a share."""
    flags = ["--two-sided", "--drift", "0", "--sequence", "B,A,A", "--cycle-time", "0:30"]
    fields = json.loads(run("convert", line_file(), *flags).stdout)
    assert (fields["max_workers"], fields["drift"], fields["cycle_time"]) == (2, 0, 30)
    assert (fields["sequence"], fields["tasks"][0]["uses"]) == (["B", "A", "A"], ["left"])
    flags = ["--drift", "10%", "--demand", "8", "--working-time", "8h"]
    fields = json.loads(run("convert", "example:frame36", *flags).stdout)
    assert (fields["format"], fields["cycle_time"], fields["drift"]) == (2, 60, 6)
    flags = ["--drift", "10%", "--cycle-time", "open"]
    fields = json.loads(run("convert", line_file(), *flags).stdout)
    assert (fields["format"], fields["drift"], fields.get("cycle_time")) == (2, "10%", None)
