"""Hypothesis strategies and assertions for your own test suite. Needs `pip install 'layoutlab[testing]'`."""

try:
    import hypothesis as _hypothesis  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("layoutlab.testing needs Hypothesis: pip install 'layoutlab[testing]'") from error

from layoutlab.testing.strategies import digraphs, nae_formulas, semi_complete_digraphs, tournaments, weighted_digraphs

__all__ = ["digraphs", "nae_formulas", "semi_complete_digraphs", "tournaments", "weighted_digraphs"]
