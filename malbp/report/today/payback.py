"""What each plan of a rebalance saves or costs against today's, at the user's own prices."""

from typing import NamedTuple

from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.report.wording import significant


class Costs(NamedTuple):
    """What a person costs a month, and a reassignment once, in any one currency."""

    worker: float
    reassignment: float


class Payback(NamedTuple):
    """`saving` is a month's, and below 0 if the plan costs more than today's."""

    once: float
    saving: float

    @property
    def cells(self) -> tuple[str, str, str]:
        """The one-off cost, the wages against today's, and the time to pay back."""
        if self.saving < 0:
            return money(self.once), f"costs {money(-self.saving)} more", "never"
        if self.saving == 0:
            return money(self.once), "the same", "never" if self.once else "nothing to pay"
        months = f"{significant(self.once / self.saving, 2)} months" if self.once else "at once"
        return money(self.once), f"saves {money(self.saving)}", months


def costs_of(worker_cost: float | None, reassignment_cost: float | None) -> Costs | None:
    """Return the two costs, or `None` if neither is given."""
    if worker_cost is None and reassignment_cost is None:
        return None
    if worker_cost is None or reassignment_cost is None:
        both = Option("worker_cost"), " and ", Option("reassignment_cost")
        raise InputError(Message("give both ", *both, ", or neither; either may be 0"))
    for name, cost in (("worker_cost", worker_cost), ("reassignment_cost", reassignment_cost)):
        if not is_amount(cost):
            raise InputError(Message(Option(name), f" must be a number from 0 up, not {cost!r}"))
    return Costs(worker_cost, reassignment_cost)


def payback(costs: Costs, today: Plan, plan: Plan) -> Payback:
    once = reassignments(today, plan) * costs.reassignment
    return Payback(once, (today.heads - plan.heads) * costs.worker)


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")
