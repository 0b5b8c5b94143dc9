"""Orderings of a digraph's vertices."""

import csv
import json
from collections.abc import Iterator
from contextlib import suppress

from layoutlab.formats.reading import Aliased, Options, shown
from layoutlab.formats.source.cells import before_hash, words
from layoutlab.formats.source.opening import FilePath, content_lines, opened
from layoutlab.formats.values import tidy_name
from layoutlab.model.convert import GraphLike, as_digraph
from layoutlab.model.digraph import Label
from layoutlab.model.errors import InputError
from layoutlab.model.ordering import ordering_indices

# Names, each with its line if that is known.
_Listed = list[tuple[int | None, str]]


def read_ordering(path: FilePath, digraph: GraphLike) -> list[Label]:
    """An ordering of all the digraph's vertices, from a file or from standard input for `-`, in linear time.

    The file has one label a line, or labels between spaces or commas, or is a JSON list, or is what `solve --json`
    printed. A vertex that is unknown, repeated or absent is an InputError.

    Args:
        path: The file, or `-` for standard input.
        digraph: The Digraph whose vertices the file names.

    Returns:
        The labels, first to last.

    >>> import layoutlab, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "order.txt").write_text("b a")
    ...     read_ordering(f"{folder}/order.txt", layoutlab.as_digraph([("a", "b")]))
    ['b', 'a']
    """
    model = as_digraph(digraph)
    labels = {tidy_name(str(label)): label for label in model.labels}
    aliases = model.aliases if isinstance(model, Aliased) else ()
    namings = [labels, dict(zip(aliases, model.labels, strict=True))] if aliases else [labels]
    with opened(path, Options()) as source:
        text = source.text if labels else ""
        # Labels may hold spaces, commas or brackets, so the vertices themselves tell which spelling this is.
        choices = ((names, naming) for naming in namings for names in _spellings(text))
        listed, labels = max(choices, key=lambda choice: _fit(*choice))
        seen = set()
        for line, name in listed:
            if name not in labels:
                raise InputError(f"the digraph has no vertex {shown(name)}", line=line)
            if name in seen:
                raise InputError(f"the ordering repeats vertex {shown(name)}", line=line)
            seen.add(name)
        return model.named(ordering_indices(model, [labels[name] for _, name in listed]))


def _fit(names: _Listed, labels: dict[str, Label]) -> tuple[int, bool]:
    known = [name for _, name in names if name in labels]
    return len(set(known)), len(known) == len(names) > 0


def _spellings(text: str) -> Iterator[_Listed]:
    with suppress(ValueError, RecursionError):
        value = json.loads(text)
        value = value.get("ordering") if isinstance(value, dict) else value
        if isinstance(value, list):
            yield [(None, tidy_name(str(name))) for name in value]
    for comments in ("#", ()):
        lines = list(content_lines(text, comments))
        yield [(line, tidy_name(content)) for line, content in lines]
        with suppress(InputError):
            yield [(line, tidy_name(name)) for line, content in lines for name in words(content)]
        if comments and "#" in text:
            with suppress(InputError):
                yield [(line, tidy_name(name)) for line, content in lines for name in words(before_hash(content))]
        for delimiter in ",;\t":
            with suppress(csv.Error):
                yield [(line, name) for line, content in lines for name in _cells(content, delimiter) if name]


def _cells(line: str, delimiter: str) -> Iterator[str]:
    return map(tidy_name, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
