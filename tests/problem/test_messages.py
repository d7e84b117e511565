import copy
import pickle

import pytest

from malbp import InputError
from malbp.cli.flags import as_flag
from malbp.problem.messages import Message, Option, joined, options_in, worded

ADVICE = Message("give ", Option("cycle_time", 52.5), " or ", Option("workers"))


def test_message_reads_as_keywords_and_can_be_worded_as_flags():
    assert ADVICE == "give cycle_time=52.5 or workers="
    assert worded(ADVICE, as_flag) == "give --cycle-time 52.5 or --workers"


@pytest.mark.parametrize(
    "passed_on",
    [
        lambda text: "a: " + text + ".",
        lambda text: joined("; ", ["a", text]),
        lambda text: InputError(["a", text], "line.csv").message,
        lambda text: pickle.loads(pickle.dumps(InputError(text))).message,
        copy.deepcopy,
    ],
)
def test_options_survive_being_passed_on(passed_on):
    assert options_in(passed_on(ADVICE)) == [("cycle_time", 52.5), ("workers", None)]


def test_users_text_that_looks_like_an_option_is_left_alone():
    text = Message("task 'workers=' needs ", Option("stations", "open"))
    assert worded(text, as_flag) == "task 'workers=' needs --stations open"


@pytest.mark.parametrize(
    ("option", "typed"),
    [
        (Option("exact", False), "--no-exact"),
        (Option("two_sided", True), "--two-sided"),
        (Option("mix", {"A": 1, "B": 2}), "--mix A=1,B=2"),
        (Option("columns", {"id": "A", "time": "T (s)"}), '--column id=A --column "time=T (s)"'),
    ],
)
def test_flags_can_be_typed_as_they_stand(option, typed):
    assert as_flag(option) == typed
