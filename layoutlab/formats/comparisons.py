"""From matches and ballots to arcs: by majority, or as win counts."""

from collections.abc import Iterable, Sequence

from layoutlab.formats.arcs import Arcs
from layoutlab.formats.reading import Options, Reading


class Comparisons:
    """How often each side beat each other side that it met."""

    def __init__(self) -> None:
        self._wins: dict[tuple[int, int], int] = {}

    def add(self, winner: int, loser: int, times: int = 1) -> None:
        """Record wins; 0 of them is a draw."""
        self._wins[winner, loser] = self._wins.get((winner, loser), 0) + times
        self._wins.setdefault((loser, winner), 0)

    def reading(self, format: str, labels: Sequence[str], options: Options, notes: Iterable[str] = ()) -> Reading:
        """The side with more wins gets the arc, and equal wins give both. Under `weighted`, the wins are the arcs."""
        arcs = Arcs(options)
        arcs.notes += notes
        for (u, v), wins in self._wins.items():
            if options.weighted and wins:
                arcs.add(u, v, str(wins))
            elif not options.weighted and wins >= self._wins[v, u]:
                arcs.add(u, v)
        return arcs.reading(f"{format} {'as win counts' if options.weighted else 'by majority'}", labels)
