"""The classes of digraphs that the algorithms need, and errors that say why an input is outside them."""

import numbers

import numpy as np

from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError, PreconditionError


def whole(value: object, what: str, *, least: int | None = 0) -> int:
    if not isinstance(value, numbers.Integral):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    if least is not None and int(value) < least:
        raise InputError(f"{what} must be at least {least}, not {value}")
    return int(value)


def scaled_bound(digraph: Digraph, bound: object) -> int:
    """A target width or cost, in the digraph's integer weights."""
    scaled = digraph.scaled_floor(bound)
    if scaled < 0:
        raise InputError(f"the bound must be at least 0, not {bound}")
    return scaled


def require_unweighted(digraph: Digraph, who: str) -> None:
    if digraph.is_weighted:
        u, v, weight = next(arc for arc in digraph.arcs() if arc[2] != 1)
        raise PreconditionError(f"{who} needs an unweighted digraph, but the arc from {u!r} to {v!r} weighs {weight}")


def require_every_pair(digraph: Digraph, who: str) -> None:
    """Semi-complete, with any weights."""
    if digraph.is_semi_complete:
        return
    absent = digraph.is_nearly_complete
    tails, heads, _ = (digraph.complement() if absent else digraph).arc_arrays()
    for u in range(digraph.n):
        listed = np.bincount(np.concatenate((heads[tails == u], tails[heads == u])), minlength=digraph.n)
        strangers = [v for v in np.flatnonzero(listed == (2 if absent else 0)).tolist() if v != u]
        if strangers:
            first, second = digraph.named((u, strangers[0]))
            raise PreconditionError(f"{who} needs a semi-complete digraph, but no arc joins {first!r} and {second!r}")


def require_semi_complete(digraph: Digraph, who: str) -> None:
    """Semi-complete and unweighted."""
    require_every_pair(digraph, who)
    require_unweighted(digraph, who)
