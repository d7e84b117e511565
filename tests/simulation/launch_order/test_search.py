import dataclasses
import random
from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from malbp.flow.movement import FLOWS
from malbp.simulation.launch_order import exact, search
from malbp.simulation.launch_order.annealing import anneal
from malbp.simulation.launch_order.bounds import BoundTuning, quick_bound, window_bound
from malbp.simulation.launch_order.incumbent import Incumbent
from malbp.simulation.launch_order.launches import Launches
from malbp.simulation.launch_order.prefixes import prefixes_of
from tests.flow import plain


def random_launches(seed, flow, counts):
    """Return stations that are balanced on average, so that the order matters."""
    rng = random.Random(seed)
    columns = []
    for _ in range(rng.choice([2, 3, 5, 9])):
        column = [rng.uniform(1, 9) for _ in counts]
        factor = rng.uniform(5.5, 6.1) / np.average(column, weights=counts)
        columns.append([round(float(time * factor), seed % 3) for time in column])
    return Launches(
        times=dict(zip("ABCDEFG", map(list, zip(*columns, strict=True)), strict=False)),
        counts=counts,
        flow=flow,
        buffers=rng.choice([0, 0, 1, 2]) * (flow == "free"),
        cycle_time=6,
        drift=rng.choice([0, 1, 2.5, 4]),
    )


def batches(launches):
    return [product for product, count in enumerate(launches.counts) for _ in range(count)]


def plain_cost(launches, sequence):
    columns = zip(*launches.times.values(), strict=True)
    times = [dict(zip(launches.times, column, strict=True)) for column in columns]
    if launches.flow == "conveyor":
        return plain.overload(times, sequence, launches.cycle_time, launches.drift)
    if launches.flow == "free":
        return plain.free(times, sequence, launches.buffers)
    return plain.pulse(times, sequence)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", range(20))
def test_proof_and_bounds_agree_with_every_order_tried(flow, seed, monkeypatch):
    monkeypatch.setattr(BoundTuning, "most_windows", 100)
    monkeypatch.setattr(exact, "_BATCH_NUMBERS", 200)
    counts = [(3, 3), (2, 3, 1), (2, 2, 2), (1, 1, 1, 1, 1), (4, 1, 2)][seed % 5]
    launches = random_launches(seed, flow, counts)
    orders = sorted({(0, *rest) for rest in permutations(batches(launches)[1:])})
    costs = np.array([launches.cost(order) for order in orders])
    sequence, found = search.best_sequence(launches, 0, print)
    assert found.proved and found.found == pytest.approx(costs.min() / launches.units)
    assert found.found == pytest.approx(plain_cost(launches, sequence))
    assert Counter(sequence) == dict(zip(launches.times, counts, strict=True))
    assert max(quick_bound(launches), window_bound(launches, orders[0])) <= costs.min() + 1e-9

    prefixes, by_position = prefixes_of(launches), np.array(orders).T
    state = prefixes.empty().repeat(len(orders), axis=-1)
    left = np.array(counts, dtype=float)[:, None].repeat(len(orders), axis=1)
    for position, products in enumerate(by_position):
        state = prefixes.extend(state, position, products)
        left[products, np.arange(len(orders))] -= 1
        assert (prefixes.bound(state, position + 1, left) <= costs + 1e-9).all()
    assert prefixes.costs(state, by_position) == pytest.approx(costs)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", range(8))
def test_annealing_reaches_the_proved_best(flow, seed):
    launches = random_launches(seed, flow, (4, 3, 3, 2))
    proved, annealed = (Incumbent(launches, batches(launches)) for _ in range(2))
    exact.prove(proved)
    if annealed.cost > quick_bound(launches) + launches.tolerance:
        anneal(annealed, 10_000_000, seed)
    assert sorted(annealed.order) == batches(launches)
    assert annealed.cost == pytest.approx(proved.cost)


@pytest.mark.parametrize("flow", FLOWS)
def test_a_day_s_orders_beat_the_level_order_and_repeat_with_a_seed(flow, monkeypatch):
    monkeypatch.setattr(search.SearchTuning, "unit_work", 200_000)
    monkeypatch.setattr(BoundTuning, "most_windows", 1000)
    launches = dataclasses.replace(random_launches(5, flow, (31, 22, 17, 9)), drift=2.5)
    sequence, found = search.best_sequence(launches, 1, print)
    assert Counter(sequence) == {"A": 31, "B": 22, "C": 17, "D": 9}
    assert found.lower_bound <= found.found < found.level
    assert found.found == pytest.approx(plain_cost(launches, sequence))
    assert search.best_sequence(launches, 1, print) == (sequence, found)


def test_ctrl_c_gives_the_best_so_far_and_no_proof(monkeypatch):
    def interrupt(best):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "prove", interrupt)
    sequence, found = search.best_sequence(random_launches(5, "pulse", (3, 2, 2)), 0, print)
    assert len(sequence) == 7 and found.interrupted and not found.proved
    assert found.lower_bound < found.found == found.level
