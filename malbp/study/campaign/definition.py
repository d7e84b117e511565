"""What a campaign is: lines, methods and seeds, valid once built."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import product
from typing import Any

from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, Wording, worded
from malbp.solving.methods import HYBRIDS, load_method, tuned_parameters
from malbp.solving.solve import check_budget
from malbp.study.campaign import own_method
from malbp.study.campaign.reference import PROVERS, require_cycle_time

MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Instance:
    """A line in a campaign, under a name, and perhaps with a budget of its own."""

    line: Line
    _: KW_ONLY
    name: str = ""
    time_limit: float | None = None
    evaluations: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.line, Line):
            raise InputError(f"a campaign takes lines from malbp.io.read, not {self.line!r:.60}")
        object.__setattr__(self, "name", self.name or self.line.name or "line")
        require_cycle_time(self.line, self.name)
        check_budget(self.time_limit, self.evaluations)


@dataclass(frozen=True)
class Contender:
    """A method in a campaign, under a name, with its parameters and perhaps its own budget.

    Parameters
    ----------
    method
        A name as in `solve`, or your own function. That is called with the line, and with `seed`,
        `time_limit`, `evaluations` and the parameters by name. It returns or yields plans.
    exact
        False keeps exact solvers out of auto and hybrid.
    """

    method: str | Callable[..., Any]
    _: KW_ONLY
    name: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    exact: bool = True
    time_limit: float | None = None
    evaluations: int | None = None

    def __post_init__(self) -> None:
        check_budget(self.time_limit, self.evaluations)
        try:
            json.dumps(dict(self.parameters), allow_nan=False)
        except (TypeError, ValueError):
            raise InputError("parameters must be numbers, text, true or false, or lists") from None
        if isinstance(self.method, str):
            self.tuning()
            heuristic = self.method in HYBRIDS and not self.exact
            name = Message(self.method, " ", Option("exact", False)) if heuristic else self.method
            name += " seeded by milp" * self.seeded
        else:
            own_method.check(self.method, self.parameters)
            name = getattr(self.method, "__name__", type(self.method).__name__)
        object.__setattr__(self, "name", self.name or name)

    @property
    def seeded(self) -> bool:
        """Whether a baseline starts from the MILP's plans."""
        return isinstance(self.method, str) and self.parameters.get("seeds") == "milp"

    def tuning(self) -> Any:
        """Return a built-in method's parameters, defaults included."""
        name = str(self.method)
        return tuned_parameters(name, load_method(name), self.parameters, self.exact)


@dataclass(frozen=True, kw_only=True, init=False)
class Campaign:
    """Every method on every line with every seed.

    Parameters
    ----------
    seeds
        A list of seeds, or a count N for 0 to N - 1.
    time_limit, evaluations
        The budget of a run. A line's own budget replaces it, and a method's replaces both.
    threads
        For each run.
    reference
        milp or dp: the one solver that is to prove the true front. By default dp, and then milp.
    reference_time_limit
        Seconds per line for proving the true front. With 0, the reference is always the union.
    normalise
        False gives the indicators in raw units.

    Raises
    ------
    InputError
        For a bad value, a name used twice, or a run with no budget.
    """

    lines: tuple[Instance, ...]
    methods: tuple[Contender, ...]
    seeds: tuple[int, ...]
    time_limit: float | None
    evaluations: int | None
    threads: int
    reference: str | None
    reference_time_limit: float
    normalise: bool

    def __init__(
        self,
        *,
        lines: Iterable[Line | Instance],
        methods: Iterable[str | Callable[..., Any] | Contender],
        seeds: int | Iterable[int] = 10,
        time_limit: float | None = None,
        evaluations: int | None = None,
        threads: int = 1,
        reference: str | None = None,
        reference_time_limit: float = 60.0,
        normalise: bool = True,
    ) -> None:
        vars(self).update(
            lines=_named(lines, Instance, "lines"),
            methods=_named(methods, Contender, "methods"),
            seeds=_seeds(seeds),
            time_limit=time_limit,
            evaluations=evaluations,
            threads=threads,
            reference=reference,
            reference_time_limit=reference_time_limit,
            normalise=normalise,
        )
        check_budget(time_limit, evaluations, threads)
        if reference not in (None, *PROVERS):
            raise InputError(f"reference must be {' or '.join(PROVERS)}, not {reference!r:.40}")
        if not is_amount(limit := reference_time_limit):
            raise InputError(f"reference_time_limit must be 0 or more seconds, not {limit!r}")
        if (runs := len(self.lines) * len(self.methods) * len(self.seeds)) > MOST_RUNS:
            raise InputError(f"{runs:,} runs are more than the limit of {MOST_RUNS:,}")
        for instance, contender in product(self.lines, self.methods):
            self.budget(instance, contender)

    def named_by(self, spell: Wording) -> "Campaign":
        """Return the campaign with the options in its methods' names worded for a front end."""
        methods = [replace(method, name=worded(method.name, spell)) for method in self.methods]
        return Campaign(**{**vars(self), "methods": methods})

    def budget(self, instance: Instance, contender: Contender) -> tuple[float | None, int | None]:
        """Return the time limit and the evaluations of a method on a line."""
        for owner in (contender, instance, self):
            if owner.time_limit is not None or owner.evaluations is not None:
                return owner.time_limit, owner.evaluations
        raise InputError(
            f"{contender.name} has no budget on {instance.name}: set time_limit or evaluations"
        )


def _named(items: Iterable[Any], kind: type, what: str) -> tuple[Any, ...]:
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list")
    named: list[Any] = [item if isinstance(item, kind) else kind(item) for item in items]
    if not named:
        raise InputError(f"a campaign needs {what}")
    if repeated := _repeated([item.name for item in named]):
        raise InputError(f"two {what} are called {repeated[0]!r}: give each its own name")
    return tuple(named)


def _seeds(seeds: Any) -> tuple[int, ...]:
    if is_count(seeds) and seeds <= MOST_RUNS:
        return tuple(range(seeds))
    listed = list(seeds) if isinstance(seeds, Iterable) else []
    if not listed or not all(is_count(seed, 0) for seed in listed):
        raise InputError(
            f"seeds must be a count from 1 to {MOST_RUNS:,}, or a list of whole numbers "
            f"from 0 up, not {seeds!r:.60}"
        )
    if repeated := _repeated(listed):
        raise InputError(f"seed {repeated[0]} is listed twice")
    return tuple(map(int, listed))


def _repeated(items: Sequence[Any]) -> list[Any]:
    return [item for item, count in Counter(items).items() if count > 1]
