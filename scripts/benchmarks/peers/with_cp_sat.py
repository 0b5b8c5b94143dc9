"""A CP-SAT model for semi-complete digraphs, on "v is in prefix i" variables.

It has the tight form that layoutlab's own ILP uses: the cut at a set S is the sum of its indegrees, less C(|S|, 2),
less the symmetric pairs inside S. So only symmetric pairs need further variables.
"""

import math
from collections import Counter

from ortools.sat.python import cp_model


def solve(n, arcs, objective, seconds, threads):
    model = cp_model.CpModel()
    inside = {(v, i): model.new_bool_var("") for v in range(n) for i in range(1, n)}
    for v, i in inside:
        if i + 1 < n:
            model.add_implication(inside[v, i], inside[v, i + 1])
    cuts = [_cut(model, [inside[v, i] for v in range(n)], i, arcs) for i in range(1, n)]
    if objective == "cutwidth":
        width = model.new_int_var(0, len(arcs), "")
        for cut in cuts:
            model.add(cut <= width)
        model.minimize(width)
    else:
        model.minimize(sum(cuts))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    # By default the implications stay out of the linear relaxation, which makes it far weaker.
    solver.parameters.linearization_level = 2
    solver.parameters.subsolvers.append("max_lp")
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None, 0
    order = sorted(range(n), key=lambda v: -sum(solver.value(inside[v, i]) for i in range(1, n)))
    return order, round(solver.objective_value), math.ceil(solver.best_objective_bound - 1e-6)


def _cut(model, inside, size, arcs):
    model.add(sum(inside) == size)
    indegrees = Counter(v for _, v in arcs)
    together = []
    for (u, v), count in Counter(tuple(sorted(arc)) for arc in arcs).items():
        if count == 2:
            together.append(model.new_bool_var(""))
            model.add_implication(together[-1], inside[u])
            model.add_implication(together[-1], inside[v])
    return sum(indegrees[v] * member for v, member in enumerate(inside)) - math.comb(size, 2) - sum(together)
