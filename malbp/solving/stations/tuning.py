"""Tuning numbers. Shares are of the whole budget."""


class StationTuning:
    """The search for the fewest workers and stations."""

    for_fill = 0.1  # at most: it is plain Python, and mostly takes far less
    for_counts = 0.7  # the rest is for the goal, if that needs a search of its own
    for_workers = 0.6  # of that, while neither the workers nor the stations are proved
    first_try = 1 / 16  # it doubles each time that a count is tried again
    given_up = 0.9  # of a try: a method that ran longer stopped at its own clock, not by itself
    several_rows = 0.3  # for the single-manned search: the hybrid is better at matching products
    single_manned = 0.5  # for that search, on a line whose crews may be larger
    first_turn = 1 / 256  # of the searches that go on where they stopped; it doubles with each gain
    most_gap = 4  # side by side, a turn is longer by the stations that may be saved, up to this
    dp_turn = 4  # times the others': while it is within reach, the DP is the likeliest to succeed
    dp_second, dp_memory = 25e6, 5e8  # steps, and bytes for each of its two questions
    dp_reach = 1.0  # the DP waits while its stations left look like more than this
    fewer_remoteness = 4  # a first plan is this much likelier with more stations than with fewer
