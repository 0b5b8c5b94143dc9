"""The formula for whole orderings as a DIMACS file."""

import os
from collections.abc import Sequence

from layoutlab_encodings.cut_form import tightest_form
from layoutlab_encodings.instance import Instance, Objective
from layoutlab_encodings.sat.formula import Formula
from layoutlab_encodings.sat.minimise import first_floors, require_room
from layoutlab_encodings.sat.prefixes import Prefixes
from layoutlab_encodings.search import DEFAULT_MEMORY

DECODING = (
    "With n vertices, variable (i - 1) * n + v + 1 is true when vertex v is among the first i, for v = 0..n-1 and "
    "i = 1..n-1. To get the ordering, sort the vertices by how many of their variables are false."
)


def write_cnf(
    instance: Instance, objective: Objective, at_most: int, path: os.PathLike[str], comments: Sequence[str] = ()
) -> tuple[int, int]:
    """Write a formula that is satisfiable iff some ordering has a value <= `at_most`. Count variables and clauses."""
    form = tightest_form(instance)
    require_room(form, objective, at_most, DEFAULT_MEMORY)
    lines: list[str] = []
    formula = Formula(lambda clause: lines.append(" ".join(map(str, clause)) + " 0\n"))
    exceeds = Prefixes(formula, form, range(1, form.n)).value(objective, at_most, first_floors(form))
    formula.add(-exceeds(at_most))
    with open(path, "w", encoding="ascii", newline="\n") as file:
        file.writelines(f"c {comment}\n" for comment in comments)
        file.write(f"p cnf {formula.variables} {formula.clauses}\n")
        file.writelines(lines)
    return formula.variables, formula.clauses
