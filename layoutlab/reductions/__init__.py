"""Reductions between layout problems and others. They build instances, and solve nothing."""
