"""The census of cutwidth-minimal digraphs, and campaigns of many jobs."""

from layoutlab.experiments.campaign.export import export_results
from layoutlab.experiments.campaign.results import CampaignResults
from layoutlab.experiments.campaign.running import run_campaign
from layoutlab.experiments.campaign.store import read_results
from layoutlab.experiments.census.listing import Census
from layoutlab.experiments.census.search import filter_census, take_census

__all__ = [
    "CampaignResults",
    "Census",
    "export_results",
    "filter_census",
    "read_results",
    "run_campaign",
    "take_census",
]
