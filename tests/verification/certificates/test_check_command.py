import json

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from layoutlab.formats import read, write
from tests.oracles import plain_dp
from tests.verification.certificates.cases import VERSION_1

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


def test_an_unreadable_path_exits_with_2(cli, tmp_path):
    for graph, certificate in (GRAPH, tmp_path / "absent"), (GRAPH, tmp_path), (tmp_path / "absent", CERTIFICATE):
        assert cli("check", graph, certificate).exit_code == 2


def test_no_time_is_undecided(cli):
    assert outcome(cli, GRAPH, CERTIFICATE, "--time-limit", 0) == (3, None, None, None)


@pytest.mark.parametrize(("name", "proves"), [("fano", "unsatisfiable"), ("fano-less-a-line", "satisfiable")])
def test_validate_reduction_keeps_its_evidence(cli, examples, tmp_path, in_process, name, proves):
    formula, path = examples / f"{name}.cnf", tmp_path / "evidence.json"
    assert cli("validate-reduction", formula, "--certificate", path).exit_code == 0
    assert outcome(cli, formula, path) == (0, True, proves, None)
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
