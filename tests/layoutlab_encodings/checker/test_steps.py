"""Each rule of version 2 accepts what its definition allows and no more, and what it accepts is true by brute force."""

import base64
import copy
import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from pysat.solvers import Solver

from layoutlab_encodings.checker import Clock, Graph
from layoutlab_encodings.checker.definite import are_positive_definite
from layoutlab_encodings.checker.dominance import dominance
from layoutlab_encodings.checker.floors import balance_bounds, star_bound
from layoutlab_encodings.checker.growth import both_directions
from layoutlab_encodings.checker.part import Part
from layoutlab_encodings.checker.rules import potential
from layoutlab_encodings.checker.rules.line import CoreCnf
from layoutlab_encodings.checker.sets import WORD, SetIndex
from tests.effort import drawn_cases
from tests.layoutlab_encodings.checker.reference import (
    Plain,
    core_events,
    enumeration,
    is_positive_definite,
    numbers,
    step,
)

seeds = pytest.mark.parametrize("seed", range(drawn_cases(30)))


def drawn(seed, **options):
    rng = random.Random(seed)
    return Plain.random(rng, **options), rng


def heavy_by_turns(seed):
    """Past what floats hold, and past 64 bits."""
    return [[2**45, 2**45 + 1], [10**30, 10**30 + 1, 1], None, None, None][seed % 5]


def accepted(outcome):
    return isinstance(outcome, Part)


def assert_true_if_accepted(plain, objective, steps):
    """With a bound just above the optimum, the good orderings are the optimal ones."""
    best, combine = plain.optimum(objective), max if objective == "cutwidth" else sum
    part = plain.replay(objective, best + 1, steps)
    if accepted(part):
        assert not part.is_proved
        assert (np.array([cuts for cuts in plain.cut_vectors if combine(cuts) == best]) >= part.floors).all()


def mutants(rng, steps, count=25):
    """Copies with one number, one bit or one entry changed."""

    def changed(value):
        if type(value) is bool:
            return not value
        if type(value) is int:
            return value + rng.choice([1, 1, -1])
        if type(value) is list and value:
            i = rng.randrange(len(value))
            return value[:i] + rng.choice([[], [changed(value[i])], 2 * [value[i]]]) + value[i + 1 :]
        if type(value) is str and value[2:3] == ":" and len(value) > 3:
            array = np.frombuffer(base64.b64decode(value[3:]), value[:2]).copy()
            array[rng.randrange(0, len(array), 8 if value[0] == "u" else 1)] ^= 1 << rng.randrange(7)
            return numbers(array, value[:2])
        return value

    for _ in range(count):
        mutant = copy.deepcopy(steps)
        entry = rng.choice(mutant)
        key = rng.choice(sorted(entry))
        entry[key] = changed(entry[key])
        yield mutant


@seeds
def test_the_free_facts(seed):
    plain, _ = drawn(seed, weights=heavy_by_turns(seed))
    n, between = plain.n, sorted(plain.between(*pair) for pair in plain.pairs)
    balances = sorted(plain.cut(1 << v) - plain.cut(plain.full ^ 1 << v) for v in range(n))
    expected = [math.ceil(Fraction(sum(balances[:i]) + sum(between[: i * (n - i)]), 2)) for i in range(n + 1)]
    assert balance_bounds(plain.graph.form) == expected
    for objective in "cutwidth", "ola":
        assert_true_if_accepted(plain, objective, [])
    assert (np.array(list(plain.cut_vectors)) >= plain.replay("ola", 1, []).floors).all()


def test_the_star_bound():
    star = Plain(6, {pair: 1 for v in range(1, 6) for pair in ((0, v), (v, 0))})
    assert star_bound(star.graph, "cutwidth") == star.optimum("cutwidth") == 3
    assert star_bound(star.graph, "ola") == (9 + 5) // 2
    assert star_bound(Graph.of(3, [0, 1, 2], [1, 2, 0], [1, 1, 1]), "cutwidth") == 0


