"""The flows written out unit by unit, and lines to run through them."""

import random

from malbp import Line, Plan, Task


def line_of(times, products=None, **settings):
    """Return a line and its plan, with one task a station, from times by station and product."""
    tasks = [Task(f"t{j}", by_product) for j, by_product in enumerate(times)]
    line = Line(tasks=tasks, products=products or dict.fromkeys(times[0], 1), **settings)
    return line, Plan([[[task.id]] for task in tasks])


def random_times(seed, most_stations=6, most_units=7):
    """Return times by station and product, and a sequence. Whole times make ties common."""
    rng = random.Random(seed)
    products, digits = "ABCD"[: rng.randint(2, 4)], rng.choice([0, 0, 1])
    times = [
        {p: round(rng.uniform(0, 10), digits) for p in products}
        for _ in range(rng.randint(1, most_stations))
    ]
    return times, rng.choices(products, k=rng.randint(1, most_units))


def pulse(times, sequence):
    pulses = range(len(sequence))
    longest = (
        max(t[sequence[(n - j) % len(sequence)]] for j, t in enumerate(times)) for n in pulses
    )
    return sum(longest) / len(sequence)


def free_run(times, units, buffers, copies=None):
    """Return when each unit starts at and leaves each station of a line that was empty."""
    started, left, copies = [], [], copies or [1] * len(times)

    def leaves(n, j):
        return left[n][j] if n >= 0 else 0.0

    for n, product in enumerate(units):
        clock, starts, row = 0.0, [], []
        for j, time in enumerate(times):
            starts.append(max(clock, leaves(n - copies[j], j)))
            clock = max(starts[-1] + time[product], leaves(n - 1, j))
            if j + 1 < len(times):
                clock = max(clock, leaves(n - buffers - copies[j + 1], j + 1))
            row.append(clock)
        started.append(starts)
        left.append(row)
    return started, left


def free(times, sequence, buffers=0, rounds=60):
    """The greatest gain in the last round, which settles long before the line does."""
    _, left = free_run(times, list(sequence) * rounds, buffers)
    gains = (a - b for a, b in zip(left[-1], left[-1 - len(sequence)], strict=True))
    return max(gains) / len(sequence)


def overload(times, sequence, cycle_time, drift, rounds=400):
    total = 0.0
    for time in times:
        lag = 0.0
        for n, product in enumerate(list(sequence) * rounds):
            over = max(0.0, lag + time[product] - cycle_time - drift)
            lag = max(0.0, lag + time[product] - over - cycle_time)
            total += over * (n >= len(sequence) * (rounds - 1))
    return total / len(sequence)
