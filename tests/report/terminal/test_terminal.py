"""Results as text."""

import re

import pytest

from malbp import Plan, Progress, solve
from malbp.cli.flags import as_flag
from malbp.examples import example
from malbp.io import write_result
from malbp.problem.result import Statistics
from malbp.report.terminal.layout import Screen
from malbp.report.terminal.progress import COMPILING, progress_text, solve_progress
from malbp.report.terminal.result import result_text
from malbp.report.terminal.text import inert
from tests.cli.running import run
from tests.report.plans import (
    BUS,
    BUS_PARTED,
    BUS_PLAN,
    FITTING,
    OVERRUNNING,
    UNEVEN,
    greedy_plan,
    result_of,
)
from tests.support import simple_line


def test_text_has_the_short_list_and_the_whole_front_on_request():
    """Neither uses the names of the JSON keys."""
    result = result_of(UNEVEN, OVERRUNNING, FITTING)
    short, whole = (result_text(result, whole_front=w, spell=as_flag) for w in (False, True))
    assert re.search(r"\n +2 +3 +No overruns, with 1 more", whole)
    assert re.search(r"All 2 plans:\nPlan +Workers +Spread of loads +Distance from cycle", whole)
    assert "_" not in short + whole


def test_the_frame_line_is_answered_in_110_words():
    """The table aside, and with what is said of reading the line, on standard error."""
    line = example("frame226")
    plans = [greedy_plan(line, [2] * 12, seed) for seed in range(2)]
    text = result_text(result_of(line, *plans, workers_lower_bound=plans[0].workers), spell=as_flag)
    prose = re.sub(r"(?s)Station +Time.*?\n\n", "", text)
    assert len(f"{prose} {run('convert', 'example:frame226').stderr}".split()) <= 110
    assert re.match(r".*proved.*\nProduct C overruns .*\nIt holds 52 min .* --drift", text)


def test_a_search_that_was_stopped_says_so():
    stopped = result_of(UNEVEN, FITTING, statistics=Statistics(interrupted=True))
    assert "stopped early" in result_text(stopped)


def test_text_never_calls_a_plan_with_a_proof_feasible():
    """To a planner that would take the proof back."""
    text = result_text(result_of(UNEVEN, OVERRUNNING, proved=("workers",)), whole_front=True)
    assert "Status: partly proved, lower bound 2 workers, gap 0" in text
    assert "Status: best found" in result_text(result_of(UNEVEN, FITTING), whole_front=True)


def test_tighten_says_what_changed_and_claims_only_what_still_holds():
    """The proof of the front goes; those of the workers and the loads stay."""
    text = run("solve", "example:cab", "--method", "dp", "--tighten", "--plan", 5).stdout
    assert "Plan 1: 3 workers on 2 stations, proved to be the fewest" in text
    assert "nothing is claimed about the distance from cycle time of plan 5." in text
    assert "Tightening shortened station 1 from 49.8" in text
    assert "trade-off" not in text
    assert "Status: partly proved" in text


def test_changes_list_new_and_dropped_tasks():
    """Neither counts as a move."""
    line = simple_line({"a": 6, "new": 6}, cycle_time=10, stations=2)
    with pytest.warns(UserWarning, match="old"):
        result = solve(line, method="dp", current=Plan([[["a"]], [["old"]]]), max_moves=0)
    text = result_text(result)
    assert "change station: 0 (0 allowed)\nNew tasks: new at 2\nDropped tasks: old" in text


@pytest.mark.parametrize("width", [10, 50, 200])
def test_table_loses_nothing_at_any_width(width):
    """Words wrap, and numbers stay whole."""
    screen, ids = Screen(width), [f"t{i}" for i in range(40)]
    screen.table(
        ["Number", "Other", "Tasks"], [["123456.789", "987654.321", " ".join(ids)]], ["Tasks"]
    )
    assert str(screen).split()[3:] == ["123456.789", "987654.321", *ids]


def test_table_keeps_a_number_with_a_space_whole():
    """Only columns of words may give way."""
    screen = Screen(10)
    screen.table(["Cycle time", "Saved", "Chart"], [["52", "1 (0.25/min)", "##"]], ["Chart"])
    assert str(screen) == "Cycle time         Saved  Chart\n        52  1 (0.25/min)  ##\n"


def test_inert_spells_out_only_what_acts_on_a_terminal():
    """Scripts and joiners stay as they are."""
    assert inert("a\x1b]0;x\x07\x9b\u202e\n") == "a\\x1b]0;x\\x07\\x9b\\u202e "
    assert inert("装配 Tür می\u200cشود") == "装配 Tür می\u200cشود"


def test_compiling_is_announced_once_off_a_terminal():
    """A log says why the first run is slow, and holds no progress lines."""
    said = []
    with solve_progress(None, said.append, 80) as progress:
        for phase in ("compiling", "compiling", "searching"):
            progress(Progress(phase=phase, cycle_time=5, stations=1))
    assert said == [COMPILING]


def test_progress_shows_the_best_so_far_and_the_bound():
    """Half the time is half the bar."""
    now = Progress(
        phase="searching",
        seconds=5,
        time_limit=10,
        points=((7, 1.5, 3),),
        workers_lower_bound=6,
        cycle_time=52,
        stations=4,
    )
    assert progress_text(now).startswith(
        "[####----] 5/10 s  4 stations at 52: 7 workers (at least 6),"
    )


def test_text_gives_the_rate_of_the_chosen_plan_by_the_verdict():
    """The proof never stands alone when a product overruns."""
    result = result_of(UNEVEN, OVERRUNNING, FITTING)
    lines = result_text(result).splitlines()
    assert lines[0].startswith("2 workers on 2 stations, proved")
    assert lines[1].startswith("Product B overruns by 3 min")
    assert lines[-1] == "Plan 2 has no overruns, with 1 more worker: see plan=2."
    assert "B +3.00" in next(line for line in lines if line.endswith("a b"))
    assert "overruns by" not in result_text(result, plan=2)
    assert "up to 4 min late" in result_text(result_of(UNEVEN.replace(drift=4), OVERRUNNING))


def test_text_shows_teams_traits_and_handoffs():
    """The front's efficiency counts the team, as the plan's does."""
    text = result_text(result_of(BUS, BUS_PLAN, BUS_PARTED), whole_front=True)
    assert text.count("60.0%") == 3
    assert re.search(r"1 +right, fitter +8\.00 +0\.00 +seat panel\*", text)
    assert "Hand-offs between colleagues: 1\n" in text
    assert "Workers by trade: 1 electrician, 2 fitter" in text


def test_report_command_repeats_the_readers_warnings(tmp_path):
    """They are saved with the result, and shown once, as text."""
    warning = "bus.csv: the column \x1b[2JMachine was ignored"
    result = result_of(BUS.replace(remarks=[warning]), BUS_PLAN, warnings=(warning,))
    write_result(result, tmp_path / "result.json")
    text = run("report", str(tmp_path / "result.json")).stdout
    assert text.splitlines()[1] == "Warning: bus.csv: the column \\x1b[2JMachine was ignored"
    assert text.count("Machine") == 1
    assert "Machine" not in result_text(result, with_warnings=False)
