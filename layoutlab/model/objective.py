"""The two objectives, as functions of a cut vector."""

from collections.abc import Iterable
from typing import Literal, TypeVar

from layoutlab.model.errors import InputError
from layoutlab.model.numbers import Number

Objective = Literal["cutwidth", "ola"]
OBJECTIVES: tuple[Objective, ...] = ("cutwidth", "ola")

_N = TypeVar("_N", int, Number)


def as_objective(name: str) -> Objective:
    for objective in OBJECTIVES:
        if str(name).lower() == objective:
            return objective
    raise InputError(f"unknown objective {name!r}: choose cutwidth or ola")


def measure(objective: Objective, cuts: Iterable[_N]) -> _N:
    """The width (largest cut) or the cost (sum of the cuts)."""
    return max(cuts, default=0) if objective == "cutwidth" else sum(cuts)
