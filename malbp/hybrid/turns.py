"""Which exact solver deserves a turn, for how long, and what part of the effort that is."""

from dataclasses import dataclass, field
from typing import NamedTuple

from malbp.hybrid.job import Steps
from malbp.hybrid.state import SearchState
from malbp.search.bounds.prices import worth_pricing


class Terms(NamedTuple):
    """What a solver gets while the fewest workers are not proved."""

    first_turn: float
    share: float
    prompt: int  # placements of a task at a station, up to which its first turn need not be earned
    most: float  # and beyond which it gets none


class TurnTuning:
    """Efforts are in seconds' worth of steps, and shares are of the whole search's effort."""

    # Most proofs take the first turn, so the shares for later ones are small.
    dp = Terms(0.05, 0.02, 10_000, float("inf"))
    packing = Terms(1.5, 0.05, 20_000, 20_000)  # it has one turn, and mostly needs a tenth of it
    relaxation = Terms(0.6, 0.02, 2000, 10_000)
    cpsat = Terms(1.0, 0.04, 0, 30_000)  # importing OR-Tools holds up every thread
    growth = 3.0  # turns start afresh, so few long ones waste least
    longest_turn = 1e9
    stall = 0.25  # with no worker saved for so long, the plan may be the best, and needs a bound
    earned_share = 0.5  # a turn that has waited here should not wait again in the engine
    only_workers = 5  # times the shares, if there is no front to work on
    # The DP's count goes on where it stopped, and is likely to end while its stations are quick.
    counted_tasks, count_share, count_growth = 150, 0.5, 1.7
    slow_station = 0.15  # this halves that share
    # The DP often finishes a front in seconds up to so many tasks, unless stations are crowded.
    likely_front, likely_station, any_station = 42, 9, 16
    within_reach = 70  # beyond this all but never
    front_share, front_patience, far_front_share = 0.6, 6.0, 0.04
    front_growth = 6.0  # such a front takes about a second, and a turn cut short still adds plans
    milp_tasks = 12  # up to here the MILP proves a recommended plan in seconds
    milp_run, milp_share, milp_seconds = 3.0, 1 / 3, 5.0  # importing Pyomo would fill a shorter run


def front_is_likely(state: SearchState) -> bool:
    """Whether the DP is likely to prove the whole front."""
    roomy = max(TurnTuning.likely_station * state.stations, TurnTuning.any_station)
    return state.tasks <= min(TurnTuning.likely_front, roomy)


@dataclass
class Record:
    terms: Terms
    turns: int = 0
    in_vain: float = 0.0  # its effort since it last raised the bound
    next_turn: float = field(init=False)

    def __post_init__(self) -> None:
        self.next_turn = self.terms.first_turn

    @property
    def cost(self) -> float:
        return self.in_vain + self.next_turn


class Turns:
    """Under a budget of evaluations, nothing here depends on the clock."""

    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state, tuning = state, TurnTuning
        self._placements = int(state.line.allowed.sum())
        terms: dict[str, Terms] = {
            name: getattr(tuning, name) for name in ("dp", "packing", "relaxation", "cpsat")
        }
        self._records = {name: Record(t) for name, t in terms.items() if self._placements <= t.most}
        if not worth_pricing(state.line.seats, state.findings.bound):
            self.retire("packing")
        seconds = state.budget.seconds
        if milp_seeds and state.tasks <= tuning.milp_tasks and seconds > tuning.milp_run:
            turn = min(seconds * tuning.milp_share, tuning.milp_seconds)
            self._records["milp"] = Record(Terms(turn, tuning.front_share, 0, 0))
        self.next_station = 0.0  # the effort that the DP's count expects for its next station
        self._fewest: int | None = None
        self._last_saving = 0.0  # the search's effort when that number of workers was first seen

    @property
    def share(self) -> float:
        """The part of the effort for proofs just now: none, most of the time, on a large line."""
        due = self.due()
        if due and not front_is_likely(self.state):
            return TurnTuning.earned_share
        return min(sum(due.values()), 1.0)

    def due(self) -> dict[str, float]:
        """Return the solvers that should have a turn now, each with its share."""
        state, tuning, records = self.state, TurnTuning, self._records
        if "milp" in records:
            return {"milp": records["milp"].terms.share}
        effort = state.steps / Steps.second
        due = {
            name: share
            for name, share in self._long_shots(effort).items()
            if records[name].cost <= share * effort or self._is_prompt(name)
        }
        if front_is_likely(state) and "dp" in records:
            due["dp"] = tuning.front_share / (1 + records["dp"].in_vain / tuning.front_patience)
        return due

    def take(self) -> tuple[str, float]:
        """Return the solver that will have cost least for its share, and its turn's length."""
        due = self.due()
        name = min(due, key=lambda name: self._records[name].cost / due[name])
        record = self._records[name]
        length = record.next_turn
        record.turns += 1
        record.next_turn = min(length * self._growth(name), TurnTuning.longest_turn)
        if name in ("milp", "packing"):  # a second turn would only repeat the first
            self.retire(name)
        return name, length

    def note(self, name: str, effort: float, raised_bound: bool) -> None:
        if record := self._records.get(name):
            record.in_vain = 0.0 if raised_bound else record.in_vain + effort

    def retire(self, name: str) -> None:
        self._records.pop(name, None)

    def _growth(self, name: str) -> float:
        if name == "dp" and front_is_likely(self.state):
            return TurnTuning.front_growth
        counting = name == "dp" and not self.state.findings.proofs
        return TurnTuning.count_growth if counting else TurnTuning.growth

    @property
    def _is_tight(self) -> bool:
        """Whether a plan at the bound would have less than a cycle of idle time."""
        state = self.state
        return state.findings.bound - state.work / state.line.capacity < 1

    def _is_prompt(self, name: str) -> bool:
        record = self._records[name]
        if name == "relaxation" and self._is_tight:
            return False  # that is a matter of exact sums, at which it is weak
        return not record.turns and self._placements <= record.terms.prompt

    def _long_shots(self, effort: float) -> dict[str, float]:
        """Return the shares of solvers that must wait until the search has earned their turn."""
        state, tuning, records = self.state, TurnTuning, self._records
        findings = state.findings
        if findings.proofs:
            within_reach = state.tasks <= tuning.within_reach and "dp" in records
            return {"dp": tuning.far_front_share} if within_reach else {}
        if findings.fewest_workers != self._fewest:
            self._fewest, self._last_saving = findings.fewest_workers, effort
        if effort < self._last_saving + tuning.stall:
            return {}
        shares = {name: record.terms.share for name, record in records.items()}
        if "dp" in records and state.tasks <= tuning.counted_tasks:
            station = max(self.next_station, records["dp"].in_vain / state.stations)
            hope = tuning.count_share / (1 + (station / tuning.slow_station) ** 2)
            shares["dp"] = max(shares["dp"], hope)
        only_workers = state.problem.goal.kind == "workers" or not len(findings)
        factor = tuning.only_workers if only_workers else 1
        return {name: share * factor for name, share in shares.items()}
