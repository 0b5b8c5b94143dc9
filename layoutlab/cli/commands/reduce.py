from pathlib import Path
from typing import Annotated

import typer

from layoutlab.cli.formulas import FormulaFile, SourceName, SourceOption
from layoutlab.cli.options import Json
from layoutlab.cli.output import say, say_json


def command(
    formula: FormulaFile,
    out: Annotated[Path | None, typer.Option("-o", "--out", metavar="OUT", help="Write the digraph here.")] = None,
    source: SourceOption = SourceName.NAE,
    basic: Annotated[
        bool, typer.Option("--basic", help="Write the sparse digraph D(φ), not its semi-complete complement.")
    ] = False,
    to: Annotated[
        str | None, typer.Option("--to", metavar="FORMAT", help="The format of OUT.", show_default="by extension")
    ] = None,
    as_json: Json = False,
) -> None:
    """Turn a formula into a semi-complete digraph, with thresholds for its cutwidth and OLA.

    The digraph is within either threshold exactly when the formula is satisfiable.

    Example: layoutlab reduce examples/fano.cnf -o fano.txt
    """
    from layoutlab.formats import read_formula, write
    from layoutlab.reductions.nae import reduce_formula

    reduction = reduce_formula(read_formula(formula), source=source)
    digraph = reduction.basic if basic else reduction.digraph
    if out is not None:
        write(digraph, out, format=to)
    if as_json:
        say_json({**reduction.to_json(), "arcs": digraph.arc_count})
        return
    say(reduction.summary())
    if out is not None:
        say(f"wrote {'D(φ)' if basic else 'the semi-complete digraph'}, with {digraph.arc_count} arcs, to {out}")
