"""The study of Zhao, Zhang and Shi, repeated. See docs/study.md."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from malbp.extras import require
from malbp.io.files.atomic import write_text
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.limits import is_amount
from malbp.study.campaign.definition import Campaign
from malbp.study.campaign.running import run_campaign
from paper.cases import origin, paper_cases
from paper.claims import OURS, RIVALS, verdicts
from paper.duel import Duel, run_duels
from paper.tables import case_table, duel_table, measure_table, verdict_table


@dataclass(frozen=True, kw_only=True)
class Study:
    """What shapes the study's figures.

    Attributes
    ----------
    scholl
        The folder of Scholl's graphs, or `None` for generated ones.
    evaluations
        For every run of a baseline, here and in their tuning.
    hybrid_seconds, reference_seconds
        For a run of the hybrid, and for proving a case's true front. 0 leaves either out.
    """

    scholl: Path | None = None
    seeds: int = 10
    case_seed: int = 0
    evaluations: int = 30_000
    hybrid_seconds: float = 2.0
    reference_seconds: float = 8.0


def run_study(
    study: Study,
    folder: Path,
    *,
    processes: int | None = None,
    progress: Callable[[str, int, int], object] = lambda stage, done, total: None,
) -> str:
    """Make the runs that `folder` lacks. Return the Markdown, which is also saved as study.md."""
    require("study", "the study", "pymoo", "scipy")
    for name in ("case_seed", "hybrid_seconds"):
        if not is_amount(value := getattr(study, name)):
            raise InputError(f"{name} must be 0 or more, not {value!r}")
    cases = paper_cases(study.scholl, study.case_seed)
    campaign = Campaign(
        lines=cases,
        methods=(OURS, *RIVALS),
        seeds=study.seeds,
        evaluations=study.evaluations,
        reference_time_limit=study.reference_seconds,
    )
    fronts = run_campaign(
        campaign,
        folder / "fronts",
        processes=processes,
        plots=False,
        progress=partial(progress, "fronts"),
    )
    if fronts.bugs:
        raise SolverBugError("; ".join(fronts.bugs))
    if fronts.failures:  # a failed run would count as a loss in the verdicts
        raise InputError(["runs failed; the same command tries them again", *fronts.failures])
    duels = [
        Duel(case, seed, study.evaluations, study.hybrid_seconds)
        for seed in campaign.seeds
        for case in cases
    ]
    entries = run_duels(duels, folder / "duels", processes, partial(progress, "annealer"))
    judged = verdicts([case.name for case in cases], fronts.runs, entries)
    sections = {
        "Verdicts": verdict_table(judged),
        "Cases": case_table(cases, fronts.summary),
        "GD, SM and IGD": measure_table(cases, fronts.summary),
        "Against the annealer": duel_table(cases, entries),
    }
    text = _preamble(study) + "".join(f"\n### {head}\n\n{body}" for head, body in sections.items())
    write_text(folder / "study.md", text)
    return text


def _preamble(study: Study) -> str:
    hybrid = f", and the hybrid at most {study.hybrid_seconds:g} s" * bool(study.hybrid_seconds)
    return (
        f"{origin(study.scholl)} Figures are means over {study.seeds} seeds, on one thread; "
        f"less is better. Each baseline gets {study.evaluations:,} evaluations a run{hybrid}.\n"
    )