@seeds
def test_dominance_is_as_defined_and_loses_no_cut_vector(seed):
    plain, _ = drawn(seed, weights=heavy_by_turns(seed))
    assert set(map(tuple, np.argwhere(dominance(plain.graph.form, Clock())).tolist())) == plain.dominance
    walks = [[0]]
    for _ in range(plain.n):
        walks = [[*walk, after] for walk in walks for after in plain.moves(walk[-1])]
    respecting = np.array([list(map(plain.cut, walk)) for walk in walks])
    assert all((respecting <= cuts).all(axis=1).any() for cuts in plain.cut_vectors)


@pytest.mark.parametrize("n", [2, 3, 6])
def test_cuts_and_rises_are_exact_across_the_end_of_each_number_type(n):
    rng, masks = random.Random(n), range(2**n)
    every_set = np.array(masks, WORD)[:, None]
    for bits in [*range(1, 66), 95, 96, 97, 200]:
        plain = Plain.random(rng, n, [rng.getrandbits(bits) | 2 ** (bits - 1) | 1 for _ in range(9)], 0.8)
        for growth, seen in zip(both_directions(plain.graph.form, Clock()), (plain, plain.reversed), strict=True):
            cuts, member, rises = growth.rises(every_set)
            assert cuts.tolist() == list(map(seen.cut, masks))
            expected = [seen.cut(mask | 1 << v) - seen.cut(mask) for mask in masks for v in seen.outside(mask)]
            assert rises[~member].tolist() == expected and (rises[member] > 0).all()


@pytest.mark.parametrize(("bits", "kinds"), [(24, ["float32", "float64"]), (53, ["float64", "int64"])])
def test_a_float_is_left_where_the_bound_on_its_sums_passes_its_exact_range(bits, kinds):
    """That bound has slack, so wrong cuts alone would not show a threshold that is a little too high."""
    forms = (Graph.of(2, [0], [1], [lift - 1]).form for lift in (2 ** (bits - 3) - 1, 2 ** (bits - 3)))
    assert [both_directions(form, Clock())[0]._factors.dtype for form in forms] == kinds


@pytest.mark.parametrize("words", [1, 3])
def test_the_index_finds_exactly_its_sets(words):
    rng = np.random.default_rng(words)
    held, asked = (rng.integers(0, 60_000 if words == 1 else 40, (40_000, words)).astype("<u8") for _ in range(2))
    index, known = SetIndex(held, Clock()), set(map(tuple, held.tolist()))
    found = index.find(asked)
    assert (found >= 0).tolist() == [tuple(row) in known for row in asked.tolist()]
    assert (held[found[found >= 0]] == asked[found >= 0]).all()


@seeds
@pytest.mark.parametrize("backwards", [False, True])
def test_a_family_proves_the_cutwidth_and_needs_every_set(seed, backwards):
    plain, rng = drawn(seed, weights=heavy_by_turns(seed))
    width, side = plain.optimum("cutwidth"), plain.reversed if backwards else plain
    masks = side.family(width)
    steps = plain.family_step(masks + masks[:1], backwards)
    assert plain.replay("cutwidth", width, steps).refuted
    assert not plain.replay("cutwidth", width, plain.family_step(masks[1:], backwards)).refuted
    for lost in masks[1:]:
        assert "not closed" in plain.replay(
            "cutwidth", width, plain.family_step([m for m in masks if m != lost], backwards)
        )
    too_many = side.family(width + 1)
    assert "full set" in plain.replay("cutwidth", width + 1, plain.family_step(too_many, backwards))
    for mutant in steps, *mutants(rng, plain.family_step([m for m in too_many if m != plain.full], backwards)):
        assert_true_if_accepted(plain, "cutwidth", mutant)


