import random
import re
import threading
import tracemalloc
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layoutlab.algorithms.subset_dp import engine, solve_by_subsets, subset_dp_bytes, subset_dp_seconds, vectorised
from layoutlab.algorithms.subset_dp.plan import MAX_UNCOMPILED_VERTICES, plan_for
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import TooLargeError
from layoutlab.model.objective import OBJECTIVES, measure
from layoutlab.model.task import Deadline, Task
from tests.oracles import brute_force, plain_cuts, plain_dp

both_objectives = pytest.mark.parametrize("objective", OBJECTIVES)
both_fillers = pytest.mark.parametrize("n", [MAX_UNCOMPILED_VERTICES, MAX_UNCOMPILED_VERTICES + 1])


def random_digraph(n, max_weight=1, density=0.6, seed=0):
    rng = random.Random(seed)
    arcs = [(u, v, rng.randint(1, max_weight)) for u, v in permutations(range(n), 2) if rng.random() < density]
    return Digraph.from_arcs(arcs, range(n))


def proved(digraph, objective, **limits):
    """The optimum that the DP claims, once its ordering is seen to reach it."""
    bounds = solve_by_subsets(Task(digraph, objective, **limits))
    assert bounds.lower_bound == bounds.value
    assert sorted(bounds.order) == list(range(digraph.n))
    assert measure(objective, plain_cuts(digraph, digraph.named(bounds.order))) == digraph.unscaled(bounds.value)
    return digraph.unscaled(bounds.value)


@both_objectives
@pytest.mark.parametrize("n", range(7))
@given(data=st.data())
def test_agrees_with_brute_force(objective, n, data):
    weights = st.sampled_from([0, 0, 1, data.draw(st.sampled_from([1, 7, "1/3", 300, 2**61, 10**30]))])
    digraph = Digraph.from_arcs([(u, v, data.draw(weights)) for u, v in permutations(range(n), 2)], range(n))
    assert proved(digraph, objective) == brute_force(digraph, objective)


@both_objectives
@pytest.mark.parametrize("n", [12, 13, 14, 15, 17])
@pytest.mark.parametrize(("max_weight", "density"), [(1, 0.15), (1, 0.9), (20, 0.5), (10**5, 0.5), (10**12, 0.5)])
def test_agrees_with_the_textbook_recurrence(objective, n, max_weight, density):
    digraph = random_digraph(n, max_weight, density, seed=n)
    assert proved(digraph, objective) == plain_dp(digraph, objective)


@both_objectives
@pytest.mark.parametrize("max_weight", [2**55, 10**40])
def test_is_exact_beyond_int64(objective, max_weight):
    digraph = random_digraph(15, max_weight)
    assert not digraph.fits_int64
    assert proved(digraph, objective) == plain_dp(digraph, objective)


@both_fillers
@both_objectives
@pytest.mark.parametrize("bits", [8, 16, 32, 64])
@pytest.mark.parametrize("beyond", [False, True])
def test_an_optimum_at_the_border_of_a_type(n, objective, bits, beyond):
    """Every ordering of a complete digraph has the largest possible value. Its weight puts that beside 2^bits."""
    unit = measure(objective, [i * (n - i) for i in range(n)])
    weight = (2**bits - 1) // unit + beyond
    digraph = Digraph.from_arcs([(u, v, weight) for u, v in permutations(range(n), 2)], range(n))
    assert proved(digraph, objective) == unit * weight


@both_fillers
@pytest.mark.parametrize("weight", [2**bits + step for bits in (8, 16, 32, 63, 64) for step in (-1, 0)])
def test_a_bad_ordering_does_not_wrap_into_a_good_one(n, weight):
    """Going against both arcs would cost `weight` exactly, and 2^bits would wrap to 0."""
    digraph = Digraph.from_arcs([(0, n - 1, weight - 1), (n - 2, 1, 1)], range(n))
    assert proved(digraph, "cutwidth") == 0


@both_objectives
def test_types_are_narrow_and_32_vertices_fit(objective):
    complete = Digraph.from_arcs(permutations(range(32), 2))
    assert plan_for(Task(complete, objective)).dtype.itemsize == 2
    assert subset_dp_bytes(Task(complete, objective, threads=2)) < 4 * 2**30


@both_objectives
def test_threads_change_nothing(objective, monkeypatch):
    task = Task(random_digraph(19, 5), objective)
    alone = solve_by_subsets(task)
    monkeypatch.setattr(engine, "_BATCH_ENTRIES", 5000)
    assert solve_by_subsets(replace(task, threads=3)) == alone


def test_a_shuffled_grid_has_its_known_cutwidth():
    cells = [(row, column) for row in range(4) for column in range(6)]
    edges = [(a, b) for a, b in permutations(cells, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    random.Random(0).shuffle(cells)
    assert proved(Digraph.from_arcs(edges, cells), "cutwidth", threads=2) == 4 + 1


@pytest.mark.parametrize(("n", "max_weight"), [(16, 10**30), (20, 10**9), (24, 1)])
def test_the_estimate_covers_the_memory_used(n, max_weight):
    task = Task(random_digraph(n, max_weight), "ola", threads=2)
    solve_by_subsets(task)  # Loading the kernel is no part of the estimate.
    tracemalloc.start()
    try:
        solve_by_subsets(task)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak <= subset_dp_bytes(task) <= 4 * peak


def test_refuses_with_its_estimate_before_allocating(monkeypatch):
    task = Task(random_digraph(18), "ola")
    needed = subset_dp_bytes(task)
    assert solve_by_subsets(replace(task, memory=needed)).proof == "subset DP"
    monkeypatch.setattr(engine, "Table", None)
    with pytest.raises(TooLargeError, match=re.escape(f"18 vertices needs {needed / 1024:.4g} KiB")):
        solve_by_subsets(replace(task, memory=needed - 1))


@pytest.mark.parametrize("n", [40, 48, 49, 20_000])
def test_refuses_any_larger_size(n):
    task = Task(Digraph.from_arcs([(0, 1)], range(n)), "cutwidth")
    with pytest.raises(TooLargeError, match=r"needs .*[GT]iB"):
        solve_by_subsets(task)
    assert subset_dp_seconds(task) > 60


@pytest.mark.parametrize("threads", [1, 2])
def test_a_deadline_half_way_leaves_true_bounds(threads, monkeypatch):
    monkeypatch.setattr(engine, "_BATCH_ENTRIES", 2**20)
    task = Task(random_digraph(24), "ola", threads=threads)
    optimum = solve_by_subsets(task).value
    looks = iter(range(10**6))
    monkeypatch.setattr(Deadline, "passed", property(lambda _: next(looks) >= 8))
    bounds = solve_by_subsets(task)
    assert bounds.lower_bound < optimum < bounds.value == sum(task.digraph.cuts(bounds.order))


def test_ctrl_c_leaves_no_thread_behind(monkeypatch):
    def interrupt_in_a_worker(table, objective, high_sets):
        if threading.current_thread() is not threading.main_thread():
            raise KeyboardInterrupt

    monkeypatch.setattr(vectorised, "fill_rows", interrupt_in_a_worker)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        solve_by_subsets(Task(random_digraph(27), "ola", threads=2))
    assert set(threading.enumerate()) <= before
