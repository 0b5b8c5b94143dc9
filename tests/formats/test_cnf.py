import pytest

from layoutlab import InputError
from layoutlab.formats import read_formula, write_formula
from tests.formats.samples import FORMULA, SAMPLES


@pytest.mark.parametrize(
    "content",
    [
        FORMULA,
        FORMULA + "%\n0\n\n",
        FORMULA + "0\n",
        FORMULA.replace("\n", "\r\n").encode("utf-16"),
        "p  cnf\t3 2\n1 -2 3 0 -1 2\nc between\n0",
    ],
)
def test_clauses_are_read_however_they_are_laid_out(saved, content):
    assert read_formula(saved(content)) == [[1, -2, 3], [-1, 2]]


@pytest.mark.parametrize("clauses", [[], [[]], [[1], []], [[1, -2, 3], [-7]]])
def test_a_written_formula_reads_back(tmp_path, clauses):
    write_formula(clauses, tmp_path / "formula.cnf.gz")
    assert read_formula(tmp_path / "formula.cnf.gz") == clauses


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 3 3\n1 2 0\n1 3\n2 3 0\n", 3, "promises 3 clauses, but the file has 2.*closing 0"),
        ("p cnf 3 3\n1 2 0\n", 1, "promises 3 clauses, but the file has 1"),
        ("p cnf 3 3\n1 2 0\n1", 3, "cut short"),
        ("p cnf 3 1\n1 2 0\n3 0\n", 1, "promises 1 clauses, but the file has 2"),
        ("p cnf 2 1\n1 3 0\n", 2, "beyond the header"),
        ("p cnf 2 1\n1 x 0\n", 2, "not a literal"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", 3, "more follows"),
        ("p cnf 100000000000 1\n1 0\n", 1, "limit"),
        ("1 2 0\n2 3 0\n", 1, "graph file"),
        (SAMPLES["paw.col"][0], 2, "graph file"),
    ],
)
def test_a_broken_formula_is_refused(saved, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_formula(saved(text))
    assert refusal.value.line == line


@pytest.mark.parametrize("clauses", [[[1, 0]], [["x"]], [1, 2]])
def test_only_clauses_of_literals_are_written(tmp_path, clauses):
    with pytest.raises(InputError):
        write_formula(clauses, tmp_path / "formula.cnf")
