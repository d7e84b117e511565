"""The outcome of a tuning, as Markdown and as the signal-to-noise main-effects plot."""

import statistics
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from malbp.io.files.atomic import atomic_path
from malbp.study.campaign.tables import markdown_table
from paper.taguchi import LEVELS, Tuning


def tuning_tables(tunings: Sequence[Tuning]) -> str:
    """Return the ratios by level with the levels chosen, and the confirmation runs."""
    effects = [
        (
            tuning.method,
            name,
            ", ".join(f"{level:g}" for level in LEVELS[tuning.method][name]),
            ", ".join(f"{ratio:.2f}" for ratio in ratios),
            f"{tuning.chosen[name]:g}",
        )
        for tuning in tunings
        for name, ratios in tuning.effects.items()
    ]
    checks = []
    for tuning in tunings:
        means = [statistics.fmean(row) for row in tuning.responses]
        figures = (statistics.fmean(means), min(means), statistics.fmean(tuning.confirmation))
        checks.append((tuning.method, tuning.response, *(f"{x:.3f}" for x in figures)))
    return "\n".join(
        (
            markdown_table(("method", "parameter", "levels", "S/N (dB)", "chosen"), effects, 4),
            markdown_table(
                ("method", "response", "all rows", "best row", "chosen, new seeds"), checks, 2
            ),
        )
    )


def plot_effects(tunings: Sequence[Tuning], path: Path) -> None:
    """Draw a row of panels per method, with the chosen level of each parameter filled in."""
    across = max(len(LEVELS[tuning.method]) for tuning in tunings)
    figure = Figure(figsize=(1.35 * across + 0.8, 1.5 * len(tunings) + 0.4), layout="constrained")
    rows = figure.subplots(len(tunings), across, sharey="row", squeeze=False)
    for tuning, panels in zip(tunings, rows, strict=True):
        panels[0].set_ylabel(tuning.method, fontweight="bold")
        for panel, (name, ratios) in zip(panels, tuning.effects.items(), strict=False):
            panel.axhline(statistics.fmean(ratios), color="0.6", linestyle=":", linewidth=1)
            panel.plot(ratios, "o-", color="#0072b2", markerfacecolor="white")
            panel.plot(ratios.index(max(ratios)), max(ratios), "o", color="#d55e00")
            panel.set_xticks(range(3), [f"{level:g}" for level in LEVELS[tuning.method][name]])
            panel.set_title(name, fontsize=9)
            panel.tick_params(labelsize=8)
            panel.margins(0.15)
        for panel in panels[len(tuning.effects) :]:
            panel.set_axis_off()
    figure.suptitle("Mean signal-to-noise ratio by level (dB; higher is better)", fontsize=10)
    with atomic_path(path) as temporary:
        figure.savefig(temporary, dpi=85)
