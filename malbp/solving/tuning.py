"""The tuning numbers of questions that take several searches. Shares are of the whole budget."""


class CycleTuning:
    """The search for the shortest cycle time."""

    for_cycle_time = 0.9  # the rest is for the goal, if that needs a search of its own
    before_moves = 0.6  # or this, for the fewest moves, which take several
    for_quick_bounds = 0.2  # they are cheap, but on a large line there are many to try
    stride_growth = 8  # the quick bound is mostly near the work bound, but can be far above
    first_try = 1 / 128  # it doubles whenever the least step down finds nothing
    seconds_a_task = 4e-4  # a shorter try would end before it had built any plan
    first_slack = 1.05  # with no plan yet, try this far above the bound, where one is likely
    slack_growth = 3  # and, after each miss, further by this many times the distance so far
    effort_growth = 1.5  # after such a miss: the effort may be what was lacking
    hopeless = 64  # at this share the method is giving up by itself, so more would not help
    close = 1e-4  # relative: bisecting a smaller gap costs more than trying the least step down


class StationTuning:
    """The search for the fewest workers and stations."""

    for_counts = 0.7  # the rest is for the goal, if that needs a search of its own
    for_workers = 0.6  # of that, while neither the workers nor the stations are proved
    first_try = 1 / 16  # it doubles each time that a count is tried again
    given_up = 0.9  # of a try: a method that ran longer stopped at its own clock, not by itself
    several_rows = 0.3  # for the single-manned search: the hybrid is better at matching products
    fewer_remoteness = 4  # a first plan is this much likelier with more stations than with fewer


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


class ExplanationTuning:
    """The search for a cause and for remedies, which a waiting user must hardly notice."""

    seconds = 4.0  # at most, unless evaluations are counted instead
    kept_share, kept_seconds = 0.15, 3.0  # a search with no plan yet gives up the less of these
    for_cause = 0.4  # the rest is for remedies, of which there are several
    staffing_turns = 2  # as long as for so many settings goes to the remedies' fewest workers
    tries = 5  # a probe may take one part in so many of the time for its question
    fewest_evaluations, most_evaluations = 2_000, 100_000  # enough for a plan, and still short
    probes, quick_probes = 80, 800  # where evaluations are counted, no clock ends the deletion
    first_stretch = 0.04  # of the cycle time: most lines with no plan miss by little
    step_growth = 3  # a far remedy is reached in a few probes
    shorter_lines = 3  # station counts tried below the given one


class SweepTuning:
    """A grid of cases."""

    seconds = 5.0  # for a case, when given neither a time limit nor evaluations
    rehearsal_seconds = 0.01  # the run that only checks the arguments and compiles
