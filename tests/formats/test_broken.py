"""Broken and ambiguous files are refused, with file, line and cause."""

import bz2
import gzip
import lzma
import random
import re

import pytest

from layoutlab import InputError, cut_vector
from layoutlab.formats import read_all, read_formula, read_ordering
from layoutlab.formats.source import opening
from tests.effort import drawn_cases
from tests.formats.samples import FORMULA, SAMPLES, digraph

HUGE = 10**11
MARKET = "%%MatrixMarket matrix coordinate real general\n"
ENTITIES = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))

# The text, the line at fault, and part of the cause.
BROKEN = [
    ("D?\n", 1, "truncated"),
    ("DQc\n&DI?A\n", 2, "truncated"),
    ("DQ\n", 1, "truncated"),
    ("DQc?\n", 1, "too long"),
    ("&A~\n", 1, "padding"),
    ("~~\n", 1, "truncated"),
    ("a b 1\nb c -2\n", 2, "negative"),
    ("a b 1\nb c NaN\n", 2, "not finite"),
    ("a b inf\n", 1, "not finite"),
    ("a b 1\n" * 30000 + "b c 1/0\n", 30001, "not a number"),
    ("a b 1e999999999\n", 1, "digits"),
    ("a b 1_000\n", 1, "not a number"),
    ("a b 1\nb c d e\n", 2, "4 fields"),
    ('a b\n"b c\n', 2, "quote"),
    ("from,to,weight\na,b,1\nb,c,\n", 3, "missing"),
    ("a\tb\t1\nb\t\t3\n", 2, "no name"),
    ("a,b,1\nb,c,\n", 2, "missing"),
    ("from,to,weight\na,b,1,5\n", 2, "4 fields under 3 headings"),
    ('from,to\na,"b\nb,c\n', 2, "quote"),
    ("from,to\n1,2.0\n2,3.0\n", None, "2 is also written 2.0"),
    ("1,2\n#REF!,3\n", None, "spreadsheet's error"),
    ("home,away,score\n#N/A,b,1-0\n", None, "spreadsheet's error"),
    ("from,to\n,b\n", 2, "no name"),
    ("from,to\n", None, "no rows"),
    (",a,b\na,0,-1\nb,1,0\n", 2, "negative"),
    (",a,b\na,0,1\nb,NA,0\n", 3, "not a number"),
    ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", 1, "not square"),
    ("0 1 0\n0 0 1\n1 0 0\n1 1 0\n", 1, "not square"),
    ("0 1 0 1\n1 0 1\n0 1 0 1\n0 0 0 0\n", 2, "not square"),
    (",a,b,c\na,0,1,0\nb,0,0,1\n", 2, "not square"),
    (",a,b\na,0,1\nb,0,0\nc,1,1\n", 2, "not square"),
    (",a,b,c\na,0,1,0\nb,0,0,1\nd,1,0,0\n", 1, "column 'c' but no such row"),
    (",a,a,c\na,0,1,0\na,0,0,1\nc,1,0,0\n", 1, "two vertices are named 'a'"),
    ("0 1 0\n0 0\n1 0 0\n", 2, "not square"),
    ("home,away,score\na,b,1\nb,c,2\n", 2, "not a score"),
    (f"{HUGE} 1\n1 2\n", 1, "promises 100,000,000,000 vertices"),
    (SAMPLES["present.toi"][0].replace("TYPE: toi", "TYPE: toc"), 9, "promises complete orders"),
    ("4\n0 1 0 1\n1 0 1 0\n", 1, "promises 16 entries"),
    ("home,away,score\na,b,1-0\nb,a,02-Jan\n", 3, "date"),
    ("home,away,score\na,b,6-4 3-6 2-6\n", 2, "not a score"),
    ("home,away,hg,ag\na,b,1,\n", 2, "not two numbers"),
    ("home,away,score\na,b,\n", None, "no match"),
    (f"p edge {HUGE} 1\ne 1 2\n", 1, "promises 100,000,000,000 vertices"),
    (f"{HUGE} {HUGE} 1\n1 2\n", 1, "promises 100,000,000,000 vertices"),
    (f"{HUGE} 1 0\n2\n", 1, "promises 100,000,000,000 vertices"),
    (f"{HUGE}\n0 1 0 1\n", 1, "promises 100,000,000,000 vertices"),
    (f"{HUGE}\n4\n3 2 2 1\n", 1, "promises 100,000,000,000 vertices"),
    (f"*Vertices {HUGE}\n", 1, "promises 100,000,000,000 vertices"),
    (f"{MARKET}{HUGE} {HUGE} 0\n", 2, "promises 100,000,000,000 vertices"),
    (f"# NUMBER ALTERNATIVES: {HUGE}\n# ALTERNATIVE NAME 1: a\n1: 1\n", 1, "promises 100,000,000,000"),
    (":~~~~~~~~\n", 1, "promises 68,719,476,735 vertices"),
    ("p edge 3 2\ne 1 2\n", 1, "promises 2 edges, but the file has 1"),
    ("p edge 3 1\ne 1 2\ne 2 3\n", 1, "promises 1 edges, but the file has 2"),
    ("p edge 3 1\ne 0 2\n", 2, "numbered 1 to 3"),
    ("e 1 2\ne 2 3\n", 1, "DIMACS header"),
    (FORMULA, 2, "formula, not a graph"),
    ("A title\n4 4 3\n1 2\n2 3\n", 2, "promises 3 edges"),
    ("3 2 0\n2\n1 3\n1\n", 3, "2 lists 3 as a neighbour, but 3 does not list 2"),
    ("3 5 0\n2\n3\n1\n", 1, "promises 5 edges"),
    ("4\n4\n3 2 2 1\n1 2 3 0 2 0\n", 4, "cut short"),
    (f"{MARKET}2 3 1\n1 2 1\n", 2, "not square"),
    (f"{MARKET}2 2 2\n1 2 1\n", 2, "promises 2 entries"),
    (f"{MARKET}2 2 1\n1 2 nan\n", 3, "finite"),
    (SAMPLES["present.toi"][0].replace("1: 3\n", ""), 4, "promises 3 unique orders"),
    (SAMPLES["present.toi"][0].replace("2: 2,1", "2: 2,2"), 9, "twice"),
    (SAMPLES["present.toi"][0].replace("TYPE: toi", "TYPE: wmd"), 1, "no rankings"),
    (SAMPLES["old.toi"][0].replace("2,2,1", "2,2,7"), 7, "no alternative 7"),
    (SAMPLES["old.toi"][0].replace("2,2,1", "1,2,1"), 5, "promises 6 voters"),
    (f'<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY e0 "x">{ENTITIES}]>\n<graphml>&e9;</graphml>', 2, "entities"),
    ('<graphml>\n<graph edgedefault="directed">\n<node id="a">', 3, "malformed XML"),
    ('<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>', 3, "not declared"),
    ('<?xml version="1.0"?>\n<gxl/>', 2, "not GraphML"),
    ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "two nodes"),
    ("graph [\nnode [ id 1 ]\n", 1, "not closed"),
    ("digraph {\na -> b\n", 1, "not closed"),
    ("digraph {\na -- b\n}", 2, "written ->"),
    ("digraph {\n/* a -> b\n}", 2, "not DOT"),
    ("digraph {\na -> b [weight=-1]\n}", 2, "negative"),
    ("digraph " + "{" * 500, 1, "nested"),
    ("digraph { subgraph s {" + " ".join(map(str, range(4000))) + "} -> subgraph s }", 1, "expand"),
    ('{"nodes": [1],\n"links": [', 2, "malformed JSON"),
    ("[" * 100000, None, "nested"),
    ("[[0, 1], [1, 2]]", None, "not a node-link graph"),
    ('{"nodes": [1, 2], "links": [{"source": 1, "target": 2, "weight": NaN}]}', None, "not finite"),
    ("*Vertices 2\n*Arcs\n1 3\n", 3, "numbered 1 to 2"),
    ("p ocr 2 2 2\n1 3\n", 1, "promises 2 edges"),
    ("p ocr 1 1 1 1\n1\n1\n1 2\n", 1, "2 different vertices"),
    (f"p ocr {HUGE} 0 0\n", 1, "promises 100,000,000,000 vertices"),
    (f"SECTION Graph\nNodes {HUGE}\n", 2, "promises 100,000,000,000 vertices"),
    (f"title\n2 1 1 0\npsa {HUGE} {HUGE} 1 0\n(5I1) (5I2)\n", 3, "promises 100,000,000,000 vertices"),
    ("title\n2 1 1 0\npsa 2 2 1 0\n(5I2) (5I2)\n 1 2 2\n", 3, "promises 1 row indices"),
    ("title\n2 1 1 0\npse 2 2 1 0\n(5I2) (5I2)\n", 3, "finite elements"),
    ('[White "a"]\n[Black "b"]\n[Result "2-0"]\n', 1, "not 1-0"),
    ('[White "a"]\n[Black "b"]\n1. e4 { 1-0\n[White "b"]\n[Result "1-0"]\n{ }', 3, "not closed"),
    ("p1,p2,win1,win2\na,b,,3\n", 2, "missing"),
    ("a > b > a\n", 1, "twice"),
    (">".join(map(str, range(10001))), None, "limit is 10,000"),
    ("left,right,winner\na,b,left\nb,c,e\n", 3, "neither 'b' nor 'c'"),
    (",a,b,c\na,-,1-0,2-0\nb,02-Jan,-,1-1\nc,0-0,1-0,-\n", 3, "not a score"),
    (SAMPLES["swiss.csv"][0].replace("1b0", "1b1"), 2, "not borne out"),
    (f'<!DOCTYPE gexf SYSTEM "gexf.dtd" [<!ENTITY e0 "x">{ENTITIES}]>\n<gexf>&e9;</gexf>', 1, "entities"),
    ('<!DOCTYPE graphml SYSTEM "g.dtd">\n<graphml><graph><node id="a&b;"/></graph></graphml>', 2, "undefined entity"),
    ("graph [\nedge [ source 1 source 2 ] ]", 2, "two values"),
    ("digraph {\nC# -> D\n}", 2, "double quotes"),
    ("dl n=2\nformat=edgelist1\ndata:\n1 2\n", None, "UCINET"),
    ("NAME: a\nTYPE: TSP\n", None, "TSPLIB"),
    ("nodedef>name VARCHAR\na\n", None, "GDF"),
    (b"PAR1\x15\x04", None, "Parquet"),
    ("% bip unweighted\n1 1\n", 1, "bipartite"),
    ("", None, "empty"),
    (",,\n,,\n", None, "empty"),
    ('""', 1, "no name"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "binary"),
    (random.Random(0).randbytes(500), None, "binary"),
    (b"a b\n" * 30000 + b"\0\0", 30001, "binary"),
    (b"PK\x03\x04 and no more", None, "workbook"),
    (gzip.compress(b"a b\nb c\n", mtime=0)[:-6], None, "cut short"),
]

