"""The settings that a user gives beside a file, and which beat the file's own."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from malbp.io.draft import Draft
from malbp.io.durations import as_understood, drift_share, drift_time, duration, is_share
from malbp.io.sequence_file import GivenSequence, launch_sequence
from malbp.io.tables.infer.cells.amounts import unit_named, whole_if_possible
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.limits import is_amount
from malbp.problem.line import CycleRule, Line, share_of
from malbp.problem.messages import Message, Option, message_of
from malbp.problem.sequence import is_level
from malbp.problem.validation import product_faults

_SIDES = 2
OPEN = "open"  # in place of a cycle time
_CYCLE_TIME, _DEMAND, _WORKING_TIME = map(Option, ("cycle_time", "demand", "working_time"))


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Keywords of `malbp.read`, which describes them."""

    cycle_time: float | str | None = None
    stations: int | None = None
    max_workers: int | Sequence[int] | None = None
    mix: Mapping[str, float] | None = None
    cycle_rule: CycleRule | None = None
    drift: float | str | None = None
    sequence: GivenSequence | None = None
    two_sided: bool = False
    demand: float | Mapping[str, float] | None = None
    working_time: float | str | None = None
    unit: str | None = None

    def build(self, draft: Draft, notify: Callable[[str], object] | None = None) -> Line:
        """Return the draft's line with these settings, or raise with every fault."""
        if "sequence" in draft.pace and _has_mix(draft):
            with _setting(draft, "sequence", "the template"):
                typed, products = draft.pace["sequence"], draft.settings["products"]
                draft.override(sequence=launch_sequence(typed, products, "Sequence"))
        level = _has_mix(draft) and is_level(_sequence(draft), draft.settings["products"])
        by_product = self.demand if isinstance(self.demand, Mapping) else None
        if by_product is not None and self.mix is not None:
            raise InputError(
                Message(_DEMAND, " by product gives the mix too; leave out ", Option("mix"))
            )
        mix = self.mix if by_product is None else by_product
        draft.override(mix, stations=self.stations, max_workers=self.max_workers)
        self._set_unit(draft)
        self._set_cycle_time(draft)
        dropped = self._set_cycle_rule(draft)
        if level and dropped:
            del draft.settings["sequence"]  # it came with the drift rule
        if _has_mix(draft) and (self.sequence is not None or mix is not None):
            self._set_sequence(draft, follows_mix=level and not dropped)
        if not self.two_sided:
            return draft.build(notify)
        return self._two_sided(draft, notify)

    def applied_to(
        self, line: Line, source: str, notify: Callable[[str], object] | None = None
    ) -> Line:
        """Return a line with these settings in place of its own, as if read from a file."""
        settings = {f.name: getattr(line, f.name) for f in fields(Line) if f.name != "tasks"}
        return self.build(Draft(source, settings, list(line.tasks), [""] * len(line.tasks)), notify)

    def _set_unit(self, draft: Draft) -> None:
        if self.unit is None:
            return
        own, given = draft.settings.get("unit"), unit_named(self.unit) or self.unit
        if not own:
            draft.settings["unit"] = given
        elif (unit_named(str(own)) or own) != given:
            cause = Message(Option("unit", self.unit), f": the file gives its times in {own}; ")
            remedy = Message(Option("unit"), " only names the unit where a file does not")
            draft.faults.append(cause + remedy)

    def _set_cycle_time(self, draft: Draft) -> None:
        paced = self.demand is not None or self.working_time is not None
        if paced and self.cycle_time is not None:
            either = Message(_CYCLE_TIME, ", or ", _DEMAND, " with ", _WORKING_TIME)
            raise InputError("give " + either + ", but not both")
        if self.cycle_time == OPEN:
            draft.settings.pop("cycle_time", None)
            draft.setting_faults.pop("cycle_time", None)
            return
        with _setting(draft, "cycle_time", _CYCLE_TIME):
            if self.cycle_time is not None:
                draft.override(cycle_time=duration(self.cycle_time, _unit(draft)))
                if isinstance(self.cycle_time, str):
                    typed = as_understood(self.cycle_time, _unit(draft))
                    _note(draft, f"Cycle time: {typed}", "cycle_time")
        with _setting(draft, "cycle_time", "the cycle time from demand"):
            in_file = draft.pace.keys() & {"working_time", "units"}
            sound = "cycle_time" not in draft.setting_faults
            if paced or (in_file and sound and self.cycle_time is None):
                self._set_takt(draft)

    def _set_takt(self, draft: Draft) -> None:
        given = draft.pace.get("working_time") if self.working_time is None else self.working_time
        demand = draft.pace.get("units") if self.demand is None else self.demand
        if given is None:
            example = Option("working_time", "7.5h")
            raise ValueError(Message("a demand needs ", _WORKING_TIME, ", such as ", example))
        # Beside a working time in the template, its products' demand is units, and no mere mix.
        counted = "working_time" in draft.pace and self.mix is None and not draft.demand_assumed
        if demand is None and counted:
            demand = draft.settings["products"]
        if demand is None:
            raise ValueError(
                Message(_WORKING_TIME, " needs ", _DEMAND, ": the units to build in that time")
            )
        amounts = list(demand.values()) if isinstance(demand, Mapping) else [demand]
        if not all(map(is_amount, amounts)) or not (units := sum(amounts)):
            raise ValueError(f"the demand must be a number of units above 0, not {demand!r:.40}")
        time = duration(given, _unit(draft), "h:mm")
        if not is_amount(time) or not time:
            raise ValueError(f"the working time must be above 0 and up to 1e15, not {given!r:.40}")
        takt = min(Fraction(str(time)) / Fraction(str(units)), Fraction(10**100))
        draft.override(cycle_time=whole_if_possible(float(takt)))
        typed = as_understood(given, _unit(draft), "h:mm")
        _note(draft, f"Cycle time: {typed} of working time / {units:.12g} units", "cycle_time")

    def _set_cycle_rule(self, draft: Draft) -> bool:
        """Return whether the file's drift rule was given up for another."""
        dropped = False
        if (share := draft.settings.pop("drift_share", None)) is not None:
            draft.pace["drift"] = f"{share_of(100, share)}%"
            draft.settings.pop("drift")
        drift = draft.pace.get("drift") if self.drift is None else self.drift
        if self.drift is None and self.cycle_rule not in (None, "drift"):
            dropped, drift = draft.settings.pop("drift", drift) is not None, None
            draft.setting_faults.pop("drift", None)
        draft.override(cycle_rule=self.cycle_rule or (None if self.drift is None else "drift"))
        cycle_time = draft.settings.get("cycle_time")
        if drift is not None:
            draft.settings["drift"] = 0  # stands in if the drift or the cycle time is faulty
        if drift is None or "cycle_time" in draft.setting_faults:
            return dropped
        with _setting(draft, "drift", "drift" if self.drift is None else Option("drift")):
            if cycle_time is None and is_share(drift):
                del draft.settings["drift"]
                draft.override(drift_share=drift_share(str(drift)))
            elif cycle_time is None or is_amount(cycle_time):
                draft.override(drift=drift_time(drift, cycle_time, _unit(draft)))
                if is_share(drift):
                    _note(draft, f"Drift: {drift} of the cycle time", "drift")
                elif isinstance(drift, str):
                    _note(draft, f"Drift: {as_understood(drift, _unit(draft))}", "drift")
        return False

    def _set_sequence(self, draft: Draft, follows_mix: bool) -> None:
        products = draft.settings["products"]
        if self.sequence is not None:
            draft.override(sequence=launch_sequence(self.sequence, products))
        elif follows_mix and not is_level(_sequence(draft), products):
            draft.override(sequence=launch_sequence("level", products))
        if (order := _sequence(draft)) and not is_level(order, products):
            draft.warnings += _mix_warnings(order, products)

    def _two_sided(self, draft: Draft, notify: Callable[[str], object] | None) -> Line:
        limits = self.max_workers if isinstance(self.max_workers, Sequence) else [self.max_workers]
        if any(isinstance(limit, int) and limit > _SIDES for limit in limits):
            cause = Message(Option("two_sided", True), " has one worker a side")
            raise InputError(Message(cause, ", so ", Option("max_workers"), " is 2 at most"))
        draft.settings.setdefault("max_workers", _SIDES)
        line = draft.build(notify)
        try:
            sided = line.two_sided()
        except InputError as error:
            raise InputError(error.faults, draft.source) from None
        for remark in sided.remarks[len(line.remarks) :]:
            warnings.warn(f"{draft.source}: " + remark, InputWarning, stacklevel=4)
        return sided if self.max_workers is None else sided.replace(max_workers=self.max_workers)


