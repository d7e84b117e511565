"""What every report says about the rate, the crew and the reading of the line."""

import random
import re

from malbp import Line, Plan, Task, evaluate
from malbp.report import facts, pace, wording
from malbp.report.figures import figures_of, rate_of
from tests.report.plans import BUS, BUS_PLAN, FITTING, OVERRUNNING, UNEVEN, result_of


def rate_words(line, plan):
    evaluation = evaluate(line, plan)
    headline = pace.rate_headline(line, rate_of(line, evaluation))
    return headline, dict(facts.rate_details(line, rate_of(line, evaluation)))


def one_task_a_station(times, **settings):
    tasks = [Task(f"t{n}", by_product) for n, by_product in enumerate(times)]
    line = Line(tasks=tasks, products=dict.fromkeys(times[0], 1), cycle_time=10, **settings)
    return line, Plan([[[task.id]] for task in tasks])


def test_rate_names_the_overrun_the_takts_and_the_options():
    """B is 3 over, and the takt of 11 is worked out beside the line."""
    headline, said = rate_words(UNEVEN, OVERRUNNING)
    assert headline == (
        "Product B overruns by 3 min, so a pulse line makes a unit every 11 min, not every 10 min."
    )
    assert said["Overruns"] == "Product B by 3 min at station 1."
    assert said["Takt"] == (
        "11 min (10.0% over) on a pulse line and 11 min (10.0% over) in free flow "
        "with no buffers, in the level order A, B."
    )
    for option in ("cycle_rule='every-product'", "drift=3", "1 buffer place"):
        assert option in said["To hold 10 min"]
    assert rate_words(UNEVEN, FITTING)[1] == {}


def test_rate_names_a_drift_that_holds_as_printed():
    """Typed back in, the option passes the plan; and a little less does not."""
    for seed in range(30):
        rng = random.Random(seed)
        times = [{p: rng.uniform(1, 7) for p in "ABC"} for _ in range(3)]
        times[seed % 3][rng.choice("ABC")] = rng.uniform(10.01, 16)
        line, plan = one_task_a_station(times)
        drift = float(re.search(r"drift=(\S+), ", rate_words(line, plan)[1]["To hold 10"])[1])
        assert evaluate(line.replace(drift=drift), plan).valid
        assert not evaluate(line.replace(drift=drift * 0.98), plan).valid


def test_rate_does_not_call_a_fast_enough_takt_slow():
    """A lone station that takes 11 and 5 averages 8; and a tiny overrun is not shown as 0."""
    headline, said = rate_words(*one_task_a_station([{"A": 11, "B": 5}]))
    assert "cannot keep a steady beat of 10, though it averages 8." in headline
    assert "over)" not in said["Takt"]
    assert "with no buffers" in said["To hold 10"]
    assert "by 0.0004," in rate_words(*one_task_a_station([{"A": 10.0004, "B": 5}]))[0]


def test_rate_offers_no_drift_to_a_plan_that_cannot_keep_up():
    """Launched A, A, B the station averages 11, though the mix averages 10."""
    line, plan = one_task_a_station([{"A": 13, "B": 7}], sequence=["A", "A", "B"])
    said = rate_words(line, plan)[1]
    assert "in the order A, A, B" in said["Takt"]
    assert "drift=" not in said["To hold 10"]
    assert "No drift or buffer" in said["To hold 10"]


def test_rate_does_not_advise_a_rule_that_has_no_plan():
    """No plan fits a task of 11 into every pulse of 10."""
    said = rate_words(*one_task_a_station([{"A": 11, "B": 5}]))[1]["To hold 10"]
    assert "No plan suits a pulse line, as task t0 alone takes 11 for product A" in said
    assert "cycle_time='open'" in said


def test_rate_is_not_given_for_a_plan_that_cannot_be_timed():
    """Without task c, any takt would be too good."""
    assert rate_of(UNEVEN, evaluate(UNEVEN, Plan([[["a", "b"]], []]))) is None


def test_drift_rule_is_stated_as_an_assumption():
    """With its sequence; and the plan is still said to be slow on a pulse line."""
    line = UNEVEN.replace(drift=4, sequence=["B", "A"])
    assert "up to 4 min late" in wording.assumption(line)
    assert re.match("Plan and proof assume .* the order B, A", wording.assumption(line))
    assert dict(facts.line_facts(line))["Cycle rule"] == "drift of 4 min"
    assert re.match(
        "The plan holds 10 min on a conveyor, but .* 11 min", rate_words(line, OVERRUNNING)[0]
    )
    assert wording.assumption(UNEVEN) == ""


def test_slowest_station_is_that_of_the_slowest_product_built():
    """Not the average of 9.5, which hides the overrun; but a product with no demand is left out."""
    for demand, slowest in ((1, 13), (0, 7)):
        line = UNEVEN.replace(products={"A": 1, "B": demand})
        figures = figures_of(result_of(line), OVERRUNNING, evaluate(line, OVERRUNNING))
        assert figures.slowest_station == slowest


def test_crew_is_counted_by_trait_and_work_by_worker():
    """The panel's 6 minutes count twice."""
    evaluation = evaluate(BUS, BUS_PLAN)
    heads = dict(facts.head_counts(evaluation))
    assert heads["Workers by trade"] == "1 electrician, 2 fitter"
    assert heads["Workers by side"] == "1 left, 1 right, 1 of any side"
    labels = [wording.traits(worker) for worker in evaluation.stations[0].workers]
    assert labels == ["right, fitter", "fitter", "left, electrician, permit: <u>"]
    assert dict(facts.line_facts(BUS))["Total work"] == "18.00 min"
    rules = dict(facts.rule_facts(BUS))
    assert rules["Team of 2"] == rules["Uses roof"] == "Task panel"
    assert rules["Needs trade: fitter"] == "Tasks seat, panel"
