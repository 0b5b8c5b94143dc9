"""Solvers that see only a vertex count and an arc list, or only a list of clauses."""

from layoutlab_encodings.cuts.largest import CutBounds, largest_cut
from layoutlab_encodings.cuts.oracle import find_model

__all__ = ["CutBounds", "find_model", "largest_cut"]
