"""The numbers that the MILP is tuned by. Times are in the model's unit: percent of a cycle."""


class MilpTuning:
    """Margins keep HiGHS's tolerances, about 1e-6, from excluding a plan. Not for users to set."""

    overrun = 3.7e-6  # of a cycle: odd, so that no sum of round times lands on the loosened limit
    margin = 1.3e-4  # on limits of the sum of squares and of the deviation; odd likewise
    resolution = 3e-6  # a plan this close to HiGHS's bound on the deviation counts as best
    hair = 1e-3  # of a cycle: two tasks that overrun by less are parted by a row of their own
    instant = 5e-4  # of a big M: tolerances can make a shorter task take no time at all
    longest_stay = 1e5  # at station times beyond this, `resolution` is lost in rounding
    time_range = 1e6  # a big M over this many of the shortest task hides that task in tolerances
    whole = 1e-4  # another solver's binary variable may be this far off: ten times the usual
    load_steps = 10_000  # finer loads than this are too close for HiGHS to tell apart
    tangent_loads = range(10, 101, 10)  # more tangents to a squared load slow every LP
    fan = 16  # sectors in a quadrant: a length is short by at most 1.2e-3 of itself
    folds = 15  # a length is short by at most 1.2e-9 of itself
    few_tasks = 15  # up to here, the full model finds the fewest workers as fast as any bound
    bound_share = 0.25  # of the budget, at most, for the relaxation
    most_rows = 1_000_000  # about 2 GB, for Pyomo's copy and the solver's


# The solves are short and many, and mostly proofs: HiGHS's extras only delay them.
HIGHS_OPTIONS = {
    "mip_abs_gap": 1e-7,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
    "mip_lp_age_limit": 3,
    "mip_pool_soft_limit": 1,
}
