import pytest

from malbp import InputError
from tests.io.tables.making import advice, reading, table, workbook

ROWS = "1;4;9 / 2;16;3 / 3;21;5 / 4;13; / 5;2;11"
SUMMED = "1;4;9;13 / 2;16;3;19 / 3;21;5;26 / 4;13;;13 / 5;2;11;13"
CHART = "Cut;17;; / Join;26;; / Lay;;33; / Seal;;12; / Guard;;;9 / Strap;;;21"


@pytest.mark.parametrize(
    "header",
    [
        "VA;NVA",
        "VA time (s);NVA time (s)",
        "Value-added;Non-value-added",
        "Value added time;Waste",
        "Value time;Waste time",
        "Manual;Walk",
        "Manual time;Walking time",
        "Work;Walk",
        "Work time;Walk time",
        "Pick time;Walk time",
        "Wertschöpfend;Nicht wertschöpfend",
        "Handzeit;Wegezeit",
        "Hauptzeit;Nebenzeit",
        "Temps à valeur ajoutée;Temps sans valeur ajoutée",
        "Tiempo manual;Tiempo de desplazamiento",
        "Valore aggiunto;Spreco",
        "Katma değerli süre;Katma değersiz süre",
        "增值时间;非增值时间",
        "手作業時間;歩行時間",
        "부가가치 시간;낭비 시간",
        "Основное время;Вспомогательное время",
    ],
)
def test_parts_of_a_time_are_added(tmp_path, header):
    """As products they would be averaged, and half the work would vanish."""
    found = table(tmp_path, f"Task;{header} / {ROWS}")
    assert found.figures == (5, [84], 0)
    assert "added up" in found.notes


@pytest.mark.parametrize(
    "header",
    ["VA;NVA;Total", "VA;NVA;Time", "Pick;Place;Total", "Pick time;Place time;Time", "A1;A2;Time"],
)
def test_column_that_adds_up_others_is_the_time(tmp_path, header):
    """It is counted once."""
    assert table(tmp_path, f"Task;{header} / {SUMMED}").figures == (5, [84], 0)


def test_parts_for_each_product_and_under_one_header(tmp_path):
    """The machine's own time is no part of the worker's, and 0.1 and 0.2 make 0.3."""
    found = table(tmp_path, "Task;VA A;NVA A;VA B;NVA B / 1;0.1;0.2;3;4 / 2;5;;;")
    assert found.times == {"1": {"A": 0.3, "B": 7}, "2": {"A": 5}}
    found = table(tmp_path, "Task;Time (s);; / ;Manual;Auto;Walk / 1;4;30;1 / 2;5;;2")
    assert (found.times, found.line.unit) == ({"1": 5, "1/machine": 30, "2": 7}, "s")


def test_doubt_about_parts_names_an_option_that_works(tmp_path):
    """Either reading can be had."""
    found = table(tmp_path, f"Task;Pick;Place / {ROWS}")
    assert found.figures[1] == [56, 28]
    assert table(tmp_path, f"Task;Pick;Place / {ROWS}", **advice(found.warnings)[0]).figures[1] == [
        84
    ]
    text = f"Task;Sedan;Coupe;Total / {SUMMED}"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [56, 28]
    text = "Task;A;B;Yleisyys / 1;42;40;1 / 2;95;95;0.5 / 3;5;6;1"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [
        142,
        141,
    ]
    text = "Task;St 1;St 2 / a;1; / b;2; / c;4;1 / d;;5 / e;;6"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [19]
    text = "Task;Time;Walk time;Pred / 1;9;1; / 2;8;2;1"
    assert table(tmp_path, text).figures[1] == [17]
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).figures[1] == [20]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Task;Time A;Time B;Total / {SUMMED}", {}),
        (f"Task;Model Eco;Model Lux;Total / {SUMMED}", {}),
        (f"Task;Sedan;Coupe;Total / {SUMMED}", {"mix": {"Sedan": 1, "Coupe": 2}}),
        (f"Task;Sedan;Coupe / {ROWS} / Demand;30;70", {}),
        ("Task;Name;Sedan;Coupe / T1;Fit;20;20 / T2;Weld;28; / T3;Wipe;8;8", {}),
        ("Task;Manual;Automatic / 1;4;5 / 2;16;14 / 3;21; / 4;13;7 / 5;2;2", {}),
    ],
)
def test_products_are_not_added_up(tmp_path, text, options):
    """Names like a product's, a demand, or times that are alike show them to be products."""
    found = table(tmp_path, text, **options)
    assert found.figures[1] == [56, 28]
    assert "time=" not in found.warnings


@pytest.mark.parametrize(
    "text",
    [
        f"Task;Framing;Glazing;Crating / {CHART}",
        f"Task;Station 1;Station 2;Station 3 / {CHART}",
        f"Element;Op 1;Op 2;Op 3 / {CHART} / Total;43;45;30 / Takt;50;50;50",
        f"Arbeitsgang;Werker 1;Werker 2;Werker 3 / Taktzeit;50;50;50 / {CHART}",
        f"工序;前段;中段;后段 / {CHART} / ;43;45;30",
        f"Task;S1;S2;S3 / {CHART}".replace(";;", ";0;"),
        f";Anna;Ben;Cem / {CHART}",
        f"Task;Load parts;Test time;Wrap parts / {CHART}".replace("Join", "Next time check"),
    ],
)
def test_chart_with_a_column_for_each_station(tmp_path, text):
    """It is refused, with an option that reads all of its work."""
    with pytest.raises(InputError, match="a column for each station") as error:
        table(tmp_path, text)
    assert table(tmp_path, text, **advice(error.value)[0]).figures == (6, [118], 0)
    assert table(tmp_path, text, **advice(error.value)[1]).figures == (6, [43, 45, 30], 0)


