from pathlib import Path
from typing import Annotated

import typer

from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.options import Json, ObjectiveName, ObjectiveOption
from layoutlab.cli.output import say, say_json


@graph_input
def command(
    source: GraphSource,
    out: Annotated[Path, typer.Option("-o", "--out", metavar="OUT", help="The file to write: .cnf, .lp or .mps.")],
    objective: ObjectiveOption = ObjectiveName.CUTWIDTH,
    at_most: Annotated[
        str | None, typer.Option("--at-most", metavar="K", help="Ask for a value of at most K. A .cnf needs it.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the SAT formula or the integer program of a digraph, for another solver.

    Example: layoutlab encode examples/semi-complete.txt --at-most 8 -o width.cnf
    """
    from layoutlab.solving.export import export_encoding

    encoding = export_encoding(source.one(), objective.value, out, at_most=at_most)
    if as_json:
        say_json(encoding.to_json())
        return
    say(f"Wrote {encoding.summary()}")
    say(encoding.meaning)
    say(encoding.decoding)
    say("The comments at the top of the file give each vertex's number.")
