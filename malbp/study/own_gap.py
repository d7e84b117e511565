"""The gap of one function, method or set of plans on one line, in one call."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from malbp.parallel.cores import available_cores
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.limits import MAX_NUMBER
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Point
from malbp.problem.result import Result
from malbp.solving.methods import HYBRIDS
from malbp.study.campaign.definition import Campaign, Contender
from malbp.study.campaign.own_method import GIVEN
from malbp.study.gaps import GapTuning, gaps_text, measure_gaps


@dataclass(frozen=True, kw_only=True)
class Gap:
    """How far some runs are from a line's reference front. It prints as the table of `malbp gap`.

    Attributes
    ----------
    exact
        Whether the reference is proved to be the true front. If not, it is the best that the runs
        and the solvers found, and only `workers_gap` is a guarantee.
    proved_by
        The solver that proved it, if one did.
    reference, fronts
        The points (workers, load_std, cycle_deviation) of the reference, and of each run.
    summary, runs
        The means over the runs, and each run's figures, by the names in a campaign's tables, such
        as `workers_gap`, `load_std_gap`, `share_found`, `igd` and `hypervolume_ratio`.
    """

    exact: bool
    proved_by: str | None = None
    workers_lower_bound: int | None
    reference: tuple[Point, ...]
    fronts: tuple[tuple[Point, ...], ...]
    summary: Mapping[str, Any]
    runs: Sequence[Mapping[str, Any]]
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self._text)}</pre>"


def gap(
    line: Line,
    method: Callable[..., Any] | str | Result | Plan | Iterable[Plan],
    *,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    reference: str | None = None,
    reference_time_limit: float = GapTuning.reference_seconds,
    normalise: bool = True,
) -> Gap:
    """Prove a line's front if that can be done in time, and measure a method or plans against it.

    Parameters
    ----------
    method
        Plans, a result, the name of a built-in method, or your function. That gets the line, the
        `parameters`, and whichever of `seed`, `time_limit` and `evaluations` it accepts. It
        returns or yields plans. auto and hybrid run without their exact solvers.
    seeds
        A list, or a count. By default 5 for a method that takes a seed, and otherwise one.
    time_limit, evaluations
        The budget of a run. By default 2 seconds, for a method that takes a time limit.
    reference
        milp or dp: the one solver that is to prove the true front. By default dp, and then milp.
    reference_time_limit
        Seconds for the true front or, failing that, for a lower bound and good plans.
    normalise
        False gives the indicators in raw units.

    Raises
    ------
    InputError
        For a plan that breaks a rule, or a line with no cycle time.
    """
    if not isinstance(line, Line):
        raise InputError(f"gap takes the Line first, not {line!r:.60}")
    if isinstance(method, str):
        exact = method not in HYBRIDS
        contender, accepted = Contender(method, parameters=parameters or {}, exact=exact), GIVEN
    else:
        contender, accepted = _own(method, parameters or {})
    if time_limit is None and evaluations is None:
        time_limit = GapTuning.seconds if "time_limit" in accepted else MAX_NUMBER
    campaign = Campaign(
        lines=[line],
        methods=[contender],
        seeds=(GapTuning.seeds if "seed" in accepted else 1) if seeds is None else seeds,
        time_limit=time_limit,
        evaluations=evaluations,
        threads=available_cores(),
        reference=reference,
        reference_time_limit=reference_time_limit,
        normalise=normalise,
    )
    board = measure_gaps(campaign, lambda _: None)
    if board.bugs:
        raise SolverBugError("a proof is false.\n" + "\n".join(board.bugs))
    [best] = board.references.values()
    return Gap(
        exact=best.exact,
        proved_by=best.proved_by,
        workers_lower_bound=best.workers_lower_bound,
        reference=best.points,
        fronts=tuple(record.points for record in board.records),
        summary=board.summary[0],
        runs=board.rows,
        _text=gaps_text(board, campaign).rstrip(),
    )


def _own(method: Any, parameters: Mapping[str, Any]) -> tuple[Contender, tuple[str, ...]]:
    """Return a function or plans as a campaign's method, and what it accepts of the budget."""
    if not callable(method):
        plans = list(method) if isinstance(method, Iterable) else method
        return Contender(lambda line, **_: plans, name="your plans"), ()
    signature = inspect.signature(method)
    takes_all = any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values())
    accepted = tuple(name for name in GIVEN if takes_all or name in signature.parameters)

    def call(line: Line, **given: Any) -> Any:
        return method(line, **{name: given[name] for name in accepted}, **parameters)

    return Contender(call, name=getattr(method, "__name__", "your function")), accepted