def test_chart_with_a_total_and_products_that_share_no_task(tmp_path):
    """The total is the time. Columns that are called products stay so, with a warning."""
    text = "Task;North;South;Total / a;3;;3 / b;4;;4 / c;;5;5 / d;;6;6"
    assert table(tmp_path, text).figures == (4, [18], 0)
    found = table(tmp_path, f"Task;Time A;Time B;Time C / {CHART}")
    assert (found.figures[1], "stations" in found.warnings) == ([43, 45, 30], True)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Take rate", ["100%", "20%", "5%"]),
        ("Take rate", [(1, "0%"), (0.2, "0%"), (0.05, "0%")]),
        ("Take rate (%)", [100, 20, 5]),
        ("Einbaurate", [None, "0,2", "0,05"]),
        ("选装率", [1, "1/5", "1/20"]),
    ],
)
def test_take_rate_scales_the_time(tmp_path, header, cells):
    """It is applied unasked, with a warning whose option undoes it."""
    rows = [["Task", "Time", header], *zip("abc", (42, 95, 120), cells, strict=True)]
    found = reading(workbook(tmp_path, {"S": rows}))
    assert found.times == {"a": 42, "b": 19, "c": 6}
    assert reading(workbook(tmp_path, {"S": rows}), **advice(found.warnings)[0]).figures[1] == [257]


@pytest.mark.parametrize(
    ("header", "cells", "total"),
    [
        ("Frequency", "1;0.2;0.05", 67),
        ("Freq.", "1;1/5;2", 301),
        ("Qty", "1;2;1", 352),
        ("Häufigkeit", "1;20%;5%", 67),
        ("Probability", "1;0.2;0.05", 67),
        ("% of units", "100;20;5", 67),
        ("Yleisyys", "1;0.2;0.05", 67),
        ("Yleisyys", ";20%;", 181),
    ],
)
def test_other_frequencies_are_warned_of(tmp_path, header, cells, total):
    """The times may include them already, so the user must ask."""
    text = "Task;Time;{} / a;42;{} / b;95;{} / c;120;{}".format(header, *cells.split(";"))
    found = table(tmp_path, text)
    assert found.figures[1] == [257]
    assert table(tmp_path, text, **advice(found.warnings)[0]).figures[1] == [total]


def test_frequency_by_the_evidence_and_by_product(tmp_path):
    """A sheet that multiplies shows what it means, and a time that includes it is left alone."""
    assert table(tmp_path, "Task;Time;Qty;Total time / a;4;1;4 / b;5;3;15").figures[1] == [19]
    found = table(tmp_path, "Task;Observed time;Take rate;Time / a;4;1;4 / b;5;0.2;1")
    assert (found.figures[1], "Take rate" in found.warnings) == ([5], False)
    options = {"columns": {"frequency": ["Qty B", "Qty A"]}}
    expected = {"a": {"A": 4, "B": 8}, "b": {"A": 0, "B": 5}}
    assert table(tmp_path, "Task;Time;Qty A;Qty B / a;4;1;2 / b;5;0;1", **options).times == expected
    found = table(tmp_path, "Task;A;B;Qty A;Qty B / a;4;4;1;2 / b;5;5;0;1", **options)
    assert found.times == expected
    with pytest.raises(InputError, match=r"line 3.*'often' is not a frequency"):
        table(tmp_path, "Task;Time;F / a;4;1 / b;5;often", columns={"frequency": "F"})


@pytest.mark.parametrize(
    "header",
    [
        "Task;Time A (min);Time B (min);Pred / ;min;min;",
        "Task;Time A (min);Time B (min);Pred / #;[minutes];[minutes];list",
        "Task;A [min];B [min];Pred / -;min/pc;min/pc;-",
        "Task;Time A (min/pc);Time B (min/pc);Pred",
        "Vorgang;Zeit A in Minuten;Zeit B in Minuten;Vorgänger / ;in min;in min;",
        "工序;A工时（分钟）;B工时（分钟）;紧前工序 / 单位;分;分;",
        "Task;A;B;Pred / Unit;min;min;",
    ],
)
def test_row_of_units_renames_no_product(tmp_path, header):
    """So that --mix finds them."""
    found = table(tmp_path, f"{header} / 1;3;4; / 2;7;6;1", mix={"A": 2, "B": 1})
    assert (found.line.products, found.line.unit) == ({"A": 2, "B": 1}, "min")
    assert found.figures == (2, [10, 10], 1)


def test_row_of_units_that_contradicts_the_header(tmp_path):
    """Neither is preferred."""
    with pytest.raises(InputError, match="two units, min and s"):
        table(tmp_path, "Task;Time (min) / ;sec / 1;3")
