"""Experiments: campaigns of lines, methods and seeds, and the indicators that compare fronts."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from malbp.study.campaign.campaign_file import read_campaign
    from malbp.study.campaign.definition import Campaign, Contender, Instance
    from malbp.study.campaign.running import CampaignResult, run_campaign
    from malbp.study.indicators import gd, hypervolume, hypervolume_ratio, igd, spacing

__all__ = [
    "Campaign",
    "CampaignResult",
    "Contender",
    "Instance",
    "gd",
    "hypervolume",
    "hypervolume_ratio",
    "igd",
    "read_campaign",
    "run_campaign",
    "spacing",
]

_HOMES = ("indicators", "campaign.definition", "campaign.campaign_file", "campaign.running")


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without NumPy."""
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := importlib.import_module(f"{__name__}.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
