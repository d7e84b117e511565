"""Experiments: campaigns of lines, methods and seeds, and the indicators that compare fronts."""

from malbp.study.campaign.campaign_file import read_campaign
from malbp.study.campaign.definition import Campaign, Contender, Instance
from malbp.study.campaign.running import CampaignResult, run_campaign
from malbp.study.indicators import gd, hypervolume, hypervolume_ratio, igd, spacing
from malbp.study.own_gap import Gap, gap

__all__ = [
    "Campaign",
    "CampaignResult",
    "Contender",
    "Gap",
    "Instance",
    "gap",
    "gd",
    "hypervolume",
    "hypervolume_ratio",
    "igd",
    "read_campaign",
    "run_campaign",
    "spacing",
]
