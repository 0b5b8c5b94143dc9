"""What is written reads back equal, here and in other tools, or is refused."""

import csv
import io
import tracemalloc
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from layoutlab import Digraph, InputError, TooLargeError, as_digraph
from layoutlab.formats import dumps, read, write
from layoutlab.formats.values import tidy_name
from layoutlab.formats.writers.choice import writer_for
from tests.effort import drawn_cases
from tests.formats.samples import WEIGHTED, digraph

LABELLED = ["edgelist", "matrix", "graphml", "dot"]
TRICKY = ["source", "target", "home", "away", "NA", "x", "-", "0", "1", "2", "1.5", "p", "e", "D?", "->", "--", "Total"]
TRICKY += ["# a", "% a", "=1+1", "'=a", "sep=;", "{}", "a,b", "a;b", 'say "a"', "<&>", "node", "digraph {", "*Vertices"]
LABELS = st.sampled_from(TRICKY) | st.text("ab1 #%\"',;|:=-@{}[]<&é", min_size=1, max_size=4).map(tidy_name).filter(
    bool
)
WEIGHTS = st.sampled_from([1, 2, 3, 1234, Fraction(1, 3), Fraction(1234, 1000), 10**30, Fraction(1, 10**25)])


@st.composite
def digraphs(draw, labels=None, weights=WEIGHTS):
    n = draw(st.integers(0, 5))
    names = draw(
        st.permutations(list(map(str, range(n)))) if labels is None else st.lists(labels, max_size=n, unique=True)
    )
    weight = draw(st.sampled_from([st.just(1), weights]))
    arcs = [(u, v, draw(weight)) for u in names for v in names if u != v and draw(st.booleans())]
    return Digraph.from_arcs(arcs, names)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("written") / "graph"


@settings(max_examples=drawn_cases(150))
@given(graph=digraphs(LABELS) | digraphs())
@example(graph=Digraph.from_arcs([]))
def test_awkward_labels_and_exact_weights_read_back(scratch, graph):
    for format in LABELLED:
        scratch.write_text(dumps(graph, format), encoding="utf-8")
        assert read(scratch) == graph, format


@given(graph=digraphs(weights=st.just(1)))
def test_digraph6_reads_back(scratch, graph):
    scratch.write_text(dumps(graph, "digraph6"))
    assert read(scratch) == graph


@settings(max_examples=drawn_cases(300))
@given(graph=digraphs(weights=st.integers(1, 4)), data=st.data())
def test_an_edge_list_on_0_to_n_is_never_taken_for_another_format(scratch, graph, data):
    lines = dumps(graph).splitlines() + data.draw(st.lists(st.sampled_from([*graph.labels, "# a, b; c", ""])))
    lines = [line + data.draw(st.sampled_from(["", "", " # x, y"])) for line in data.draw(st.permutations(lines))]
    scratch.write_text("\n".join(lines) + "\n")
    assert read(scratch) == graph


def test_a_numbered_edge_list_is_bare():
    assert dumps(Digraph.from_arcs([(0, 2)], range(3))) == "0 2\n1\n"


def test_digraph6_matches_the_example_in_its_definition():
    assert dumps(digraph("0>2,0>4,3>1,3>4"), "digraph6") == "&DI?AO?\n"


@pytest.mark.parametrize("name", ["g.txt", "g.csv", "g.graphml", "g.dot", "g.d6", "g.csv.gz", "g.bz2", "g.gv.xz"])
def test_a_nearly_complete_digraph_reads_back(tmp_path, name):
    graph = Digraph.from_arcs([("0", "1"), ("5", "2")], map(str, range(64))).complement()
    write(graph, tmp_path / name)
    assert read(tmp_path / name) == graph


def test_a_nearly_complete_digraph_is_streamed(tmp_path):
    graph = Digraph.from_arcs([(0, 1)], range(700)).complement()
    tracemalloc.start()
    write(graph, tmp_path / "big.txt")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < (tmp_path / "big.txt").stat().st_size / 4


def test_networkx_reads_what_is_written():
    graph = digraph(WEIGHTED)
    assert as_digraph(nx.parse_graphml(dumps(graph, "graphml"))) == graph
    lines = dumps(graph).splitlines()
    assert as_digraph(nx.parse_edgelist(lines, create_using=nx.DiGraph, data=[("weight", float)])) == graph


def test_a_spreadsheet_finds_no_formula():
    text = dumps([("=1+1", "+a"), ("-b", "@c")], "matrix")
    assert not [cell for row in csv.reader(io.StringIO(text)) for cell in row if cell.startswith(tuple("=+-@"))]


@pytest.mark.parametrize(
    ("arcs", "name", "cause"),
    [
        ([("a\nb", "c")], "g.txt", "would not read back"),
        ([(" a", "c")], "g.csv", "would not read back"),
        ([("", "c")], "g.graphml", "would not read back"),
        ([(1, "1")], "g.txt", "both be written"),
        ([("a\\", "c")], "g.dot", "backslash"),
        ([(0, 1, 2)], "g.d6", "cannot hold weights"),
        ([(0, 1, 10**500)], "g.txt", "digits"),
        ([(0, 1)], "g.gml", "cannot write .gml"),
    ],
)
def test_what_cannot_be_written_is_refused_and_the_old_file_kept(tmp_path, arcs, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=cause):
        write(arcs, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("format", ["matrix", "digraph6", "edgelist", "dot", "graphml"])
def test_an_absurd_size_is_refused_before_the_first_byte(format):
    lone = Digraph.from_indices(100_000, [0], [1], labels=[f"v{v}" for v in range(100_000)])
    for graph in [lone.complement(), *([lone] if format in ("matrix", "digraph6") else [])]:
        with pytest.raises(TooLargeError, match=r"100,000 vertices|9,999,899,999 arcs"):
            next(writer_for(format, "-")[1](graph))