def test_a_family_on_sets_of_several_words():
    n = 70
    plain = Plain(n, {pair: 1 for v in range(n) for pair in ((v, (v + 1) % n), ((v + 1) % n, v))} | {(3, 68): 1})
    for backwards in False, True:
        assert plain.replay("cutwidth", 2, plain.family_step([0], backwards)).refuted
        assert "not closed" in plain.replay("cutwidth", 3, plain.family_step([0], backwards))


@seeds
def test_a_tree_proves_the_least_cut_and_needs_every_record(seed):
    plain, rng = drawn(seed, n=6)
    for size in range(plain.n + 1):
        least = min(map(plain.cut, plain.of_size(size)))
        records = plain.records(rng, size, least)
        assert plain.replay("ola", 1, plain.positions_step(size, least, records)).floors[size] == least
        for i in range(len(records)):
            assert "left open" in plain.replay(
                "ola", 1, plain.positions_step(size, least, records[:i] + records[i + 1 :])
            )
        for tree in records, plain.records(rng, size, least + 1):
            steps = plain.positions_step(size, least + 1, tree)
            assert not any(
                accepted(plain.replay("ola", 1, one)) and one[0] == steps[0] for one in [steps, *mutants(rng, steps, 6)]
            )


@seeds
def test_a_tree_may_leave_single_sets_to_the_families(seed):
    plain, rng = drawn(seed, n=6, weights=[1, 2, 5])
    width = plain.optimum("cutwidth")
    for bound in width, width + 1:
        families = []
        for backwards, side in enumerate([plain, plain.reversed]):
            stuck = [side.family(bound, start) for start in plain.of_size(3)]
            families.append(
                plain.family_step([m for some in stuck if plain.full not in some for m in some], bool(backwards))
            )
        tree = plain.positions_step(3, width, plain.records(rng, 3, width))
        if bound == width:
            assert plain.replay("cutwidth", width, [*families[0], *families[1], *tree]).floors[3] >= width
        for higher in range(width + 1):
            tree = plain.positions_step(3, higher + 1, plain.records(rng, 3, higher + 1, kinds=()))
            assert_true_if_accepted(plain, "cutwidth", [*families[0], *families[1], *tree])


def holds(plain, size, bound, record):
    """Whether the record passes, whatever becomes of the cases that it leaves."""
    outcome = plain.replay("ola", 1, plain.positions_step(size, bound, [record]))
    return accepted(outcome) or "does not show" not in outcome


def random_case(rng, n):
    """A size, and a case that leaves a choice."""
    order, decided = rng.sample(range(n), n), rng.randint(0, 2)
    taken = rng.randint(0, decided)
    case = sum(1 << v for v in order[:taken]), sum(1 << v for v in order[taken:decided])
    return taken + rng.randint(1, n - decided - 1), case


@seeds
def test_a_split_passes_up_to_its_linear_bound_exactly(seed):
    plain, rng = drawn(seed, n=7, density=0.7)
    for _ in range(4):
        size, case = random_case(rng, plain.n)
        bounds = plain.split_bounds(size, case, shares := plain.random_shares(rng, case))
        v = rng.choice(plain.outside(case[0] | case[1]))
        for fixed, dropped in ((0, 0), (False, True)), ((1 << v, 0), [False]), ((0, 1 << v), [True]):
            least = min(bound for chosen, bound in bounds.items() if (v in chosen) in dropped)
            assert least < 0 or holds(plain, size, least, ("split", case, fixed, shares))
            assert not holds(plain, size, max(0, least + 1), ("split", case, fixed, shares))


@seeds
def test_a_convex_record_passes_up_to_its_minimum_exactly(seed):
    plain, rng = drawn(seed, n=7, density=0.7)
    for _ in range(4):
        size, case = random_case(rng, plain.n)
        least = plain.convex_bound(size, case, shifts := plain.random_shifts(rng, case))
        record = "convex", case, shifts
        assert not holds(plain, size, 0 if least is None else max(0, math.ceil(least) + 1), record)
        if least is not None and (safe := math.ceil(least - Fraction(max(shifts), 2**18))) >= 0:
            assert holds(plain, size, safe, record)


