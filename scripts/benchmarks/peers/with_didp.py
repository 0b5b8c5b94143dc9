"""A DIDPPy model for semi-complete digraphs. A state is the set of unplaced vertices, with its cut kept up to date.

Its dual bound is the degree bound on the cuts still to come. The solver is A*, on one thread: it proves optima sooner
here than the parallel beam search.
"""

from itertools import accumulate

import didppy as dp


def solve(n, arcs, objective, seconds, threads):
    operator = dp.FOperator.Max if objective == "cutwidth" else dp.FOperator.Plus
    model = _model(n, arcs, objective)
    solution = dp.CAASDy(model, f_operator=operator, time_limit=seconds, quiet=True).search()
    if solution.cost is None:
        return None, None, 0
    order = [int(transition.name) for transition in solution.transitions]
    return order, solution.cost, solution.cost if solution.is_optimal else solution.best_bound or 0


def _model(n, arcs, objective):
    pairs, indegrees, surplus = [[0] * n for _ in range(n)], [0] * n, [0] * n
    for u, v in arcs:
        pairs[u][v] += 1
        pairs[v][u] += 1
        indegrees[v] += 1
        surplus[v] += 1
        surplus[u] -= 1

    model = dp.Model()
    vertex = model.add_object_type(number=n)
    unplaced = model.add_set_var(object_type=vertex, target=list(range(n)))
    placed = model.add_element_var(object_type=model.add_object_type(number=n + 1), target=0)
    cut = model.add_int_var(target=0)
    pair = model.add_int_table(pairs)
    model.add_base_case([unplaced.is_empty()])
    for v in range(n):
        after = cut + (indegrees[v] - sum(pairs[v])) + pair[v, unplaced]
        rest = dp.IntExpr.state_cost()
        step = dp.Transition(
            name=str(v),
            cost=dp.max(after, rest) if objective == "cutwidth" else after + rest,
            preconditions=[unplaced.contains(v)],
            effects=[(unplaced, unplaced.remove(v)), (placed, placed + 1), (cut, after)],
        )
        model.add_transition(step)

    # Twice the cut at a set is at least its sum of (in - out) plus the number of pairs that it separates.
    floors = [max(0, (total + i * (n - i) + 1) // 2) for i, total in enumerate(accumulate(sorted(surplus), initial=0))]
    to_come = [(max if objective == "cutwidth" else sum)([0, *floors[i + 1 :]]) for i in range(n + 1)]
    model.add_dual_bound(model.add_int_table(to_come)[placed])
    return model
