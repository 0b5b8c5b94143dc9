"""The ILP's branch and cut: each bound and rule against a list of every ordering."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest

from layoutlab.generators import random_digraph, random_semi_complete
from layoutlab_encodings import EncodingFault, ilp
from layoutlab_encodings.constraints import Constraints
from layoutlab_encodings.ilp import branching, minimise, relaxation
from layoutlab_encodings.ilp.local_search import LocalSearch
from layoutlab_encodings.instance import Instance
from layoutlab_encodings.layout_search import LayoutSearch
from layoutlab_encodings.search import Stop
from tests.effort import drawn_cases
from tests.layoutlab_encodings.test_constraints import allowed_orderings, satisfiable_constraints, satisfies
from tests.layoutlab_encodings.test_independent import assert_solver_proves
from tests.layoutlab_encodings.test_optima import each_objective
from tests.oracles import plain_dp

BRANCHED = "HiGHS bounded the branches, with multipliers checked in integers (model: the bare definition)"


class Case:
    """A small digraph, perhaps with constraints, and the sides and cuts of every allowed ordering by size."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.n = n = rng.randint(3, 6)
        choices = rng.choice([(0, 1), (0, 0, 1), (0, 1, 1), range(40), (0, 1, 1500, 1501)])
        self.weights = np.array([[rng.choice(choices) * (u != v) for v in range(n)] for u in range(n)])
        self.arcs = [(u, v, self.weights[u, v]) for u, v in permutations(range(n), 2)]
        self.at, self.before = satisfiable_constraints(n, rng) if seed % 2 else ({}, [])
        self.constraints = Constraints(n, self.at, self.before)
        self.orderings = allowed_orderings(n, self.at, self.before)
        inside = np.argsort(self.orderings)[:, None, :] < np.arange(n + 1)[:, None]
        self.sides = np.where(inside, 1, -1)
        self.cuts = np.einsum("oiu,uv,oiv->oi", ~inside, self.weights, inside)

    def some_of(self, sides, share):
        return sides * np.reshape([self.rng.random() < share for _ in range(sides.size)], sides.shape)


def spoil_multipliers(monkeypatch, spoil):
    def spoilt(*arguments, solve=relaxation.approximate):
        values, multipliers = solve(*arguments)
        return values, spoil(multipliers)

    monkeypatch.setattr(relaxation, "approximate", spoilt)


