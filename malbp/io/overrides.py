"""The settings that a user gives beside a file, and which beat the file's own."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, Literal

from malbp.io.draft import Draft
from malbp.io.durations import (
    as_understood,
    drift_share,
    drift_time,
    duration,
    is_share,
    target_share,
)
from malbp.io.order_book import DRAWN, GivenBook, set_book
from malbp.io.sequence_file import GivenSequence, launch_sequence
from malbp.io.station_settings import set_copies, set_limits
from malbp.io.tables.infer.cells.amounts import unit_named, whole_if_possible
from malbp.io.today import NO_PLAN, Today, fit_names, in_order_of_rows, stand_in, warn_of_free_order
from malbp.io.unattended import warn_of_whole_cures, with_splits, with_turns
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.frozen import as_tuple
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import CycleRule, Line, share_of
from malbp.problem.messages import Message, Option, Placeholder, count, message_of
from malbp.problem.plan import Plan
from malbp.problem.sequence import is_level
from malbp.problem.ties import tied_to_today
from malbp.problem.validation import product_faults

_SIDES = 2
OPEN = "open"  # in place of a cycle time or a station count
_CYCLE_TIME, _DEMAND, _WORKING_TIME = map(Option, ("cycle_time", "demand", "working_time"))


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Keywords of `malbp.read`, which describes them."""

    cycle_time: float | str | None = None
    stations: int | Literal["open"] | None = None
    max_workers: int | Sequence[int] | None = None
    mix: Mapping[str, float] | None = None
    cycle_rule: CycleRule | None = None
    drift: float | str | None = None
    sequence: GivenSequence | None = None
    two_sided: bool = False
    demand: float | Mapping[str, float] | None = None
    working_time: float | str | None = None
    unit: str | None = None
    target: float | str | None = None
    precedence: Literal["rows"] | None = None
    move_window: int | None = None
    freeze: Sequence[str | int] = ()
    copies: int | Sequence[int] | Mapping[str | int, int] | None = None
    worker_limits: Mapping[str, float] | None = None
    station_limits: Mapping[str, float | Sequence[float]] | None = None
    split: Mapping[str, int | None] | None = None
    order_book: GivenBook | None = None

    def __post_init__(self) -> None:
        for name in ("worker_limits", "station_limits", "split"):
            if not isinstance(given := getattr(self, name), Mapping | None):
                cause = f" must map each name to a number, not {given!r:.40}"
                raise InputError(Message(Option(name), cause))

    @property
    def limited(self) -> list[str]:
        """The amounts that are given a limit."""
        return [*(self.worker_limits or ()), *(self.station_limits or ())]

    @property
    def station_count(self) -> int | None:
        listed = len(self.max_workers) if isinstance(self.max_workers, Sequence) else None
        return self.stations if isinstance(self.stations, int) else listed

    def build(self, draft: Draft, notify: Callable[[str], object] | None = None) -> Line:
        """Return the draft's line with these settings, or raise with every fault."""
        return self.today(draft, notify).line

    def today(
        self,
        draft: Draft,
        notify: Callable[[str], object] | None = None,
        elsewhere: Callable[[Line], Plan | None] | None = None,
        *,
        needs_plan: bool = False,
        ties: bool = True,
    ) -> Today:
        """Return the line and the file's plan, which may be `elsewhere` than with the tasks.

        Without `ties`, the move window and the frozen stations are left to the caller.
        """
        if self.precedence not in (None, "rows"):
            raise InputError(
                Message(Option("precedence"), f" is rows, not {self.precedence!r:.40}")
            )
        tied = self.move_window is not None or bool(self.freeze)
        wanted = needs_plan or bool(self.precedence) or (tied and ties)
        self._report_on_plan(draft, wanted, ordered=tied or bool(self.precedence))
        line = self._line(draft, notify)
        plan = draft.plan or (elsewhere(line) if wanted and elsewhere else None)
        if self.precedence:
            own, line = line, in_order_of_rows(line, plan, draft.source)
            added = sum(len(new.after) - len(own.task(new.id).after) for new in line.tasks)
            order = "today's order" if plan else "the order of the rows"
            if notify:
                notify(f"Added {count(added, 'precedence arc')} from {order}.")
        line = with_splits(line, draft, self.split or {}, notify)
        if plan:
            plan = with_turns(plan, line, draft.states_turns or not draft.plan)
        if tied and ties:
            line = self._tied(line, plan, draft.source)
        return Today(line, plan)

    def _report_on_plan(self, draft: Draft, wanted: bool, ordered: bool) -> None:
        if wanted:
            draft.faults += draft.plan_faults
        elif faults := draft.plan_faults:
            more = f" (and {count(len(faults) - 1, 'more fault')})" if faults[1:] else ""
            draft.warnings.append(
                "today's plan cannot be read, and is not used: " + faults[0] + more
            )
        if not ordered:
            warn_of_free_order(draft)
        if draft.no_precedence and not (draft.plan or self.precedence):
            draft.warnings.append(draft.no_precedence)

    def _tied(self, line: Line, plan: Plan | None, source: str) -> Line:
        window = Option("move_window")
        if self.move_window is not None and not is_count(self.move_window, 0):
            cause = f" must be a whole number from 0 up, not {self.move_window!r:.40}"
            raise InputError(Message(window, cause))
        if plan is None:
            option = Option("freeze") if self.freeze else window
            raise InputError(Message(option, " needs today's plan, and ", NO_PLAN), source)
        try:
            frozen = [line.station_number(at) for at in as_tuple(self.freeze, "freeze")]
        except InputError as error:
            raise InputError(Message(Option("freeze"), ": ", error.message), source) from None
        return tied_to_today(line, plan, self.move_window, frozen)

    def _line(self, draft: Draft, notify: Callable[[str], object] | None) -> Line:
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
        draft.override(mix, max_workers=self.max_workers)
        self._set_stations(draft)
        set_copies(draft, self.copies)
        set_limits(draft, "worker_limits", self.worker_limits)
        set_limits(draft, "station_limits", self.station_limits)
        self._set_book(draft, mix is not None)
        self._set_unit(draft)
        self._set_target(draft, is_full=self._set_cycle_time(draft))
        warn_of_whole_cures(draft, self.split or {})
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
        return self.build(draft_of(line, source), notify)

    def _set_stations(self, draft: Draft) -> None:
        if self.stations == OPEN:
            draft.settings.pop("stations", None)
            draft.setting_faults.pop("stations", None)
            if isinstance(draft.settings.get("max_workers"), list | tuple):
                cause = "crew limits by station fix the number of stations: add "
                draft.faults.append(Message(cause, Option("max_workers", Placeholder("N"))))
        else:
            draft.override(stations=self.stations)
        if self.two_sided:
            draft.settings.setdefault("max_workers", _SIDES)
        stand_in(draft, self.stations == OPEN)
        if draft.plan or self.stations is not None or self.max_workers is not None:
            fit_names(draft)

    def _set_book(self, draft: Draft, has_mix: bool) -> None:
        set_book(draft, self.order_book)
        drawn = isinstance(self.order_book, str) and self.order_book == DRAWN
        replaced = {"mix": has_mix and not drawn, "sequence": self.sequence is not None}
        for name in filter(replaced.get, replaced) if draft.settings.get("orders") else ():
            cause = f" does not go with an order book, which gives the {name} itself"
            draft.faults.append(Message(Option(name), cause))

    def _set_target(self, draft: Draft, is_full: bool) -> None:
        """Cut the cycle time to the target. A saved one is cut already, unless it `is_full`."""
        saved, time = draft.settings.get("planned_share", 1), draft.settings.get("cycle_time")
        with _setting(draft, "planned_share", Option("target")):
            if self.target is not None:
                draft.override(planned_share=target_share(self.target))
        share = draft.settings.get("planned_share", 1)
        if not all(is_amount(number) and number for number in (saved, share, time)):
            return
        full = Fraction(str(time)) / (1 if is_full else Fraction(str(saved)))
        if share != (1 if is_full else saved):
            draft.settings["cycle_time"] = share_of(share, full)
        if share != 1:
            typed = f"Target: {share_of(100, share):.12g}% of the cycle time {float(full):.12g}"
            _note(draft, typed, "cycle_time")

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

    def _set_cycle_time(self, draft: Draft) -> bool:
        """Return whether it is another than the one that the file states."""
        paced = self.demand is not None or self.working_time is not None
        if paced and self.cycle_time is not None:
            either = Message(_CYCLE_TIME, ", or ", _DEMAND, " with ", _WORKING_TIME)
            raise InputError("give " + either + ", but not both")
        if self.cycle_time == OPEN:
            draft.settings.pop("cycle_time", None)
            draft.setting_faults.pop("cycle_time", None)
            return True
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
        return paced or bool(in_file) or self.cycle_time is not None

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
            draft.warnings += mix_warnings(order, products)

    def _two_sided(self, draft: Draft, notify: Callable[[str], object] | None) -> Line:
        limits = self.max_workers if isinstance(self.max_workers, Sequence) else [self.max_workers]
        if any(isinstance(limit, int) and limit > _SIDES for limit in limits):
            cause = Message(Option("two_sided", True), " has one worker a side")
            raise InputError(Message(cause, ", so ", Option("max_workers"), " is 2 at most"))
        line = draft.build(notify)
        try:
            sided = line.two_sided()
        except InputError as error:
            raise InputError(error.faults, draft.source) from None
        for remark in sided.remarks[len(line.remarks) :] if draft.adviser else ():
            warnings.warn(f"{draft.source}: " + remark, InputWarning, stacklevel=6)
        return sided if self.max_workers is None else sided.replace(max_workers=self.max_workers)


def draft_of(line: Line, source: str, plan: Plan | None = None) -> Draft:
    """Return a line as if it had just been read from a file, which may hold a plan."""
    settings = {f.name: getattr(line, f.name) for f in fields(Line) if f.name != "tasks"}
    return Draft(
        source, settings, list(line.tasks), [""] * len(line.tasks), plan=plan, states_turns=True
    )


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


def mix_warnings(order: Sequence[str], products: Mapping[str, float]) -> list[str]:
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
