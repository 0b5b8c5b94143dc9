import json
import re

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from layoutlab.certificates import certify_reduction, check_certificate
from layoutlab.formats import read, read_formula, write
from tests.certificates.cases import VERSION_1, VERSION_2
from tests.oracles import plain_dp

GRAPH, CERTIFICATE = VERSION_1 / "mixed.txt", VERSION_1 / "mixed.ola.positions.json"


def outcome(cli, *arguments):
    run = cli("check", *arguments, "--json")
    record = json.loads(run.stdout)
    return run.exit_code, record["valid"], record["proves"], record["value"]


@pytest.mark.parametrize("objective", ["cutwidth", "ola"])
def test_solve_writes_what_check_accepts(cli, examples, tmp_path, objective):
    graph, path = examples / "semi-complete.txt", tmp_path / "proof.json"
    assert cli("solve", graph, "--objective", objective, "--certificate", path).exit_code == 0
    assert outcome(cli, graph, path) == (0, True, "optimal", plain_dp(read(graph), objective))


def test_an_upper_bound_is_called_one(cli):
    run = cli("check", GRAPH, VERSION_1 / "mixed.ola.degrees.json")
    assert run.exit_code == 0
    assert "upper bound only" in run.stdout


def test_line_order_and_format_do_not_matter(cli, tmp_path):
    (tmp_path / "reversed.txt").write_text("\n".join(reversed(GRAPH.read_text().splitlines())))
    write(read(GRAPH), tmp_path / "same.graphml")
    for name in "reversed.txt", "same.graphml":
        assert outcome(cli, tmp_path / name, CERTIFICATE)[:3] == (0, True, "optimal")


@pytest.mark.parametrize(
    ("graph", "certificate", "reason"),
    [(VERSION_1 / "dense.txt", CERTIFICATE, "another digraph"), (GRAPH, GRAPH, "damaged")],
)
def test_a_bad_certificate_exits_with_1(cli, graph, certificate, reason):
    assert outcome(cli, graph, certificate) == (1, False, None, None)
    assert reason in cli("check", graph, certificate).stdout


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda graph: graph.reverse(), "not the arcs or weights. If the file .* `strict` DOT"),
        (lambda graph: graph.relabelled(f"{name}#" for name in graph.labels), "has the vertex .* a `#` in a name"),
    ],
)
def test_a_certificate_of_version_1_is_told_what_was_misread(change, cause):
    outcome = check_certificate(change(read(GRAPH)), CERTIFICATE)
    assert outcome.valid is False and re.search(cause, outcome.reason)


def test_an_unreadable_path_exits_with_2(cli, tmp_path):
    for graph, certificate in (GRAPH, tmp_path / "absent"), (GRAPH, tmp_path), (tmp_path / "absent", CERTIFICATE):
        assert cli("check", graph, certificate).exit_code == 2


def test_a_true_certificate_beyond_a_limit_is_undecided(cli, monkeypatch):
    files = VERSION_2 / "mixed.txt", VERSION_2 / "mixed.cutwidth.prefixes.json"
    monkeypatch.setattr("layoutlab_encodings.checker.growth.MAX_VERTICES", 2)
    assert outcome(cli, *files) == (3, None, None, None)
    assert "undecided: a part with steps on sets has more than the limit of 2" in cli("check", *files).stdout


def test_no_time_is_undecided(cli):
    assert outcome(cli, GRAPH, CERTIFICATE, "--time-limit", 0) == (3, None, None, None)


@pytest.mark.parametrize(("name", "proves"), [("fano", "unsatisfiable"), ("fano-less-a-line", "satisfiable")])
def test_validate_reduction_keeps_its_evidence(cli, examples, tmp_path, in_process, name, proves):
    formula, path = examples / f"{name}.cnf", tmp_path / "evidence.json"
    assert cli("validate-reduction", formula, "--certificate", path).exit_code == 0
    assert outcome(cli, formula, path) == (0, True, proves, None)
    thresholds = json.loads(cli("check", formula, path, "--json").stdout)["thresholds"]
    assert thresholds == ("met" if proves == "satisfiable" else "exceeded")
    assert outcome(cli, VERSION_1 / "satisfiable.cnf", path)[:2] == (1, False)


