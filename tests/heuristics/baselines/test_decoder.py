import statistics

import numpy as np
import pytest

from malbp import Plan, evaluate
from malbp.examples import generate
from malbp.heuristics.baselines import decoder as d
from malbp.search.problem import Problem
from scripts.bench_ga_de import PlainDecoder
from tests.support import simple_line, tiny_line

ROW = np.zeros(1, dtype=np.int32)
WORD = 2**64


def decoded(problem, keys, draw=0, decoder=None):
    """Return the rows of the tasks placed, and the scores."""
    decoder, scores = decoder or d.new_decoder(problem.arrays), np.zeros((1, d.COLUMNS))
    flag = np.zeros(1, dtype=np.uint8)
    assert d.decode_rows(decoder, np.array([keys], dtype=float), scores, ROW, draw, flag) == 1
    return decoder.layout[: len(problem.ids) - int(scores[0, d.UNPLACED])].copy(), scores[0]


def tie_breaker(draw):
    """Return the kernel's random stream (SplitMix64) in plain Python."""
    state = draw * 0xD1342543DE82EF95 % WORD

    def pick(count):
        nonlocal state
        bits = state = (state + 0x9E3779B97F4A7C15) % WORD
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % WORD
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % WORD
        return ((bits ^ bits >> 31) >> 33) * count >> 31

    return pick


def samples():
    """Yield problems with 1 to 6 products, each with chromosomes that include tied keys."""
    lines = [tiny_line(seed, most_tasks=9) for seed in range(150)]
    for seed in range(12):
        rule = ("average", "every-product")[seed // 6]
        line = generate(40, seed=seed, products=1 + seed % 6, max_workers=4, cycle_rule=rule)
        limits = [4 - (j + seed) % 2 for j in range(line.stations)]
        lines.append(line.replace(max_workers=limits, cycle_time=1.5 * line.cycle_time))
    rng = np.random.default_rng(0)
    for problem in map(Problem, lines):
        upper, decoder = d.upper_keys(problem.arrays), d.new_decoder(problem.arrays)
        for draw in range(12):
            keys = upper * (rng.random(len(upper)) if draw % 3 else rng.integers(0, 2, len(upper)))
            yield problem, keys, draw, *decoded(problem, keys, draw, decoder)


def test_decoder_agrees_with_plain_python():
    """Every task goes to the same station and worker, in the same order."""
    for problem, keys, draw, layout, _ in samples():
        plain = PlainDecoder(problem.arrays).decode(keys.tolist(), tie_breaker(draw))
        assert layout.tolist() == plain


def test_decoder_agrees_with_the_evaluator():
    """A chromosome has a plan exactly when the evaluator passes it, and then the scores match."""
    valid = []
    for problem, _, _, layout, score in samples():
        evaluation = evaluate(problem.line, problem.to_plan(layout))
        valid.append(evaluation.valid)
        assert evaluation.valid == bool(score[d.PLAN_WORKERS])
        if score[d.UNPLACED]:  # ranking these by their objectives drove tight lines to small crews
            assert not score[[d.WORKERS, d.LOAD_STD, d.DEVIATION]].any()
            continue
        assert score[d.DEVIATION] == pytest.approx(evaluation.cycle_deviation, abs=1e-9)
        loads = [worker.load for station in evaluation.stations for worker in station.workers]
        idle = [0] * (int(score[d.WORKERS]) - len(loads))
        assert score[d.LOAD_STD] == pytest.approx(statistics.pstdev(loads + idle), abs=1e-9)
        if evaluation.valid:
            assert d.plan_point(score) == pytest.approx(evaluation.objectives, abs=1e-9)
    assert 0.2 < np.mean(valid) < 0.8


def test_decoder_closes_a_station_at_the_first_misfit():
    """Task c would fit beside a, but b has the larger key and opens the next station."""
    problem = Problem(simple_line({"a": 6, "b": 6, "c": 3}, cycle_time=10, stations=2))
    layout, _ = decoded(problem, [0.9, 0.5, 0.1, 1, 1])
    assert problem.to_plan(layout) == Plan([[["a"]], [["b", "c"]]])


def test_decoder_counts_an_idle_worker_but_leaves_it_out_of_the_plan():
    """Two tasks and crews of 2 and 1 give loads 6, 0, 6; the plan has only the two 6s."""
    times, after = {"a": 6, "b": 6, "c": 0}, {"b": "a", "c": "b"}
    problem = Problem(simple_line(times, after, cycle_time=10, stations=2, max_workers=2))
    _, score = decoded(problem, [0, 0, 0, 1.2, 0])
    assert (score[d.WORKERS], score[d.LOAD_STD]) == pytest.approx((3, 8**0.5))
    assert d.plan_point(score) == (2, 0, 8)


def test_decoder_breaks_ties_at_random():
    """Any of three idle workers may get the first task."""
    line = simple_line({"a": 1, "b": 1, "c": 1}, cycle_time=5, stations=1, max_workers=3)
    problem = Problem(line)
    assert {decoded(problem, [1, 0, 0, 3], draw)[0][0, 2] for draw in range(40)} == {0, 1, 2}


def test_decoder_stops_when_the_flag_is_raised():
    """It decodes nothing more, and says so."""
    decoder = d.new_decoder(Problem(tiny_line(0)).arrays)
    flag, scores = np.ones(1, dtype=np.uint8), np.zeros((1, d.COLUMNS))
    assert d.decode_rows(decoder, np.zeros((1, 20)), scores, ROW, 0, flag) == 0
