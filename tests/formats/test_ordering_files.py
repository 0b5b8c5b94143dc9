import pytest

from layoutlab import Digraph, InputError
from layoutlab.formats import read_ordering


@pytest.mark.parametrize(
    ("text", "ordering"),
    [
        ("b\n\na\nc\n", ["b", "a", "c"]),
        ("# best so far\n2 0\t1\n", [2, 0, 1]),
        ("Old Town, Cé,b\n", ["Old Town", "Cé", "b"]),
        ("Old Town\r\nCe\u0301\r\n", ["Old Town", "Cé"]),
        ('"Old Town" b\n', ["Old Town", "b"]),
        ("a, b\na\nb\n", ["a, b", "a", "b"]),
        ("#1\n#2\n", ["#1", "#2"]),
        ("[1, 0]", [1, 0]),
        ('{"value": 1, "ordering": ["b c", "a"]}\n', ["b c", "a"]),
        ("", []),
    ],
)
def test_an_ordering_is_read_in_any_spelling(saved, text, ordering):
    assert read_ordering(saved(text), Digraph.from_arcs([], sorted(ordering))) == ordering


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\nb\nz\n", "input:3: the digraph has no vertex 'z'"),
        ("a, b, z\n", "input:1: the digraph has no vertex 'z'"),
        ("a\nb\na\nc\n", "input:3: the ordering repeats vertex 'a'"),
        ("a b\n", "input: .* lacks 'c'"),
    ],
)
def test_a_wrong_ordering_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_ordering(saved(text), [("a", "b"), ("b", "c")])
