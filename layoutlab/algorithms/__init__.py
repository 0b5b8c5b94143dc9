"""Combinatorial algorithms. Nothing here calls a SAT or ILP solver."""
