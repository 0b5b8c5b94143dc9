import os
import random
import signal
import subprocess
import sys
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.genhard import PHP

from layoutlab_encodings.cuts import find_model, largest, largest_cut
from layoutlab_encodings.cuts.maxsat import fewest_violations
from layoutlab_encodings.cuts.packing import as_clauses
from layoutlab_encodings.cuts.quadratic import Quadratic
from layoutlab_encodings.errors import EncodingFault


def random_arcs(n, density, seed):
    """With loops, opposite arcs and repeats."""
    rng = random.Random(seed)
    arcs = [arc for arc in product(range(n), repeat=2) if rng.random() < density]
    return arcs + arcs[: rng.randrange(3)]


def worth(arcs, slope, chosen):
    return sum(head in chosen and tail not in chosen for tail, head in arcs) - slope * len(chosen)


def subsets(items):
    items = list(items)
    return ({v for i, v in enumerate(items) if mask >> i & 1} for mask in range(1 << len(items)))


def violations(clauses, true):
    return sum(not any((abs(literal) in true) == (literal > 0) for literal in clause) for clause in clauses)


instances = st.tuples(st.integers(0, 9), st.sampled_from([0.1, 0.2, 0.4, 0.7]), st.integers(0, 999), st.integers(-3, 3))
formulas = st.lists(st.lists(st.integers(-6, 6).filter(bool), min_size=1, max_size=3), max_size=40)


@settings(max_examples=200)
@given(instances)
def test_the_maximum_is_that_of_all_subsets(instance):
    n, density, seed, slope = instance
    arcs = random_arcs(n, density, seed)
    best = max(worth(arcs, slope, chosen) for chosen in subsets(range(n)))
    found = largest_cut(n, arcs, slope=slope)
    assert worth(arcs, slope, found.prefix) == found.value == found.upper_bound == best
    for at_most in best - 1, best:
        early = largest_cut(n, arcs, slope=slope, at_most=at_most)
        assert worth(arcs, slope, early.prefix) == early.value <= best <= early.upper_bound
        assert early.value > at_most or early.upper_bound <= at_most
    stopped = largest_cut(n, arcs, slope=slope, time_limit=0)
    assert worth(arcs, slope, stopped.prefix) == stopped.value <= best <= stopped.upper_bound


@given(st.integers(0, 999))
def test_the_clauses_count_the_cut_of_every_set_exactly(seed):
    arcs = random_arcs(7, 0.4, seed)
    ceiling, clauses = as_clauses(Quadratic.of_cuts(7, arcs, 0))
    for chosen in subsets(range(7)):
        assert ceiling - violations(clauses, {v + 1 for v in chosen}) == worth(arcs, 0, chosen)


@settings(max_examples=100)
@given(formulas)
def test_maxsat_never_claims_too_much_and_ends_at_the_optimum(clauses):
    fewest = min(violations(clauses, true) for true in subsets(range(1, 7)))
    steps = list(fewest_violations(6, clauses, float("inf")))
    bounds = [bound for bound, _ in steps]
    assert bounds == sorted(bounds)
    assert bounds[-1] == violations(clauses, set(steps[-1][1])) == fewest


def test_a_hard_digraph_stops_at_the_limit_with_a_gap():
    arcs = random_arcs(120, 0.1, 1)
    found = largest_cut(120, arcs, time_limit=0.2)
    assert worth(arcs, 0, set(found.prefix)) == found.value < found.upper_bound


def test_a_ceiling_below_a_real_cut_is_a_fault(monkeypatch):
    monkeypatch.setattr(largest, "as_clauses", lambda function: (0, []))
    with pytest.raises(EncodingFault):
        largest_cut(3, [(0, 1), (1, 2), (2, 0)])


@given(formulas)
def test_find_model_agrees_with_the_truth_table(clauses):
    model = find_model(clauses)
    assert (model is not None) == any(violations(clauses, true) == 0 for true in subsets(range(1, 7)))
    assert model is None or violations(clauses, {v for v in model if model[v]}) == 0


def test_find_model_takes_empty_clauses_and_huge_variables():
    assert find_model([]) == {}
    assert find_model([[1], []]) is None
    assert find_model([[10**30], [-7]]) == {7: False, 10**30: True}


def test_find_model_does_not_guess_at_the_limit():
    with pytest.raises(TimeoutError):
        find_model(PHP(14).clauses, time_limit=0.05)


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_ctrl_c_is_a_keyboard_interrupt_every_time():
    program = """
import signal
from pysat.examples.genhard import PHP
from layoutlab_encodings.cuts import find_model
signal.signal(signal.SIGINT, signal.default_int_handler)
for _ in range(2):
    try:
        print("solving", flush=True)
        find_model(PHP(14).clauses, time_limit=30)
    except KeyboardInterrupt:
        pass
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as child:
        for _ in child.stdout:
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.3)
            child.send_signal(signal.SIGINT)
    assert child.returncode == 0
