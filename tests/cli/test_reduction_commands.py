import json
import runpy

import pytest
import typer
from typer.testing import CliRunner

from layoutlab.formats import read
from layoutlab.reductions.nae import Reduction, reduce_formula
from tests.formulas import FANO

SIZES = ["clauses", "vertices", "cutwidth_threshold", "ola_threshold"]
ANSWERS = ["nae_satisfiable", "cutwidth_within_threshold", "ola_within_threshold", "valid"]


def pick(result, keys):
    record = json.loads(result.stdout)
    return [record[key] for key in keys]


def test_reduce_writes_either_digraph(cli, examples, tmp_path):
    out = tmp_path / "fano.txt"
    assert pick(cli("reduce", examples / "fano.cnf", "-o", out, "--json"), SIZES) == [7, 98, 2324, 152194]
    assert read(out) == reduce_formula(FANO).digraph
    assert "168 arcs" in cli("reduce", examples / "fano.cnf", "-o", out, "--basic").stdout
    assert read(out) == reduce_formula(FANO).basic


def test_reduce_to_standard_output_prints_only_the_digraph(cli, examples, tmp_path):
    (tmp_path / "piped.txt").write_text(cli("reduce", examples / "fano.cnf", "-o", "-", "--basic").stdout)
    assert read(tmp_path / "piped.txt") == reduce_formula(FANO).basic
    assert cli("reduce", examples / "fano.cnf", "-o", "-", "--json").exit_code == 2


def test_reduce_to_nothing(cli, tmp_path):
    (tmp_path / "easy.cnf").write_text("p cnf 3 1\n1 2 3 0\n")
    assert pick(cli("reduce", tmp_path / "easy.cnf", "-o", tmp_path / "out.txt", "--json"), SIZES) == [0, 0, 0, 0]
    assert (tmp_path / "out.txt").exists()


@pytest.mark.parametrize(
    ("name", "source", "m", "answer"),
    [("fano", "nae", 7, False), ("fano-less-a-line", "nae", 6, True), ("fano", "sat", 14, True)],
)
def test_validate(cli, examples, name, source, m, answer):
    result = cli("validate-reduction", examples / f"{name}.cnf", "--from", source, "--json")
    assert result.exit_code == 0
    assert pick(result, ["clauses", "vertices", *ANSWERS]) == [m, 14 * m, answer, answer, answer, True]


def test_the_table_names_each_check(cli, examples):
    lines = cli("validate-reduction", examples / "fano.cnf").stdout.splitlines()
    names = ["formula", "structure", "ordering", "lower-bound", "blind-cut", "subset-dp", "thresholds", "valid"]
    assert [line.split()[0] for line in lines[-8:]] == names


def test_exit_statuses(cli, examples, tmp_path, monkeypatch):
    late = cli("validate-reduction", examples / "fano.cnf", "--time-limit", "0", "--json")
    assert (late.exit_code, pick(late, ANSWERS)) == (3, [None] * 4)
    (tmp_path / "bad.cnf").write_text("p cnf 3 1\n1 two 3 0\n")
    bad = cli("validate-reduction", tmp_path / "bad.cnf")
    assert (bad.exit_code, "bad.cnf:2:" in bad.stderr) == (2, True)
    monkeypatch.setattr(Reduction, "ola_threshold", 152195)
    wrong = cli("validate-reduction", examples / "fano.cnf", "--json")
    assert (wrong.exit_code, pick(wrong, ["valid"])) == (1, [False])


@pytest.mark.parametrize(("name", "proves"), [("fano", "unsatisfiable"), ("fano-less-a-line", "satisfiable")])
def test_a_certificate_is_written_only_when_valid(cli, examples, tmp_path, name, proves):
    formula, out = examples / f"{name}.cnf", tmp_path / "certificate.json"
    assert cli("validate-reduction", formula, "--certificate", out, "--time-limit", 0).exit_code == 3
    assert not out.exists()
    assert pick(cli("validate-reduction", formula, "--certificate", out, "--json"), ["valid"]) == [True]
    assert pick(cli("check", formula, out, "--json"), ["valid", "proves"]) == [True, proves]


def test_a_plot_is_drawn_and_a_bad_name_is_refused_first(cli, examples, tmp_path):
    assert cli("validate-reduction", examples / "fano.cnf", "--plot", tmp_path / "fano.svg").exit_code == 0
    assert "<svg" in (tmp_path / "fano.svg").read_text()
    refused = cli("validate-reduction", examples / "fano.cnf", "--plot", tmp_path / "fano.jpg")
    assert (refused.exit_code, refused.stdout) == (2, "")


@pytest.fixture
def script(examples):
    app = typer.Typer()
    app.command()(runpy.run_path(str(examples.parent / "scripts" / "validate_formulas.py"))["main"])
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("source", ["nae", "sat"])
def test_the_script_draws_both_kinds(script, source):
    result = script("--random", 4, "--variables", 5, "--from", source, "--json")
    records = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert [(record["nae_satisfiable"], record["valid"]) for record in records] == [(True, True), (False, True)] * 2


def test_the_script_reports_a_folder(script, examples, tmp_path, monkeypatch):
    assert [script(tmp_path).exit_code, script().exit_code] == [2, 2]
    (tmp_path / "bad.cnf").write_text("one two\n")
    (tmp_path / "fano.cnf").write_text((examples / "fano.cnf").read_text())
    mixed = script(tmp_path)
    assert (mixed.exit_code, mixed.stdout.splitlines()[-1]) == (2, "1 bad input, 1 valid")
    assert script(examples / "fano.cnf", "--random", 1, "--time-limit", 0).exit_code == 3
    monkeypatch.setattr(Reduction, "ola_threshold", 0)
    assert script(tmp_path).exit_code == 1
