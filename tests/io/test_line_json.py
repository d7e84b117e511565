import json

import pytest

from malbp import InputError
from malbp.io import read, write_line
from tests.support import DATA, benchmark_line, benchmark_names, needs_data, tiny_line

LINE = {
    "products": {"A": 3, "B": 5},
    "tasks": [{"id": "10", "times": {"A": 14}}, {"id": "20", "times": {"B": 9}, "after": ["10"]}],
}


def saved(folder, content):
    path = folder / "line.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return path


@needs_data
def test_benchmark_lines_are_read_and_written(tmp_path):
    """Each reads as the constructor builds it, and what we write has the keys that others need."""
    for name in benchmark_names() + benchmark_names("rules-*") + benchmark_names("drift-*"):
        line = read(next(DATA.glob(f"*/{name}.json")))
        assert line == benchmark_line(name)
        write_line(line, tmp_path / "line.json")
        fields = json.loads((tmp_path / "line.json").read_text(encoding="utf-8"))
        assert {"format", "cycle_time", "stations", "max_workers", "products"} <= fields.keys()


def test_options_override_the_file(tmp_path):
    """Each option beats the file, and a default crew limit is announced only when used."""
    path, notes = saved(tmp_path, LINE | {"cycle_time": -1}), []
    options = {"cycle_time": 20, "stations": 2, "max_workers": 3, "cycle_rule": "every-product"}
    line = read(path, **options, mix={"b": 1, "A": 0}, notify=notes.append)
    assert {key: getattr(line, key) for key in options} == options
    assert (line.products, len(notes)) == ({"A": 0, "B": 1}, 1)
    assert read(path, cycle_time=20, notify=notes.append).max_workers == 1
    assert "assuming 1 worker" in notes[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mix": {"A": 1, "C": 1}}, "mix= names 'C', but the products are 'A', 'B'"),
        ({"mix": {"A": 1}}, "mix= leaves out B"),
        ({"sheet": "Tasks"}, "only for tables"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, options, message):
    """No option is ignored."""
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, LINE), **options)


def test_whole_numbers_serve_as_ids_and_counts(tmp_path):
    """JSON from other programs has 10 for "10", 2.0 for 2, and null for nothing."""
    tasks = [{"id": 10, "times": {"A": 1}, "name": None}, {"id": 2, "times": {}, "after": [10]}]
    line = read(saved(tmp_path, LINE | {"tasks": tasks, "stations": 2.0, "cycle_time": None}))
    assert (line.task("2").after, line.stations, line.cycle_time) == (("10",), 2, None)


def test_all_faults_come_at_once(tmp_path):
    """Misspelt and repeated keys are listed with the line's own faults, each with its place."""
    text = """{"cycletime": 5, "stations": 1, "stations": 2, "products": {"A": 0}, "tasks": [
        {"id": "a", "times": {"A": NaN, "A": -1}, "predecessors": ["b"]},
        {"id": "b", "times": {"A": Infinity}, "after": ["a", "z"]}, {"times": {}}]}"""
    with pytest.raises(InputError) as error:
        read(saved(tmp_path, text))
    for part in (
        "line.json: 10 faults",
        "unknown key 'cycletime'; did you mean 'cycle_time'?",
        "the key 'stations' is given twice",
        "tasks[0]: task a: unknown key 'predecessors'; did you mean 'after'?",
        "tasks[0]: task a: times: the key 'A' is given twice",
        "tasks[1]: task b: its time for A must be a number",
        "tasks[1]: task b: its predecessor 'z' is unknown",
        'tasks[2]: "id" must be given',
        "the total demand is zero",
        "precedence cycle: a -> b -> a",
    ):
        assert part in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"tasks": [1,\n]}', r"line [12], column \d+: .*remove the comma"),
        ('{"tasks": [', "ends too early"),
        ("[" * 100_000, "nested too deeply"),
        ('{"name": "\\ud800"}', "half of a character"),
        ("1" * 5000, "thousands of digits"),
        ("[]", "a line is a JSON object"),
        (LINE | {"format": 4, "novelty": 1}, "has format 4.*upgrade malbp"),
        (LINE | {"tasks": [{}] * 10_001}, "10,001 tasks are more than the limit"),
    ],
    ids=range(8),
)
def test_unreadable_json_says_why(tmp_path, content, message):
    """Each gets one plain message."""
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, content))


@pytest.mark.parametrize("wrong", [True, "x", -1, [[]], [{}], {"x": []}, 10**400], ids=range(7))
def test_wrong_types_are_refused_everywhere(tmp_path, wrong):
    """A value of the wrong type is an input error, wherever it stands."""
    for key in ("format", "cycle_time", "stations", "max_workers", "products", "tasks"):
        with pytest.raises(InputError, match=r"line\.json"):
            read(saved(tmp_path, LINE | {key: wrong}))
    for key in ("times", "after", "stations", "workers", "needs", "uses", "time_std"):
        with pytest.raises(InputError, match=r"tasks\[0\]"):
            read(saved(tmp_path, LINE | {"tasks": [LINE["tasks"][0] | {key: wrong}]}))


@pytest.mark.parametrize("seed", range(12))
def test_floor_rules_and_drift_round_trip(tmp_path, seed):
    """Teams, traits, zones, a drift of 0 and a sequence all come back."""
    line = tiny_line(seed, rules=True, floor=True, drift=True)
    write_line(line, tmp_path / "line.json")
    assert read(tmp_path / "line.json") == line


@pytest.mark.parametrize(
    ("task", "settings", "number"),
    [
        ({}, {}, 1),
        ({"workers": 1, "needs": {}, "uses": []}, {"format": 2, "sequence": []}, 1),
        ({"workers": 2}, {}, 2),
        ({"needs": {"side": "left"}}, {}, 2),
        ({"uses": ["pit"]}, {}, 2),
        ({"time_std": {"A": 0.5}}, {}, 2),
        ({}, {"drift": 0}, 2),
        ({}, {"sequence": ["B", "A"]}, 2),
    ],
)
def test_format_2_is_written_only_where_needed(tmp_path, task, settings, number):
    """A format 1 file holds no key that the first release would refuse."""
    line = read(saved(tmp_path, LINE | settings | {"tasks": [LINE["tasks"][0] | task]}))
    write_line(line, tmp_path / "out.json")
    fields = json.loads((tmp_path / "out.json").read_bytes())
    newer = {*fields, *fields["tasks"][0]} & {*task, *settings} - {"format"}
    assert (fields["format"], bool(newer)) == (number, number == 2)
    assert read(tmp_path / "out.json") == line
