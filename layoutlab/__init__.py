"""Cutwidth and optimal linear arrangement of digraphs, cross-checked by independent engines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from layoutlab.formats import read
    from layoutlab.model.convert import as_digraph
    from layoutlab.model.digraph import Digraph
    from layoutlab.model.errors import InputError, LayoutlabError
    from layoutlab.model.ordering import cut_vector
    from layoutlab.model.result import Result
    from layoutlab.solving.solve import cutwidth, ola, solve
    from layoutlab.verification.crosscheck import crosscheck
    from layoutlab.verification.reduction import validate_reduction

__all__ = [
    "Digraph",
    "InputError",
    "LayoutlabError",
    "Result",
    "as_digraph",
    "crosscheck",
    "cut_vector",
    "cutwidth",
    "ola",
    "read",
    "solve",
    "validate_reduction",
]

# Loaded on first use, so that `layoutlab --help` does not wait for numpy.
_HOMES = {
    "formats": ["read"],
    "model.convert": ["as_digraph"],
    "model.digraph": ["Digraph"],
    "model.errors": ["InputError", "LayoutlabError"],
    "model.ordering": ["cut_vector"],
    "model.result": ["Result"],
    "solving.solve": ["cutwidth", "ola", "solve"],
    "verification.crosscheck": ["crosscheck"],
    "verification.reduction": ["validate_reduction"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"layoutlab.{module}"), name)
    raise AttributeError(f"module 'layoutlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
