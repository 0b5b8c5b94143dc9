"""SAT and ILP encodings and the certificate checker. Nothing here imports layoutlab.

`sat` and `ilp` solve cutwidth and OLA, and `modification` deletes vertices or reverses arcs. Each loads its own solver.
"""

from layoutlab_encodings.errors import EncodingFault, TooLarge
from layoutlab_encodings.search import Solution

__all__ = ["EncodingFault", "Solution", "TooLarge"]
