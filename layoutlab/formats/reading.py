"""What a reader is told, and what it hands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError
from layoutlab.model.text import counted, counted_vertices

ROLES = (
    *("source", "target", "weight", "winner", "loser"),
    *("home", "away", "score", "home_score", "away_score", "home_wins", "away_wins"),
)
DELIMITERS = {",": ",", ";": ";", "|": "|", "tab": "\t", "space": None}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The user's answers to what a file leaves open. `read` documents them."""

    undirected: bool = False
    weighted: bool = False
    unweighted: bool = False
    columns: Mapping[str, str | int] = field(default_factory=dict)
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.weighted and self.unweighted:
            raise InputError("--weighted and --unweighted contradict each other")
        if unknown := [role for role in self.columns if role not in ROLES]:
            raise InputError(f"--columns has no role {shown(unknown[0])}: the roles are {', '.join(ROLES)}")
        if self.delimiter not in (None, *DELIMITERS):
            raise InputError(f"--delimiter is one of {' '.join(DELIMITERS)}, and not {self.delimiter!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is . or , and not {self.decimal!r}")


class Aliased(Digraph):
    """A digraph whose file gives each vertex a second name, such as an id, which certificates and orderings may use."""

    aliases: Sequence[str] = ()

    @classmethod
    def of(cls, digraph: Digraph, aliases: Sequence[str]) -> Digraph:
        aliased = cls(digraph._storage, digraph.labels, digraph.scale)
        aliased.aliases = list(aliases)
        return aliased


@dataclass(frozen=True)
class Reading:
    """One graph of a file, and how it was understood. `notes` tell what was dropped or assumed."""

    digraph: Digraph
    format: str
    directed: bool = True
    notes: tuple[str, ...] = ()

    def describe(self) -> str:
        """Format, vertices, arcs, direction and class, in one line."""
        digraph = self.digraph
        facts = [
            counted_vertices(digraph.n),
            counted(digraph.arc_count, "arc"),
            "directed" if self.directed else "undirected",
            *(["weighted"] if digraph.is_weighted else []),
            digraph.kind,
        ]
        return f"{self.format}, {', '.join(facts)}"

    def to_json(self) -> dict[str, Any]:
        digraph = self.digraph
        return {
            "format": self.format,
            "vertices": digraph.n,
            "arcs": digraph.arc_count,
            "directed": self.directed,
            "weighted": digraph.is_weighted,
            "class": digraph.kind,
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return f"<Reading: {self.describe()}>"


def shown(text: object) -> str:
    """A piece of the file, quoted and short enough for a message."""
    whole = str(text)
    return repr(whole if len(whole) <= 60 else whole[:57] + "...")
