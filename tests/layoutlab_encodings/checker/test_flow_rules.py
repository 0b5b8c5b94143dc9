"""The rules that rest on flows accept what their definitions allow, and what they accept is true by brute force."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise, product
from operator import mul

import networkx as nx
import pytest

from layoutlab_encodings.checker.part import Part
from tests.layoutlab_encodings.checker.reference import Plain, numbers, step
from tests.layoutlab_encodings.checker.test_steps import mutants

seeds = pytest.mark.parametrize("seed", range(30))


def drawn(seed):
    rng = random.Random(seed)
    return Plain.random(rng, weights=rng.choice([[1], [1, 2, 3], [400, 900]])), rng


def proves(plain, bound, steps):
    part = plain.replay("cutwidth", bound, steps)
    return isinstance(part, Part) and part.refuted


def halves_step(terminals, nodes, prices):
    return step("halves", [{"nodes": numbers(nodes, "i2"), "prices": numbers(prices)}], terminals=terminals)


def random_tree(plain, rng, terminals, inside=0, outside=0):
    """Its nodes, its prices, and the least of its leaves' bounds in 1024ths, each taken over all sets of the case."""
    free = plain.outside(inside | outside)
    if free and (not inside | outside or rng.random() < 0.9):
        v = rng.choice(free)
        cases = [(inside | 1 << v, outside), (inside, outside | 1 << v)]
        if not inside | outside and plain.indegree == plain.reversed.indegree:
            cases.pop()
        nodes, prices, bounds = zip(*(random_tree(plain, rng, terminals, *case) for case in cases), strict=True)
        return [v, *(node for some in nodes for node in some)], [p for some in prices for p in some], min(bounds)
    sets = [mask for mask in range(plain.full + 1) if mask & inside == inside and not mask & outside]
    lines = [
        (1024 * plain.cut(mask), sum(mask >> v & 1 for v in terminals) - (len(terminals) + 1) // 2) for mask in sets
    ]
    prices = [rng.randint(-most, most) for most in 8 * [0, 1024 * max(plain.indegree), 2**25]]
    bound, price = max((min(cut + price * surplus for cut, surplus in lines), price) for price in prices)
    return [-1], [price], bound


@seeds
def test_halves_proves_exactly_the_bound_of_its_leaves(seed):
    plain, rng = drawn(seed)
    terminals = rng.sample(range(plain.n), rng.randint(2, plain.n))
    nodes, prices, least = random_tree(plain, rng, terminals)
    steps, bound, best = halves_step(terminals, nodes, prices), -(-least // 1024), plain.optimum("cutwidth")
    assert bound <= best
    assert proves(plain, bound, steps)
    assert not proves(plain, bound + 1, steps)
    assert not any(proves(plain, best + 1, mutant) for mutant in mutants(rng, steps, 15))


@pytest.mark.parametrize(
    ("terminals", "nodes", "prices", "reason"),
    [
        ([0, 1], [0, 1, -1, -1, 1, -1], [9999, 0, 0], "leaves a case open"),
        ([0, 1], [0, 1, -1, -1], [9999, 0], "leaves a case open"),
        ([0, 1], [], [], "leaves a case open"),
        ([0, 1], [0, 1, -1, -1, 1, -1, -1, -1], [9999, 0, 0, -9999, 0], "goes on after"),
        ([0, 1], [0, 0, -1, -1, -1], [0, 0, 0], "free vertex"),
        ([0, 1], [-2, -1, -1], [0, 0], "free vertex"),
        ([0, 1], [0, -1, -1], [0], "one price"),
        ([0, 1], [-1], [2**62], "out of range"),
        ([0, -1], [-1], [0], "a terminal"),
    ],
)
def test_halves_refuses_a_malformed_step(terminals, nodes, prices, reason):
    plain = Plain(2, {(0, 1): 1, (1, 0): 2})
    assert proves(plain, 1, halves_step([0, 1], [0, 1, -1, -1, 1, -1, -1], [9999, 0, 0, -9999]))
    assert reason in plain.replay("cutwidth", 1, halves_step(terminals, nodes, prices))


def test_halves_is_not_for_ola_or_heavy_parts():
    steps = halves_step([0, 1], [0, 1, -1, -1], [9999, 0])
    assert "no known rule" in Plain(2, {(0, 1): 1, (1, 0): 1}).replay("ola", 1, steps)
    assert "weighs more" in Plain(2, {(0, 1): 2**20, (1, 0): 2**20}).replay("cutwidth", 1, steps)


def random_routing(plain, rng, mirrored):
    """A step that goes along random paths, and its bound by the definition."""
    graph, arcs = nx.DiGraph(list(plain.arcs)), sorted(plain.arcs)
    supplies, demands = ([rng.randint(0, 3) for _ in range(plain.n)] for _ in range(2))
    loads, blocks = Counter(), []
    for u, back in product(range(plain.n), [0] if mirrored else [0, 1]):
        flow = Counter()
        for v in set(range(plain.n)) - {u}:
            path = rng.choice(list(nx.all_shortest_paths(graph, *((v, u) if back else (u, v)))))
            flow.update(dict.fromkeys(pairwise(path), supplies[u] * demands[v]))
        loads.update(flow)
        loads.update({arc[::-1]: mirrored * amount for arc, amount in flow.items()})
        block = {"sources": [u], "back": [back], "counts": [len(flow)], "arcs": list(map(arcs.index, flow))}
        blocks.append({name: numbers(each) for name, each in (block | {"amounts": list(flow.values())}).items()})
    congestion = rng.choice(sorted(Fraction(loads[arc] + 1, plain.arcs[arc]) for arc in arcs)[-3:])
    overflow = sum(max(0, loads[arc] - congestion * plain.arcs[arc]) for arc in arcs)
    entering = Fraction(sum(supplies) * sum(demands) - max(map(mul, supplies, demands)), 2)
    keys = {"supplies": supplies, "demands": demands, "congestion": list(congestion.as_integer_ratio())}
    return step("routing", blocks, mirrored=mirrored, **keys), math.ceil((entering - overflow) / congestion)


@seeds
def test_routing_proves_exactly_its_bound(seed):
    drawing, rng = drawn(seed)
    arcs = {(v, (v + 1) % drawing.n): max(drawing.arcs.values()) for v in range(drawing.n)} | drawing.arcs
    plain = Plain(drawing.n, {arc[::-1]: 1 for arc in arcs if seed % 2} | arcs)
    (steps, bound), best = random_routing(plain, rng, mirrored=bool(seed % 2)), plain.optimum("cutwidth")
    assert bound <= best
    assert proves(plain, bound, steps)
    assert not proves(plain, bound + 1, steps)
    assert not any(proves(plain, best + 1, mutant) for mutant in mutants(rng, steps))


@pytest.mark.parametrize(
    ("keys", "block", "reason"),
    [
        ({"demands": [0, 2, 1]}, {}, "short of a demand"),
        ({"supplies": [1, 1, 0]}, {}, "lacks a flow"),
        ({"supplies": [1, 0]}, {}, "must have 3 numbers"),
        ({"demands": [0, -1, 1]}, {}, "from 0 to"),
        ({"congestion": [0, 1]}, {}, "from 1 to"),
        ({"mirrored": True}, {}, "no opposite"),
        ({}, {"back": [0, 0], "arcs": [0, 1, 0, 1], "amounts": [2, 1, 2, 1]}, "lacks a flow"),
        ({}, {"amounts": [2, 1, -1, 2]}, "out of range"),
        ({}, {"arcs": [0, 1, 1, 3]}, "out of range"),
        ({}, {"amounts": 4 * [2**60]}, "too large"),
        ({}, {"counts": [2, 1]}, "its count"),
        ({}, {"sources": [0]}, "a source"),
    ],
)
def test_routing_refuses_a_faulty_step(keys, block, reason):
    cycle = Plain(3, {(0, 1): 1, (1, 2): 1, (2, 0): 1})

    def written(keys, block):
        flows = {"sources": [0, 0], "back": [0, 1], "counts": [2, 2], "arcs": [0, 1, 1, 2], "amounts": [2, 1, 1, 2]}
        keys = {"supplies": [1, 0, 0], "demands": [0, 1, 1], "mirrored": False, "congestion": [2, 1]} | keys
        return step("routing", [{name: numbers(each) for name, each in (flows | block).items()}], **keys)

    assert proves(cycle, 1, written({}, {}))
    assert reason in cycle.replay("cutwidth", 1, written(keys, block))


@pytest.mark.parametrize("scale", [1, 3])
def test_a_packing_that_meets_the_optimum_exactly_proves_nothing_above_it(scale):
    """With no flow, each edge pays for the length 1. That is all that a path costs."""
    path = Plain(3, dict.fromkeys([(0, 1), (1, 0), (1, 2), (2, 1)], 1))
    nothing = dict.fromkeys(["edges", "amounts", "sizes", "members", "weights"], numbers([]))
    steps = step("packing", [nothing | {"counts": numbers([0, 0, 0]), "drift": numbers([0, 0])}], scale=scale)
    assert path.replay("ola", 2, steps).refuted
    assert path.replay("ola", 3, steps) == "the packing does not show a cost of 3"