@pytest.mark.parametrize("shift", [2**60, 2**59, 2**58 + 1, 2**55, -(2**60)])
def test_huge_shifts_do_not_overflow_into_a_proof(shift):
    plain, _ = drawn(1, n=12, weights=[1], density=0.7)
    for size in range(1, 12):
        assert not holds(plain, size, 1, ("convex", (0, 0), 12 * [shift]))


@seeds
@pytest.mark.parametrize("bits", [3, 26, 40])
def test_no_singular_or_indefinite_matrix_is_called_definite(seed, bits):
    rng = random.Random(seed)
    order = rng.randint(2, 6)
    factor = np.array([[rng.randint(-(2**bits), 2**bits) for _ in range(order - 1)] for _ in range(order)], object)
    singular = factor @ factor.T
    for change in -1, 0, 1, 4**bits:
        matrix = singular + change * np.eye(order, dtype=int).astype(object)
        found = are_positive_definite(matrix.astype(float)[None])
        assert found <= is_positive_definite(matrix.tolist()) and found >= (change > 1)


def test_a_wrong_cholesky_factor_proves_nothing(monkeypatch):
    indefinite = [[[1.0, 2.0], [2.0, 1.0]]]
    for factor in [[0, 0], [0, 0]], [[2**25, 0], [2**26, 0]], [[np.nan, 0], [0, 1]], [[2**25, 0], [2**25, 0]]:
        monkeypatch.setattr(np.linalg, "cholesky", lambda _, factor=factor: np.array([factor], float))
        assert not are_positive_definite(np.array(indefinite))
        assert not are_positive_definite(np.ones((1, 2, 2)))


def test_a_margin_is_left_for_the_rounding_of_the_entries(monkeypatch):
    monkeypatch.setattr(np.linalg, "cholesky", lambda _: 2.0**25 * np.eye(2)[None])
    assert [are_positive_definite((2**50 + over) * np.eye(2)[None]) for over in (2, 3)] == [False, True]


def layers(plain, rng, sizes, backwards, kept=1):
    chosen = ([mask for mask in plain.of_size(size) if rng.random() < kept] for size in sizes)
    return [
        entry for size, masks in zip(sizes, chosen, strict=True) for entry in plain.layer_step(size, masks, backwards)
    ]


@seeds
def test_layers_prove_the_cost_and_no_more(seed):
    plain, rng = drawn(seed, weights=heavy_by_turns(seed))
    n, cost = plain.n, plain.optimum("ola")
    for backwards in False, True:
        assert plain.replay("ola", cost, layers(plain, rng, range(1, n), backwards)).refuted
    for _ in range(12):
        reached, steps, kept = [0, 0], [], rng.choice([1, 1, 0.9, 0.6, 0])
        for _ in range(3 * n):
            backwards = rng.random() < 0.5
            reached[backwards] = 1 if rng.random() < 0.05 else reached[backwards] % n + 1
            steps += layers(plain, rng, [reached[backwards]], backwards, kept)
        assert accepted(plain.replay("ola", cost + 1, steps))
        for mutant in steps, *mutants(rng, steps, 1):
            assert_true_if_accepted(plain, "ola", mutant)


def test_layers_use_what_the_other_end_has_paid():
    """One whole pass for the far end makes the first layer of the other enough."""
    helped = 0
    for seed in range(40):
        plain, rng = drawn(seed, n=6, weights=[1, 2, 5])
        cost, first = plain.optimum("ola"), layers(plain, rng, [1], False)
        far = layers(plain, rng, range(1, 5), True)
        alone, both = (plain.replay("ola", cost, steps).refuted for steps in (far, far + first))
        helped += both and not alone and not plain.replay("ola", cost, first).refuted
    assert helped


