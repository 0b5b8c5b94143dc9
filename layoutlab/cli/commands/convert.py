from typing import Annotated

import typer

from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.options import Json
from layoutlab.cli.output import say, say_json
from layoutlab.model.errors import InputError

Out = Annotated[str, typer.Option("-o", "--out", metavar="OUT", help="The file to write; - for standard output.")]
To = Annotated[
    str | None,
    typer.Option(
        "--to",
        metavar="FORMAT",
        help="edgelist, matrix (CSV), digraph6, graphml or dot. By default OUT's extension decides, or it is edgelist.",
    ),
]


@graph_input
def command(source: GraphSource, out: Out = "-", to: To = None, as_json: Json = False) -> None:
    """Write a graph in a format that other tools read.

    Example: layoutlab convert examples/league.csv -o league.graphml
    """
    from layoutlab.formats.files import convert

    if as_json and out == "-":
        raise InputError("--json takes standard output, so name a file for the graph with -o")
    record = convert(source.readings(), out, format=to)
    if as_json:
        say_json(record)
    elif out != "-":
        say(f"wrote {out} ({record['written_as']})")