# The text, and the option that the message must name.
AMBIGUOUS = [
    ("0 1 5\n1 0 2\n2 1 0\n", "--format matrix"),
    ("3 2\n2\n1 3\n2\n", "--format metis"),
    ("a b 2\na b 3\n", "--weighted"),
    ("a;b;1.234\n", "--decimal"),
    ('a,b,"1,234"\n', "--decimal"),
    ("predator,prey\nfox,hare\n", "--header"),
    (",0,1\n0,,1\n1,0,\n", "--header"),
    ("x,y,year\na,b,1999\n", "--columns"),
    ("a,b,2,1\nb,c,0,0\n", "--columns"),
    ("day,us,them,goals\nMonday,a,b,2-1\n", "--columns"),
    ("home,away,attendance\na,b,500\n", "--columns"),
    ("home,away,date,score,score\na,b,1,1-0,0-1\n", "--columns"),
    ("1 2 1 1199142000\n" * 20, "--columns"),
    ("a: b c\nb: c\n", "--format adjlist"),
    ("1: 2 3\n2: 3\n", "--format adjlist"),
    ("101\n111\n", "-z"),
    ("1 - 2\n2 - 3\n", "`u -- v` for an edge"),
    ("a b;\nb c;\n", "no arcs"),
    ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "LFS"),
    ("a->b\nb->c\n", "spaces"),
    ("4 3\n1 2\n2 3\n3 4\n", "--header or --no-header"),
    ("My little graph\na b\nb c\n", "--header"),
    ("x y year\n1 2 1999\n2 3 2000\n", "--header"),
    ("x0,1 y0,2\n", "--delimiter"),
    ("a,b\nb c\nc,a\n", "--delimiter"),
    ("a b\nb,c\nc a\n", "--delimiter"),
    ("(1, 2)\n(2, 3)\n", "brackets"),
    ("2: 1,2,3\n1: 3,2,1\n", "ballots"),
    ("0,3\n2,0\n", "--format matrix"),
    ("3\n010\n001\n100\n", "bits"),
    ("-,3,5,7\n3,-,1,2\n5,1,-,4\n7,2,4,-\n", "--header"),
    ("0,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", "--header"),
    ("Away,Home,Score\na,b,2-1\n", "--columns home=1,away=2"),
    ("source,target,score\na,b,0-1\n", "--columns"),
    ("a,b,2-1\nb,c,0-1\n", "--columns"),
]


