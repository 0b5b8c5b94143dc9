"""Cutwidth and OLA as propositional formulas, solved by CaDiCaL through PySAT."""

from layoutlab_encodings.sat.minimise import solve

__all__ = ["solve"]
