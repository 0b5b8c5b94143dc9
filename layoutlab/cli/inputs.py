"""The FILE argument and the reading options, which every command that takes a graph shares."""

import functools
import inspect
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from layoutlab.cli.output import note
from layoutlab.model.errors import InputError

if TYPE_CHECKING:
    from layoutlab.formats import Reading
    from layoutlab.model.digraph import Digraph


@dataclass(frozen=True)
class GraphSource:
    """A graph file that has not been read yet. Reading it reports on stderr how it was understood."""

    path: str
    options: dict[str, Any]
    quiet: bool

    @property
    def name(self) -> str:
        from layoutlab.formats.source.opening import name_of

        return name_of(self.path)

    def one(self) -> "Digraph":
        """The file's only graph."""
        from layoutlab.formats.files import only

        return self._announced(only(self._read(), self.name)).digraph

    def each(self) -> Iterator["Digraph"]:
        """The file's graphs, as they arrive."""
        return (reading.digraph for reading in self.readings())

    def readings(self) -> Iterator["Reading"]:
        return map(self._announced, self._read())

    def _read(self) -> Generator["Reading", None, None]:
        from layoutlab.formats import read_all

        return read_all(self.path, **self.options)

    def _announced(self, reading: "Reading") -> "Reading":
        for text in reading.notes:
            note(f"note: {self.name}: {text}")
        if not self.quiet:
            note(f"{self.name}: {reading.describe()}")
        return reading


def _option(name: str, kind: Any, default: object, help: str, metavar: str | None = None) -> inspect.Parameter:
    flag = "--header/--no-header" if name == "header" else f"--{name}"
    option = typer.Option(flag, help=help, metavar=metavar, rich_help_panel="Reading FILE", show_default=False)
    annotation = Annotated[kind, option]
    return inspect.Parameter(f"read_{name}", inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


_FILE = Annotated[str, typer.Argument(metavar="FILE", help="A graph, table or matrix; - for standard input.")]
_OPTIONS = (
    _option("format", str | None, None, "Such as edgelist, matrix or metis. Recognised if not given.", "NAME"),
    _option("undirected", bool, False, "Make each arc an edge."),
    _option("weighted", bool, False, "Use win counts, Matrix Market values and DOT hints; sum repeated arcs."),
    _option("unweighted", bool, False, "Ignore the weights in the file."),
    _option(
        "columns",
        list[str] | None,
        None,
        "Columns by heading or number. Roles: source, target, weight; winner, loser; "
        "home, away, score, home_score, away_score, home_wins, away_wins.",
        "ROLE=NAME,...",
    ),
    _option("header", bool | None, None, "Whether the first row is a header, and no part of the graph."),
    _option("delimiter", str | None, None, "What separates the fields: , ; | tab or space.", "MARK"),
    _option("decimal", str | None, None, "The decimal mark: . or ,", "MARK"),
    _option("encoding", str | None, None, "The text encoding, such as cp1250.", "NAME"),
    _option("sheet", str | None, None, "The sheet of a workbook.", "NAME"),
)


def _columns(texts: list[str] | None) -> dict[str, str]:
    columns = {}
    for item in ",".join(texts).split(",") if texts else []:
        role, equals, name = item.partition("=")
        if not equals:
            raise InputError(f"--columns takes ROLE=NAME pairs, such as source=From,target=To, not {item!r}")
        columns[role.strip().lower().replace("-", "_")] = name.strip()
    return columns


def graph_input(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command, whose first parameter takes a `GraphSource`, the FILE argument and the reading options."""
    first, *rest = inspect.signature(command, eval_str=True).parameters.values()

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        options = {option.name.removeprefix("read_"): arguments.pop(option.name) for option in _OPTIONS}
        options["columns"] = _columns(options["columns"])
        command(GraphSource(arguments.pop(first.name), options, bool(arguments.get("as_json"))), **arguments)

    parameters = [first.replace(annotation=_FILE), *rest, *_OPTIONS]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