def test_export_writes_each_refutation(cli, tmp_path):
    certificate = VERSION_1 / "fractions.ola.drat.json"
    assert cli("check", VERSION_1 / "fractions.txt", certificate, "--export", tmp_path / "part").exit_code == 0
    for number, part in enumerate(json.loads(certificate.read_bytes())["parts"], 1):
        assert (tmp_path / f"part-{number}.drat").read_text().splitlines() == part["proof"]["lines"]
        with Solver(bootstrap_with=CNF(from_file=tmp_path / f"part-{number}.cnf")) as solver:
            assert not solver.solve()
    nothing = cli("check", GRAPH, CERTIFICATE, "--export", tmp_path / "none")
    assert (nothing.exit_code, "no DRAT refutation" in nothing.stderr) == (2, True)


def test_the_refutation_of_a_line_is_exported_too(cli, tmp_path):
    files = VERSION_2 / "unsatisfiable.cnf", VERSION_2 / "unsatisfiable.sat.json"
    assert cli("check", *files, "--export", tmp_path / "no").exit_code == 0
    assert len(list(tmp_path.glob("*.drat"))) == 2
    for path in tmp_path.glob("*.cnf"):
        with Solver(bootstrap_with=CNF(from_file=path)) as solver:
            assert not solver.solve()


@pytest.mark.parametrize(
    ("file", "certificate", "cause"),
    [
        (VERSION_1 / "satisfiable.cnf", CERTIFICATE, "is about a graph, but this file holds a formula"),
        (GRAPH, VERSION_1 / "satisfiable.nae.json", "is about a formula, but this file holds a graph"),
    ],
)
def test_a_certificate_of_the_other_kind_is_called_that(cli, file, certificate, cause):
    run = cli("check", file, certificate)
    assert run.exit_code == 2 and f"the certificate {cause}" in " ".join(run.stderr.split())


def test_a_broken_formula_is_not_taken_for_a_graph(cli, tmp_path):
    (tmp_path / "broken.cnf").write_text("p cnf 2 1\n1 x 0\n")
    run = cli("check", tmp_path / "broken.cnf", VERSION_1 / "satisfiable.nae.json")
    assert run.exit_code == 2 and "is not a literal" in " ".join(run.stderr.split())


@pytest.mark.parametrize(("source", "answer"), [("nae", "is not NAE-satisfiable"), ("sat", "is satisfiable")])
def test_the_verdict_names_the_question_that_the_certificate_chose(cli, examples, tmp_path, in_process, source, answer):
    """Every literal of the Fano formula is positive, so it is satisfiable; but the plane has no 2-colouring."""
    formula, path = examples / "fano.cnf", tmp_path / "evidence.json"
    certify_reduction(read_formula(formula), source=source).save(path)
    assert answer in cli("check", formula, path).stdout
    assert json.loads(cli("check", formula, path, "--json").stdout)["from"] == source


@pytest.mark.parametrize(("file", "certificate"), [("a.cnf", "b.json"), ("b.cnf", "a.drat")])
def test_export_replaces_no_input(cli, tmp_path, file, certificate):
    inputs = {file: "unsatisfiable.cnf", certificate: "unsatisfiable.sat.json"}
    contents = {name: (VERSION_1 / original).read_bytes() for name, original in inputs.items()}
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    assert cli("check", tmp_path / file, tmp_path / certificate, "--export", tmp_path / "a").exit_code == 2
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == contents


@pytest.mark.parametrize(("command", "name"), [("solve", "league.csv"), ("validate-reduction", "fano.cnf")])
def test_a_certificate_replaces_no_input(cli, examples, tmp_path, command, name):
    (tmp_path / name).write_bytes(content := (examples / name).read_bytes())
    (tmp_path / "link").symlink_to(name)
    for out in name, "link":
        assert cli(command, tmp_path / name, "--certificate", tmp_path / out).exit_code == 2
    assert (tmp_path / name).read_bytes() == content


def test_a_hopeless_path_is_refused_before_the_validation(cli, examples, tmp_path):
    run = cli("validate-reduction", examples / "fano.cnf", "--certificate", tmp_path / "absent" / "evidence.json")
    assert (run.exit_code, run.stdout) == (2, "")
