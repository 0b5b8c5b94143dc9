"""Small files in every format, and how the tests state a digraph."""

from fractions import Fraction

from layoutlab import Digraph


def digraph(text):
    """`a>b` is an arc, `a=b` an edge, `a>b:1/2` has a weight, and a lone name is a vertex. Commas separate them."""
    arcs, vertices = [], []
    for item in filter(None, map(str.strip, text.split(","))):
        ends, _, weight = item.partition(":")
        names = ends.replace("=", ">").split(">")
        vertices += names
        if len(names) == 2:
            arcs += [(*pair, Fraction(weight or 1)) for pair in (names, names[::-1])[: 1 + ("=" in ends)]]
    return Digraph.from_arcs(arcs, vertices)


NAMED = "Åby>Bo,Bo>Cé,Cé>Åby,Åby>Do"
WEIGHTED = "Åby>Bo:2,Bo>Cé:1/2,Cé>Åby,Åby>Do:3"
PAW = "1=2,2=3,3=1,1=4"

# File name: its text, the digraph in it, and the name that `describe` gives the format.
SAMPLES = {
    "arcs.txt": ("# arcs\nÅby Bo 2\nBo Cé 0.5\nCé Åby\nÅby Do 3\n", WEIGHTED, "edge list"),
    "bare.csv": ("Åby,Bo,2\nBo,Cé,0.5\nCé,Åby,1\nÅby,Do,3\n", WEIGHTED, "edge list"),
    "arcs.csv": ("source,target,weight\nÅby,Bo,2\nBo,Cé,0.5\nCé,Åby,1\nÅby,Do,3\n", WEIGHTED, "table of arcs"),
    "matches.csv": (
        "Date,Home,Away,Score\n2025-01-04,Åby,Bo,2-1\n2025-01-11,Cé,Bo,0-3\n2025-01-18,Cé,Åby,10-9\n"
        "2025-01-25,Do,Åby,0-1\n",
        NAMED,
        "match results by majority",
    ),
    "matrix.csv": (",Åby,Bo,Cé,Do\nÅby,NA,2,0,3\nBo,0,NA,0.5,0\nCé,1,0,NA,0\nDo,0,0,0,NA\n", WEIGHTED, "matrix"),
    "matrix.txt": ("0 1 0 1\n0 0 1 0\n1 0 0 0\n0 0 0 0\n", "0>1,1>2,2>0,0>3", "matrix"),
    "lolib.lop": ("4\n9 2 0 3 0 0\n5 0 1 0 0 0\n0 0 0 0\n", "0>1:2,0>3:3,1>2:5,2>0,3", "LOLIB"),
    "present.toi": (
        "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 6\n# NUMBER UNIQUE ORDERS: 3\n"
        "# ALTERNATIVE NAME 1: Åby\n# ALTERNATIVE NAME 2: Bo\n# ALTERNATIVE NAME 3: Cé\n3: 1,{2,3}\n2: 2,1\n1: 3\n",
        "Åby>Bo,Åby>Cé,Bo=Cé",
        "PrefLib ballots by majority",
    ),
    "old.toi": (
        "3\n1,Åby\n2,Bo\n3,Cé\n6,6,3\n3,1,{2,3}\n2,2,1\n1,3\n",
        "Åby>Bo,Åby>Cé,Bo=Cé",
        "PrefLib ballots by majority",
    ),
    # These three are the worked examples in nauty's description of its formats.
    "graph.g6": ("DQc\n", "0=2,0=4,1=3,3=4", "graph6"),
    "graph.s6": (":Fa@x^\n", "0=1,0=2,1=2,5=6,3,4", "sparse6"),
    "graph.d6": ("&DI?AO?\n", "0>2,0>4,3>1,3>4", "digraph6"),
    "paw.rnd": ("A paw\n4 4 4\n1 2\n2 3\n3 1\n1 4\n", PAW, "CMPLIB"),
    "paw.gra": ("opt 5\n4\n4\n3 2 2 1\n1 2 3 0 2 0 1 0 -1\n0 3 5 7 8\n", "0=1,1=2,2=0,0=3", "Petit"),
    "paw.col": ("c a paw\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 1 4\n", PAW, "DIMACS"),
    "paw.metis": ("% a paw\n4 4\n2 3 4\n1 3\n1 2\n1\n", PAW, "METIS"),
    "pace.metis": ("4 4 0\n2 4\n% between rows\n3\n1\n\n", "1>2,2>3,3>1,1>4", "PACE 2022"),
    "paw.mtx": (
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 -1.5\n3 2 2e3\n3 1 1\n4 1 7\n",
        PAW,
        "Matrix Market",
    ),
    "graph.graphml": (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="d0" for="edge" attr.name="weight" attr.type="double"><default>1</default></key>\n'
        '<graph edgedefault="directed">\n<node id="Åby"/><node id="Bo"/><node id="Cé"/><node id="Do"/>\n'
        '<edge source="Åby" target="Bo"><data key="d0">2</data></edge>\n'
        '<edge source="Bo" target="Cé"><data key="d0">0.5</data></edge>\n<edge source="Cé" target="Åby"/>\n'
        '<edge source="Åby" target="Do"><data key="d0">3</data></edge>\n</graph>\n</graphml>\n',
        WEIGHTED,
        "GraphML",
    ),
    "graph.gml": (
        'Creator "a test"\ngraph [\ndirected 1\nnode [ id 0 label "&#197;by" ]\nnode [ id 1 label "Bo" ]\n'
        'node [ id 2 label "Cé" ]\nnode [ id 3 label "Do" ]\nedge [ source 0 target 1 weight 2 ]\n'
        "edge [ source 1 target 2 weight 5e-1 ]\nedge [ source 2 target 0 ]\nedge [ source 0 target 3 weight 3 ]\n]\n",
        WEIGHTED,
        "GML",
    ),
    "graph.dot": (
        'digraph G {\nÅby -> Bo [weight=2];\nBo -> "Cé" [weight=.5]\nCé -> Åby [weight=1]\nÅby -> Do [weight="3"]\n}\n',
        WEIGHTED,
        "DOT",
    ),
    "graph.net": (
        '% a comment\n*Vertices 4\n1 "Åby" 0.1 0.2\n2 "Bo"\n3 Cé\n4 "Do"\n*Arcs\n1 2 2\n2 3 0.5\n3 1\n1 4 3 c Blue\n',
        WEIGHTED,
        "Pajek",
    ),
    "graph.json": (
        '{"directed": true,\n"nodes": [{"id": "Åby"}, {"id": "Bo"}, {"id": "Cé"}, {"id": "Do"}],\n"links": [\n'
        '{"source": "Åby", "target": "Bo", "weight": 2}, {"source": "Bo", "target": "Cé", "weight": 0.5},\n'
        '{"source": "Cé", "target": "Åby"}, {"source": "Åby", "target": "Do", "weight": 3}]}\n',
        WEIGHTED,
        "node-link JSON",
    ),
    "graph.adjlist": (
        "#-c\n# GMT Thu Jan  1 00:00:00 2026\n# \nÅby Bo Do\nBo Cé\nCé Åby\nDo\n",
        NAMED,
        "adjacency lists",
    ),
}

FORMULA = "c a comment\np cnf 3 2\n1 -2 3 0\n-1\n2 0\n"
