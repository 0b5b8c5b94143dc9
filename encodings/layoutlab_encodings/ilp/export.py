"""The program for whole orderings as an LP or MPS file."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from layoutlab_encodings.cut_form import median_form
from layoutlab_encodings.ilp.prefixes import Program, one_way, require_solvable
from layoutlab_encodings.instance import Instance, Objective
from layoutlab_encodings.search import DEFAULT_MEMORY

DECODING = (
    "With n vertices, variable x_v_i is 1 when vertex v is among the first i, for v = 0..n-1 and i = 1..n-1. To get "
    "the ordering, sort the vertices by how many of their variables are 0. Set the solver's relative gap to 0."
)


def write_program(
    instance: Instance,
    objective: Objective,
    at_most: int | None,
    path: os.PathLike[str],
    dialect: Literal["lp", "mps"],
    comments: Sequence[str] = (),
) -> tuple[int, int]:
    """Write a program whose optimum is the digraph's, or none if above `at_most`. Count variables and constraints."""
    form = one_way(median_form(instance))
    require_solvable(form, DEFAULT_MEMORY)
    if at_most is not None:  # No value lies outside this range, and a bound far outside it is no float.
        at_most = max(-1, min(at_most, instance.n * sum(instance.in_weights)))
    program = Program(form, range(1, form.n))
    if objective == "cutwidth" or form.n < 2:  # Without any cut, OLA would have no variable to write.
        program.minimise_width(0, at_most)
    else:
        program.minimise_cost([0] * form.n, at_most)
    problem = program.problem
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, "program")
        (problem.writeLP if dialect == "lp" else problem.writeMPS)(str(bare))
        mark = "\\" if dialect == "lp" else "*"
        text = "".join(f"{mark} {comment}\n" for comment in comments) + bare.read_text(encoding="ascii")
    Path(path).write_text(text, encoding="ascii", newline="\n")
    return problem.numVariables(), problem.numConstraints()
