"""The certificate checker: no search, no floating point, and no code in common with any solver.

`data` reads the file and `layout` or `formula` checks its statement. Lower bounds are checked by `positions`,
`prefixes` and `refutation`, on the cuts that `graph` counts. Each module opens with why its rule is sound.
"""

from layoutlab_encodings.checker.data import MAX_BYTES, VERSION, Clock, Expired, Rejected, load
from layoutlab_encodings.checker.formula import check_formula
from layoutlab_encodings.checker.graph import Graph
from layoutlab_encodings.checker.layout import check_layout

__all__ = ["MAX_BYTES", "VERSION", "Clock", "Expired", "Graph", "Rejected", "check_formula", "check_layout", "load"]
