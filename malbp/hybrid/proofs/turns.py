"""Which exact solver deserves a turn, for how long, and what part of the effort that is."""

from dataclasses import dataclass

from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Tuning
from malbp.search.books import is_large_book
from malbp.search.bounds.prices import worth_pricing


def front_is_likely(state: SearchState) -> bool:
    """Whether the DP is likely to prove the whole front."""
    roomy = Tuning.Exact.likely_station * max(state.stations, 2)
    few_tasks = state.tasks <= min(Tuning.Exact.likely_front, roomy)
    return few_tasks and not is_large_book(state.problem.line)


@dataclass
class Record:
    next_turn: float
    prompt: bool  # whether that turn need not be earned, as a first one on a small model
    in_vain: float = 0.0  # its effort since it last raised the bound

    @property
    def cost(self) -> float:
        return self.in_vain + self.next_turn


class Turns:
    """Efforts are in seconds' worth of steps. With a budget of evaluations, none is timed."""

    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state, tuning = state, Tuning.Exact
        self._records: dict[str, Record] = {}
        self.next_station = 0.0  # the effort that the DP's count expects for its next station
        self._fewest: int | None = None
        self._last_progress = 0.0  # the search's effort when that number of workers was first seen
        if not state.parameters.exact:
            return
        size, seconds = int(state.line.allowed.sum()), state.budget.seconds
        timed = not is_large_book(state.problem.line)  # the bounds need only averaged orders
        modelled = timed and not len(state.line.launches)
        if timed:
            self._records["dp"] = Record(tuning.first_dp_turn, size <= tuning.large_model)
        if size <= tuning.large_model:
            if worth_pricing(state.line.seats, state.bound):
                self._records["packing"] = Record(tuning.first_turn, True)
            self._records["relaxation"] = Record(tuning.first_turn, size <= tuning.small_model)
            if modelled:
                self._records["cpsat"] = Record(tuning.first_turn, False)  # its import holds all up
        milp_seeds &= modelled and not state.line.is_averaged
        if milp_seeds and state.tasks <= tuning.milp_tasks and seconds > tuning.milp_run:
            self._records["milp"] = Record(min(seconds * tuning.milp_share, tuning.milp_turn), True)

    @property
    def share(self) -> float:
        """The part of the effort for proofs just now: none, most of the time, on a large line."""
        due = self.due()
        if due and not front_is_likely(self.state):
            return Tuning.Exact.lead_share  # a turn that has waited here need not wait again
        return min(sum(due.values()), 1.0)

    def due(self) -> dict[str, float]:
        """Return the solvers that should have a turn now, each with its share."""
        state, tuning, records = self.state, Tuning.Exact, self._records
        if "milp" in records:
            return {"milp": tuning.lead_share}
        effort = state.steps / Tuning.Steps.second
        due = {
            name: share
            for name, share in self._long_shots(effort).items()
            if records[name].cost <= share * effort or self._is_prompt(name)
        }
        if front_is_likely(state) and "dp" in records:
            due["dp"] = tuning.lead_share / (1 + records["dp"].in_vain / tuning.front_patience)
        return due

    def take(self) -> tuple[str, float]:
        """Return the solver that will have cost least for its share, and its turn's length."""
        state, tuning, due = self.state, Tuning.Exact, self.due()
        name = min(due, key=lambda name: self._records[name].cost / due[name])
        record = self._records[name]
        resumes = name == "dp" and not (state.findings.proofs or front_is_likely(state))
        length, growth = record.next_turn, tuning.count_growth if resumes else tuning.growth
        record.next_turn, record.prompt = min(length * growth, tuning.longest_turn), False
        if name in ("milp", "packing"):  # a second turn would only repeat the first
            self.retire(name)
        return name, length

    def note(self, name: str, effort: float, raised_bound: bool) -> None:
        if record := self._records.get(name):
            record.in_vain = 0.0 if raised_bound else record.in_vain + effort

    def retire(self, name: str) -> None:
        self._records.pop(name, None)

    def _is_prompt(self, name: str) -> bool:
        """With under a cycle of idle time it takes exact sums, at which the relaxation is weak."""
        idle = self.state.bound - self.state.work / self.state.line.capacity
        return self._records[name].prompt and not (name == "relaxation" and idle < 1)

    def _long_shots(self, effort: float) -> dict[str, float]:
        """Return the shares of solvers that must wait until the search has earned their turn."""
        state, findings, tuning = self.state, self.state.findings, Tuning.Exact
        dp = self._records.get("dp")
        if findings.proofs:
            return {"dp": tuning.share} if dp and state.tasks <= tuning.within_reach else {}
        if findings.fewest_workers != self._fewest:
            self._fewest, self._last_progress = findings.fewest_workers, effort
        if effort < self._last_progress + tuning.stall:
            return {}
        shares = dict.fromkeys(self._records, tuning.share)
        only_workers = state.problem.goal.kind == "workers" or not len(findings)
        if dp and state.tasks <= tuning.counted_tasks:
            station = max(self.next_station, dp.in_vain / state.stations)
            lead = tuning.lead_share / (1 + (station / tuning.slow_station) ** 2)
            shares["dp"] = max(tuning.share if only_workers else state.regime.counting, lead)
        factor = tuning.only_workers if only_workers else 1
        return {name: share * factor for name, share in shares.items()}
