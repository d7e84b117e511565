"""Tuning numbers. Shares are of the whole budget."""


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
    parts_in_a_cycle = (1, 2, 10)  # of a task that is split, until there is a plan
    shorter_lines = 3  # station counts tried below the given one
