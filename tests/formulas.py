"""Formulas with known answers, and satisfiability from the definition."""

from itertools import product

FANO = [[1, 2, 3], [1, 4, 5], [1, 6, 7], [2, 4, 6], [2, 5, 7], [3, 4, 7], [3, 5, 6]]
FANO_LESS_A_LINE = FANO[:-1]


def satisfies(clauses, assignment, source):
    truths = [[assignment[abs(literal)] == (literal > 0) for literal in clause] for clause in clauses]
    return all(any(truth) and (source == "sat" or not all(truth)) for truth in truths)


def solutions(clauses, source):
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    for values in product((False, True), repeat=len(variables)):
        assignment = dict(zip(variables, values, strict=True))
        if satisfies(clauses, assignment, source):
            yield assignment
