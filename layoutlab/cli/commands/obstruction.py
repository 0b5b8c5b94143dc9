from layoutlab.cli.inputs import GraphSource, graph_input
from layoutlab.cli.options import Json, TimeLimit
from layoutlab.cli.output import say, say_json
from layoutlab.cli.widths import TargetWidth, say_vertices
from layoutlab.model.numbers import exact
from layoutlab.model.task import DEFAULT_TIME_LIMIT


@graph_input
def command(
    source: GraphSource, at_most: TargetWidth, time_limit: TimeLimit = DEFAULT_TIME_LIMIT, as_json: Json = False
) -> None:
    """Find a minimal set of vertices that forces the cutwidth above C.

    Exits 3 if the time runs out before the set is proved minimal.

    Example: layoutlab obstruction examples/semi-complete.txt --at-most 1
    """
    from layoutlab.solving.obstruction import obstruction

    c = exact(at_most, "--at-most")
    for digraph in source.each():
        found = obstruction(digraph, c, time_limit=time_limit)
        if as_json:
            say_json(found.to_json())
        else:
            say(found.summary(), "bold")
            say_vertices("obstruction", found.vertices or [])