@contextmanager
def _setting(draft: Draft, key: str, place: str | Option) -> Iterator[None]:
    """Record what is wrong with a setting, to be listed with the file's faults."""
    try:
        yield
    except ValueError as error:
        draft.setting_faults[key] = Message(place, ": ", message_of(error))


def _unit(draft: Draft) -> str:
    return str(draft.settings.get("unit", ""))


def _sequence(draft: Draft) -> Sequence[Any]:
    return draft.settings.get("sequence", ())


def _has_mix(draft: Draft) -> bool:
    """Whether the demand is sound, so that a sequence can be held against it."""
    return not any(product_faults(draft.settings.get("products", {})))


def _note(draft: Draft, typed: str, key: str) -> None:
    draft.notes.append(f"{typed} = {draft.settings[key]:.12g} {_unit(draft)}".rstrip() + ".")


def _mix_warnings(order: Sequence[str], products: Mapping[str, float]) -> list[str]:
    """Warn of a sequence that is further from the mix than rounding to whole units explains."""
    launched, total = Counter(order), sum(products.values())
    for product, demand in products.items():
        due = len(order) * demand / total
        if abs(launched[product] - due) >= 1 or (demand > 0) != (launched[product] > 0):
            return [
                f"the sequence does not have the line's mix: {product} is {launched[product]} of "
                f"its {len(order)} units, and {demand / total:.0%} of demand"
            ]
    return []
