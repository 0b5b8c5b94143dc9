from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.options import Json, Seed, TimeLimit
from layoutlab.cli.output import say, say_json
from layoutlab.cli.widths import TargetWidth, say_vertices
from layoutlab.model.numbers import exact
from layoutlab.model.task import DEFAULT_TIME_LIMIT


@graph_input
def command(
    source: GraphSource,
    at_most: TargetWidth,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Reverse the fewest arcs that bring the cutwidth down to C.

    With --at-most 0 they are a minimum feedback arc set. Each arc counts once, whatever its weight.

    Example: layoutlab reverse examples/tournament.txt --at-most 0
    """
    from layoutlab.solving.modification import reverse_arcs

    c = exact(at_most, "--at-most")
    for digraph in source.each():
        reversal = reverse_arcs(digraph, c, time_limit=time_limit, seed=seed)
        if as_json:
            say_json(reversal.to_json())
        else:
            say(reversal.summary(), "bold")
            say_vertices("reversed", [f"{u} -> {v}" for u, v in reversal.reversed])
            say_vertices("ordering", reversal.ordering)
