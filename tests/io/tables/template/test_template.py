from datetime import time

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from malbp import InputError, Line, Task
from malbp.io import write_line
from tests.io.tables.making import reading, text_file
from tests.support import tiny_line

AWKWARD = ["0", "-", "none", "Total", "total 1", "Demand", "Task", "10.0", "010", "10", "1-2", "a"]
AWKWARD += [
    "A",
    "a, b",
    " a",
    "=1+1",
    "'=1",
    '"a"',
    "a;b",
    "[1]",
    "_x0041_",
    "Cycle time",
    "e\u0301",
]
AWKWARD += ["</script>", "Name", "min", "Time (s)", "Together", "4.6", "<r>x</r>", "a\nb", "#N/A"]
AWKWARD += ["level", "drift", "a=b", "L", "E", "Stations", "ST10", "st 10", "#4", "2", "Tool"]
TEXTS = st.sampled_from(AWKWARD) | st.text(max_size=6)
NAMES = TEXTS.filter(str.strip)
AMOUNTS = st.sampled_from([0, 1, 1.234, 1234, 0.1 + 0.2]) | st.floats(0, 1e15)


@st.composite
def lines(draw):
    ids = draw(st.lists(NAMES, min_size=1, max_size=5, unique=True))
    products = draw(st.dictionaries(NAMES, AMOUNTS.map(lambda x: x or 2), min_size=1, max_size=3))
    groups = st.lists(st.lists(st.sampled_from(ids), unique=True), max_size=2)
    floor, drift = draw(st.booleans()), draw(st.none() | AMOUNTS)
    today = draw(st.booleans())
    limits = draw(st.integers(1, 5) | st.lists(st.integers(1, 5), min_size=1, max_size=3))
    named = today * (len(limits) if isinstance(limits, list) else 3)
    tasks = [
        Task(
            task_id,
            draw(st.dictionaries(st.sampled_from(list(products)), AMOUNTS)),
            draw(st.lists(st.sampled_from(ids[:n]))) if n else [],
            draw(TEXTS),
            draw(st.lists(st.integers(1, 12), max_size=3)),
            draw(st.integers(1, 3)) if floor else 1,
            draw(st.dictionaries(NAMES, NAMES, max_size=2 * floor)),
            draw(st.lists(NAMES, max_size=2 * floor)),
            draw(st.dictionaries(st.sampled_from(list(products)), AMOUNTS, max_size=2 * floor)),
            draw(st.dictionaries(NAMES, TEXTS, max_size=2 * today)),
        )
        for n, task_id in enumerate(ids)
    ]
    return Line(
        tasks=draw(st.permutations(tasks)),
        products=products,
        cycle_time=draw(st.none() | st.floats(0.001, 1e6)),
        max_workers=limits,
        station_names=draw(st.lists(NAMES, min_size=named, max_size=named, unique=True)),
        planned_share=draw(st.floats(0.01, 1)) if today else 1,
        cycle_rule="average" if drift is None else "drift",
        drift=drift,
        sequence=draw(st.lists(st.sampled_from(list(products)), max_size=4)),
        together=draw(groups),
        apart=draw(groups),
        name=draw(TEXTS),
        unit=draw(TEXTS),
    )


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@settings(
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],  # shrinking a failure through files takes minutes
    suppress_health_check=list(HealthCheck),
)
@given(line=lines())
def test_any_line_is_read_back_as_written(tmp_path, suffix, line):
    """No id, name or number is too awkward to survive."""
    write_line(line, tmp_path / f"line.{suffix}")
    assert reading(tmp_path / f"line.{suffix}").line == line


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_template_needs_no_options_and_warns_of_nothing(tmp_path, suffix):
    """Settings, demand and plant rules are all in the file."""
    for seed in range(15):
        line = tiny_line(seed, rules=True, floor=seed % 3 == 0, drift=seed % 2 == 0)
        write_line(line, tmp_path / f"line.{suffix}")
        found = reading(tmp_path / f"line.{suffix}")
        assert (found.line, found.warnings) == (line, "")
        assert "assuming" not in found.notes
        assert "Ignored" not in found.notes


def edited(folder, **cells):
    """Write a template, and change cells that are named like Line_B5."""
    tasks = [Task("10", {"A": 3, "B": 4}, name="=1+1"), Task("20", {"A": 5}, ["10"])]
    path = folder / "line.xlsx"
    write_line(Line(tasks=tasks, products={"A": 3, "B": 5}, cycle_time=9, unit="min"), path)
    book = openpyxl.load_workbook(path)
    assert book["Tasks"]["B2"].data_type == "s"
    book["Tasks"]["B2"] = "Fit"
    for place, value in cells.items():
        sheet, cell = place.split("_")
        if isinstance(value, tuple):
            value, book[sheet][cell].number_format = value
        book[sheet][cell] = value
    book.save(path)
    return path


