from typing import Annotated

import typer

from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.layout import say_layout
from layoutlab.cli.live import live_line
from layoutlab.cli.options import Json, MemoryLimit, ObjectiveName, ObjectiveOption, Seed, TimeLimit
from layoutlab.cli.output import say, say_json
from layoutlab.model.errors import Interrupted
from layoutlab.model.result import Result
from layoutlab.model.task import DEFAULT_TIME_LIMIT
from layoutlab.solving.engines import ENGINES


@graph_input
def command(
    source: GraphSource,
    objective: ObjectiveOption = ObjectiveName.CUTWIDTH,
    engine: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(ENGINES)}.")] = "auto",
    at_most: Annotated[
        str | None, typer.Option(metavar="K", help="Only decide whether the optimum is at most K.")
    ] = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Cores to use.", show_default="all")] = None,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Find an ordering of least width or cost, and prove it optimal.

    At the time limit, or on Ctrl-C, it prints the best ordering so far and a proved lower bound.

    Example: layoutlab solve examples/league.csv --objective ola
    """
    from layoutlab.solving.solve import solve

    for digraph in source.each():
        try:
            with live_line("solving") as show:
                result = solve(
                    digraph,
                    objective,
                    engine=engine,
                    time_limit=time_limit,
                    at_most=at_most,
                    seed=seed,
                    memory_limit=memory_limit,
                    threads=threads,
                    on_progress=lambda lower, value: show(f"{lower} <= {objective} <= {value}"),
                )
        except Interrupted as interrupted:
            _print(interrupted.result, as_json)
            raise
        _print(result, as_json)


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        say_json(result.to_json())
        return
    say_layout(result.ordering, result.cut_vector)
    say(result.summary(), "bold green" if result.status == "optimal" else "bold yellow")
    say(f"lower bound: {result.proof}; engine {result.engine}, {result.seconds:.2f} s")
    if result.at_most is not None:
        answer = {True: "yes", False: "no", None: "undecided"}[result.answer]
        say(f"{result.objective} at most {result.at_most}: {answer}", "bold")
