"""Branch and cut on betweenness, and its rule in the checker, against brute force and the subset DP."""

import math
import random
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import layoutlab
from layoutlab.algorithms.search.engine import Shortcut, solve_by_search
from layoutlab.certificates import proving
from layoutlab.model.digraph import Digraph
from layoutlab.model.task import Task
from layoutlab.solving.betweenness import betweenness_patience, bound_by_betweenness
from layoutlab_encodings import ilp
from layoutlab_encodings.betweenness import orderings, separation, tree
from layoutlab_encodings.betweenness.model import Model
from layoutlab_encodings.betweenness.relaxation import SCALE, recount
from layoutlab_encodings.betweenness.steps import step_block, step_keys
from layoutlab_encodings.instance import Instance
from layoutlab_encodings.search import DEFAULT_MEMORY, Search, Solution
from tests.effort import drawn_cases
from tests.layoutlab_encodings.checker.reference import Plain, numbers, step
from tests.layoutlab_encodings.checker.test_steps import accepted, mutants
from tests.oracles import plain_dp


def balanced(n, seed):
    """Edges, by turns weighted, and by turns with a directed cycle laid over them. It need not be connected."""
    rng = random.Random(seed)
    weights = [[1], [1, 2, 5], [3, 6], [1, 700, 701]][seed % 4]
    arcs = {}
    for u, v in rng.sample(list(combinations(range(n), 2)), rng.randint(n - 1, 2 * n)):
        arcs[u, v] = arcs[v, u] = rng.choice(weights)
    cycle = rng.sample(range(n), 4 * (seed % 3 == 2))
    for arc in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        arcs[arc] = arcs.get(arc, 0) + 1
    return [(u, v, weight) for (u, v), weight in arcs.items()]


def digraph_of(n, arcs):
    return Digraph.from_indices(n, *np.array(arcs).T)


def model_of(n, arcs):
    weights = np.zeros((n, n), np.int64)
    for u, v, weight in arcs:
        weights[u, v] = weight
    return Model(weights + weights.T)


def all_points(model):
    """The variables of every ordering, and its weighted lengths."""
    places = np.array(list(permutations(range(model.n))))
    k, u, v = (places[:, column] for column in model.triples[: model.size].T)
    lengths = (abs(places[:, :, None] - places[:, None, :]) * model.weights).sum(axis=(1, 2)) // 2
    return ((k - u) * (k - v) < 0).astype(int), lengths


def solved(n, arcs):
    instance = Instance(n, arcs)
    search = Search(Solution(tuple(range(n)), sum(instance.cuts(range(n)))), math.inf)
    cutting = tree.BranchAndCut(instance, search, 0, DEFAULT_MEMORY)
    list(cutting.rounds(1))
    return cutting, search.best


def steps_of(cutting):
    steps = []
    for leaf in cutting.leaves:
        block = {name: numbers(array) for name, array in step_block(leaf.evidence).items()}
        steps += step("betweenness", [block], **step_keys(cutting.model, leaf.assumed))
    return steps


@pytest.fixture
def hasty(monkeypatch):
    """The root nearly always settles a small graph, unless it gets few rows and is split after every round."""
    monkeypatch.setattr(tree, "_STALL_ROUNDS", 0)
    monkeypatch.setattr(tree, "violated", lambda walks, point, most, rng: separation.violated(walks, point, 30, rng))
    monkeypatch.setattr(tree, "_MOST_ITERATIONS", 0)
    monkeypatch.setattr(tree, "_WIDEST_GAP", math.inf)
    monkeypatch.setattr(tree, "_LEAST_TOLL", tree._FIRST_TOLL)
    monkeypatch.setattr(tree, "most_leaves", lambda n: math.inf)


