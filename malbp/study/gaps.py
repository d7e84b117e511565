"""How far heuristics are from a line's true front, or from its bounds where none is proved."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from malbp.evaluation.schedule import Evaluation
from malbp.io.json_text import FORMAT
from malbp.problem.errors import InputError, MethodError
from malbp.problem.line import TOLERANCE
from malbp.search.problem import Problem
from malbp.solving.methods import load_method
from malbp.study.campaign import tables
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.study.campaign.reference import Reference, reference_front, union
from malbp.study.campaign.runs import Run, RunInterruptedError, perform
from malbp.study.campaign.scores import OBJECTIVES, Record, Scoreboard, score
from malbp.version import __version__


def measure_gaps(
    campaign: Campaign,
    runs: Sequence[Run],
    given: Sequence[Record] = (),
    *,
    announce: Callable[[str], object] = lambda _: None,
) -> Scoreboard:
    """Make a campaign's runs one by one in this process, and score them and `given` ones.

    Raises
    ------
    MethodError
        Before any search, if a method cannot take a line.
    """
    for run in {(run.instance.name, run.contender.name): run for run in runs}.values():
        _check(run.instance, run.contender)
    records, references = [], {}
    for instance in campaign.lines:
        for run in (run for run in runs if run.instance is instance):
            announce(str(run))
            try:
                records.append(Record.of(instance.name, run.contender.name, perform(run)))
            except RunInterruptedError:
                raise KeyboardInterrupt from None
            except InputError as error:
                raise InputError(error.faults, str(run)) from None
        records += [record for record in given if record.line == instance.name]
        announce(f"the true front of {instance.name}")
        reference = reference_front(
            instance.line,
            time_limit=campaign.reference_time_limit,
            threads=campaign.threads,
            bounds=True,
        )
        # Without the solvers' plans, a lone heuristic would be measured against itself.
        references[instance.name] = reference.including([reference.found])
    return score(records, references, normalise=campaign.normalise)


def record_of(instance: Instance, path: str, evaluations: Sequence[Evaluation]) -> Record:
    """Return the front of the valid plans in anyone's file. Its note counts the others."""
    assert instance.line.cycle_time is not None
    valid = [evaluation.objectives for evaluation in evaluations if evaluation.valid]
    broken = len(evaluations) - len(valid)
    return Record(
        line=instance.name,
        method=path,
        seed=None,
        status="feasible" if valid else "unknown",
        points=union([valid], TOLERANCE * instance.line.cycle_time),
        note=f"{broken} of {len(evaluations)} plans are invalid" if broken else "",
        file=path,
    )


def gaps_text(board: Scoreboard) -> str:
    """Return the references and the mean gaps, with what the columns mean."""
    legend = [
        "workers, load_std, cycle_dev: the recommended plan's gap to the reference's, as a mean",
        "over the runs that found a plan. found: the share of the reference's points.",
    ]
    if not all(reference.exact for reference in board.references.values()):
        legend += [
            "Where no true front is proved, the gap in workers is to the lower bound, and the",
            "other figures are against the best plans found, which may not be the best there are.",
        ]
    parts = (tables.reference_table(board.references), tables.gap_table(board.summary))
    return "\n".join([*parts, *legend, ""])


def gaps_json(board: Scoreboard, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return everything measured as plain JSON values."""
    return {
        "format": FORMAT,
        "malbp": __version__,
        "settings": dict(settings),
        "bugs": list(board.bugs),
        "references": [_reference_json(line, r) for line, r in board.references.items()],
        "summary": board.summary,
        "runs": list(board.rows),
    }


def _reference_json(line: str, reference: Reference) -> dict[str, Any]:
    fields = dataclasses.asdict(reference)
    return {
        "line": line,
        "reference": reference.kind,
        **{key: fields[key] for key in ("method", "proved", "workers_lower_bound")},
        "points": [dict(zip(OBJECTIVES, point, strict=True)) for point in reference.points],
    }


def _check(instance: Instance, contender: Contender) -> None:
    if not isinstance(contender.method, str):
        return
    method = load_method(contender.method)
    if method.baseline and instance.line.has_rules:
        cause = f"{contender.method} is a baseline and cannot honour plant rules"
        raise MethodError(f"{cause}; use --method hybrid --no-exact", instance.name)
    try:
        if method.check:
            method.check(Problem(instance.line))
    except MethodError as error:
        raise MethodError(error.faults, instance.name) from None
