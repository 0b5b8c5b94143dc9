"""Public files as their authors saved them, against values computed without layoutlab."""

import csv
import shutil

import pytest

import layoutlab
from layoutlab.formats import read, read_all, read_formula


def known_values(corpus):
    with open(corpus / "expected.tsv", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_every_graph_file_loads_with_and_without_its_extension(corpus, tmp_path):
    paths = [path for path in corpus.glob("*/*") if path.is_file() and path.suffix != ".cnf"]
    assert len(paths) >= len(known_values(corpus))
    for path in paths:
        if path.name != "metadata.csv":
            digraphs = [reading.digraph for reading in read_all(path)]
            assert any(digraph.arc_count for digraph in digraphs), path
            assert next(read_all(shutil.copyfile(path, tmp_path / "bare"))).digraph == digraphs[0], path


def test_every_formula_has_the_clauses_of_its_header_or_is_refused(corpus):
    paths = [path for path in corpus.glob("cnf/*.cnf") if path.stem != "dubois100"]
    assert paths
    for path in paths:
        header = next(line for line in path.read_text().splitlines() if line.startswith("p"))
        clauses = read_formula(path)
        assert len(clauses) == int(header.split()[3]) and all(clauses), path
    with pytest.raises(layoutlab.InputError, match=r"800 clauses, but the file has 598.* 202 .*closing 0"):
        read_formula(corpus / "cnf/dubois100.cnf")


def test_sizes_are_as_known(corpus):
    rows = known_values(corpus)
    digraphs = [read(corpus / row["file"]) for row in rows]
    assert rows
    assert [(d.n, d.total_weight) for d in digraphs] == [(int(row["vertices"]), int(row["arc_weight"])) for row in rows]


@pytest.mark.parametrize("objective", ["cutwidth", "ola"])
def test_known_optima_up_to_27_vertices_are_reproduced(corpus, objective):
    rows = [row for row in known_values(corpus) if int(row["vertices"]) <= 27 and row[objective] != "-"]
    assert rows
    for row in rows:
        result = layoutlab.solve(read(corpus / row["file"]), objective, time_limit=600)
        assert (result.status, result.value) == ("optimal", int(row[objective])), row["file"]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", ["00002-00000001.soi", "00006-00000001.toc"])
def test_old_and_present_preflib_files_agree(corpus, name, weighted):
    old, present = (read(corpus / folder / name, weighted=weighted) for folder in ("preflib-old", "preflib"))
    assert old == present


@pytest.mark.parametrize("weighted", [False, True])
def test_the_two_files_of_one_season_agree(corpus, weighted):
    names = ["footballcsv-eng1-2015-16.csv", "footballdata-premier-league-1516.csv"]
    long, short = (read(corpus / "football" / name, weighted=weighted) for name in names)
    # The files spell the clubs differently, but in the same alphabetical order once "AFC" is set aside.
    ordered = long.subdigraph(sorted(long.labels, key=lambda club: club.removeprefix("AFC ")))
    assert ordered.relabelled(sorted(short.labels)) == short
