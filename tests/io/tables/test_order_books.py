"""Order books as plants export them, and those drawn from take rates."""

import pytest

from malbp import InputError, read
from tests.io.tables.making import reading, table, text_file, workbook

TASKS = [
    ["Task", "Time A", "Time B", "Pred", "When"],
    ["10", 30, 40, None, None],
    ["20", 90, 90, "10", "Hammer line AND NOT tilt"],
    ["30", 10, 10, "10", "cab = high"],
]
BOOK = [("A", {"Hammer_line", "cab=high"}), ("B", {"tilt"}), ("B", {"tilt"})]
RATED = "Task;Time;Take rate;Pred / 10;30;100%; / 20;90;20%;10 / 30;10;1/3;10"


def with_book(folder, text, **options):
    path = text_file(folder, text.replace(" / ", "\n") + "\n", "book.csv")
    return reading(TASKS, order_book=path, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Order,Model,Hammer line,Tilt,Cab / 1,A,x,,High / 2,B,,x, / 3,B,0,1,-",
        "Orders for May /  / Auftrag;Modell;Ausstattung;Kunde / 7;A;hammer-line, cab=high;N / "
        "8;b;tilt;S / 9;B;TILT;S / Summe;;;",
        "Order,Model,Options,, / ,,hammer line,tilt,cab=high / -,-,[y/n],, / 1,A,○,×,○ / "
        "2,B,×,○, / 3,B,×,○, / Total,,1,2,1",
        "Order,Model,Hammer line,Tilt,cab=high / 1,A,yes,no,yes / 2,B,no,yes,no / 3,B,no,yes,no",
        "Model,Qty,Options / A,1,hammer line;cab=high / B,2,tilt / A,0,tilt",
        "VIN,Model,Option / 1,A,hammer line / 1,A,cab=high / 2,B,tilt / 3,B,tilt",
        "Place,Order,Product,Options,Overruns / 2,b,B,tilt,1 / 3,c,B,tilt,0 / "
        '1,a,A,"Hammer_line, cab=high",0',
        "订单号,车型,Code 1,Code 2 / 1,A,hammer line,cab=high / 2,B,tilt, / 3,B,,tilt",
    ],
)
def test_books_of_any_layout_give_the_same_orders(tmp_path, text):
    found = with_book(tmp_path, text)
    assert [(order.product, set(order.options)) for order in found.line.orders] == BOOK
    assert found.line.task("20").when == "Hammer_line and not tilt"
    # 110 min for all three, and once each 90 and 10.
    assert ("total work 70 a unit, on average over 3 orders" in found.notes, found.warnings) == (
        True,
        "",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Order,Tilt / 1,x / 2,maybe", "line 3, column B .* 'maybe' says neither yes nor no"),
        ("Order,Tilt / 1,x / 1,", "line 3, column A .* the order 1 is listed twice"),
        ("Order,Model,Tilt / ,A,x / 2,A,x", "line 2, column A .* this order has no id"),
        ("Order,Tilt / 1,x / ,x", "line 3, column A .* this order has no id"),
        ("Order,Model,Tilt / 1,C,x", "line 2, column B .* no product 'C'; the products are A, B"),
        ("Qty,Tilt / 1.5,x", "line 2, column A .* not a whole number of units"),
        ("Qty,Tilt / 2001,x", "2,001 orders, over the limit of 2,000"),
        ("Order,Customer / 1,North", "no column is, or lists, an option that tasks name"),
        ("Order,Tilt,tilt / 1,x,", "the header 'tilt' is repeated"),
        ("Order,Tilt", "no orders follow the header"),
        ("a,b / 1,2", "found no order book"),
    ],
)
def test_a_faulty_book_is_refused_with_its_cell(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"book\.csv: .*{cause}"):
        with_book(tmp_path, text)


def test_doubts_about_a_book_are_warned_of(tmp_path):
    found = with_book(tmp_path, "Order,Options,Cab,Antal / 1,hamer line,hihg,4 / 2,tilt,high,2")
    for doubt in (
        "line 2, column B: no task names the option 'hamer_line'; is it 'Hammer_line'?",
        "line 2, column C: no task names the option 'Cab=hihg'; is it 'cab=high'?",
        "no order has the option 'Hammer_line'",
        "so every order is A",
        "'Antal' is ignored, so each row is one unit",
    ):
        assert doubt in found.warnings


@pytest.mark.parametrize("given", [{"mix": {"A": 1, "B": 1}}, {"sequence": "level"}])
def test_a_book_takes_no_mix_or_sequence(tmp_path, given):
    with pytest.raises(InputError, match="does not go with an order book"):
        with_book(tmp_path, "Order,Tilt / 1,x", **given)


def test_conditions_need_a_book_which_a_workbook_may_hold(tmp_path):
    assert "'When' is ignored, so every unit is taken to need every task" in reading(TASKS).warnings
    orders = [["Order no", "Model", "Tilt"], [1, "A", 1], [2, "B", 0]]
    line = reading(workbook(tmp_path, {"Routing": TASKS, "Orders": orders})).line
    assert [order.options for order in line.orders] == [("tilt",), ()]
    with pytest.raises(InputError, match=r"cell E2 .* lists options; join them with 'and' or"):
        read([TASKS[0], [*TASKS[1][:4], "hammer, tilt"]], order_book=orders)


def test_take_rates_stay_with_the_tasks_and_draw_a_book(tmp_path):
    """The averages are 18 and 10/3. A drawn book has the full times, on so many of its orders."""
    plain = table(tmp_path, RATED).line
    assert (plain.task("20").times["A"], plain.task("20").take_rate) == (18, 0.2)
    found = table(tmp_path, RATED, order_book="drawn")
    assert found.times == {"10": 30, "20": 90, "30": 10}
    assert dict(found.line.book.options) == {"20": 40, "30": 67}
    assert "averages" not in found.warnings
    assert found.line == table(tmp_path, RATED, order_book="drawn").line
    with pytest.raises(InputError, match="needs tasks with a take rate under 100%"):
        read(TASKS, order_book="drawn")


def test_a_book_replaces_the_take_rate_of_a_task_with_a_condition(tmp_path):
    """Or the option's share would be counted twice."""
    text = "Task;Time;Take rate;Option;Pred / 10;30;100%;; / 20;90;20%;hammer;10"
    found = table(tmp_path, text, order_book=[["Order", "hammer"], [1, 1], [2, 0]])
    assert (found.times["20"], found.line.loads["20"]) == (90, 45)