@pytest.mark.parametrize(
    ("content", "line", "cause"), BROKEN, ids=[f"{case[2]} {at}" for at, case in enumerate(BROKEN)]
)
def test_a_broken_file_is_refused(saved, content, line, cause):
    path = saved(content)
    with pytest.raises(InputError, match=re.escape(cause)) as refusal:
        list(read_all(path))
    assert (refusal.value.file, refusal.value.line) == (str(path), line)


@pytest.mark.parametrize(("text", "option"), AMBIGUOUS)
def test_an_ambiguous_file_is_refused_with_the_option_that_settles_it(load, text, option):
    with pytest.raises(InputError, match=option):
        load(text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "jpeg"}, "unknown format"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"delimiter": "x"}, "--delimiter"),
        ({"decimal": "x"}, "--decimal"),
        ({"weighted": True, "unweighted": True}, "contradict"),
        ({"columns": {"left": 1}}, "no role 'left'"),
        ({"columns": {"weight": "km"}}, "among the columns 'from, to'"),
        ({"columns": {"source": 1, "target": 3}}, "has 2 columns"),
        ({"columns": {"source": 1, "target": 1}}, "two roles"),
    ],
)
def test_a_wrong_option_is_refused(load, options, cause):
    with pytest.raises(InputError, match=cause):
        load("from,to\na,b\n", **options)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_decompression_bomb_is_refused(load, compress):
    # Compressed files may be joined end to end, which makes 4 GiB cheap to build.
    with pytest.raises(InputError, match="decompression bomb"):
        load(compress(b"a b\n" * 2**16) * 2**14)


