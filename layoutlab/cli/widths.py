"""What the commands that aim at a given width share."""

from collections.abc import Sequence
from typing import Annotated

import typer

from layoutlab.cli.output import say

TargetWidth = Annotated[str, typer.Option("--at-most", metavar="C", help="The cutwidth to stay within.")]


def say_vertices(title: str, vertices: Sequence[object]) -> None:
    if vertices:
        say(f"{title}: {', '.join(map(str, vertices))}")
