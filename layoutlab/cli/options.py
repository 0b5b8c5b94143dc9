"""Options that mean the same in every command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ObjectiveName(StrEnum):
    CUTWIDTH = "cutwidth"
    OLA = "ola"


def file_only(path: Path | None) -> Path | None:
    """The callback of an output that cannot be streamed: `-` would become a file of that name."""
    if str(path) == "-":
        raise typer.BadParameter("this cannot go to standard output, so name a file")
    return path


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[
    float, typer.Option("--time-limit", metavar="SECONDS", help="Stop after this long; inf for never.")
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Seed of every random choice.")]
ObjectiveOption = Annotated[ObjectiveName, typer.Option("--objective", case_sensitive=False, help="What to minimise.")]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="OUT", help="Draw a picture: .png, .svg or .pdf.")]
CertificateOut = Annotated[
    Path | None,
    typer.Option(
        "--certificate", metavar="OUT", callback=file_only, help="Write evidence that `layoutlab check` verifies."
    ),
]
MemoryLimit = Annotated[
    str | None,
    typer.Option(
        "--memory-limit", metavar="SIZE", help="Working memory, such as 2G.", show_default="half the machine's"
    ),
]
