import pytest

from malbp import Result, Status
from malbp.examples import example
from malbp.problem.goal import Goal
from malbp.problem.result import Remedy, Settings, Statistics
from malbp.report import wording
from tests.report.plans import cab_result


def test_headline_claims_a_proof_only_at_the_bound():
    """Above the bound it gives the gap, and never the word "proved"."""
    assert "proved to be the fewest" in wording.headline(cab_result(workers_lower_bound=3))
    assert wording.headline(cab_result(workers_lower_bound=2)) == (
        "3 workers on 2 stations. At least 2 are needed, so the gap is at most 1 worker."
    )
    assert "not proved" in wording.headline(cab_result(workers_lower_bound=None))


@pytest.mark.parametrize("settings", [Settings(max_moves=0), Settings(goal=Goal(max_load_std=9))])
def test_headline_says_when_limits_narrow_the_proof(settings):
    """A bound under a limit says nothing about the line without that limit."""
    result = cab_result(workers_lower_bound=3, settings=settings)
    assert "within the limits asked for" in wording.headline(result)


def test_headline_keeps_impossible_and_not_found_apart():
    """Only a proof says that no plan exists; a time-out and Ctrl-C say that one may."""
    line = example("cab")
    proved = Result(line=line, status=Status.INFEASIBLE, reason="task 10 is too long")
    assert wording.headline(proved) == "No plan exists, and that is proved: task 10 is too long."
    late = Result(line=line, status=Status.UNKNOWN)
    assert "in time. That is no proof: one may still exist" in wording.headline(late)
    stopped = Result(line=line, status=Status.UNKNOWN, statistics=Statistics(interrupted=True))
    assert "before the search was stopped" in wording.headline(stopped)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"cycle_time_lower_bound": 52}, "52 min is proved to be the shortest"),
        ({"cycle_time_lower_bound": 51.5}, "shortest found; none below 51.5 min"),
        ({"stations_lower_bound": 2}, "stations is proved to be the least"),
        ({"stations_lower_bound": 1}, "need at least 1 station."),
    ],
)
def test_headline_gives_the_bound_on_an_open_setting(fields, words):
    """A cycle time or station count that the solver chose comes with its proof or its bound."""
    assert words in wording.headline(cab_result(**fields))


@pytest.mark.parametrize(
    ("proved", "words"),
    [
        (("workers",), "not proved to be the best"),
        (("workers", "load_std"), "more even loads"),
        (("workers", "load_std", "recommended"), "recommended plan is proved"),
        (("workers", "load_std", "recommended", "front"), "no plan offers a better trade-off"),
        (("weighted",), "proved to have the least weighted sum"),
    ],
)
def test_proof_sentence_states_the_strongest_proof(proved, words):
    """The sentence goes as far as the proofs do, and no further."""
    assert words in wording.proof_sentence(cab_result(proved=proved))


def test_remedy_sentence_rounds_the_cycle_time_up():
    """Rounded down, the remedy would fail when the user tried it."""
    result = cab_result()
    remedy = Remedy(setting="cycle_time", value=52.123456, plan=result.plans[0])
    assert "52.13 min" in wording.remedy_sentence(remedy, result.line)


@pytest.mark.parametrize(
    ("setting", "words"), [("max_workers", "crew limit of 3"), ("drift", "drift of 3 min")]
)
def test_remedy_sentence_words_crew_limits_and_drift(setting, words):
    """The remedies of floor rules and of the drift rule."""
    result = cab_result()
    remedy = Remedy(setting=setting, value=3, plan=result.plans[0])
    assert words in wording.remedy_sentence(remedy, result.line)


def test_proof_sentence_claims_nothing_on_cycle_deviation_after_tightening():
    """Tightening keeps each worker's tasks, so the proof on the loads still stands."""
    said = wording.proof_sentence(cab_result(proved=("workers", "load_std"), tightened=2))
    assert said.startswith("No plan with these workers has more even loads")
    assert said.endswith("nothing is claimed about the distance from cycle time of plan 2.")
    weighted = cab_result(settings=Settings(goal=Goal(weights=(1, 1, 1))), tightened=1)
    assert "weighted sum" not in wording.proof_sentence(weighted)
