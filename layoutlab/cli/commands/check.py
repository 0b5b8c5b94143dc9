from pathlib import Path
from typing import Annotated

import typer

from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.options import Json, TimeLimit
from layoutlab.cli.output import finish, say, say_json
from layoutlab.model.task import DEFAULT_TIME_LIMIT


@graph_input
def command(
    source: GraphSource,
    certificate: Annotated[Path, typer.Argument(metavar="CERTIFICATE", help="A file written by --certificate.")],
    export: Annotated[
        Path | None, typer.Option(metavar="STEM", help="Write the DRAT refutation as STEM.cnf and STEM.drat.")
    ] = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: Json = False,
) -> None:
    """Verify a certificate against the digraph, or the formula, in FILE, without trusting any solver.

    Exits with 1 if the certificate is false, damaged or made for something else, and with 3 at a limit of time or size.

    Example: layoutlab solve examples/league.csv --certificate c.json && layoutlab check examples/league.csv c.json
    """
    from layoutlab.certificates.checking import check_file

    outcome = check_file(source.path, source.one, certificate, time_limit, export)
    if as_json:
        say_json(outcome.to_json())
    else:
        colour = "red" if outcome.valid is False else "yellow" if outcome.proves in (None, "upper bound") else "green"
        say(outcome.summary(), f"bold {colour}")
        if outcome.source:
            say(f"thresholds of the reduced digraph: {outcome.thresholds or 'not proved'}")
        if outcome.proofs:
            say(f"checked: {', '.join(outcome.proofs)}")
    finish(outcome.truth)
