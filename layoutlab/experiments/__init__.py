"""The census of cutwidth-minimal digraphs, and campaigns of many jobs."""

from layoutlab.experiments.campaign.results import CampaignResults
from layoutlab.experiments.campaign.store import read_results

__all__ = ["CampaignResults", "read_results"]