def test_template_takes_a_planners_edits(tmp_path):
    """New tasks, products, rules and settings are read however they are typed."""
    changes = {"Tasks_A4": 30, "Tasks_C4": "30 s", "Tasks_E4": "10,20", "Tasks_F4": "2-3"}
    changes |= {"Tasks_G1": "Time C", "Tasks_G2": 1, "Products_A4": "C", "Products_B4": 2}
    changes |= {"Rules_A2": "apart", "Rules_B2": "10 30", "Line_B7": "2, 1, 2"}
    line = reading(edited(tmp_path, **changes, Line_B8="Every product")).line
    assert line.task("30") == Task("30", {"A": 0.5}, ["10", "20"], stations=[2, 3])
    assert (line.products, line.apart) == ({"A": 3, "B": 5, "C": 2}, (("10", "30"),))
    assert (line.stations, line.max_workers, line.cycle_rule) == (3, (2, 1, 2), "every-product")


def test_rule_may_spread_over_cells(tmp_path):
    """A planner who puts one task in each cell gets the whole group."""
    path = edited(tmp_path, Rules_A2="Together", Rules_B2=10, Rules_C2=20)
    assert reading(path).line.together == (("10", "20"),)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Line_B2": 4}, "has format 4.*upgrade malbp"),
        ({"Line_B5": "soon"}, "sheet 'Line', cell B5: Cycle time: 'soon' is not a number"),
        ({"Line_A5": "Cycle tme"}, "'Cycle tme' is no setting"),
        ({"Rules_A2": "Together", "Rules_B2": "10; 99"}, "cell B2: together: task '99' is unknown"),
        ({"Rules_B2": "10; 20"}, "sheet 'Rules', row 2"),
        ({"Products_A3": "Z"}, "product Z: it has no column of times.*no demand for B"),
        ({"Line_B9": "10%"}, "cell B9: Drift: the Cycle rule is average; make it drift"),
        ({"Line_B8": "drift"}, "needs a drift"),
        ({"Line_B10": "A; Z"}, "Sequence: 'Z' is not a product"),
        ({"Line_B11": "8 h"}, "cell B11: Working time: the Cycle time is given too"),
        ({"Line_B5": None, "Line_B12": 80}, "a demand needs working_time="),
        ({"Line_B5": (time(9, 30), "h:mm")}, "9:30 could be 9.5 min or 570 min"),
        ({"Tasks_F2": "0"}, "cell F2: task 10: '0' is not a list"),
        ({"Tasks_F2": "not 2"}, "'not 2' is not a list"),
    ],
)
def test_template_slips_are_named(tmp_path, changes, message):
    """No setting or rule is dropped because it was mistyped."""
    with pytest.raises(InputError, match=message):
        reading(edited(tmp_path, **changes))


@pytest.mark.parametrize(
    ("changes", "options", "cycle_time"),
    [
        ({"Line_B11": "8 h", "Line_B12": 80}, {}, 6),
        ({"Line_B11": "7:30", "Line_B12": "90"}, {}, 5),
        ({"Line_B11": (time(7, 30), "h:mm"), "Line_B12": 90}, {}, 5),
        ({"Line_B11": 48}, {}, 6),  # the products' demand is 3 and 5 units
        ({"Line_B11": "8 h", "Line_B12": 80}, {"demand": 96}, 5),
        ({"Line_B12": 80}, {"working_time": "6h"}, 4.5),
        ({"Line_B11": "8 h", "Line_B12": 80}, {"cycle_time": 7}, 7),
        ({"Line_B5": "4:48"}, {}, 4.8),
        ({"Line_B5": "330s"}, {}, 5.5),
        ({"Line_B5": (time(5, 30), "h:mm")}, {}, 5.5),  # all the work takes only 9 minutes
    ],
)
def test_template_takes_demand_and_durations(tmp_path, changes, options, cycle_time):
    """Excel makes a time of day of 5:30, so the task times tell what was meant."""
    path = edited(tmp_path, **{"Line_B5": None} | changes)
    assert reading(path, **options).line.cycle_time == cycle_time


@pytest.mark.parametrize("typed", ["10%", "10 %", (0.1, "0%")])
def test_template_drift_is_a_share_of_the_cycle_time_in_force(tmp_path, typed):
    """A cell that shows 10% holds 0.1, which is no drift of 0.1 minutes."""
    path = edited(tmp_path, Line_B8="drift", Line_B9=typed, Line_B10="b, A, B, A, B")
    line = reading(path, cycle_time=20).line
    assert (line.drift, line.sequence) == (2, tuple("BABAB"))


def test_option_replaces_a_bad_setting(tmp_path):
    """What is overridden need not be right."""
    assert reading(edited(tmp_path, Line_B5="soon"), cycle_time=7).line.cycle_time == 7


def test_task_without_any_time_is_warned_of(tmp_path):
    """Skipping every product is legal, but more likely forgotten."""
    assert "task 20 has no time" in reading(edited(tmp_path, Tasks_C3=None)).warnings


def test_a_drift_outside_the_template_is_not_dropped_in_silence(tmp_path):
    """The note names the option."""
    text = "Cycle time,9\nDrift,2\n\nTask,Time\na,4\n"
    assert "give it with drift=" in reading(text_file(tmp_path, text)).notes


@pytest.mark.parametrize("product", ["-", "min", "40%"])
def test_a_products_demand_is_not_the_setting_demand(tmp_path, product):
    """Without its unit or share, the label `Demand: min` reads as `Demand`."""
    line = Line(tasks=[Task("a", {product: 1})], products={product: 3})
    write_line(line, tmp_path / "line.csv")
    assert reading(tmp_path / "line.csv").line == line
