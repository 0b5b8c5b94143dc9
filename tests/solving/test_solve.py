import pickle
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import layoutlab
from layoutlab import Digraph, FalseClaimError, InputError, NotProvedError, PreconditionError, TooLargeError, solve
from layoutlab.generators import planted_width, random_graph, random_semi_complete, random_tournament
from layoutlab.reductions.nae import reduce_formula
from layoutlab.solving.engines import ENGINES
from layoutlab.testing import digraphs, semi_complete_digraphs, tournaments, weighted_digraphs
from tests.effort import drawn_cases
from tests.oracles import brute_force, plain_cuts, plain_dp
from tests.samples import KINDS, sample

CLASSES = {
    "tournament": tournaments(max_vertices=6),
    "semi-complete": semi_complete_digraphs(max_vertices=6),
    "general": digraphs(max_vertices=6),
    "weighted": weighted_digraphs(max_vertices=6, max_denominator=3),
}
MAY_REFUSE = {"sort": {"semi-complete", "general", "weighted"}, "subexponential": {"general", "weighted"}}
both_objectives = pytest.mark.parametrize("objective", ["cutwidth", "ola"])


@both_objectives
@pytest.mark.parametrize("kind", CLASSES)
def test_every_engine_matches_brute_force(kind, objective):
    @given(CLASSES[kind])
    @settings(max_examples=drawn_cases(20))
    def check(digraph):
        optimum = brute_force(digraph, objective)
        for engine in ENGINES:
            try:
                result = solve(digraph, objective, engine=engine, time_limit=600)
            except PreconditionError:
                assert kind in MAY_REFUSE[engine]
                continue
            assert (engine, result.status, result.value) == (engine, "optimal", optimum)
            assert result.cut_vector == plain_cuts(digraph, result.ordering)

    check()


@both_objectives
@pytest.mark.parametrize("kind", KINDS)
def test_the_search_matches_the_plain_dp_and_decides_either_side(kind, objective):
    for seed in range(6):
        digraph = sample(kind, 9 + seed, seed)
        optimum = plain_dp(digraph, objective)
        ask = {"engine": "search", "seed": seed, "time_limit": 600}
        assert getattr(layoutlab, objective)(digraph, **ask) == optimum
        assert solve(digraph, objective, at_most=optimum, **ask).answer is True
        assert solve(digraph, objective, at_most=optimum - Fraction(1, 2), **ask).answer is False


@both_objectives
@pytest.mark.parametrize("engine", ["auto", "search"])
def test_components_with_their_own_scales_add_up(objective, engine):
    parts = [sample(kind, 8, 1) for kind in ("weighted", "undirected", "semi-complete")]
    factors = [Fraction(1, 3), 6, Fraction(5, 2)]
    arcs = [((i, u), (i, v), w * factors[i]) for i, part in enumerate(parts) for u, v, w in part.arcs()]
    arcs += [((2, 0), (0, 3), 9), ((0, 1), (1, 1), 4)]
    optima = [plain_dp(part, objective) * factor for part, factor in zip(parts, factors, strict=True)]
    expected = max(optima) if objective == "cutwidth" else sum(optima)
    assert getattr(layoutlab, objective)(arcs, engine=engine, time_limit=600) == expected
    assert solve(arcs, objective, engine=engine, at_most=expected, time_limit=600).answer is True
    assert solve(arcs, objective, engine=engine, at_most=expected - Fraction(1, 6), time_limit=600).answer is False


@both_objectives
def test_weights_too_large_for_the_kernels_take_another_path(objective):
    weights = np.random.default_rng(0).random((9, 9)) / 7
    optimum = plain_dp(layoutlab.as_digraph(weights), objective)
    assert getattr(layoutlab, objective)(weights, time_limit=600) == optimum
    rounded = solve(weights, objective, engine="search", time_limit=600)
    assert optimum * (1 - Fraction(1, 10**9)) < rounded.lower_bound <= optimum <= rounded.value


def test_a_question_on_rounded_weights_stops_once_it_is_answered():
    weights = np.random.default_rng(0).random((150, 150))
    first = solve(weights, "ola", time_limit=0)
    assert solve(weights, "ola", at_most=first.value - 1, time_limit=None).answer is True


def test_a_huge_nearly_complete_digraph_is_never_expanded():
    n = 60_000
    digraph = Digraph.from_indices(n, range(0, n, 2), range(1, n, 2)).complement()
    result = solve(digraph, "ola", time_limit=0.5)
    assert (n**3 - n) // 6 - n * n // 2 <= result.lower_bound <= result.value < (n**3 - n) // 6
    with pytest.raises(TooLargeError, match="too many"):
        digraph.arc_arrays()


def test_sorting_takes_pairs_that_all_weigh_the_same():
    assert layoutlab.cutwidth(nx.complete_graph(6), engine="sort") == 9
    assert layoutlab.ola([(0, 1, 3), (1, 0, 1), (1, 2, 4), (2, 0, 2), (0, 2, 2)], engine="sort") == 5