@pytest.mark.parametrize("name", ["g.net", "g.json", "g.soc", "g.tgf"])
def test_a_misleading_extension_is_refused_with_the_option_that_overrides_it(load, name):
    with pytest.raises(InputError, match="--format"):
        load("a b\nb c\n", name)
    assert load("a b\nb c\n", name, format="edgelist").digraph == digraph("a>b,b>c")


def test_half_a_metis_file_is_not_taken_for_a_whole_pace_file(load):
    with pytest.raises(InputError, match="promises 4 vertices"):
        load("4 4\n2 4\n1 3\n", "cycle.metis")


def test_a_file_beyond_the_size_limit_is_refused(load, monkeypatch):
    monkeypatch.setattr(opening, "MAX_BYTES", 10**5)
    with pytest.raises(InputError, match="larger than the limit"):
        load("a b\n" * 10**5)


def test_huge_weights_stay_exact(load):
    big = 2**63 - 1
    read = load(f"a b {big}\na b {big}\nb c {10**30}.5\n", weighted=True).digraph
    assert read == digraph(f"a>b:{2 * big},b>c:{2 * 10**30 + 1}/2")
    assert cut_vector(read, "bac") == [0, 2 * big, 0, 0]


def test_an_endless_common_denominator_is_refused(load):
    with pytest.raises(InputError, match="common denominator"):
        load("".join(f"a {k} 1/{k}\n" for k in range(2, 3000)))


PIECES = [
    *(bytes([byte]) for byte in b'\n\n  \t,;"#%-.:/019{}[]<>&*\\=\0\xff'),
    b"-1",
    b"nan",
    b"9" * 5000,
    "²٣½\u200b".encode(),
]


def _mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        stop = start + chance.choice([0, 0, 1, 1, 2, 10, len(data)])
        elsewhere = data[chance.randrange(len(data) + 1) :][:20]
        data = (
            data[:start] + chance.choice([b"", elsewhere, chance.choice(PIECES), chance.choice(PIECES)]) + data[stop:]
        )
    return data


@pytest.mark.parametrize("name", [*SAMPLES, "formula.cnf", "ordering.txt"])
def test_mutated_files_raise_only_input_errors(saved, name):
    chance, refused = random.Random(name), 0
    text = {"formula.cnf": FORMULA, "ordering.txt": '["a", "b c", "d"]\n'}.get(name) or SAMPLES[name][0]
    for _ in range(drawn_cases(200)):
        path = saved(_mutated(text.encode(), chance), chance.choice([name, "input"]))
        options = {option: chance.random() < 0.2 for option in ("weighted", "undirected")}
        try:
            if name == "formula.cnf":
                read_formula(path)
            elif name == "ordering.txt":
                read_ordering(path, digraph("a>b c,d"))
            else:
                list(read_all(path, **options))
        except InputError as error:
            assert error.file == str(path)
            refused += 1
    assert 0 < refused < drawn_cases(200)
