"""All the hybrid's tuning numbers. None bears on whether a plan is valid or a proof holds."""

from typing import NamedTuple

import numpy as np

Draws = np.random.Generator
NARROW, MEDIUM, WIDE, VAST = 2.0, 3.0, 5.0, 12.0


class Range(NamedTuple):
    """No one value suits all lines, so each job draws its own, within a factor of the typical."""

    typical: float
    factor: float = MEDIUM

    def at(self, place: float) -> float:
        """Return the value at a place from 0 to 1, on a logarithmic scale."""
        return float(self.typical * self.factor ** (2 * place - 1))

    def draw(self, draws: Draws) -> float:
        return self.at(draws.random())


class Regime(NamedTuple):
    """How fewer workers are sought on one kind of line. The defaults are for most lines."""

    # Shares of the effort. A plan that comes late is left rough, so they start high and end low.
    construct: float = 0.3
    repair: float = 0.2
    early_boost: float = 3.5
    late_boost: float = 0.5
    # The shares halve once so many steps for each task, to this power, have been spent in vain.
    patience: float = 12_000
    patience_power: int = 2
    looseness: float = 0.0  # of the gap to the bound: how far above its target a beam may end
    # The ranges of the DE's genes; see `BeamSettings` and `guided_beam`.
    buckets: Range = Range(7.5, NARROW)
    dives: Range = Range(4)
    dive_steps: Range = Range(270, WIDE)
    waiting: Range = Range(0.05)  # in cycles
    size_priority: Range = Range(0.5, WIDE)
    urgency_bonus: Range = Range(0.12, WIDE)
    stretch: Range = Range(0.01)  # of the cycle time, for the plan that a repair starts from
    stretch_growth: float = 4.0  # while that plan has too many workers
    squeeze: float = 0.25  # the share of repairs that put a price on workers instead
    counting: float = 0.03  # the least share of the DP's count of workers, on a short line
    drops_workers: bool = True  # whether a repair may start from a plan with too many


