"""How far heuristics are from a line's true front, or from its bounds where none is proved."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import InputError, MethodError
from malbp.problem.line import TOLERANCE
from malbp.report.terminal.text import inert
from malbp.search.problem import Problem
from malbp.solving.methods import load_method
from malbp.study.campaign import tables
from malbp.study.campaign.definition import Campaign, Instance
from malbp.study.campaign.reference import leading_stations, reference_front, union
from malbp.study.campaign.runs import perform, runs_of
from malbp.study.campaign.scores import OBJECTIVES, Record, Scoreboard, score
from malbp.version import __version__


class GapTuning:
    """Defaults: about a minute in all for a line whose front cannot be proved."""

    seeds, seconds = 5, 2  # enough for a mean, and for a heuristic to settle on a small line
    reference_seconds = 60  # the DP proves most fronts of up to 30 tasks in this time


def measure_gaps(
    campaign: Campaign,
    announce: Callable[[str], object],
    given: Sequence[Record] = (),
    search: bool = True,
) -> Scoreboard:
    """Score `given` runs and, with `search`, the campaign's, made one by one in this process.

    If a method cannot take a line, `MethodError` is raised before any search.
    """
    needed = [campaign.reference] if campaign.reference and campaign.reference_time_limit else []
    for contender in campaign.methods if search else ():
        needed += [contender.method] if isinstance(contender.method, str) else []
        needed += ["milp"] * contender.seeded
    for instance, method in product(campaign.lines, dict.fromkeys(needed)):
        _check(instance, method)
    runs, records, references = runs_of(campaign) if search else [], [], {}
    for instance in campaign.lines:
        for run in (run for run in runs if run.instance is instance):
            announce(inert(f"Running: {run}"))
            try:
                records.append(Record.of(run, perform(run)))
            except InputError as error:
                raise InputError(error.faults, str(run)) from None
        records += [record for record in given if record.line == instance.name]
        announce(inert(f"Running: the true front of {instance.name}"))
        reference = reference_front(
            instance.line,
            time_limit=campaign.reference_time_limit,
            threads=campaign.threads,
            bounds=True,
            solver=campaign.reference,
        )
        # Without the solvers' plans, a lone heuristic would be measured against itself.
        references[instance.name] = reference.including([reference.found], reference.stations)
    return score(records, references, normalise=campaign.normalise)


def record_of(instance: Instance, path: str, evaluations: Sequence[Evaluation]) -> Record:
    """Return the front of the valid plans in anyone's file. Its note counts the others."""
    assert instance.line.cycle_time is not None
    valid = [evaluation for evaluation in evaluations if evaluation.valid]
    broken = len(evaluations) - len(valid)
    stations = leading_stations(([e.objectives], len(e.stations)) for e in valid)
    points = [e.objectives for e in valid if len(e.stations) == stations]
    return Record(
        line=instance.name,
        method=path,
        seed=None,
        status="feasible" if valid else "unknown",
        points=union([points], TOLERANCE * instance.line.cycle_time),
        stations=None if instance.line.stations else stations,
        note=f"{broken} of {len(evaluations)} plans are invalid" if broken else "",
        file=path,
    )


def gaps_text(board: Scoreboard, campaign: Campaign) -> str:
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
    if any(record.stations for record in board.records):
        legend += [
            "stations: the gap to the reference's. The figures after it are for the runs on the",
            "reference's stations; the others count as 0 in found and HV ratio.",
        ]
    if any(contender.seeded for contender in campaign.methods):
        legend.append(tables.SEEDED)
    parts = (tables.reference_table(board.references), tables.gap_table(board.summary))
    return "\n".join([*parts, *legend, ""])


def gaps_json(board: Scoreboard, campaign: Campaign, searched: bool) -> dict[str, Any]:
    """Return everything measured as plain JSON values."""
    names = ["reference", "reference_time_limit", "normalise", "threads"]
    names += ["time_limit", "evaluations", "seeds"] * searched
    settings = {name: getattr(campaign, name) for name in names}
    if searched:
        settings["parameters"] = {c.name: dict(c.parameters) for c in campaign.methods}
    references = [
        {"line": line, "reference": reference.kind}
        | {key: getattr(reference, key) for key in ("method", "proved", "workers_lower_bound")}
        | {"proved_by": reference.proved_by, "stations": reference.stations}
        | {"points": [dict(zip(OBJECTIVES, point, strict=True)) for point in reference.points]}
        for line, reference in board.references.items()
    ]
    return {
        "format": 1,
        "malbp": __version__,
        "settings": settings,
        "bugs": list(board.bugs),
        "references": references,
        "summary": board.summary,
        "runs": list(board.rows),
    }


def _check(instance: Instance, name: str) -> None:
    method = load_method(name)
    try:
        method.check_line(instance.line, name)
        if method.check and instance.line.stations:  # or the size is not known yet
            method.check(Problem(instance.line))
    except MethodError as error:
        raise MethodError(error.faults, instance.name) from None
