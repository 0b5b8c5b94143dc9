"""From the arcs that a file lists to a digraph. Every format's loops, repeats and weights are settled here."""

import math
import re
from array import array
from collections.abc import Collection, Iterable, Sequence
from itertools import repeat
from unicodedata import normalize

import numpy as np

from layoutlab.formats.building.doubts import unstated_direction
from layoutlab.formats.reading import Options, Reading, shown
from layoutlab.formats.values import CELL_ERRORS, decimal_mark, is_numeric, is_whole, is_zero, parse_weight, tidy_name
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError, TooLargeError
from layoutlab.model.storage import INT64_ROOM, ArcList, Array
from layoutlab.model.text import counted

MAX_DENOMINATOR_DIGITS = 1000
SPACE_FIRST = "a comment needs a space before its `#`"


class Names(dict[str, int]):
    """The index of each vertex by any spelling of its name. A new name makes a new vertex."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.labels = list(known)
        self.update((name, index) for index, name in enumerate(self.labels))

    def __missing__(self, spelling: str) -> int:
        name = tidy_name(spelling)
        if not name:
            raise InputError("a vertex has no name")
        index = self[spelling] = self.setdefault(name, len(self.labels))
        if index == len(self.labels):
            self.labels.append(name)
        return index

    def check_lone(self, name: str, line: int) -> None:
        """Refuse a name alone on its line that is really an arc, typed with another delimiter than the rest."""
        parts = re.split(r"\s*[,;|]\s*|\s+", name.strip())
        if len(parts) in (2, 3) and parts[0] in self and parts[1] in self and all(map(is_numeric, parts[2:])):
            cause = f"{shown(name.strip())} looks like an arc with another delimiter than the rest"
            raise InputError(f"{cause}; if it is one name, give --delimiter", line=line)

    def check_cells(self) -> None:
        """Refuse what spreadsheets and data frames make of names: errors, and 2.0 in one column for 2 in another."""
        numbers = all(map(is_numeric, self.labels))
        for name in self.labels:
            if name in CELL_ERRORS:
                raise InputError(f"{name} is a spreadsheet's error, where a name should be")
            found = re.fullmatch(r"(\d+)(?:\.0+|(?:\.0+)?[eE]\+00)", name)
            if numbers and found and found[1] in self:
                raise InputError(f"the vertex {found[1]} is also written {name}: write the numbers alike")

    def notes(self) -> list[str]:
        """A warning of the first two names that may be one name mistyped."""
        first: dict[str, str] = {}
        for name in self.labels:
            likeness = normalize("NFKC", name).casefold().removesuffix(".0").rstrip(".") if len(name) > 1 else name
            if (other := first.setdefault(likeness, name)) != name:
                return [f"{shown(other)} and {shown(name)} look alike, but are two vertices"]
        return []

    def hash_notes(self) -> list[str]:
        """A warning of the first name that may be a number or another name, with a comment that touches it."""
        stems = ((name, name.partition("#")[0]) for name in self.labels if "#" in name)
        odd = next((name for name, stem in stems if stem in self or is_numeric(stem)), None)
        return [f"read {shown(odd)} as a name; {SPACE_FIRST}"] if odd else []


class _Codes(dict[str, int]):
    """Numbers the distinct spellings of weights, so that each is parsed once."""

    def __missing__(self, text: str) -> int:
        code = self[text] = len(self)
        return code


class Arcs:
    """Collects arcs between vertex indices, each with its line and the text of its weight."""

    def __init__(self, options: Options, *, usual_mark: str = ".", numbers: Collection[str] = ()) -> None:
        """`numbers` are spellings of weights that were never text, so that their `.` is beyond doubt."""
        self._numbers = numbers
        self.options = options
        self.notes: list[str] = []
        self.unused: dict[str, None] = {}  # The names of attributes that were passed over.
        self._usual_mark = usual_mark
        self._codes = _Codes({"1": 0})
        self._tails, self._heads, self._weights, self._lines = (array("i") for _ in range(4))
        self._edges = array("i")

    def __len__(self) -> int:
        return len(self._tails)

    def degree(self, vertex: int) -> int:
        return sum(int(np.count_nonzero(np.asarray(ends) == vertex)) for ends in (self._tails, self._heads))

    def add(self, tail: int, head: int, weight: str = "1", line: int = 0) -> None:
        self._tails.append(tail)
        self._heads.append(head)
        self._weights.append(self._codes[weight])
        self._lines.append(line)

    def add_edge(self, u: int, v: int, weight: str = "1", line: int = 0) -> None:
        """An undirected edge, in a format that may mix them with arcs."""
        self._edges.append(len(self))
        self.add(u, v, weight, line)

    def extend(self, tails: list[int], heads: list[int], weights: Iterable[str] | None, lines: Iterable[int]) -> None:
        self._tails.fromlist(tails)
        self._heads.fromlist(heads)
        self._weights.fromlist([0] * len(tails) if weights is None else list(map(self._codes.__getitem__, weights)))
        self._lines.fromlist(list(lines))

    def add_row(self, tail: int, heads: list[int], weights: Iterable[str] | None, line: int) -> None:
        self.extend([tail] * len(heads), heads, weights, repeat(line, len(heads)))

    def reading(
        self, format: str, labels: Sequence[str], *, directed: bool | None = True, rows: bool = False
    ) -> Reading:
        """The digraph. `directed` is None if the file does not say.

        With `rows`, the file is a matrix or the like: an edge shows at both ends, and 0 is no news.
        """
        n, is_unstated = len(labels), directed is None
        directed = directed is not False and not self.options.undirected and not 0 < len(self._edges) == len(self)
        for at in self._edges if directed else ():
            self._add_opposite(at)
        tails, heads, lines = (np.asarray(column) for column in (self._tails, self._heads, self._lines))
        weights, scale = self._integer_weights()
        keep = self._without(tails == heads, "loop", "loops", lines)
        zero = keep & (weights == 0)
        keep &= ~zero if rows else self._without(zero, "arc of weight 0", "arcs of weight 0", lines)
        tails, heads, weights, lines = tails[keep].astype(np.int64), heads[keep], weights[keep], lines[keep]
        symmetric = rows and len(tails) > 0 and _is_symmetric(n, tails, heads, weights)
        directed, mirror = directed and not symmetric, not directed and not symmetric
        if mirror:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        keys, weights = self._merged(tails * n + heads, weights, lines, labels)
        tails, heads = np.divmod(keys, max(n, 1))
        if directed and is_unstated:
            self.notes += unstated_direction(n, tails, heads)
        if mirror:
            tails, heads, weights = np.append(tails, heads), np.append(heads, tails), np.append(weights, weights)
        digraph = Digraph(ArcList.build(n, tails, heads, weights), labels, scale)
        # Sums and dropped loops may leave a smaller common denominator, which `induced` finds.
        return Reading(digraph.induced(range(n)) if scale > 1 else digraph, format, directed, tuple(self.notes))

    def undirected_rows(self, format: str, labels: Sequence[str]) -> Reading:
        """For formats that must list each edge at both of its ends."""
        tails, heads = np.asarray(self._tails, np.int64), np.asarray(self._heads, np.int64)
        lone = np.flatnonzero(~np.isin(heads * len(labels) + tails, tails * len(labels) + heads))
        if len(lone):
            u, v = labels[tails[lone[0]]], labels[heads[lone[0]]]
            raise InputError(f"{u} lists {v} as a neighbour, but {v} does not list {u}", line=self._lines[lone[0]])
        return self.reading(format, labels, directed=False, rows=True)

    def _add_opposite(self, at: int) -> None:
        if self._tails[at] != self._heads[at]:
            self._tails.append(self._heads[at])
            self._heads.append(self._tails[at])
            self._weights.append(self._weights[at])
            self._lines.append(self._lines[at])

    def _integer_weights(self) -> tuple[Array, int]:
        if self.options.unweighted:
            return np.array([not is_zero(text) for text in self._codes], np.int64)[np.asarray(self._weights)], 1
        mark = self.options.decimal or decimal_mark(text for text in self._codes if text not in self._numbers)
        values = []
        for code, text in enumerate(self._codes):
            try:
                values.append(parse_weight(text, "." if text in self._numbers else mark, self._usual_mark))
            except InputError as error:
                raise InputError(error.cause, line=self._lines[self._weights.index(code)] or None) from None
        scale = 1
        for denominator in {value.denominator for value in values}:
            scale = math.lcm(scale, denominator)
            if scale > 10**MAX_DENOMINATOR_DIGITS:
                raise TooLargeError(f"the weights' common denominator has over {MAX_DENOMINATOR_DIGITS} digits")
        integers = [value.numerator * (scale // value.denominator) for value in values]
        narrow = max(integers) * max(len(self), 1) < INT64_ROOM
        return np.array(integers, np.int64 if narrow else object)[np.asarray(self._weights)], scale

    def _without(self, dropped: Array, noun: str, plural: str, lines: Array) -> Array:
        if count := int(dropped.sum()):
            self.notes.append(f"dropped {counted(count, noun, plural)}{_first_at(lines[dropped])}")
        return ~dropped

    def _merged(self, keys: Array, weights: Array, lines: Array, labels: Sequence[str]) -> tuple[Array, Array]:
        """The arcs in order, each once."""
        order = np.argsort(keys, kind="stable")
        keys, weights = keys[order], weights[order]
        again = np.flatnonzero(keys[1:] == keys[:-1]) + 1
        if not len(again):
            return keys, weights
        firsts = np.delete(np.arange(len(keys)), again)
        repeats = counted(len(again), "repeated arc") + _first_at(lines[order[again]])
        if self.options.weighted:
            self.notes.append(f"summed {repeats}")
            return keys[firsts], np.add.reduceat(weights, firsts)
        if len(clashes := again[weights[again] != weights[again - 1]]):
            tail, head = (shown(labels[end]) for end in divmod(int(keys[clashes[0]]), len(labels)))
            cause = f"the arc {tail} -> {head} comes again with another weight: --weighted sums them"
            raise InputError(f"{cause}, --unweighted ignores them", line=int(lines[order[clashes[0]]]) or None)
        self.notes.append(f"dropped {repeats}; --weighted sums repeats")
        return keys[firsts], weights[firsts]


def _is_symmetric(n: int, tails: Array, heads: Array, weights: Array) -> bool:
    there, back = (ArcList.build(n, u.astype(np.int64), v, weights) for u, v in [(tails, heads), (heads, tails)])
    return all(map(np.array_equal, there.arrays(), back.arrays()))


def _first_at(lines: Array) -> str:
    first = int(lines.min())
    return f" ({'line' if len(lines) == 1 else 'first on line'} {first})" if first else ""


def numbered(n: int, first: int) -> list[str]:
    """The labels of vertices that have only numbers."""
    return list(map(str, range(first, first + n)))


def vertex_index(text: str, n: int, line: int, first: int = 1) -> int:
    """The index of the vertex that a file numbers from `first`."""
    if not (is_whole(text) and 0 <= (index := int(text) - first) < n):
        raise InputError(f"{shown(text)} is not a vertex: they are numbered {first} to {first + n - 1}", line=line)
    return index
