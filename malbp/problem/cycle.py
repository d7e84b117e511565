"""The cycle rule, as one value."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

from malbp.problem.errors import Fault
from malbp.problem.limits import is_amount
from malbp.problem.messages import Message, Option
from malbp.problem.rounding import figure

CycleRule = Literal["average", "every-product", "drift"]
CYCLE_RULES = get_args(CycleRule)

# A station may exceed the cycle time by this share of it, so that rounding decides nothing. It is
# a shade under 1e-9, which typed numbers can hit exactly: at that very edge the evaluator and the
# methods would each round their own way.
TOLERANCE = 0.9987654321e-9


class Cycle(NamedTuple):
    """What a station's times must keep. The parts are those of `Line`."""

    time: float | None
    rule: CycleRule
    drift: float | None
    drift_share: float | None
    sequence: tuple[str, ...]

    def faults(self) -> Iterator[Fault]:
        rule, drift = self.rule, self.drift if self.drift_share is None else self.drift_share
        if rule not in CYCLE_RULES:
            yield Fault(f"cycle_rule must be average, every-product or drift, not {rule!r}")
        elif drift is None:
            if rule == "drift":
                needed = "the cycle rule drift needs a drift: how late a crew may run"
                yield Fault(Message(needed, " (", Option("drift"), ")"))
        elif rule != "drift":
            yield Fault(f"a drift goes only with the cycle rule drift, and the rule is {rule}")
        elif not is_amount(drift):
            yield Fault(f"drift must be a number from 0 to 1e15, not {drift!r}")
        if self.drift_share is not None and (self.drift, self.time) != (None, None):
            yield Fault("drift_share is for an open cycle time, in place of drift")

    def following(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return some changes to a line's fields, with those that must follow from them."""
        changes = dict(changes)
        share = changes.get("drift_share", None if "drift" in changes else self.drift_share)
        if share is not None and changes.get("cycle_rule", "drift") == "drift":
            time = changes.get("cycle_time", self.time)
            changes.setdefault("cycle_rule", "drift")
            changes.setdefault("drift", None)
            if time and is_amount(time) and is_amount(share):
                changes["drift"], changes["drift_share"] = share_of(time, share), None
        else:
            changes.setdefault("drift_share", None)
        if changes.get("drift") is not None:
            changes.setdefault("cycle_rule", "drift")
        elif "drift" in changes and self.needs_sequence:
            changes.setdefault("cycle_rule", "average")
        if self.is_dropped_by(changes):
            changes.setdefault("drift", None)
        return changes

    def is_dropped_by(self, changes: Mapping[str, Any]) -> bool:
        """Whether some changes take the drift rule away."""
        return self.needs_sequence and changes.get("cycle_rule", self.rule) != self.rule

    @property
    def needs_sequence(self) -> bool:
        return self.rule == "drift"

    def admits_all_of(self, other: "Cycle") -> bool:
        """Whether station times that keep the other keep this one."""
        alike = (self.rule, self.sequence) == (other.rule, other.sequence)
        longer = (self.time or 0) >= (other.time or 0) and (self.drift or 0) >= (other.drift or 0)
        return alike and longer

    def __str__(self) -> str:
        drift = "" if self.drift is None else f" with a drift of {figure(self.drift)}"
        return f"a cycle time of {figure(self.time or 0)}{drift}"


def share_of(time: float, share: float | Fraction) -> float:
    """Multiply the numbers as typed, so that 10% of 11 is 1.1 and not 1.1000000000000001."""
    exact = Fraction(str(time)) * Fraction(str(share))
    return int(exact) if exact.denominator == 1 else float(exact)
