"""The reduction from NAE-3SAT to cutwidth and OLA of semi-complete digraphs."""

from layoutlab.reductions.nae.gadgets import Gadget
from layoutlab.reductions.nae.reduction import Reduction, reduce_formula

__all__ = ["Gadget", "Reduction", "reduce_formula"]