SPOILERS = {
    "as given": lambda y: y,
    "noisy": lambda y: y + np.random.default_rng(0).normal(0, 0.05, len(y)),
    "huge": lambda y: np.random.default_rng(0).normal(0, 1e30, len(y)),
}


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_bounds_and_fixings_hold_for_every_ordering_whatever_the_multipliers(monkeypatch, spoiler):
    spoil_multipliers(monkeypatch, SPOILERS[spoiler])
    tight = fixed = 0
    for case in map(Case, range(40)):
        sizes = case.rng.choice([list(range(1, case.n)), [case.n // 2]])
        program = relaxation.Relaxation(case.weights, sizes, case.before, lambda: None)
        hidden, point = case.rng.choice(case.sides)[sizes], program.origin()
        for share in 0, 0, 0, 0.2, 0.4:
            known = case.some_of(hidden, share)
            known[0, :2] = 0
            point, bound = program.solve(known, point, 60)
            fits = (case.sides[:, sizes] * known >= 0).all(axis=(1, 2))
            sides, totals = case.sides[fits][:, sizes], case.cuts[fits][:, sizes].sum(axis=1)
            room = totals.astype(object) * bound.unit - bound.least
            assert (np.where(sides > 0, bound.inside, bound.outside).sum(axis=1).max(axis=1) <= room).all()
            assert bound.proved <= totals.min()
            inside, outside = bound.sides(int(totals.min()))
            best = sides[totals == totals.min()]
            assert not (inside & (best < 0)).any() and not (outside & (best > 0)).any()
            tight, fixed = tight + (bound.proved == totals.min()), fixed + inside.any()
    assert spoiler == "huge" or min(tight, fixed) > 50


def test_settling_keeps_every_ordering_and_completes_only_to_an_allowed_one():
    refuted = 0
    for case in map(Case, range(300)):
        wish = np.where(np.argsort(case.rng.sample(range(case.n), case.n)) < np.arange(case.n + 1)[:, None], 1, -1)
        known = case.some_of(wish, case.rng.choice([0.1, 0.3, 1]))
        left = case.sides[(case.sides * known >= 0).all(axis=(1, 2))]
        sides = branching.settled(known > 0, known < 0, case.constraints)
        refuted += sides is None
        assert not len(left) if sides is None else (left * sides >= 0).all() and (len(left) or not sides.all())
    assert 30 < refuted < 150


@each_objective
@pytest.mark.parametrize("multipliers", [1, 0], ids=["with bounds", "by branching alone"])
def test_matches_brute_force_without_local_search(monkeypatch, objective, multipliers):
    """Local search finds these optima at once, which would hide a lost branch."""
    monkeypatch.setattr(minimise, "_suits_triangles", lambda *_: True)
    monkeypatch.setattr(LocalSearch, "improved", lambda _, ordering, *__: list(ordering))
    monkeypatch.setattr(branching.Tree, "_round", lambda *_: None)
    spoil_multipliers(monkeypatch, lambda y: multipliers * y)
    for case in map(Case, range(drawn_cases(40))):
        if multipliers or case.n < 5:
            values = (np.max if objective == "cutwidth" else np.sum)(case.cuts, axis=1)
            optimum, reports = values.min(), []
            options = {"at": case.at, "before": case.before, "start": case.orderings[values.argmax()]}
            assert_solver_proves(ilp, case.n, case.arcs, objective, optimum, **options)
            yes, no = (
                ilp.solve(case.n, case.arcs, objective, at_most=at_most, on_progress=reports.append, **options)
                for at_most in (optimum, optimum - 1)
            )
            assert yes.value == no.lower_bound == optimum
            assert all(report.lower_bound <= optimum for report in reports)


def test_local_search_ends_where_no_allowed_move_helps():
    for case in map(Case, range(40)):
        search = LayoutSearch(Instance(case.n, case.arcs), "ola", np.inf, None, case.constraints)
        search.check = lambda: None
        local, start = LocalSearch(search, case.weights, 1, 0), case.rng.choice(case.orderings)
        hot = local.improved(start, [1000] * 3, kept=[2])
        assert satisfies(hot, case.at, case.before) and set(hot[:2]) == set(start[:2])
        order, costs = local.improved(hot, [0] * 10), dict(zip(case.orderings, case.cuts.sum(axis=1), strict=True))
        for ends in combinations(range(case.n), 2):
            for old, new in permutations(ends):
                moved = order.copy()
                moved.insert(new, moved.pop(old))
                assert costs.get(tuple(moved), np.inf) >= costs[tuple(order)]


@each_objective
@pytest.mark.parametrize(
    "digraph",
    [random_semi_complete(15, 0.3, seed=1), random_digraph(14, 0.4, seed=1, max_weight=99)],
    ids=["semi-complete", "weighted"],
)
def test_a_dense_digraph_is_branched_on_and_says_so(digraph, objective):
    final = assert_solver_proves(ilp, digraph.n, digraph.index_arcs(), objective, plain_dp(digraph, objective))
    assert final.proof == BRANCHED


@each_objective
def test_without_an_answer_from_highs_the_branching_proves_nothing(monkeypatch, objective):
    def silent(*_):
        raise Stop

    monkeypatch.setattr(relaxation, "approximate", silent)
    arcs = random_semi_complete(15, 0.3, seed=1).index_arcs()
    assert ilp.solve(15, arcs, objective, independent=True).lower_bound == 0
    pinned = ilp.solve(15, arcs, objective, independent=True, at={v: v for v in range(15)})
    assert pinned.optimal and pinned.proof != BRANCHED


@each_objective
def test_a_relaxation_that_overcounts_is_caught(monkeypatch, objective):
    monkeypatch.setattr(relaxation, "_four_cuts", lambda weights, costs=relaxation._four_cuts: 2 * costs(weights))
    with pytest.raises(EncodingFault, match="the relaxation proves"):
        ilp.solve(15, random_semi_complete(15, 0.3, seed=1).index_arcs(), objective)