def test_unlisted_sets_pay_the_floors_and_a_symmetric_digraph_shares_its_ends():
    arcs = {(0, 1): 1, (1, 2): 5, (2, 3): 1, (3, 0): 5}
    plain = Plain(4, arcs | {(v, u): w for (u, v), w in arcs.items()})
    part = Part(plain.graph, "ola", 100, Clock())
    part.floors = [0, 0, 2, 3, 0]
    for size in 1, 2, 3:
        potential.check(part, {"backwards": False, "size": size}, iter([]))
    assert [end.paid for end in part.kept["potential"]] == 2 * [{1: 6, 2: 8, 3: 11}]


def test_the_counters_of_a_core_force_a_cost_exactly_when_it_is_true():
    cnf = CoreCnf(4, [[-1], [-2], [-3], [-4]], Clock())
    _, _, *costs = map(cnf.apply, [[5, 6, 7, 8], 0, 0, 0, 0])
    with Solver(bootstrap_with=cnf.clauses) as solver:
        for signs, (least, cost) in product(product([1, -1], repeat=4), enumerate(costs, 2)):
            inside = [sign * v for v, sign in enumerate(signs, 1)]
            assert solver.solve([*inside, -cost]) == (signs.count(1) < least)


def line_step(plain, rng, slope):
    clauses = plain.line_clauses(slope)
    events = core_events(rng, plain.n, clauses)
    return step("line", slope=slope, clauses=clauses, events=events, lines=enumeration(plain.n) if events else [])


@seeds
def test_a_line_reaches_the_least_value_and_no_more(seed):
    plain, rng = drawn(seed, n=5, weights=[1, 1, 2])
    free, slope = plain.replay("ola", 1, []).floors, rng.randint(-1, 5)
    lift = [slope * i - plain.base * math.comb(i, 2) for i in range(plain.n + 1)]
    least = min(plain.cut(mask) - lift[mask.bit_count()] for mask in range(2**plain.n))
    steps = line_step(plain, rng, slope)
    assert plain.replay("ola", 1, steps).floors == [max(a, least + b) for a, b in zip(free, lift, strict=True)]
    for mutant in mutants(rng, steps, 40):
        if accepted(part := plain.replay("ola", 1, mutant)):
            assert (np.array(list(plain.cut_vectors)) >= part.floors).all()


@pytest.mark.parametrize("seed", range(drawn_cases(10)))
@pytest.mark.parametrize("objective", ["cutwidth", "ola"])
def test_no_pile_of_accepted_steps_passes_the_optimum(seed, objective):
    """A forger keeps each step that passes, and pushes each floor as high as the steps before it allow."""
    plain, rng = drawn(seed, n=5, weights=[1, 1, 2])
    bound, steps = plain.optimum(objective) + 1, line_step(plain, rng, rng.randint(0, 3))

    def keep(more):
        passes = accepted(plain.replay(objective, bound, steps + more))
        steps.extend(more * passes)
        return passes

    for backwards in False, True, False:
        if objective == "cutwidth":
            seen = plain.reversed if backwards else plain
            stuck = [mask for mask in range(plain.full) if plain.full not in seen.family(bound, mask)]
            assert keep(plain.family_step(stuck, backwards))
        else:
            assert keep(layers(plain, rng, range(1, plain.n + 1), backwards, rng.choice([1, 0.7])))
        size = rng.randrange(1, plain.n)
        tree = plain.records(rng, size, 0, kinds=())
        assert any(keep(plain.positions_step(size, floor, tree, 99)) for floor in range(bound, -1, -1))
    assert_true_if_accepted(plain, objective, steps)


@pytest.mark.parametrize("objective", ["cutwidth", "ola"])
def test_a_drat_step(objective):
    plain = Plain(3, {(0, 1): 1, (1, 2): 1, (2, 0): 1})
    best, steps = plain.optimum(objective), step("drat", lines=enumeration(3))
    assert plain.replay(objective, best, steps).refuted
    assert "refutation fails" in plain.replay(objective, best + 1, steps)
