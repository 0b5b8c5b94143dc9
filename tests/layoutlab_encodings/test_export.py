"""Exported files are read back by a solver, and decoded as their comments say."""

import json
from fractions import Fraction

import highspy
import pytest
from pysat.formula import CNF
from pysat.solvers import Glucose4

from layoutlab.formats import read
from layoutlab.generators import random_digraph, random_semi_complete
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError, TooLargeError
from layoutlab.solving.export import export_encoding
from tests.oracles import brute_force, plain_cuts, plain_dp

HOSTILE = ["a\np cnf 1 1", "*\\ End\r", "é" * 300]
DIGRAPHS = {
    "empty": Digraph.from_arcs([]),
    "one vertex": Digraph.from_arcs([], ["a"]),
    "no arcs": Digraph.from_arcs([], "abc"),
    "semi-complete": random_semi_complete(7, 0.4, seed=1),
    "nearly complete": random_digraph(6, 0.15, seed=2).complement(),
    "sparse": random_digraph(7, 0.35, seed=1),
    "weighted": random_digraph(6, 0.7, seed=1, max_weight=900),
    "fractions": Digraph.from_arcs(zip(HOSTILE, HOSTILE[1:] + HOSTILE[:1], ["1/2", "2/3", 3], strict=True)),
}
each_digraph = pytest.mark.parametrize("digraph", DIGRAPHS.values(), ids=DIGRAPHS)
each_objective = pytest.mark.parametrize("objective", ["cutwidth", "ola"])


def decoded_value(digraph, objective, inside):
    order = sorted(range(digraph.n), key=lambda v: sum(not inside(v, i) for i in range(1, digraph.n)))
    return (max if objective == "cutwidth" else sum)(plain_cuts(digraph, digraph.named(order)))


def model_of(path):
    with Glucose4(bootstrap_with=CNF(from_file=str(path))) as solver:
        return set(solver.get_model()) if solver.solve() else None


def solved_program(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@each_digraph
@each_objective
def test_the_formula_is_satisfiable_from_the_optimum_on(tmp_path, digraph, objective):
    path, optimum = tmp_path / "layout.cnf", brute_force(digraph, objective)
    for too_low in optimum - Fraction(1, 100), -5:
        export_encoding(digraph, objective, path, at_most=too_low)
        assert model_of(path) is None
    for bound in optimum, 10**20:
        encoding = export_encoding(digraph, objective, path, at_most=bound)
        true = model_of(path)
        assert decoded_value(digraph, objective, lambda v, i, true=true: (i - 1) * digraph.n + v + 1 in true) <= bound
    header, *clauses = (line for line in path.read_text().splitlines() if not line.startswith("c "))
    assert header == f"p cnf {encoding.variables} {len(clauses)}"
    assert max(abs(int(literal)) for clause in clauses for literal in clause.split()) <= encoding.variables


@each_digraph
@each_objective
@pytest.mark.parametrize("name", ["layout.lp", "layout.mps"])
def test_the_program_has_the_optimum(tmp_path, digraph, objective, name):
    optimum = brute_force(digraph, objective)
    encoding = export_encoding(digraph, objective, tmp_path / name)
    highs = solved_program(tmp_path / name)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert round(highs.getObjectiveValue()) == optimum * encoding.scale
    values = dict(zip(highs.allVariableNames(), highs.allVariableValues(), strict=True))
    assert decoded_value(digraph, objective, lambda v, i: values[f"x_{v}_{i}"] > 0.5) == optimum
    export_encoding(digraph, objective, tmp_path / name, at_most=optimum - Fraction(1, 100))
    assert solved_program(tmp_path / name).getModelStatus() == highspy.HighsModelStatus.kInfeasible


def test_a_refusal_leaves_the_old_file(tmp_path):
    path = tmp_path / "layout.lp"
    path.write_text("precious")
    with pytest.raises(TooLargeError, match="weights"):
        export_encoding([(0, 1, 10**9), (1, 2, 1), (2, 0, 10**9)], "ola", path)
    with pytest.raises(InputError, match="bound"):
        export_encoding([(0, 1)], "ola", path, at_most="many")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_the_command_says_how_to_decode(cli, examples, tmp_path):
    file, out = examples / "semi-complete.txt", tmp_path / "width.cnf"
    width = plain_dp(read(file), "cutwidth")
    result = cli("encode", file, "--at-most", width, "-o", out)
    assert result.exit_code == 0 and "sort the vertices" in result.stdout
    assert model_of(out) and "c vertex 9 = " in out.read_text()
    record = json.loads(cli("encode", file, "--at-most", width - 1, "-o", out, "--json").stdout)
    assert model_of(out) is None
    assert record["labels"] == list(read(file).labels) and record["at_most"] == width - 1 and record["decoding"]


@pytest.mark.parametrize(
    ("name", "cause"), [("a.cnf", "--at-most"), ("a.txt", ".cnf, .lp or .mps"), ("missing/a.lp", "cannot write")]
)
def test_the_command_names_what_is_wrong(cli, examples, tmp_path, name, cause):
    result = cli("encode", examples / "semi-complete.txt", "-o", tmp_path / name)
    assert result.exit_code == 2 and cause in result.stderr
    assert not list(tmp_path.iterdir())


@each_objective
@pytest.mark.parametrize("name", ["layout.lp", "layout.mps"])
def test_a_bound_beyond_floating_point_keeps_its_meaning(tmp_path, objective, name):
    triangle = [(0, 1), (1, 2), (2, 0)]
    export_encoding(triangle, objective, tmp_path / name, at_most=10**390)
    assert round(solved_program(tmp_path / name).getObjectiveValue()) == {"cutwidth": 1, "ola": 2}[objective]
    export_encoding(triangle, objective, tmp_path / name, at_most=-(10**390))
    assert solved_program(tmp_path / name).getModelStatus() == highspy.HighsModelStatus.kInfeasible