class Tuning:
    """Chances, unless said otherwise. Effort is in steps, each about the work of placing a task."""

    plain = Regime()
    # Floor rules make crews uneven and bounds weak. Plans with fewer workers keep appearing, mostly
    # by repair, and each makes earlier load balancing useless.
    floor = Regime(
        construct=1.2,
        repair=3.0,
        early_boost=1,
        late_boost=1,
        patience=1000,
        patience_power=3,
        looseness=0.5,
        buckets=Range(12, NARROW),
        dives=Range(1.5, NARROW),
        dive_steps=Range(55, NARROW),
        waiting=Range(0.1, NARROW),
        size_priority=Range(0.1),
        urgency_bonus=Range(1.5, NARROW),
        stretch=Range(0.145),
        stretch_growth=1.8,
        squeeze=0.5,
        counting=0.2,
        drops_workers=False,  # a crew that loses one mostly breaks its rules for good
    )
    # They do with an order book under drift or every-product, whose bounds are as weak.
    book = Regime(
        construct=0.6, repair=2.4, early_boost=1, late_boost=1, patience=50_000, squeeze=0.1
    )
    # They keep appearing on a long line too, while it has much idle time, but from longer beams.
    long_shares = (3.0, 0.3)  # of construct and repair, throughout
    long_stations, long_idle = 40, 8.0  # it has more than these, the latter in cycles

    class Steps:
        """What work outside the kernels counts as."""

        second = 15e6  # only for the exact solvers, which keep their own clocks
        job = 10_000  # the Python around a search
        plan, plan_task = 1800, 2  # and around scoring a plan, with more for each of its tasks
        link = 2  # of a trail, with the paths through it
        node = 100  # of the station-level MILP, for each placement of a task at a station
        dp = 0.5  # the DP's own steps are smaller

    class Engine:
        # With a budget of evaluations, job k is prepared from the outcomes of the jobs before
        # k - lag, whichever ends first. That makes a run independent of timing and of threads.
        lag = 8
        most_failures = 3  # in a row, after which an operator is retired
        jobs, least_job = 25, 2e5  # a long job is this part of the run so far, or so many steps,
        counted_jobs = 16  # and at most this part of a budget of evaluations
        early_until, late_from = 0.3, 0.7  # of the budget; see `Regime`
        anneal, rebuild, recombine = 0.34, 0.16, 0.25  # shares; the last is times the breadth
        only_workers = 0.04  # times those, with that goal: even loads still make room for fewer

    class Stall:
        """Efforts are in seconds' worth of steps, so a faster machine stops sooner, not later."""

        progress = 0.005  # of a level's area, on average, which small gains may add up to
        patience = 2.0  # times the effort up to the last progress: gains come ever more slowly
        least_effort = 5.0
        least_before_proof = 24.0  # while a worker might be saved, or the front be proved

    class Population:
        reported_tasks = 60_000  # of all plans: the evaluator must get through them in time
        products_a_task = 30  # a task counts again for each so many, as with an order book
        plans_a_level = (12, 150)  # the fewest and the most that are kept
        corner = 1.1  # times the worst values, so that a front's ends add area too

    class Selection:
        exploration = 0.3  # of any other choice than the most promising
        levels, level_ratio = 3, 0.53  # planners choose among the first; each gets less effort
        worthwhile, least_worth = 0.05, 0.3  # one that adds less area gets less, down to this part
        levels_above = 4  # a front can skip some levels, and start again
        only_even, only_times = 0.18, 0.07  # the two ends of a front need jobs of their own
        least_weight = 0.002  # the other objective still breaks ties
        even_weight = Range(0.5, VAST)  # times the gradient of a level's front
        push, push_noise = Range(1, VAST), 0.25  # the odds on even loads, along the whole front
        least_std = 1e-3  # in mean task loads: at 0 the gradient of load_std is infinite
        breadth = (0.05, 0.8)  # the share of jobs for the whole front grows with the run,
        breadth_steps, breadth_tasks = 2e4, 25  # by steps per squared task, and less on long lines

    class Crossover:
        weights = Range(1, WIDE)  # of the offspring on spread, times the run's
        offspring = 7  # between the extremes, for each number of workers
        promising = 1.5  # stations for the pool, to the square root of a run's steps
        new_plans, most_waiting = 10, 200  # for the pool: fewer seldom give a new point
        pooled, least_pooled = 6.0, 100  # stations kept for each number, squared, to a job's steps
        pooling = 0.33  # of the steps of scoring a plan
        labels = 1.5  # carried for each step of a job

    class Recipes:
        remembered, parents = 40, 8  # the best few of the latest recipes breed
        random = 0.15  # of a random recipe, for variety

    class Beam:
        most_jobs, least_dive_steps = 5, 35  # a beam may take as long as so many other jobs
        skip = Range(0.27, NARROW)
        noise = Range(0.03, WIDE)  # on a task's priority
        size_bonus = Range(0.055, WIDE)  # long tasks are the hardest to place later
        rule_weight = 0.2  # at most, for each teammate, trait or zone: few can take such a task
        unattended_work, unattended_priority = 0.3, 1.0
        # Of an option's time beyond its mean: the room that it takes under drift or every-product.
        option_work = Range(0.45, NARROW)
        ruled_urgency = 0.3  # under plant rules, the work behind a task counts less than its window
        home_priority = 2  # for each station: with a move limit, today's order comes first
        per_move = Range(0.2, WIDE)  # in mean task loads

    class Construct:
        least_odds = 0.05  # times the shares: some plans with fewer workers come very late
        first_aim = 1.15  # times the bound, at most: with a tight aim the beam wastes no workers
        effort = Range(0.24, NARROW)  # of the steps spent in vain so far,
        carried = 0.5  # or of this share of those that the last worker took
        long_effort = 4.0  # times that effort on a long line, and then of the whole run so far
        time_to_spare = 0.6  # of the time left: a beam that is cut short gives nothing
        better_end, memory = 0.75, 0.7  # many lines are far easier from one end
        least_width = 1.5  # long dives pay more than a wide beam

    class Repair:
        from_miss, from_best = 0.55, 0.1  # the rest start from a plan for a longer cycle time,
        stretches, beam_effort = 3, 0.1  # made by so many beams, with this share of a usual one's
        effort, least_steps = 0.25, 1500  # of the steps spent in vain so far; and for each task
        settling = 0.2  # of its steps more, for a cooler run from the nearest miss
        heat, cooling = Range(0.016, WIDE), 3  # in mean task loads; it stays warm, to keep moving
        evenness = Range(0.045, WIDE)  # a pull to even loads shifts idle time to where it is needed
        spare_noise = 0.3  # in cycles, so that not always the same station loses a worker
        starts = 4  # near misses that are kept, and plans of the user's that are repaired
        ageing = 1.6  # a near miss's fault counts so much more for each repair that fails on it
        hired = 3  # a squeeze may pass plans with so many more workers
        per_worker = Range(1.3, NARROW)  # in cycles of overrun
        unevenness = Range(0.063)  # a pull that empties light workers
        squeezing_heat = Range(0.067, NARROW)

    class Timetable:
        share = 12.0  # where it applies, it saves workers far sooner than construct and repair
        heat = Range(0.6, NARROW)  # in mean task times
        restart = 0.2

    class Anneal:
        window = (3, 8)  # the fewest stations, and the most in lengths of the line
        steps = Range(45_000, WIDE)  # for each task, unless a job is shorter
        # A unit of temperature is the mean task load, weighted as deviation is, plus so many times
        # load_std, weighted as that is. A fixed unit would melt a plan whose loads are nearly even.
        std_heat = 2.0
        hot, gentle, cold = Range(0.15), Range(0.035, NARROW), Range(0.02, NARROW)
        penalty = Range(0.77, NARROW)  # for overrun, to deviation's weight
        least_weight = 0.1  # counted for deviation in that
        waiting = Range(0.22, WIDE)  # times the breadth: it is slow, and pays at higher levels

    class Rebuild:
        effort = Range(0.42)  # in long jobs, for the whole line; a window takes its squared share
        polish = 0.5  # of an annealing run
        # The reward for each unit of load placed. It would crowd out waiting on purpose.
        greed, waiting_greed = Range(0.03, VAST), Range(0.006, WIDE)
        buckets, dives, dive_steps = Range(5, NARROW), Range(3), Range(190)
        few_tasks = 3.3  # to a worker: one long dive then sees all, and ends early
        thorough_steps = Range(2000, WIDE)
        roomy = 0.9  # with a mean load under this share of the cycle, waiting can be afforded
        labels = Range(2, WIDE)

    class Exact:
        """Efforts are in seconds' worth of steps, and shares are of the whole search's effort."""

        first_dp_turn, first_turn = 0.05, 0.8
        growth, longest_turn = 4.0, 1e9  # turns start afresh, so few long ones waste least,
        count_growth = 1.7  # but the DP's count of workers goes on where it stopped
        share = 0.03  # most proofs take a solver's first turn, so later ones must be earned
        only_workers = 5  # times that, if there is no front to work on
        lead_share = 0.5  # for a solver that is likely to succeed, or whose turn has come
        stall = 0.25  # with no worker saved for so long, the plan may be the best
        small_model, large_model = 2000, 20_000  # placements of a task at a station
        counted_tasks, slow_station = 150, 0.15  # the DP's count leads while stations are quicker
        # The DP often finishes a front in seconds up to so many tasks, unless stations are crowded.
        likely_front, likely_station, front_patience = 42, 9, 6.0
        within_reach = 70  # beyond this all but never
        dp_memory = 6e8  # bytes
        milp_tasks = 12  # up to here the MILP proves a recommended plan in seconds
        milp_run, milp_share, milp_turn = 3.0, 0.33, 5.0  # importing Pyomo fills a shorter run