@pytest.mark.parametrize(
    ("graph", "objective", "published"),
    [
        (nx.petersen_graph(), "cutwidth", 6),
        (nx.grid_2d_graph(5, 16), "cutwidth", 6),  # min(p, q) + 1
        (nx.hypercube_graph(5), "cutwidth", 21),  # floor(2^(d+1) / 3)
        (nx.hypercube_graph(4), "ola", 120),  # 2^(d-1) (2^d - 1)
        (nx.complete_graph(150), "ola", (150**3 - 150) // 6),
        (nx.cycle_graph(130, nx.DiGraph), "ola", 129),
        (nx.cycle_graph(130), "cutwidth", 2),
    ],
)
def test_published_values(graph, objective, published):
    assert getattr(layoutlab, objective)(graph, time_limit=600) == published


@both_objectives
def test_bit_sets_of_several_words_agree_with_the_subexponential_engine(objective):
    digraph = planted_width(200, 6, seed=2)
    values = {
        getattr(layoutlab, objective)(digraph, engine=each, time_limit=600) for each in ("search", "subexponential")
    }
    assert len(values) == 1


@both_objectives
@pytest.mark.parametrize("satisfiable", [False, True])
def test_the_shuffled_reduction_is_decided_blind(objective, satisfiable):
    fano = [[1, 2, 3], [1, 4, 5], [1, 6, 7], [2, 4, 6], [2, 5, 7], [3, 4, 7], [3, 5, 6]]
    reduction = reduce_formula(fano[:-1] if satisfiable else fano)
    n = reduction.digraph.n
    shuffled = reduction.digraph.induced(np.random.default_rng(0).permutation(n)).matrix()
    threshold = reduction.cutwidth_threshold if objective == "cutwidth" else reduction.ola_threshold
    assert solve(shuffled, objective, at_most=threshold, time_limit=600).answer is satisfiable


def test_a_large_tournament_needs_only_sorting():
    digraph = random_tournament(600, seed=0)
    indegrees = np.sort(digraph.matrix().sum(axis=0))
    assert layoutlab.ola(digraph.matrix()) == np.cumsum(indegrees - np.arange(600)).sum()


@both_objectives
def test_a_seed_fixes_the_ordering_on_one_thread_or_two(objective):
    digraph = random_semi_complete(55, 0.25, seed=4)
    first, *others = (solve(digraph, objective, seed=5, threads=each, time_limit=600) for each in (1, 2, 2))
    assert first.status == "optimal"
    assert others == [first, first]


@pytest.mark.parametrize("engine", ["auto", "search", "dp", "sat", "ilp"])
def test_no_time_gives_true_bounds_and_never_optimal(engine):
    digraph = random_graph(18, 0.5, seed=0)
    result = solve(digraph, "ola", engine=engine, time_limit=0)
    assert result.status == "bounded"
    assert result.lower_bound <= solve(digraph, "ola", engine="dp", time_limit=600).value <= result.value
    with pytest.raises(NotProvedError, match="between") as raised:
        layoutlab.ola(digraph, engine=engine, time_limit=0)
    assert pickle.loads(pickle.dumps(raised.value)).result.status == "bounded"


def test_ctrl_c_keeps_the_best_so_far():
    heard = []

    def interrupt_once(lower_bound, value):
        heard.append((lower_bound, value))
        if len(heard) == 2:
            raise KeyboardInterrupt

    with pytest.raises(layoutlab.Interrupted) as raised:
        solve(random_graph(120, 0.1, seed=0), "ola", on_progress=interrupt_once, time_limit=600)
    result = raised.value.result
    assert heard[0] != heard[1] == (result.lower_bound, result.value)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (
            lambda bounds: replace(bounds, value=bounds.value - 1, lower_bound=0),
            "claims 5 for an ordering that gives 6",
        ),
        (lambda bounds: replace(bounds, lower_bound=bounds.value + 1), "above its own ordering"),
        (lambda bounds: replace(bounds, order=[0] * 10), "exactly once"),
    ],
)
def test_a_false_claim_is_never_returned(monkeypatch, spoil, cause):
    honest = ENGINES["dp"]
    monkeypatch.setitem(ENGINES, "dp", replace(honest, run=lambda task: spoil(honest.run(task))))
    with pytest.raises(FalseClaimError, match=cause):
        solve(nx.petersen_graph(), engine="dp")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"objective": "bandwidth"}, "unknown objective"),
        ({"engine": "magic"}, "choose from auto"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"at_most": "many"}, "not a number"),
        ({"memory_limit": "lots"}, "memory limit"),
        ({"threads": 0}, "threads"),
        ({"seed": None}, "seed"),
        ({"engine": "sort"}, "between 0 and 2"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        solve([(0, 1), (1, 2)], **options)


def test_the_memory_limit_turns_the_table_away_but_not_auto():
    digraph = random_semi_complete(30, 0.25, seed=0)
    with pytest.raises(TooLargeError):
        solve(digraph, engine="dp", memory_limit="16M")
    assert solve(digraph, memory_limit="16M", time_limit=600).status == "optimal"


def test_a_result_shows_labels_as_text():
    result = solve(Digraph.from_arcs([("<b>", "$a_$", "7/2"), ("$a_$", "<b>", 4)]))
    assert (result.to_json()["value"], result.to_json()["cut_vector"]) == ("7/2", [0, "7/2", 0])
    assert "cutwidth = 7/2 (optimal)" in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "$a_$" not in result._repr_html_()
