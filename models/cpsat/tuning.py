"""The numbers that the CP-SAT model is tuned by."""


class CpSatTuning:
    """The steps keep weighted sums of times, and sums of squared loads, within 64 bits."""

    time_steps = 1_000_000
    weight_steps = 100_000
    most_squares = 1e18
    most_load_parts = 10_000  # the least common multiple of the stations' copies
    most_placements = 60_000  # of a task on a worker: more take longer to load than to search
    most_rows = 100_000  # likewise for stations times rows of the cycle rule
    most_turns = 200_000  # likewise for pairs of tasks that may need an order, times products
    evaluations = 20_000  # what a deterministic second counts as, in a budget of evaluations