KINDS = {
    "cycles": lambda walks, rng: separation.cycles(walks),
    "one between": lambda walks, rng: separation.triples(walks, False, rng),
    "two not between": lambda walks, rng: separation.triples(walks, True, rng),
    "stars": lambda walks, rng: separation.stars(walks, ~np.eye(walks.n, dtype=bool), 6, rng),
    "stars of neighbours": lambda walks, rng: separation.stars(walks, walks.model.weights > 0, 6, rng),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_row_cuts_off_its_point_and_no_ordering(kind):
    count = tight = 0
    for seed in range(12):
        rng, model = np.random.default_rng(seed), model_of(7, balanced(7, seed))
        point = rng.random(model.size) ** 6 * [0.5, 1, 1][seed % 3]
        rows = KINDS[kind](separation.Walks(model, point, 0.001, lambda: None), rng)
        slack = all_points(model)[0] @ rows.matrix.T - rows.sides
        assert (slack >= 0).all()
        count += (rows.matrix @ point < rows.sides).sum()
        tight += (slack.min(axis=0) == 0).sum()
    assert count >= 20
    assert tight >= 20


@pytest.mark.parametrize("seed", range(8))
def test_any_multipliers_recount_to_a_true_bound(seed):
    rng, model = np.random.default_rng(seed), model_of(6, balanced(6, seed))
    points, lengths = all_points(model)
    point = rng.random(model.size) ** 6
    rows = separation.violated(separation.Walks(model, point, 0.001, lambda: None), point, 30, rng)
    variable, value = rng.integers(model.size), seed % 2
    for size in 0.1, 1, 1e30, np.nan:
        duals = rng.normal(size=len(rows)) * size
        total = recount(model, rows, duals, ((variable, value),)).total
        assert total <= SCALE * lengths[points[:, variable] == value].min()


@pytest.mark.parametrize("seed", range(5))
def test_no_single_move_improves_an_ordering(seed):
    arcs = balanced(12, seed)
    instance, weights = Instance(12, arcs), model_of(12, arcs).weights
    best = orderings.improved(weights, np.arange(12), np.random.default_rng(seed), lambda: None).tolist()
    for vertex, place in permutations(range(12), 2):
        moved = [v for v in best if v != vertex]
        moved.insert(place, vertex)
        assert sum(instance.cuts(moved)) >= sum(instance.cuts(best))


@pytest.mark.parametrize("seed", range(drawn_cases(12)))
def test_the_ilp_engine_meets_the_subset_dp(seed):
    n = 12 + seed % 3
    arcs = balanced(n, seed)
    solution = ilp.solve(n, arcs, "ola", independent=True)
    assert solution.value == solution.lower_bound == plain_dp(digraph_of(n, arcs), "ola")
    assert solution.by_solver
    assert solution.proof == tree.PROOF


def test_other_problems_are_left_to_other_methods():
    ring = [arc for v in range(12) for arc in ((v, (v + 1) % 12, 1), ((v + 1) % 12, v, 1))]
    assert betweenness_patience(Task(digraph_of(12, ring), "ola")) is not None
    assert betweenness_patience(Task(digraph_of(12, ring), "cutwidth")) is None
    assert betweenness_patience(Task(digraph_of(12, ring[1:]), "ola")) is None
    path = ring[:-2]
    constrained = ilp.solve(12, path, "ola", at={1: 0})
    assert (constrained.ordering[0], constrained.value, constrained.optimal) == (1, 12, True)


@pytest.mark.usefixtures("hasty")
def test_a_tree_is_a_proof_only_with_every_leaf():
    split = 0
    for seed in 0, 1, 2, 4, 5:  # No common factor, which a certificate states as its unit.
        arcs = balanced(9, seed)
        plain, (cutting, best) = Plain(9, {(u, v): w for u, v, w in arcs}), solved(9, arcs)
        assert best.lower_bound == best.value == plain_dp(digraph_of(9, arcs), "ola")
        steps = steps_of(cutting)
        assert plain.replay("ola", best.value, steps).refuted
        assert not accepted(plain.replay("ola", best.value + 1, steps))
        for gone in range(0, len(steps), 2)[:4]:
            assert not plain.replay("ola", best.value, steps[:gone] + steps[gone + 2 :]).refuted
        split += len(cutting.leaves) > 2
    assert split >= 3


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("seed", [0, 1, 4, 5, 8, 9])
def test_no_mutant_proves_a_raised_bound(seed):
    arcs = balanced(7, seed)
    plain = Plain(7, {(u, v): w for u, v, w in arcs})
    best, steps = plain.optimum("ola"), steps_of(solved(7, arcs)[0])
    assert plain.replay("ola", best, steps).refuted
    for mutant in mutants(random.Random(seed), steps, 60):
        part = plain.replay("ola", best + 1, mutant)
        assert not (accepted(part) and part.is_proved)


def written(walks=(), stars=(), assumed=(), scale=1):
    block = {}
    for kind, records in ("walk", walks), ("star", stars):
        block[f"{kind}s"] = numbers([number for _, record in records for number in record])
        block[f"{kind}_sizes"] = numbers([len(record) for _, record in records])
        block[f"{kind}_multipliers"] = numbers([multiplier for multiplier, _ in records])
    return step("betweenness", [block], scale=scale, assumed=list(assumed))


@pytest.mark.parametrize("seed", range(40))
def test_a_drawn_step_proves_nothing_false_of_its_orderings(seed):
    rng, n = random.Random(seed), 5
    arcs = balanced(n, seed)
    plain, instance = Plain(n, {(u, v): w for u, v, w in arcs}), Instance(n, arcs)
    assumed = [[*rng.sample(range(n), 3), rng.randrange(2)] for _ in range(seed % 3)]
    costs = [
        sum(instance.cuts(order))
        for order in permutations(range(n))
        if all(
            ((order.index(k) - order.index(u)) * (order.index(k) - order.index(v)) < 0) == b for k, u, v, b in assumed
        )
    ]
    assert accepted(plain.replay("ola", 1, written(assumed=assumed)))
    for _ in range(30 if costs else 0):
        k, *others = rng.sample(range(n), n)
        walk = [k, *(rng.choice(others) + n * rng.randrange(2) for _ in range(rng.randint(1, 4)))]
        steps = written([(rng.randrange(3), walk)], [(rng.randrange(3), [k, *others[: rng.randint(1, 4)]])], assumed)
        assert plain.replay("ola", min(costs) + 1, steps) == "the multipliers do not reach the bound"


CLAW = {arc: 1 for leaf in (1, 2, 3) for arc in ((0, leaf), (leaf, 0))}


@pytest.mark.parametrize(
    ("arcs", "records", "reason"),
    [
        (CLAW, {"stars": [(2, [0, 1, 1, 2, 3])]}, "distinct"),
        (CLAW, {"stars": [(2, [0, 0, 1, 2, 3])]}, "distinct"),
        (CLAW, {"stars": [(2, [0, 1, 2, 4])]}, "no vertex"),
        (CLAW, {"stars": [(2, [0])]}, "wrong size"),
        (CLAW, {"walks": [(-1, [0, 1, 2, 3])]}, "negative"),
        (CLAW, {"walks": [(1, [0, 1, 4, 3])]}, "avoid its pivot"),
        (CLAW, {"walks": [(1, [4, 1, 2, 3])]}, "begin with a vertex"),
        (CLAW, {"walks": [(1, [0, 1, -1, 3])]}, "no vertex"),
        (CLAW, {"assumed": [[0, 1, 1, 1]]}, "distinct"),
        (CLAW, {"assumed": [[0, 1, 2, 2]]}, "truth value"),
        (CLAW, {"scale": 0}, "scale"),
        (CLAW | {(1, 2): 1}, {}, "as much weight"),
    ],
)
def test_the_rule_refuses(arcs, records, reason):
    assert Plain(4, CLAW).replay("ola", 4, written(stars=[(2, [0, 1, 2, 3])])).refuted
    assert reason in Plain(4, arcs).replay("ola", 4, written(**records))


def test_the_shortcut_logs_a_certificate(monkeypatch):
    def at_once(task, log):
        return solve_by_search(task, [Shortcut(lambda task: 0, bound_by_betweenness)], log)

    graph = nx.disjoint_union(nx.grid_2d_graph(4, 4), nx.balanced_tree(2, 3))
    nx.set_edge_attributes(graph, 1.5, "weight")
    best = sum(plain_dp(layoutlab.as_digraph(graph.subgraph(part)), "ola") for part in nx.connected_components(graph))
    monkeypatch.setitem(proving._LOGGING_ENGINES, "auto", at_once)
    prover = proving.Prover(graph)
    certificate = prover.certify(prover.solve("ola"))
    assert (certificate.proves, certificate.value, certificate.proofs) == ("optimal", best, ("betweenness",))
