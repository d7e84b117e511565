"""Building to order, and cures from a table, in the app."""

import pytest

from tests.app.client import RefusedError

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")  # as the command does

TASKS = b"Takt,10\nTask,Time (s),After,When\na,6,,\nb,6,a,hammer\nc,9,a,\n"
BOOK = b"Order,Options\n1,hammer\n2,\n3,hammer\n4,\n"
DAY = b"Order,Options\n11,hammer\n12,hammer\n13,\n14,\n"


def test_a_book_is_a_second_file_and_a_days_orders_get_a_launch_list(client):
    """Two hammers in a row run 4 s late, and the conveyor allows 2."""
    assert client.upload("line.csv", TASKS)["line"]["work"] == 21
    with pytest.raises(RefusedError, match=r"400 .*[Bb]ad\.csv"):
        client.upload("bad.csv", b"\n", kind="book")
    assert client.upload("book.csv", BOOK, kind="book")["line"]["work"] == 18
    client.set(flow="conveyor", drift="2")
    assert client.solve()["plan"]["workers"] == 2
    assert client.upload("monday.csv", DAY, kind="day")["found"]["proved"]
    launch = client.ask("launch")
    options = [row[3] for row in launch["rows"]]
    assert (options[0] != options[1], options[:2] == options[2:], launch["late"]) == (
        True,
        True,
        None,
    )
    saved = client.ask("export", kind="launch.csv").decode("utf-8-sig").splitlines()
    assert [row.split(",")[1] for row in saved[1:]] == [row[1] for row in launch["rows"]]
    assert client.do("option", option="order_book", value="")["line"]["orders"] == 0


def test_a_faulty_condition_is_named_at_its_field(client):
    client.upload("line.csv", TASKS)
    with pytest.raises(RefusedError, match="Only with options: "):
        client.change("b", when="hammer and")


def test_cures_are_offered_a_split_once_the_pace_is_typed(client):
    client.upload("line.csv", b"Task,Time (s),Cure time (s),After\na,4,3,\nb,5,,a\n")
    client.set(takt="10")

    def offered():
        return [one for said in client.ask("table")["messages"] for one in said["advice"]]

    for label in ("as “Cure time”", "Let the cures go on"):
        [button] = offered()
        assert label in button["label"]
        client.do("advice", options=button["command"]["options"])
    assert (len(client.ask("tasks")), offered()) == (2 + 3, [])
