"""The table of engines. A new engine is a function from Task to Bounds, and a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from layoutlab.model.errors import InputError
from layoutlab.model.task import Bounds, Task

Family = Literal["combinatorial", "sat", "ilp"]


@dataclass(frozen=True)
class Engine:
    name: str
    family: Family | None  # None for an engine that mixes families, and so is no independent voice.
    run: Callable[[Task], Bounds]


@dataclass(frozen=True)
class _Lazy:
    """A function of layoutlab, imported when it is called: numba and the solvers are slow to load."""

    module: str
    function: str

    def __call__(self, task: Task) -> Bounds:
        bounds: Bounds = getattr(import_module(f"layoutlab.{self.module}"), self.function)(task)
        return bounds


_TABLE = [
    Engine("auto", None, _Lazy("solving.auto", "solve_auto")),
    Engine("sort", "combinatorial", _Lazy("algorithms.degrees", "solve_by_sorting")),
    Engine("dp", "combinatorial", _Lazy("algorithms.subset_dp", "solve_by_subsets")),
    Engine("search", "combinatorial", _Lazy("algorithms.exact.engine", "solve_by_search")),
    Engine("subexponential", "combinatorial", _Lazy("algorithms.subexponential", "solve_subexponential")),
    Engine("pure", "combinatorial", _Lazy("algorithms.pure_vertices", "solve_by_pure_vertices")),
    Engine("sat", "sat", _Lazy("solving.encoded", "solve_by_sat")),
    Engine("ilp", "ilp", _Lazy("solving.encoded", "solve_by_ilp")),
]
ENGINES = {engine.name: engine for engine in _TABLE}


def find_engine(name: str) -> Engine:
    if name not in ENGINES:
        raise InputError(f"unknown engine {name!r}: choose from {', '.join(ENGINES)}")
    return ENGINES[name]
