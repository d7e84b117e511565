"""Tuning numbers. Shares are of the whole budget."""


class MoveTuning:
    """The search for the fewest moves."""

    # The first round is short, as a small line needs no more; but long enough to build a plan.
    first_seconds, task_seconds, first_evaluations = 0.5, 2e-3, 50_000
    growth = 4  # from round to round, since the method starts afresh in each
    last_round = 3  # a round that would leave less than so many like it takes all that is left
    # The stages' weights in a round. The repair finds most, and only small lines give proofs.
    save, workers, repair, relax, prove, table, balance = 1.5, 2.0, 3.0, 0.5, 0.75, 1.25, 0.75
    least = 1e-9  # a stage's share must not round to nothing
    given_up = 0.4  # a stage that used less of its share ended by itself, so more would not help
    node_steps = (
        3e7,
        2e5,
    )  # tasks placed in the time of the relaxation's root, and of a later node
    one_try = 0.5  # of a stage, for one limit on moves
    more_workers = (0, 1, 3)  # than today's, tried in turn until there is a plan
    counts = 2  # of stations that are repaired, nearest today's, when the line leaves them open
    rows = 3  # of the table beyond the first: nobody hires more to save a few moves
    row_repair, row_relax, row_prove = 0.6, 0.15, 0.25  # weights within a row


class ChangeTuning:
    """The search for the fewest reassignments."""

    # The first round is short, as a small line needs no more.
    first_seconds, task_seconds, first_evaluations = 0.5, 1e-3, 50_000
    growth = 3  # from round to round, since the method and HiGHS start afresh in each
    last_round = 2.5  # a round that would leave less than so many like it takes all that is left
    # The stages' weights in a round. The first three are for the head count asked for, and `table`
    # times as much goes to the other head counts together.
    repair, prove, ties, table = 4.0, 1.5, 0.4, 0.6
    workers, moves, suspects = 0.75, 0.5, 1.0
    head_count = 3.0  # instead of `workers`, while the head count depends on it
    descent = 4.0  # while the head count has no plan that is near today's:
    near_factor, near_margin = 1.5, 10  # with at most so many times its bound, and so many more
    head_start = 0.25  # of a stage, for the repair alone: its plan is what HiGHS has to beat
    given_up = 0.4  # a stage that used less of its share ended by itself, so more would not help
    # The table goes so many workers beyond those asked for, and this share of them: nobody hires
    # more to save a few changes.
    more_workers, more_share = 2, 0.02
    counts = 6  # of the table that are worked on at a time, the nearest first
    # With no limit given, a run ends after so many seconds without progress, or this many times as
    # long as the last progress took to come.
    stall_seconds, patience = 4.0, 1.0
